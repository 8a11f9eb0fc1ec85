use super::{columns, grid, rules, verdict};
use bevy_levelforge::{
    kinds::platformer::{Options, Platformer, Rules},
    level::{Error, Example, Grid, Model, Request, Trainable, Training},
};

pub fn train(rules: &Rules, examples: Vec<Grid>, iterations: Option<usize>) -> Result<Model, Error> {
    let mut training = Training::<Platformer>::default();
    training.rules = rules.clone().into();
    training.examples =
        examples.into_iter().zip(1..).map(|(level, at)| Example::new(format!("{at}.txt"), level)).collect();
    training.settings.extend(iterations.map(|iterations| ("iterations".to_owned(), iterations.to_string())));
    Platformer::train(&training, &mut |_| {})
}

pub fn dungeon() -> Grid {
    grid(
        r"---XXX-------*---------XXXXX---
          ---XXX--//\\-----------XXXXX---
          ---XXX--\\//-----^-----XXXXX---
          -----------------^-------------
          ---------#-------^-------------
          ----&-----------------&--#-----
          -------------------------------
          ---XXX-----------^-----XXXXX---
          ---XXX-----------^-----XX*XX---
          ---XXX-----------^-------------
          ---XXX-----------------XXXXX---",
    )
}

#[test]
fn long_dungeons_are_proved_as_a_whole() {
    let rules = rules("dungeongrams");
    let model = train(&rules, vec![dungeon()], Some(250)).unwrap();
    let model = Model::from_bytes(&model.to_bytes().unwrap()).unwrap();
    for segments in [1, 5, 40] {
        let request = Request::<Platformer>::seed(1).rules(rules.clone()).model(model.clone());
        let level = request.options(Options::default().segments(segments)).generate().unwrap();
        assert!(level.level().width() >= 15 * segments);
        assert_eq!(verdict(level.level(), &rules), "playable");
    }
}

#[test]
fn examples_may_have_any_length_but_one_breadth() {
    let rules = Rules::default();
    let short = vec![columns(9, ["XX"]), columns(9, ["XX", "XX", "XX^", "XX"])];
    let model = train(&rules, short, Some(0)).unwrap();
    assert!(model.record()["order"].parse::<usize>().unwrap() < rules.segments.order);
    assert!(Request::<Platformer>::seed(1).model(model).generate().unwrap().level().cells().contains(&'^'));

    let error = train(&rules, vec![columns(9, ["XX"]), columns(8, ["XX"])], None).unwrap_err();
    assert_eq!(error.to_string(), "2.txt: it is 8 tiles high, but 1.txt is 9");
    assert_eq!(train(&rules, vec![columns(9, ["-"])], Some(0)).unwrap_err().setting_name(), Some("examples"));
}

#[test]
#[ignore = "needs several seconds"]
fn the_built_in_models_are_what_training_gives() {
    for (name, file) in [("default", "platformer"), ("tower", "tower")] {
        let shipped = Model::load(format!("{}/assets/models/{file}.safetensors", env!("CARGO_MANIFEST_DIR"))).unwrap();
        assert_eq!(train(&rules(name), Vec::new(), None).unwrap().checksum(), shipped.checksum());
    }
}
