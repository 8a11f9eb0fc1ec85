use super::{BASE, RESOURCE, Rules, Strategy, WALL, is_special, rules::MAX_BASES};
use crate::level::{Distances, Flaw, Grid, Kind, Pos};
use serde::{Deserialize, Serialize};

/// Bounds the memory that routes can take.
const MAX_TILES: usize = 512 * 512;

/// Shows that all bases and resources are connected.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Proof {
    /// A walk from the first base to each other base and resource, in reading order, with both
    /// ends included.
    pub routes: Vec<Vec<Pos>>,
}

pub(super) fn check(map: &Grid, rules: &Rules) -> Result<Proof, Flaw> {
    let (start, goals) = start_and_goals(map, rules)?;
    let distances = Distances::from(map.size(), start, |pos| map[pos] != WALL);
    let route = |goal| {
        let cut_off = || format!("walls cut this {} off from the first base", name(map[goal]));
        distances.route_to(goal).ok_or_else(|| Flaw::new("unreachable", cut_off()).at(goal))
    };
    Ok(Proof { routes: goals.into_iter().map(route).collect::<Result<_, _>>()? })
}

pub(super) fn replay(map: &Grid, rules: &Rules, proof: &Proof) -> Result<(), Flaw> {
    let (start, goals) = start_and_goals(map, rules)?;
    if proof.routes.len() != goals.len() {
        return Err(Flaw::new(
            "bad_proof",
            format!("the proof has {} routes, not {}", proof.routes.len(), goals.len()),
        ));
    }
    for (route, goal) in proof.routes.iter().zip(goals) {
        let holds = (route.first(), route.last()) == (Some(&start), Some(&goal))
            && route.iter().all(|&pos| map.get(pos).is_some_and(|&tile| tile != WALL))
            && route.windows(2).all(|step| step[0].steps_to(step[1]) == 1);
        if !holds {
            let message = format!("the proof has no walk from the first base to this {}", name(map[goal]));
            return Err(Flaw::new("bad_proof", message).at(goal));
        }
    }
    Ok(())
}

/// The first base and all that it must reach, if the tiles and their counts are right.
fn start_and_goals(map: &Grid, rules: &Rules) -> Result<(Pos, Vec<Pos>), Flaw> {
    if map.size().area() > MAX_TILES {
        return Err(Flaw::new("too_large", format!("a {} map has more than {MAX_TILES} tiles", map.size())));
    }
    Strategy::legend(rules).check(map)?;
    let mut goals: Vec<Pos> = map.iter().filter(|&(_, &tile)| is_special(tile)).map(|(pos, _)| pos).collect();
    let places = |tile| goals.iter().copied().filter(move |&pos| map[pos] == tile);
    let counts =
        [("base_count", BASE, rules.bases..=rules.bases), ("resource_count", RESOURCE, rules.resource_range())];
    for (code, tile, allowed) in counts {
        let count = places(tile).count();
        if !allowed.contains(&count) {
            let (fewest, most) = allowed.into_inner();
            let wanted = if fewest == most { most.to_string() } else { format!("{fewest} to {most}") };
            let mut message = format!("the rules ask for {wanted} {}s, and the map has {count}", name(tile));
            if tile == BASE && (2..=MAX_BASES).contains(&count) {
                message += &format!(", as in the rules `{count}-players`");
            }
            let flaw = Flaw::new(code, message);
            return Err(places(tile).nth(most).into_iter().fold(flaw, Flaw::at));
        }
    }
    let start = places(BASE).next().ok_or_else(|| Flaw::new("base_count", "the map has no base"))?;
    goals.retain(|&pos| pos != start);
    Ok((start, goals))
}

fn name(tile: char) -> &'static str {
    if tile == BASE { "base" } else { "resource" }
}
