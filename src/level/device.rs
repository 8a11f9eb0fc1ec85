use std::{any::Any, fmt, sync::Arc};

/// Where models run. The default is the CPU.
#[derive(Clone, Default)]
pub struct Device {
    // Opaque here, so that requests need not know the neural backends.
    pub(crate) accelerator: Option<Arc<dyn Any + Send + Sync>>,
}

impl Device {
    /// The CPU, which gives the same level for a seed on every run.
    pub fn cpu() -> Self {
        Self::default()
    }

    /// Whether models run on a GPU.
    pub fn is_gpu(&self) -> bool {
        self.accelerator.is_some()
    }
}

impl fmt::Debug for Device {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.is_gpu() { "GPU" } else { "CPU" })
    }
}
