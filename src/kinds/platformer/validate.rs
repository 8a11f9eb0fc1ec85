//! Refuses rules that make no sense, or that would make a search endless.

use super::{Danger, Direction, Measure, Movement, Rules, Segments, slice::MAX_BREADTH};
use crate::level::{Error, Meaning};
use std::{fmt::Display, ops::RangeInclusive};

pub(super) fn rules(rules: &Rules) -> Result<(), Error> {
    rules.tiles.validate()?;
    within("the number of `tiles`", rules.tiles.tiles().len(), 1..=255)?;
    if rules.tiles.first(Meaning::Open).is_none() {
        return Err(fault("`tiles` has no tile with the meaning Open"));
    }
    movement(rules)?;
    within("the number of `structures` and `ornaments`", rules.structures.len() + rules.ornaments.len(), 0..=32)?;
    for (field, blocks) in [("structures", &rules.structures), ("ornaments", &rules.ornaments)] {
        for block in blocks {
            within(&format!("the height of a block in `{field}`"), block.len(), 1..=8)?;
            let width = block[0].chars().count();
            within(&format!("the width of a block in `{field}`"), width, 1..=8)?;
            if block.iter().any(|row| row.chars().count() != width) {
                return Err(fault(format!("the rows of {block:?} in `{field}` differ in length")));
            }
            slices(rules, field, block)?;
        }
    }
    slices(rules, "opening", &rules.frame.opening)?;
    slices(rules, "closing", &rules.frame.closing)?;
    within("the number of slices in `opening`", rules.frame.opening.len(), 2..=64)?;
    within("`repeat_last`", rules.frame.repeat_last, 0..=16)?;
    slices(rules, "slices", &rules.linking.slices)?;
    within("`depth`", rules.linking.depth, 0..=16)?;
    within("the number of `dangers`", rules.dangers.len(), 1..=8)?;
    for danger in &rules.dangers {
        if let Danger::Tiles(tiles) = danger {
            slices(rules, "dangers", std::slice::from_ref(tiles))?;
        }
    }
    segments(&rules.segments)
}

fn movement(rules: &Rules) -> Result<(), Error> {
    let horizontal = rules.direction == Direction::Horizontal;
    match &rules.movement {
        &Movement::Run { jump_height, jump_distance, run_speed } => {
            within("`jump_height`", jump_height, 0.5..=12.0)?;
            within("`jump_distance`", jump_distance, 1.0..=16.0)?;
            within("`run_speed`", run_speed, 1.0..=24.0)?;
            within(
                "a jump's seconds in the air, `jump_distance` over `run_speed`,",
                jump_distance / run_speed,
                0.2..=3.0,
            )
        }
        Movement::Arcs { wrap: true, .. } if horizontal => Err(fault("only the sides of vertical levels can `wrap`")),
        Movement::Arcs { arcs, falls, .. } => {
            within("the number of `arcs`", arcs.len(), 0..=32)?;
            arcs.iter().try_for_each(|arc| within("the length of one of the `arcs`", arc.len(), 1..=40))?;
            within("the number of `falls`", falls.len(), 1..=16)?;
            falls.iter().try_for_each(|&(_, down)| within("the drop of one of the `falls`", down, 1..=16))?;
            let mut steps = arcs.iter().flatten().chain(falls).flat_map(|&(x, y)| [x, y]);
            steps.try_for_each(|step| within("an offset in `arcs` or `falls`", step, -24..=24))
        }
        Movement::Turns { .. } if !horizontal => Err(fault("`Turns` needs the direction Horizontal")),
        &Movement::Turns { stamina, .. } => within("`stamina`", stamina, 1..=u16::MAX),
    }
}

fn segments(segments: &Segments) -> Result<(), Error> {
    within("`order`", segments.order, 1..=12)?;
    within("the `length` of segments", segments.length, 2 * segments.order + 2..=256)?;
    let plain = segments.plain_ends.0.saturating_add(segments.plain_ends.1);
    within("the sum of `plain_ends`", plain, 0..=segments.length)?;
    within("`iterations`", segments.iterations, 0..=100_000_000)?;
    within("`resolution`", segments.resolution, 1..=100)?;
    if !matches!(segments.shape.0, Measure::Linearity | Measure::Density) {
        return Err(fault("`shape` must be linearity or density"));
    }
    within("the top of `shape`", segments.shape.1, 0.001..=1.0)?;
    within("`hardest`", segments.hardest, 0.001..=1.0)?;
    segments.curve.iter().try_for_each(|&point| within("a point of `curve`", point, 0.0..=1.0))
}

fn slices(rules: &Rules, field: &str, slices: &[String]) -> Result<(), Error> {
    if slices.len() > 64 {
        return Err(fault(format!("`{field}` has more than 64 entries")));
    }
    for slice in slices {
        if !(1..=MAX_BREADTH).contains(&slice.chars().count()) {
            return Err(fault(format!("{slice:?} in `{field}` does not have 1 to {MAX_BREADTH} tiles")));
        }
        if let Some(symbol) = slice.chars().find(|&symbol| rules.tiles.get(symbol).is_none()) {
            return Err(fault(format!("{slice:?} in `{field}`: {}", rules.tiles.unknown(symbol))));
        }
    }
    Ok(())
}

fn within<T: PartialOrd + Display>(what: &str, value: T, range: RangeInclusive<T>) -> Result<(), Error> {
    if range.contains(&value) {
        return Ok(());
    }
    Err(fault(format!("{what} is {value}, but must be from {} to {}", range.start(), range.end())))
}

fn fault(cause: impl ToString) -> Error {
    Error::setting("rules", cause)
}
