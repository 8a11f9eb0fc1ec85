use std::{
    any::Any,
    fmt,
    sync::{Arc, atomic::AtomicU64},
};

/// Where models run. The default is the CPU.
#[derive(Clone, Default)]
pub struct Device {
    // Opaque here, so that requests need not know the neural backends.
    pub(crate) accelerator: Option<Arc<dyn Any + Send + Sync>>,
    /// Whether the choice was left to us.
    pub(crate) is_automatic: bool,
    /// The jobs that this device and its clones have answered at once, and not through an app's queue.
    pub(crate) answered: Arc<AtomicU64>,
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

    /// Where a built-in model runs. A CPU has its sample before a GPU has compiled one shader.
    pub(super) fn for_built_in_model(self) -> Self {
        if self.is_automatic { Self::cpu() } else { self }
    }
}

impl fmt::Debug for Device {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.is_gpu() { "GPU" } else { "CPU" })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn built_in_models_use_a_gpu_only_if_it_was_asked_for() {
        let gpu = |is_automatic| Device { accelerator: Some(Arc::new(())), is_automatic, ..Device::cpu() };
        assert!(gpu(false).for_built_in_model().is_gpu());
        assert!(!gpu(true).for_built_in_model().is_gpu());
    }
}
