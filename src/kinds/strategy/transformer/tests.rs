use super::{
    draft::{Draft, Sampling},
    inputs::Targets,
    *,
};
use crate::{
    level::{Device, Rng},
    neural::{Params, Tensors},
};

const SMALL: Transformer = Transformer { width: 16, feed_forward: 24, layers: 2, heads: 2, hints: true, top_p: 1.0 };

fn untrained() -> Tensors {
    SMALL.layout().fresh(&mut Rng::new(5)).unwrap()
}

fn unmasked() -> Sampling {
    let mut targets = Targets::default();
    (targets[0], targets[6]) = (Some(0.3), Some(0.2));
    Sampling { top_p: 1.0, masking: None, pins: [None; TILES], targets }
}

/// Writes a map, and gives the first scores of each pass with their tile.
fn write(
    runner: &Runner<Transformer>,
    sampling: &Sampling,
    seed: u64,
    window: usize,
) -> (Draft, Vec<(usize, Vec<f32>)>) {
    let (mut draft, mut scores) = (Draft::new(&mut Rng::new(seed)), Vec::new());
    while draft.written() < TILES {
        let outputs = runner.run(&Device::cpu(), &[&draft.job(&runner.network, sampling, window)]).unwrap();
        scores.push((draft.written(), outputs[..TOKENS].to_vec()));
        draft.advance(&runner.network, sampling, &outputs).unwrap();
    }
    (draft, scores)
}

fn greatest_difference(one: &[f32], other: &[f32]) -> f32 {
    assert_eq!(one.len(), other.len());
    assert!(one.iter().chain(other).all(|value| value.is_finite()));
    one.iter().zip(other).map(|(a, b)| (a - b).abs()).fold(0.0, f32::max)
}

/// Jobs of maps that are written to different lengths.
fn uneven_jobs(runner: &Runner<Transformer>, window: usize) -> Vec<network::Job> {
    let (network, sampling) = (&runner.network, unmasked());
    let job = |length: usize| {
        let mut draft = Draft::new(&mut Rng::new(length as u64));
        while draft.written() < length {
            let outputs = runner.run(&Device::cpu(), &[&draft.job(network, &sampling, 1)]).unwrap();
            draft.advance(network, &sampling, &outputs).unwrap();
        }
        draft.job(network, &sampling, window)
    };
    [0, 21, 5, 62, 40].map(job).into()
}

#[test]
fn the_cache_gives_the_scores_of_a_whole_pass() {
    let (draft, scores) = write(&Runner::new(SMALL, untrained()), &unmasked(), 1, 1);
    let mut rows = Vec::new();
    inputs::describe(&draft.sketch().tokens(), 0..TILES, true, &unmasked().targets, &mut rows);
    let params = Params::<burn_flex::Flex>::new(&untrained(), &Default::default());
    let whole = SMALL.score_maps(&params, rows).into_data().into_vec().unwrap();
    let cached: Vec<f32> = scores.into_iter().flat_map(|(_, scores)| scores).collect();
    assert!(greatest_difference(&cached, &whole) < 1e-4);
}

#[test]
fn a_job_gets_the_same_outputs_in_a_batch_as_alone() {
    let runner = Runner::with_tensors(SMALL, untrained());
    for window in [1, 4] {
        let jobs = uneven_jobs(&runner, window);
        let alone: Vec<f32> = jobs.iter().flat_map(|job| runner.run(&Device::cpu(), &[job]).unwrap()).collect();
        let together = runner.run(&Device::cpu(), &jobs.iter().collect::<Vec<_>>()).unwrap();
        assert!(greatest_difference(&alone, &together) < 1e-4);
    }
}

#[test]
fn the_cpu_pass_gives_the_outputs_of_the_tensor_pass() {
    let trained = (runner(&built_in().unwrap()).unwrap().network, built_in().unwrap().weights().clone());
    let odd = Transformer { width: 15, heads: 3, hints: false, ..SMALL };
    for (network, weights) in [trained, (odd, odd.layout().fresh(&mut Rng::new(5)).unwrap())] {
        let (ours, tensors) = (Runner::new(network, weights.clone()), Runner::with_tensors(network, weights));
        for window in [1, 4] {
            let jobs = uneven_jobs(&ours, window);
            let outputs =
                |runner: &Runner<Transformer>| runner.run(&Device::cpu(), &jobs.iter().collect::<Vec<_>>()).unwrap();
            assert!(greatest_difference(&outputs(&ours), &outputs(&tensors)) < 1e-4);
        }
    }
}

#[test]
fn guessing_ahead_writes_the_same_maps_in_fewer_passes() {
    let (runner, mut passes) = (runner(&built_in().unwrap()).unwrap(), 0);
    for seed in 0..8 {
        let (guessed, scores) = write(&runner, &unmasked(), seed, 16);
        assert_eq!(guessed.sketch(), write(&runner, &unmasked(), seed, 1).0.sketch());
        passes += scores.len();
    }
    assert!(passes < 8 * TILES / 3, "{passes} passes");
}

#[test]
fn masking_gets_the_counts_right_even_untrained_and_around_pins() {
    let runner = Runner::new(SMALL, untrained());
    let mut pins = [None; TILES];
    (pins[3], pins[62], pins[63]) = (Some(WALL), Some(BASE), Some(WALL));
    for (seed, range) in [(0, 4..=10), (1, 0..=0), (2, 55..=60)] {
        let sampling = Sampling { masking: Some(range.clone()), pins, ..unmasked() };
        let map = write(&runner, &sampling, seed, 1).0.sketch();
        assert_eq!(map.bases.count_ones(), 2);
        assert!(range.contains(&(map.resources.count_ones() as usize)));
        assert!(map.tokens().into_iter().zip(pins).all(|(token, pin)| pin.is_none_or(|pin| pin == token)));
    }
    assert_ne!(write(&runner, &unmasked(), 0, 1).0.sketch().bases.count_ones(), 2);
}

#[test]
fn inputs_give_nothing_away_about_later_tiles() {
    let (mut rng, targets) = (Rng::new(2), [Some(0.5); inputs::CONDITIONS.len()]);
    let mut random = || std::array::from_fn(|_| rng.weighted([30.0, 20.0, 5.0, 2.0].into_iter()).unwrap() as u8);
    for tile in 0..TILES {
        let (one, mut other): ([u8; TILES], _) = (random(), random());
        other[..tile].copy_from_slice(&one[..tile]);
        let [one, other] = [one, other].map(|tokens| {
            let mut row = Vec::new();
            inputs::describe(&tokens, tile..tile + 1, true, &targets, &mut row);
            row
        });
        assert_eq!((one.len(), one), (SMALL.inputs(), other));
    }
}

#[test]
fn a_model_with_absurd_settings_or_weights_is_refused() {
    let refusal = |network: Transformer, weights: Tensors| {
        let model = Model::new(Strategy::NAME, &network, Default::default(), weights, false).unwrap();
        crate::level::Request::<Strategy>::seed(1).model(model).generate().unwrap_err().to_string()
    };
    assert!(refusal(Transformer { layers: usize::MAX, ..SMALL }, untrained()).contains("`layers`"));
    assert!(refusal(Transformer { heads: 0, ..SMALL }, untrained()).contains("`heads`"));
    assert!(refusal(Transformer { width: 32, ..SMALL }, untrained()).contains("has the shape"));
    let mut huge = untrained();
    huge.values_mut().for_each(|tensor| tensor.values.fill(f32::MAX));
    assert!(refusal(SMALL, huge).contains("not finite"));
}

#[cfg(feature = "gpu")]
#[test]
#[ignore = "needs a GPU or a software Vulkan driver"]
fn gpu_outputs_equal_the_cpus() {
    let (runner, gpu) = (runner(&built_in().unwrap()).unwrap(), Device::gpu().unwrap());
    let jobs = uneven_jobs(&runner, draft::window(&gpu));
    let jobs: Vec<_> = jobs.iter().collect();
    let difference =
        greatest_difference(&runner.run(&gpu, &jobs).unwrap(), &runner.run(&Device::cpu(), &jobs).unwrap());
    assert!(difference < 1e-3, "{difference}");
}
