//! Choosing where models run.

use crate::level::{Device, Error};

#[cfg(feature = "gpu")]
use super::gpu::Accelerator;
/// Without the `gpu` feature, no device has one.
#[cfg(not(feature = "gpu"))]
type Accelerator = std::convert::Infallible;

impl Device {
    /// The best GPU, even if it is a software driver. Each use waits for its answer, so in a Bevy
    /// app leave the choice to the plugin, which shares the app's own GPU.
    ///
    /// A GPU rounds differently from the CPU, so now and then a seed gives another level on it.
    pub fn gpu() -> Result<Self, Error> {
        open(true).map_err(|cause| Error::setting("device", cause))
    }

    /// A hardware GPU if there is one, and otherwise the CPU, which outruns a software driver.
    /// Requests for the built-in models, which are too small to gain from a GPU, stay on the CPU.
    pub fn auto() -> Self {
        Self { is_automatic: true, ..open(false).unwrap_or_default() }
    }

    pub(super) fn accelerator(&self) -> Option<&Accelerator> {
        self.accelerator.as_deref()?.downcast_ref()
    }
}

#[cfg(all(feature = "gpu", not(target_family = "wasm")))]
use super::gpu::open;

#[cfg(not(all(feature = "gpu", not(target_family = "wasm"))))]
fn open(_allow_software: bool) -> Result<Device, String> {
    let cause = if cfg!(feature = "gpu") {
        "in a browser, only the plugin can use the GPU"
    } else {
        "this program was built without the `gpu` feature"
    };
    Err(cause.to_owned())
}
