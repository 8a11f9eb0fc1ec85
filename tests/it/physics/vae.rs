use super::is_stable;
use bevy_levelforge::{
    kinds::physics::{Measure, Objective, Options, Physics, SearchSpace},
    level::{Kind, Request},
};

fn with(seed: u64, change: impl FnOnce(&mut Options)) -> Request<Physics> {
    let mut request = Request::<Physics>::seed(seed);
    change(&mut request.options);
    request
}

#[test]
fn raw_samples_differ_and_nearly_all_stand() {
    let samples: Vec<_> =
        (0..25).map(|seed| Request::<Physics>::seed(seed).generator("vae").sample_raw().unwrap()).collect();
    assert!(samples.iter().filter(|level| is_stable(level)).count() >= 23);
    assert!((1..25).all(|index| samples[..index].iter().all(|other| other.bodies != samples[index].bodies)));
}

#[test]
fn a_whole_latent_vector_decides_the_level() {
    let bodies = |seed, value| with(seed, |options| options.latent = vec![value; 16]).sample_raw().unwrap().bodies;
    assert_eq!(bodies(1, 0.5), bodies(2, 0.5));
    assert_ne!(bodies(1, 0.5), bodies(1, -0.5));
}

#[test]
fn settings_that_cannot_be_honoured_are_named() {
    for (request, setting) in [
        (with(0, |options| options.latent = vec![0.0; 17]), "latent"),
        (with(0, |options| options.latent = vec![f32::NAN]), "latent"),
        (with(0, |options| options.evaluations = Some(0)), "evaluations"),
        (with(0, |options| options.objective = Some(Objective::MostTnt)).generator("builder"), "objective"),
        (with(0, |options| options.evaluations = Some(32)).target(Measure::Blocks, 900.0), "blocks"),
    ] {
        assert_eq!(request.generate().unwrap_err().setting_name(), Some(setting));
    }
}

#[test]
fn a_latent_search_finds_more_pigs_than_sampling_does() {
    let sampled = (0..10).map(|seed| Request::<Physics>::seed(seed).generator("vae").sample_raw().unwrap());
    let usual = sampled.map(|level| Physics::measure(&level, &Default::default(), Measure::Pigs)).sum::<f64>() / 10.0;
    let request = with(3, |options| (options.objective, options.evaluations) = (Some(Objective::MostPigs), Some(96)));
    assert!(request.generate().unwrap().measure(Measure::Pigs) >= usual + 2.0);
}

#[test]
#[ignore = "needs half a minute"]
fn every_search_returns_a_level_that_stands_and_is_won() {
    for objective in [Objective::MostPigs, Objective::MostTnt, Objective::Difficulty, Objective::Aesthetics] {
        for space in [SearchSpace::Point, SearchSpace::Distribution] {
            let proved =
                with(1, |options| (options.objective, options.space) = (Some(objective), space)).generate().unwrap();
            let measures =
                [Measure::Pigs, Measure::Tnt, Measure::Blocks, Measure::Shots].map(|m| (m, proved.measure(m)));
            println!("{objective:?} over a {space:?}: {measures:?}");
            assert!(is_stable(proved.level()) && Physics::check(proved.level(), proved.rules()).is_ok());
        }
    }
}

#[cfg(feature = "train")]
mod training {
    use super::super::hut;
    use crate::support::{figure, fixture, reference};
    use bevy_levelforge::{
        kinds::physics::{Level, Physics},
        level::{Error, Example, Model, Request, Trainable, Training},
        reproduce::{Experiment, Reproducible},
    };

    fn train(levels: &[Level], settings: &[(&str, &str)]) -> Result<Model, Error> {
        let mut training = Training::<Physics>::default();
        training.examples = levels.iter().map(|level| Example::new("hut.xml", level.clone())).collect();
        training.preset = Some("quick".to_owned());
        training.settings = settings.iter().map(|&(name, value)| (name.to_owned(), value.to_owned())).collect();
        Physics::train(&training, &mut |_| {})
    }

    fn is_the_hut(model: Model) -> bool {
        let (level, hut) = (Request::<Physics>::seed(0).model(model).sample_raw().unwrap(), hut());
        let near = |body: &bevy_levelforge::kinds::physics::Body| {
            hut.bodies
                .iter()
                .any(|own| own.piece == body.piece && (own.x - body.x).abs().max((own.y - body.y).abs()) < 0.3)
        };
        level.bodies.len() == hut.bodies.len() && level.bodies.iter().all(near)
    }

    #[test]
    fn a_model_learns_its_example_in_either_encoding() {
        for settings in [[("encoding", "runs"), ("embedding", "8")], [("encoding", "rows"), ("embedding", "0")]] {
            // Enough for the KL divergence to vanish, so that every latent vector gives the one example.
            let model = train(&[hut()], &[&settings[..], &[("steps", "300"), ("beta", "1")]].concat()).unwrap();
            assert!(is_the_hut(Model::from_bytes(&model.to_bytes().unwrap()).unwrap()), "{settings:?}");
        }
        assert!(!is_the_hut(train(&[hut()], &[("steps", "1"), ("rate", "0.000001")]).unwrap()));
    }

    #[test]
    fn models_of_version_1_still_open() {
        for file in ["physics/runs-v1.safetensors", "physics/rows-v1.safetensors"] {
            assert!(is_the_hut(Model::load(fixture(file)).unwrap()), "{file}");
        }
    }

    #[test]
    fn bad_settings_and_examples_are_refused() {
        for (name, value) in [("rate", "NaN"), ("batch", "0"), ("encoding", "pixels")] {
            assert_eq!(train(&[hut()], &[(name, value)]).unwrap_err().setting_name(), Some(name));
        }
        assert_eq!(train(&[Level::default()], &[]).unwrap_err().setting_name(), Some("examples"));
        let mut broken = hut();
        broken.bodies[2].x = f32::NAN;
        assert!(train(&[broken], &[]).unwrap_err().to_string().starts_with("hut.xml: body 2"));
    }

    #[test]
    #[ignore = "needs a minute"]
    fn raw_samples_stand_and_are_not_recited_and_proofs_survive_an_error_in_aim() {
        let mut experiment = Experiment::default();
        experiment.settings.insert("methods".to_owned(), "built-in".to_owned());
        let text = Physics::reproduce(&experiment, &mut |_| {}).unwrap();
        println!("{text}");
        for (column, least) in [("stand", 96.0), ("median blocks", 20.0), ("novel rows", 80.0)] {
            assert!(figure(&text, "vae", column) >= least, "{column}");
        }
        let surviving = |degrees| (figure(&text, "builder", degrees) + figure(&text, "vae", degrees)) / 2.0;
        assert!(surviving("0.25") >= 75.0 && surviving("0.5") >= 60.0);
    }

    #[test]
    fn the_experiment_names_what_it_cannot_run() {
        let refused = |settings: &[(&str, &str)]| {
            let mut experiment = Experiment::default();
            experiment.settings = settings.iter().map(|&(name, value)| (name.to_owned(), value.to_owned())).collect();
            Physics::reproduce(&experiment, &mut |_| {}).unwrap_err().setting_name().unwrap().to_owned()
        };
        assert_eq!(refused(&[]), "data");
        assert_eq!(refused(&[("methods", "built-in,pixels")]), "methods");
        assert_eq!(refused(&[("methods", "built-in"), ("steps", "5")]), "steps");
    }

    #[test]
    #[ignore = "needs reference data"]
    fn the_papers_experiment_runs() {
        let (out, mut experiment) = (tempfile::tempdir().unwrap(), Experiment::default());
        (experiment.data, experiment.quick, experiment.out) = (Some(reference("")), true, out.path().to_owned());
        let text = Physics::reproduce(&experiment, &mut |_| {}).unwrap();
        let training: Vec<&str> =
            text.lines().find(|line| line.contains("training levels")).unwrap().split('|').collect();
        let words: f64 = training[3].split_whitespace().next().unwrap().parse().unwrap();
        // The levels' 1,696 rows are 1,398 different words. The authors shift each level by its own width, and get 1,500.
        assert!(training[2].trim() == "180" && (words / 1398.0 - 1.0).abs() < 0.01, "{text}");
        assert!(text.matches("equation 3").count() == 2 && out.path().join("physics-searches.png").exists());
    }
}

#[cfg(feature = "gpu")]
#[test]
#[ignore = "needs a GPU or a software Vulkan driver"]
fn a_gpu_writes_the_levels_that_the_cpu_does() {
    let gpu = bevy_levelforge::level::Device::gpu().unwrap();
    let request = |seed| Request::<Physics>::seed(seed).generator("vae");
    // One close call between two words changes the rest of a level.
    let same = (0..4).filter(|&seed| request(seed).device(gpu.clone()).sample_raw() == request(seed).sample_raw());
    assert!(same.count() >= 3);
}
