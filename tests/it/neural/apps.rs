use super::request;
use crate::plugin::{app, ending, level_of};
use bevy_levelforge::{
    kinds::strategy::Strategy,
    plugin::{DeviceChoice, Generate, Inference},
};

#[test]
fn without_a_renderer_the_cpu_takes_over() {
    let mut app = app();
    app.world_mut().resource_mut::<Inference>().choice = DeviceChoice::Gpu;
    let entity = app.world_mut().spawn(Generate::from(request(5))).id();
    ending(&mut app, entity).unwrap();
    assert_eq!(level_of::<Strategy>(&app, entity).level(), request(5).generate().unwrap().level());
    let inference = app.world().resource::<Inference>();
    assert!(inference.why_not_gpu().unwrap().contains("render"));
    assert_eq!((inference.device().is_gpu(), inference.jobs()), (false, 0));
}

#[test]
fn jobs_on_the_cpu_count_towards_the_rate() {
    let mut app = app();
    let rate = |app: &bevy::app::App| app.world().resource::<Inference>().jobs_per_second();
    assert_eq!(rate(&app), 0.0);
    // The rate is worked out once a second. The limit only turns a hang into a failure.
    let started = std::time::Instant::now();
    while rate(&app) == 0.0 {
        assert!(started.elapsed().as_secs() < 120);
        let entity = app.world_mut().spawn(Generate::from(request(5))).id();
        ending(&mut app, entity).unwrap();
    }
}

#[cfg(all(feature = "demo", feature = "gpu"))]
#[test]
#[ignore = "needs a GPU or a software Vulkan driver"]
fn without_compute_shaders_the_cpu_takes_over() {
    use bevy::{
        log::LogPlugin,
        prelude::*,
        render::{RenderPlugin, settings::WgpuSettings},
        winit::WinitPlugin,
    };
    let constrained_limits = Some(wgpu::Limits { max_compute_workgroup_size_x: 0, ..wgpu::Limits::defaults() });
    let render = RenderPlugin { render_creation: WgpuSettings { constrained_limits, ..default() }.into(), ..default() };
    let mut app = App::new();
    app.add_plugins((
        DefaultPlugins.set(render).disable::<WinitPlugin>().disable::<LogPlugin>(),
        bevy_levelforge::plugin::LevelforgePlugins,
    ));
    app.finish();
    let mut inference = app.world_mut().resource_mut::<Inference>();
    inference.choice = DeviceChoice::Gpu;
    assert!(inference.why_not_gpu().unwrap().contains("no compute shaders"));
    assert_eq!(request(5).device(inference.device()).sample_raw(), request(5).sample_raw());
}
