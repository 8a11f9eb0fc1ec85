//! Ballistic aim: the shots worth simulating, most promising first.

use crate::{
    kinds::physics::{
        Bird, Piece, Shot,
        game::{BIRD_GRAVITY, GRAVITY, Game, Referee, Role},
    },
    level::Rng,
};
use rapier2d::prelude::{Aabb, Vector};

const FALL: f32 = GRAVITY * BIRD_GRAVITY;
/// The seconds between the points at which a path is tested for obstacles.
const TRACE_STEP: f32 = 0.025;
const MAX_TRACE_STEPS: usize = 400;
const BIRD_RADIUS: f32 = 0.25;
/// Bounds the cost of aiming in a huge level.
const MAX_MARKS: usize = 24;

/// A body as the aim sees it.
struct Obstacle {
    piece: Piece,
    life: f32,
    bounds: Aabb,
}

/// A point to aim at.
struct Mark {
    point: Vector,
    worth: f32,
}

/// Shots for the loaded bird. `wildness` shuffles their order and moves their marks.
pub(super) fn shots(game: &Game, rng: &mut Rng, wildness: f32) -> Vec<Shot> {
    let Some(bird) = game.referee.next_bird() else { return Vec::new() };
    let obstacles = obstacles(game);
    let mut rated = Vec::new();
    for Mark { point, worth } in marks(&obstacles) {
        let mut noise = || rng.uniform(-1.0, 1.0) as f32;
        let point = point + Vector::new(noise(), noise()) * 0.3 * wildness;
        // A white bird does its harm from above, with its egg.
        let through =
            if bird == Bird::White { Vector::new(point.x, roof_over(point, &obstacles) + 1.0) } else { point };
        for (shot, risk) in arcs(&game.referee, through) {
            if let Some(path) = trace(&game.referee, shot, through, &obstacles) {
                let promise = worth - risk - 0.08 * path.resistance + (0.1 + 0.5 * wildness) * noise();
                rated.push((time_ability(shot, bird, &path), promise));
            }
        }
    }
    rated.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut distinct: Vec<Shot> = Vec::new();
    for (shot, _) in rated {
        if !distinct
            .iter()
            .any(|other| (other.angle - shot.angle).abs() < 0.8 && (other.power - shot.power).abs() < 0.01)
        {
            distinct.push(shot);
        }
    }
    distinct
}

fn obstacles(game: &Game) -> Vec<Obstacle> {
    let seen = game.referee.actors.iter().filter_map(|actor| {
        let Role::Piece(piece) = actor.role else { return None };
        let collider = *game.world.bodies.get(actor.handle)?.colliders().first()?;
        let (Aabb { mins, maxs }, frame) = (game.world.colliders[collider].compute_aabb(), game.referee.frame);
        Some(Obstacle { piece, life: actor.life, bounds: Aabb::new(frame.to_level(mins), frame.to_level(maxs)) })
    });
    seen.collect()
}

/// Pigs, TNT near pigs, and the blocks that hold pigs up or hang over them.
fn marks(obstacles: &[Obstacle]) -> Vec<Mark> {
    let pigs: Vec<Vector> = obstacles.iter().filter(|it| it.piece.is_pig()).map(|pig| pig.bounds.center()).collect();
    let mark = |obstacle: &Obstacle| {
        let point = obstacle.bounds.center();
        let company = |reach: f32| pigs.iter().map(|pig| (1.0 - pig.distance(point) / reach).max(0.0)).sum::<f32>();
        let carried = pigs.iter().filter(|pig| pig.y > point.y && (pig.x - point.x).abs() < 1.2).count();
        let worth = match obstacle.piece {
            Piece::Pig(_) => 0.6 + 0.6 * company(3.0),
            Piece::Tnt => 0.4 + 1.5 * company(3.5),
            Piece::Block(..) => 0.5 * company(3.0) + 0.25 * carried as f32,
            Piece::Platform(..) => 0.0,
        };
        (worth > 0.0).then_some(Mark { point, worth })
    };
    let mut marks: Vec<Mark> = obstacles.iter().filter_map(mark).collect();
    marks.sort_by(|a, b| b.worth.total_cmp(&a.worth));
    marks.truncate(MAX_MARKS);
    marks
}

fn roof_over(point: Vector, obstacles: &[Obstacle]) -> f32 {
    let near = obstacles.iter().filter(|it| it.bounds.mins.x < point.x + 0.4 && it.bounds.maxs.x > point.x - 1.0);
    near.map(|it| it.bounds.maxs.y).fold(point.y, f32::max)
}

/// The flat shot, a lob and the steep shot through a point, each with how much an error in aim hurts it.
fn arcs(referee: &Referee, point: Vector) -> impl Iterator<Item = (Shot, f32)> {
    let speed = referee.rules().launch_speed;
    let at_full_power = move |root: f32| {
        refine(referee, point, move |offset| {
            let reach = speed * speed / FALL;
            let slack = reach * reach - offset.x * offset.x - 2.0 * offset.y * reach;
            (slack >= 0.0).then(|| Shot::new(libm::atan2f(reach + root * slack.sqrt(), offset.x).to_degrees(), 1.0))
        })
    };
    let lob = refine(referee, point, move |offset| {
        // Halfway between the line of sight and straight up takes the least power; a little more clears walls.
        let angle = (libm::atan2f(offset.y, offset.x.abs()) + 100f32.to_radians()) / 2.0;
        let (sin, cos) = libm::sincosf(angle);
        let squared = FALL * offset.x * offset.x / (2.0 * cos * (offset.x.abs() * sin - offset.y * cos));
        let degrees = if offset.x < 0.0 { 180.0 - angle.to_degrees() } else { angle.to_degrees() };
        Some(Shot::new(degrees, squared.sqrt() / speed)).filter(Shot::is_valid)
    });
    [(at_full_power(-1.0), 0.0), (lob, 0.15), (at_full_power(1.0), 0.35)]
        .into_iter()
        .filter_map(|(shot, risk)| Some((shot?, risk)))
}

/// A bird starts from where it is pulled to, which depends on the shot, so the solution is repeated.
fn refine(referee: &Referee, point: Vector, solve: impl Fn(Vector) -> Option<Shot>) -> Option<Shot> {
    let shot = (0..4).try_fold(Shot::new(0.0, 0.0), |shot, _| solve(point - referee.launch(shot).0))?;
    // Rounded, so that a proof reads well.
    Some(Shot::new((shot.angle * 100.0).round() / 100.0, (shot.power * 1000.0).round() / 1000.0))
}

/// What lies on the way to a mark.
struct Path {
    /// The life of the blocks in the way.
    resistance: f32,
    first_impact: f32,
    arrival: f32,
}

/// Follows a shot to its mark, unless a platform is in the way.
fn trace(referee: &Referee, shot: Shot, mark: Vector, obstacles: &[Obstacle]) -> Option<Path> {
    let (start, velocity) = referee.launch(shot);
    let arrival = (mark.x - start.x) / velocity.x;
    let steps = ((arrival / TRACE_STEP) as usize).min(MAX_TRACE_STEPS);
    let at = |time: f32| start + velocity * time - Vector::Y * (FALL * time * time / 2.0);
    let mut path = Path { resistance: 0.0, first_impact: arrival, arrival };
    for obstacle in obstacles {
        let (low, high) = (obstacle.bounds.mins - BIRD_RADIUS, obstacle.bounds.maxs + BIRD_RADIUS);
        let [from, to] = [low.x, high.x].map(|x| ((x - start.x) / velocity.x / TRACE_STEP) as usize);
        let mut times = (from.min(to) + 1..=from.max(to).min(steps)).map(|step| step as f32 * TRACE_STEP);
        let Some(time) = times.find(|&time| (low.y..=high.y).contains(&at(time).y)) else { continue };
        path.first_impact = path.first_impact.min(time);
        match obstacle.piece {
            // Its box overstates a slope, so a platform close to the mark is given the benefit of the doubt.
            Piece::Platform(..) if at(time).distance(mark) > 1.0 => return None,
            Piece::Platform(..) => path.resistance += 5.0,
            Piece::Block(..) => path.resistance += obstacle.life,
            Piece::Pig(_) | Piece::Tnt => {}
        }
    }
    arrival.is_finite().then_some(path)
}

fn time_ability(shot: Shot, bird: Bird, path: &Path) -> Shot {
    let seconds = match bird {
        Bird::Red | Bird::Black => return shot,
        Bird::Blue => path.first_impact - 0.25,
        Bird::Yellow => path.first_impact - 0.12,
        Bird::White => path.arrival,
    };
    shot.with_ability((seconds.max(0.0) * 50.0).round() / 50.0)
}
