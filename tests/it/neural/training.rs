use crate::support::fixture;
use bevy_levelforge::{
    kinds::strategy::{Dataset, Method, Strategy},
    level::{Error, Example, Grid, Model, Request, Trainable, Training},
};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

/// A network small enough to train in a blink, with some settings changed.
fn tiny(changes: &[(&str, &str)]) -> Training<Strategy> {
    let mut training = Training::default();
    let settings = [("width", "8"), ("feed_forward", "8"), ("batch", "4"), ("steps", "12"), ("maps", "40")];
    training.preset = Some("quick".to_owned());
    training.settings = settings.iter().chain(changes).map(|&(name, value)| (name.into(), value.into())).collect();
    training
}

fn with_examples(mut training: Training<Strategy>, maps: impl IntoIterator<Item = Grid>) -> Training<Strategy> {
    training.settings.remove("maps");
    training.examples =
        maps.into_iter().enumerate().map(|(index, map)| Example::new(format!("{index}.txt"), map)).collect();
    training
}

fn train(training: &Training<Strategy>) -> Result<Model, Error> {
    Strategy::train(training, &mut |_| {})
}

fn loss(model: &Model) -> f64 {
    model.record()["validation_loss"].parse().unwrap()
}

#[test]
fn a_model_learns_the_style_of_its_examples() {
    let map: Grid = format!("BRR..RRB\n{}", "........\n########\n".repeat(3) + "........\n").parse().unwrap();
    let settings = [("width", "16"), ("steps", "150"), ("rate", "0.02"), ("augment", "false"), ("top_p", "0.8")];
    let model = train(&with_examples(tiny(&settings), [map.clone(), map.clone()])).unwrap();
    let stored = Model::from_bytes(&model.to_bytes().unwrap()).unwrap();
    assert_eq!(Request::<Strategy>::seed(0).model(stored).sample_raw().unwrap(), map);
}

#[test]
fn each_search_is_a_source_of_its_own() {
    let models = ["fi-cpa", "fins", "fi-random"].map(|source| {
        let model = train(&tiny(&[("source", source), ("maps", "3000"), ("steps", "2")])).unwrap();
        assert_eq!(model.record()["source"], source);
        model.checksum()
    });
    assert!(models[0] != models[1] && models[1] != models[2] && models[0] != models[2]);
}

#[test]
fn the_papers_preset_has_its_size() {
    let mut training = tiny(&[("steps", "1")]);
    training.settings.retain(|name, _| name != "width" && name != "feed_forward");
    training.preset = Some("paper".to_owned());
    let weights = train(&training).unwrap().to_bytes().unwrap().len() / 2;
    // Two layers of six 256x256 matrices, and a little for embeddings.
    assert!((786_432..820_000).contains(&weights), "{weights}");
}

#[test]
fn overfitting_stops_training_and_the_best_weights_are_kept() {
    let settings = [("steps", "2000"), ("width", "16"), ("check_every", "10"), ("augment", "false"), ("rate", "0.03")];
    let maps = Dataset::evolve(Method::FiRandom, 3000, 1).maps().rev().step_by(500).collect::<Vec<_>>();
    let mut last = String::new();
    let model = Strategy::train(&with_examples(tiny(&settings), maps), &mut |status| last = status.message).unwrap();
    assert_eq!(model.record()["stopped_early"], "true");
    assert!(loss(&model) < last.rsplit(' ').next().unwrap().parse().unwrap(), "{last}");
}

#[test]
fn interrupted_training_resumes_to_the_very_same_model() {
    let folder = tempfile::tempdir().unwrap();
    let mut training = tiny(&[("check_every", "2")]);
    let whole = train(&training).unwrap();
    training.checkpoint = Some(folder.path().join("checkpoint"));
    let interrupted = catch_unwind(AssertUnwindSafe(|| {
        Strategy::train(&training, &mut |status| {
            if status.total == 12 && status.done == 7 {
                resume_unwind(Box::new(()));
            }
        })
    }));
    assert!(interrupted.is_err());
    let mut steps = 0;
    let resumed = Strategy::train(&training, &mut |status| steps += u64::from(status.message.starts_with("training")));
    assert_eq!(resumed.unwrap().to_bytes(), whole.to_bytes());
    assert!((5..12).contains(&steps), "{steps}");

    let saved = std::fs::read(folder.path().join("checkpoint")).unwrap();
    let mut other = training.clone();
    other.seed = 1;
    assert!(train(&other).unwrap_err().to_string().contains("differs in its seed"));
    training.settings.insert("rate".into(), "0.5".into());
    assert!(train(&training).unwrap_err().to_string().contains("differs in its settings"));
    assert_eq!(std::fs::read(folder.path().join("checkpoint")).unwrap(), saved);
}

#[test]
fn a_checkpoint_of_the_first_version_is_taken_up() {
    let folder = tempfile::tempdir().unwrap();
    let mut training = tiny(&[("width", "4"), ("hints", "false")]);
    training.checkpoint = Some(folder.path().join("checkpoint"));
    std::fs::copy(fixture("neural/checkpoint-v1.safetensors"), folder.path().join("checkpoint")).unwrap();
    let mut resumed = false;
    let model = Strategy::train(&training, &mut |status| resumed |= status.message.contains("resumed")).unwrap();
    assert!(resumed && loss(&model) < 4_f64.ln());
}

#[test]
fn bad_settings_and_examples_are_named() {
    let bad = [("width", "0"), ("heads", "3"), ("rate", "NaN"), ("steps", "-1"), ("source", "gan"), ("maps", "1")];
    for (name, value) in bad {
        assert_eq!(train(&tiny(&[(name, value)])).unwrap_err().setting_name(), Some(name));
    }
    assert!(train(&tiny(&[("widht", "8")])).unwrap_err().to_string().contains("widht"));
    let good: Grid = format!("BRRRRB..\n{}", "........\n".repeat(7)).parse().unwrap();
    let refusal = |map: &str| train(&with_examples(tiny(&[]), [good.clone(), map.parse().unwrap()])).unwrap_err();
    assert!(refusal("BRRRRB").to_string().starts_with("1.txt: the Transformer learns 8x8 maps"));
    assert!(refusal("BRRRR#B").to_string().starts_with("1.txt: not playable"));
    assert_eq!(train(&with_examples(tiny(&[]), [good])).unwrap_err().setting_name(), Some("examples"));
}

#[cfg(feature = "gpu")]
#[test]
#[ignore = "needs a GPU or a software Vulkan driver"]
fn training_on_the_gpu_follows_the_cpu() {
    let mut training = tiny(&[]);
    let (cpu, untrained) = (train(&training).unwrap(), train(&tiny(&[("steps", "1")])).unwrap());
    training.device = bevy_levelforge::level::Device::gpu().unwrap();
    let gpu = train(&training).unwrap();
    assert_eq!(gpu.record()["device"], "GPU");
    assert!((loss(&gpu) - loss(&cpu)).abs() < 1e-3, "{} against {}", loss(&gpu), loss(&cpu));
    assert!(loss(&gpu) < loss(&untrained) - 0.05);
}
