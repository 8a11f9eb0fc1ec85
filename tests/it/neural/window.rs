use super::request;
use bevy::{
    prelude::*,
    render::view::screenshot::{Screenshot, ScreenshotCaptured},
    winit::WinitPlugin,
};
use bevy_levelforge::{
    kinds::strategy::Strategy,
    level::Grid,
    plugin::{DeviceChoice, Generate, Inference, Level, LevelHandle, LevelReady, LevelforgePlugins},
};
use std::{
    collections::HashSet,
    sync::{Arc, Mutex},
    time::{Duration, Instant},
};

const MAPS: u64 = 12;
const BUDGET: usize = 5;

#[derive(Default)]
struct Seen {
    /// The jobs answered by each frame.
    jobs: Vec<u64>,
    maps: Vec<(u64, Grid)>,
    colours: usize,
    still_on_gpu: bool,
}

#[derive(Resource)]
struct Shared(Arc<Mutex<Seen>>);

#[test]
#[ignore = "needs a display, and a GPU or a software Vulkan driver"]
fn a_window_gets_results_frame_after_frame_while_it_draws_and_is_resized() {
    let seen = Arc::new(Mutex::new(Seen::default()));
    let window = Window { resolution: (320, 240).into(), ..default() };
    let bevy = DefaultPlugins
        .set(WindowPlugin { primary_window: Some(window), ..default() })
        .set(WinitPlugin { run_on_any_thread: true });
    let exit = App::new()
        .add_plugins((bevy, LevelforgePlugins))
        .insert_resource(Shared(seen.clone()))
        .add_systems(Startup, setup)
        .add_systems(Update, watch)
        .add_observer(note_map)
        .run();
    assert_eq!(exit, AppExit::Success);

    let mut seen = seen.lock().unwrap();
    assert!(seen.still_on_gpu && seen.colours > 3, "{} colours", seen.colours);
    let answered: Vec<_> = seen.jobs.windows(2).map(|pair| pair[1] - pair[0]).filter(|&jobs| jobs > 0).collect();
    assert!(answered.len() >= 12, "results came in {} of {} frames", answered.len(), seen.jobs.len());
    // Rendering runs beside the next frame, so one frame may see the answers of two.
    assert!(
        answered.contains(&(BUDGET as u64)) && answered.iter().all(|&jobs| jobs <= 2 * BUDGET as u64),
        "{answered:?}"
    );
    for (seed, map) in seen.maps.drain(..) {
        assert_eq!(&map, request(seed).generate().unwrap().level());
    }
}

fn setup(mut inference: ResMut<Inference>, mut commands: Commands) {
    (inference.choice, inference.jobs_per_frame) = (DeviceChoice::Gpu, BUDGET);
    commands.spawn(Camera2d);
    commands.spawn_batch((0..MAPS).map(|seed| Generate::from(request(seed))));
}

fn note_map(
    ready: On<LevelReady>,
    requests: Query<(&Generate<Strategy>, &LevelHandle<Strategy>)>,
    levels: Res<Assets<Level<Strategy>>>,
    seen: Res<Shared>,
) {
    let (generate, handle) = requests.get(ready.entity).unwrap();
    seen.0.lock().unwrap().maps.push((generate.request().seed, levels.get(&handle.0).unwrap().level().clone()));
}

fn watch(
    seen: Res<Shared>,
    inference: Res<Inference>,
    mut window: Single<&mut Window>,
    mut started: Local<Option<Instant>>,
    mut exit: MessageWriter<AppExit>,
    mut commands: Commands,
) {
    let mut seen = seen.0.lock().unwrap();
    seen.jobs.push(inference.jobs());
    seen.still_on_gpu = inference.device().is_gpu();
    if seen.maps.len() < MAPS as usize {
        window.resolution.set(320.0 + (seen.jobs.len() / 3 % 2) as f32 * 16.0, 240.0);
    } else if seen.colours > 3 {
        exit.write(AppExit::Success);
    } else {
        commands.spawn(Screenshot::primary_window()).observe(|shot: On<ScreenshotCaptured>, seen: Res<Shared>| {
            let pixels = shot.image.data.iter().flat_map(|bytes| bytes.chunks(4));
            seen.0.lock().unwrap().colours = pixels.collect::<HashSet<_>>().len();
        });
    }
    // The limit only turns a hang into a failure.
    if started.get_or_insert_with(Instant::now).elapsed() > Duration::from_secs(300) {
        exit.write(AppExit::error());
    }
}
