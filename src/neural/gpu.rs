//! The GPU backend: opening a device, or taking over an app's, and keeping weights on it.

use super::{Params, Tensors};
use crate::level::Device;
use burn_wgpu::{RuntimeOptions, WgpuDevice, WgpuSetup, init_device};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

pub(super) type Gpu = burn_wgpu::Wgpu;

/// What a GPU [`Device`] holds.
pub(crate) struct Accelerator {
    /// Set up on first use, since burn then keeps threads that an app without models should not pay for.
    pub(super) device: LazyLock<WgpuDevice, Box<dyn FnOnce() -> WgpuDevice + Send>>,
    /// Where jobs wait for the next frame, on a device that an app shares.
    #[cfg(feature = "render")]
    pub queue: Option<Arc<super::queue::Queue>>,
}

/// A network's weights, copied to each GPU when it is first used.
pub(super) struct Uploads {
    weights: Tensors,
    copies: Mutex<Vec<Arc<Params<Gpu>>>>,
}

impl Uploads {
    pub fn new(weights: Tensors) -> Self {
        Self { weights, copies: Mutex::default() }
    }

    pub fn on(&self, device: &WgpuDevice) -> Arc<Params<Gpu>> {
        let mut copies = self.copies.lock().unwrap_or_else(PoisonError::into_inner);
        copies.iter().find(|copy| copy.device == *device).cloned().unwrap_or_else(|| {
            let copy = Arc::new(Params::new(&self.weights, device));
            copies.push(copy.clone());
            copy
        })
    }
}

impl Accelerator {
    /// Hands a wgpu device to burn, unless it cannot run burn's compute shaders.
    pub fn adopt(setup: WgpuSetup) -> Result<Self, String> {
        let WgpuSetup { adapter, device, .. } = &setup;
        if device.limits().max_compute_workgroup_size_x == 0 {
            return Err(format!("{} has no compute shaders", adapter.get_info().name));
        }
        // burn picks its kernels by what the adapter offers, not by what the device was given.
        let abilities = |features: wgpu::Features, limits: wgpu::Limits| {
            (features.contains(wgpu::Features::SUBGROUP), limits.max_compute_invocations_per_workgroup)
        };
        if abilities(device.features(), device.limits()) != abilities(adapter.features(), adapter.limits()) {
            return Err(format!("{} was opened with its compute shaders restricted", adapter.get_info().name));
        }
        Ok(Self {
            device: LazyLock::new(Box::new(|| init_device(setup, RuntimeOptions::default()))),
            #[cfg(feature = "render")]
            queue: None,
        })
    }

    /// Sets burn up, and has it build a first few shaders, which takes far longer than any later ones.
    #[cfg(feature = "render")]
    pub fn warm_up(&self) {
        let ones = super::Tensor::<Gpu, 2>::from_floats([[1.0; 8]; 8], &self.device);
        drop((ones.clone().matmul(ones.clone()) + ones).sum_dim(1));
    }

    pub fn into_device(self) -> Device {
        Device { accelerator: Some(Arc::new(self)), ..Device::default() }
    }
}

/// Whether the adapter is a CPU that plays the part of a GPU.
pub(crate) fn is_software(adapter: &wgpu::Adapter) -> bool {
    adapter.get_info().device_type == wgpu::DeviceType::Cpu
}

/// The process's own GPU. It is opened once, since burn never releases a device.
#[cfg(not(target_family = "wasm"))]
pub(super) fn open(allow_software: bool) -> Result<Device, String> {
    use futures_lite::future::block_on;
    static OPENED: Mutex<Option<(Device, bool)>> = Mutex::new(None);

    let refuse = |software: bool| (software && !allow_software).then(|| "the only GPU is a software driver".to_owned());
    let mut opened = OPENED.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((device, software)) = &*opened {
        return refuse(*software).map_or_else(|| Ok(device.clone()), Err);
    }
    let backends = wgpu::Backends::from_env().unwrap_or(wgpu::Backends::PRIMARY);
    let flags = wgpu::InstanceFlags::empty().with_env();
    let defaults = wgpu::InstanceDescriptor::new_without_display_handle();
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor { backends, flags, ..defaults });
    let wish =
        wgpu::RequestAdapterOptions { power_preference: wgpu::PowerPreference::HighPerformance, ..Default::default() };
    let adapter = block_on(instance.request_adapter(&wish)).map_err(|cause| format!("no GPU was found: {cause}"))?;
    let software = is_software(&adapter);
    refuse(software).map_or(Ok(()), Err)?;
    let unwanted = wgpu::Features::MAPPABLE_PRIMARY_BUFFERS | wgpu::Features::all_experimental_mask();
    let descriptor = wgpu::DeviceDescriptor {
        required_features: adapter.features().difference(unwanted),
        required_limits: adapter.limits(),
        memory_hints: wgpu::MemoryHints::MemoryUsage,
        ..Default::default()
    };
    let info = adapter.get_info();
    let (device, queue) = block_on(adapter.request_device(&descriptor))
        .map_err(|cause| format!("{} cannot be opened: {cause}", info.name))?;
    let device =
        Accelerator::adopt(WgpuSetup { instance, adapter, device, queue, backend: info.backend })?.into_device();
    *opened = Some((device.clone(), software));
    Ok(device)
}
