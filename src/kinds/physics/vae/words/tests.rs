use super::*;
use crate::{
    kinds::physics::{Rules, builder::usual_draft, stability::stands},
    level::Rng,
};

const BRICK: Item = Item::Block(Form::SquareSmall, Material::Wood);
const PLANK: Item = Item::Block(Form::RectMedium, Material::Ice);

fn row(items: &[(i16, Item)]) -> Word {
    Word::Row(items.iter().map(|&(cell, item)| (cell, item, false)).collect())
}

fn heights(level: &Level) -> Vec<f32> {
    level.bodies.iter().map(|body| ((underside(body) - Level::GROUND) * 1e3).round() / 1e3).collect()
}

#[test]
fn runs_bring_a_built_level_back() {
    for seed in 0..40 {
        let level = usual_draft(&mut Rng::new(seed));
        let decoded = Encoding::Runs.decode(&Encoding::Runs.encode(&level));
        assert_eq!(decoded.bodies.len(), level.bodies.len());
        for body in &level.bodies {
            // Each gap between structures is rounded to a quarter unit.
            let near = |other: &Body| (other.x - body.x).abs() < 0.4 && (other.y - body.y).abs() < 0.02;
            let same = |other: &Body| Item::of(other.piece) == Item::of(body.piece) && near(other);
            assert!(decoded.bodies.iter().any(same), "seed {seed}: {body:?}");
        }
    }
}

#[test]
fn a_piece_lands_exactly_on_its_highest_support_not_its_latest() {
    let sentence = [row(&[(0, BRICK)]), row(&[(0, BRICK)]), row(&[(7, BRICK)]), row(&[(1, PLANK)])];
    let level = Encoding::Rows.decode(&sentence);
    assert_eq!(heights(&level), [0.0, 0.43, 0.0, 0.86]);
    assert!(stands(&level, &Rules::default()));
    assert_eq!(Encoding::Rows.encode(&level), [row(&[(0, BRICK), (7, BRICK)]), row(&[(0, BRICK)]), row(&[(1, PLANK)])]);
}

#[test]
fn neighbours_that_the_mesh_squeezed_lie_side_by_side() {
    let level = Encoding::Rows.decode(&[row(&[(0, BRICK), (4, BRICK), (8, BRICK)])]);
    assert_eq!(heights(&level), [0.0; 3]);
    assert!(level.bodies.windows(2).all(|pair| pair[1].x - pair[0].x > 0.429));
}

#[test]
fn a_pig_lands_on_a_slope_not_on_its_box() {
    let slope = Word::Run(Item::Block(Form::Triangle, Material::Wood), vec![(0, 0)]);
    let level = Encoding::Runs.decode(&[slope, Word::Run(Item::Pig(PigSize::Small), vec![(80, 0)])]);
    assert!((0.15..0.3).contains(&heights(&level)[1]), "{level:?}");
}

#[test]
fn any_sentence_decodes_to_a_level_within_the_limits() {
    let heap = Word::Run(BRICK, vec![(i16::MAX, i16::MIN); 400]);
    let sentence =
        [Word::Gap(i16::MIN), heap.clone(), Word::Slabs(vec![[0; 5]]), Word::Gap(i16::MAX), heap.clone(), heap];
    assert!(Encoding::Runs.decode(&sentence).bodies.len() <= Level::MAX_BODIES);
    assert_eq!(Encoding::Rows.decode(&sentence).bodies, []);
}
