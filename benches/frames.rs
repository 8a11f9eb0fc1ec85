//! Frame times of a windowed game, without inference and while it writes maps on each device.
//!
//! `cargo bench --bench frames`, or with no display `xvfb-run cargo bench --bench frames`.

use bevy::{prelude::*, window::PresentMode, winit::WinitSettings};
use bevy_levelforge::{
    kinds::strategy::Strategy,
    plugin::{DataOnly, DeviceChoice, Generate, Inference, LevelforgePlugins, Progress},
};
use std::time::{Duration, Instant};

/// Each phase's name, device, and number of requests that are always under way.
const PHASES: [(&str, DeviceChoice, usize); 5] = [
    ("no inference", DeviceChoice::Cpu, 0),
    ("1 request, CPU", DeviceChoice::Cpu, 1),
    ("16 requests, CPU", DeviceChoice::Cpu, 16),
    ("1 request, GPU", DeviceChoice::Gpu, 1),
    ("16 requests, GPU", DeviceChoice::Gpu, 16),
];
/// Frames in which shaders compile and the last phase's work drains, and frames that are timed.
const SETTLING: usize = 60;
const TIMED: usize = 240;

#[derive(Resource, Default)]
struct Run {
    phase: usize,
    seed: u64,
    /// For each frame of the phase: when it began, and the maps and GPU jobs done by then.
    frames: Vec<(Instant, u64, u64)>,
    maps: u64,
    baseline: Option<Duration>,
}

#[derive(Component)]
struct Load;

fn main() -> AppExit {
    if cfg!(target_os = "linux") && std::env::var_os("DISPLAY").is_none() {
        eprintln!("the frames benchmark needs a display; run it under xvfb-run");
        return AppExit::error();
    }
    let window = Window { present_mode: PresentMode::AutoNoVsync, ..default() };
    App::new()
        .add_plugins((
            DefaultPlugins.set(WindowPlugin { primary_window: Some(window), ..default() }),
            LevelforgePlugins,
        ))
        .insert_resource(WinitSettings::continuous())
        .init_resource::<Run>()
        .add_systems(Startup, setup)
        .add_systems(Update, (keep_requests_coming, time_frame).chain())
        .run()
}

fn setup(mut commands: Commands) {
    commands.spawn(Camera2d);
    commands.spawn(Generate::<Strategy>::seed(0).size(24, 16));
    println!(
        "{:<18} {:>10} {:>10} {:>8} {:>8} {:>11} {:>14}",
        "", "median", "p99", "ratio", "maps/s", "GPU jobs/s", "slowest first"
    );
}

fn keep_requests_coming(
    mut run: ResMut<Run>,
    mut inference: ResMut<Inference>,
    requests: Query<(Entity, &Progress<Strategy>), With<Load>>,
    mut commands: Commands,
) {
    let (_, choice, mut wanted) = PHASES[run.phase];
    inference.choice = choice;
    for (entity, progress) in &requests {
        if progress.ended || run.frames.is_empty() {
            run.maps += u64::from(progress.ended);
            commands.entity(entity).despawn();
        } else {
            wanted = wanted.saturating_sub(1);
        }
    }
    for _ in 0..wanted {
        run.seed += 1;
        commands.spawn((Load, DataOnly, Generate::<Strategy>::seed(run.seed).generator("transformer")));
    }
}

fn time_frame(mut run: ResMut<Run>, inference: Res<Inference>, mut exit: MessageWriter<AppExit>) {
    let frame = (Instant::now(), run.maps, inference.jobs());
    run.frames.push(frame);
    if run.frames.len() <= SETTLING + TIMED {
        return;
    }
    let first = run.frames[..=SETTLING].windows(2).map(|pair| pair[1].0 - pair[0].0).max().unwrap();
    let frames = std::mem::take(&mut run.frames).split_off(SETTLING);
    let mut times: Vec<_> = frames.windows(2).map(|pair| pair[1].0 - pair[0].0).collect();
    times.sort();
    let (median, p99) = (times[TIMED / 2], times[TIMED * 99 / 100]);
    let ratio = median.div_duration_f64(*run.baseline.get_or_insert(median));
    let rate = |count: u64| count as f64 / (frame.0 - frames[0].0).as_secs_f64();
    let (maps, jobs) = (rate(frame.1 - frames[0].1), rate(frame.2 - frames[0].2));
    let (name, choice, _) = PHASES[run.phase];
    match inference.why_not_gpu().filter(|_| choice == DeviceChoice::Gpu) {
        Some(cause) => println!("{name:<18} not measured: {cause}"),
        None => {
            println!("{name:<18} {median:>10.2?} {p99:>10.2?} {ratio:>8.2} {maps:>8.1} {jobs:>11.0} {first:>14.2?}")
        }
    }
    if run.phase + 1 < PHASES.len() {
        run.phase += 1;
    } else {
        exit.write(AppExit::Success);
    }
}
