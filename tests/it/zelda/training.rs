use super::check::own_legend;
use crate::support::{figure, reference};
use bevy_levelforge::{
    kinds::zelda::Zelda,
    level::{Error, Example, Grid, Model, Request, Size, Trainable, Training},
    reproduce::{Experiment, Reproducible},
};

fn quick(rooms: &[Grid], settings: &[(&str, &str)]) -> Training<Zelda> {
    let mut training = Training::<Zelda>::default();
    training.examples =
        (1..).zip(rooms).map(|(number, room)| Example::new(format!("{number}.txt"), room.clone())).collect();
    training.preset = Some("quick".to_owned());
    training.settings = settings.iter().map(|&(name, value)| (name.to_owned(), value.to_owned())).collect();
    training
}

fn train(training: &Training<Zelda>) -> Result<Model, Error> {
    Zelda::train(training, &mut |_| {})
}

fn rooms(request: &Request<Zelda>) -> Vec<Grid> {
    let room = |seed| {
        let mut request = request.clone().generator("search");
        request.seed = seed;
        request.generate().unwrap().level().clone()
    };
    (0..3).map(room).collect()
}

#[test]
fn a_model_takes_the_size_and_tiles_of_a_games_own_rooms() {
    let request = Request::<Zelda>::seed(1).rules(own_legend());
    let mut training =
        quick(&rooms(&request.clone().size(9, 8)), &[("first_steps", "40"), ("steps", "3"), ("rooms", "50")]);
    training.rules = request.rules.clone();
    let model = Model::from_bytes(&train(&training).unwrap().to_bytes().unwrap()).unwrap();
    let room = request.clone().model(model.clone()).generate().unwrap();
    assert_eq!((room.level().size(), room.origin().unwrap().generator.as_str()), (Size::new(9, 8), "gan"));
    assert_eq!(request.model(model).size(12, 12).generate().unwrap().level().size(), Size::new(12, 12));
}

#[test]
fn the_papers_generator_learns_a_lone_example() {
    let example = &rooms(&Request::seed(0).size(8, 8))[..1];
    let wrong_tiles = |steps| {
        let model = train(&quick(example, &[("method", "baseline"), ("steps", steps)])).unwrap();
        let room = Request::<Zelda>::seed(0).model(model).sample_raw().unwrap();
        room.cells().iter().zip(example[0].cells()).filter(|(a, b)| a != b).count()
    };
    let (untrained, trained) = (wrong_tiles("1"), wrong_tiles("150"));
    assert!(untrained > 30 && trained < 4, "{untrained}, then {trained} of 64 tiles are wrong");
}

#[test]
fn a_bad_example_or_setting_is_named_before_training() {
    let good = rooms(&Request::seed(0).size(8, 8));
    let refusal = |odd: Grid| {
        let training = quick(&[&good[..], &[odd]].concat(), &[]);
        Zelda::train(&training, &mut |_| panic!("training began")).unwrap_err().to_string()
    };
    let keyless = refusal(good[0].map(|&tile| if tile == '+' { '.' } else { tile }));
    assert!(keyless.starts_with("4.txt") && keyless.contains("no key"), "{keyless}");
    for (side, cause) in [(9, "most of the examples are 8x8"), (40, "from 8 to 32")] {
        let odd = refusal(rooms(&Request::seed(0).size(side, 8)).remove(0));
        assert!(odd.starts_with("4.txt") && odd.contains(cause), "{odd}");
    }
    for (name, value) in [("method", "wishing"), ("width", "0"), ("rate", "NaN")] {
        assert_eq!(train(&quick(&good, &[(name, value)])).unwrap_err().setting_name(), Some(name));
    }
}

#[test]
fn the_built_in_model_is_measured_without_data() {
    let (out, mut experiment) = (tempfile::tempdir().unwrap(), Experiment::default());
    (experiment.quick, experiment.out) = (true, out.path().to_owned());
    experiment.settings.insert("methods".to_owned(), "built-in".to_owned());
    let text = Zelda::reproduce(&experiment, &mut |_| {}).unwrap();
    assert!(figure(&text, "Built in", "winnable %") >= 80.0, "{text}");
    assert_eq!(figure(&text, "Built-in examples", "winnable %"), 100.0);
    assert!(out.path().join("zelda-built-in.png").exists());
    experiment.settings.insert("width".to_owned(), "8".to_owned());
    assert_eq!(Zelda::reproduce(&experiment, &mut |_| {}).unwrap_err().setting_name(), Some("width"));
}

#[test]
#[ignore = "needs reference data"]
fn the_papers_experiment_runs_all_its_trainings() {
    let (out, mut experiment) = (tempfile::tempdir().unwrap(), Experiment::default());
    (experiment.data, experiment.quick, experiment.out) = (Some(reference("")), true, out.path().to_owned());
    let text = Zelda::reproduce(&experiment, &mut |_| {}).unwrap();
    let examples = text.lines().find(|line| line.contains("Examples")).unwrap();
    assert!(["43.5", "71.4 / 67.8", "114.4 / 65.0"].iter().all(|figure| examples.contains(figure)), "{text}");
    for method in ["baseline", "bootstrap", "filtered", "two-stage", "grown"] {
        let model = Model::load(out.path().join(format!("zelda-{method}.safetensors"))).unwrap();
        assert_eq!(model.record()["method"], method);
    }
}
