//! What a request asks of a room, in the form that generators work from.

use super::{
    Measure, Zelda,
    rules::{Palette, Role},
    survey::Survey,
};
use crate::level::{Error, Grid, Measure as _, Pin, Pos, Request, Size};
use serde::{Deserialize, Serialize};

pub(super) const USUAL_SIZE: Size = Size::new(16, 12);
const SIDES: std::ops::RangeInclusive<usize> = 5..=256;

/// Settings that only zelda requests have.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Options {
    /// Places in the border, but not its corners, to leave open so that rooms can be joined. The
    /// player can walk to each.
    pub openings: Vec<Pos>,
    /// An extreme to push the room towards.
    pub objective: Option<Objective>,
    /// Up to 32 inputs for the `gan` generator's network, each usually from -2 to 2 and taken as at
    /// most 4 from 0; the seed gives the rest. Nearby vectors give similar rooms.
    pub latent: Vec<f32>,
}

impl Options {
    /// Leaves the border open in column `x` of row `y`.
    #[must_use]
    pub fn opening(mut self, x: usize, y: usize) -> Self {
        self.openings.push(Pos::new(x, y));
        self
    }

    /// Pushes the room towards an extreme.
    #[must_use]
    pub fn objective(mut self, objective: Objective) -> Self {
        self.objective = Some(objective);
        self
    }

    /// Sets the network's inputs.
    #[must_use]
    pub fn latent(mut self, latent: impl IntoIterator<Item = f32>) -> Self {
        self.latent = latent.into_iter().collect();
        self
    }
}

/// The two objectives of Takata et al.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Objective {
    /// As many walls and enemies as can be, an enemy counting as five walls.
    Crowded,
    /// As few walls and enemies as can be.
    Sparse,
}

impl Objective {
    /// Lower is better.
    pub(crate) fn cost(self, walls: f64, enemies: f64) -> f64 {
        match self {
            Self::Crowded => -walls - 5.0 * enemies,
            Self::Sparse => walls + enemies,
        }
    }
}

/// Things of one role that stand about in a room: which, and how many.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Crowd {
    /// Commoner tiles are listed more often.
    pub tiles: Vec<char>,
    pub fewest: usize,
    pub usual: f64,
    pub most: usize,
}

impl Crowd {
    /// The enemies of a room that no example describes: three at the usual size.
    pub fn of_enemies(palette: &Palette, size: Size) -> Self {
        let tiles: Vec<char> = palette.all(Role::Enemy).collect();
        let inside = size.width.saturating_sub(2).saturating_mul(size.height.saturating_sub(2));
        let usual = if tiles.is_empty() { 0 } else { (inside / 40).max(3).min(inside / 8) };
        Self { tiles, fewest: usual.saturating_sub(1), usual: usual as f64, most: usual + usize::from(usual > 0) }
    }

    /// The count that a standard normal draw stands for.
    pub fn count(&self, draw: f64) -> usize {
        let count = self.usual + draw * self.most.saturating_sub(self.fewest) as f64 / 4.0;
        (count.round() as usize).min(self.most).max(self.fewest)
    }
}

/// A request that has been found possible at first sight, with the quality that every room must have.
#[derive(Clone)]
pub(super) struct Brief {
    pub request: Request<Zelda>,
    pub size: Size,
    pub palette: Palette,
    /// With the openings.
    pub pins: Vec<Pin>,
    pub pinned: Grid<bool>,
    pub enemies: Crowd,
    pub loot: Crowd,
    pub shortest_route: usize,
}

impl Brief {
    /// `enemies` holds unless the request asks otherwise.
    pub fn new(request: &Request<Zelda>, size: Size, enemies: Crowd, loot: Crowd) -> Result<Self, Error> {
        if !SIDES.contains(&size.width) || !SIDES.contains(&size.height) {
            let cause = format!("{size} was asked for, but sides run from {} to {}", SIDES.start(), SIDES.end());
            return Err(Error::setting("size", cause));
        }
        let mut brief = Self {
            request: request.clone(),
            size,
            palette: Palette::of(&request.rules),
            pins: Vec::new(),
            pinned: Grid::filled(size, false),
            enemies,
            loot,
            shortest_route: size.width + size.height - 4,
        };
        request.pins.iter().try_for_each(|&pin| brief.add_pin(pin, "pins"))?;
        for &pos in &request.options.openings {
            let tile = brief.palette.all(Role::Opening).next();
            let tile = tile.ok_or_else(|| Error::setting("openings", "the legend has no Open tile named `opening`"))?;
            brief.add_pin(Pin { pos, tile }, "openings")?;
        }
        brief.settle_route()?;
        brief.settle_enemies();
        brief.refuse_impossible_targets()?;
        Ok(brief)
    }

    /// The number of tiles inside the border.
    pub fn inside(&self) -> usize {
        (self.size.width - 2) * (self.size.height - 2)
    }

    pub fn pins_of(&self, role: Role) -> impl Iterator<Item = Pos> {
        self.pins.iter().filter(move |pin| self.palette.role(pin.tile) == role).map(|pin| pin.pos)
    }

    /// Whether a generator may change a tile.
    pub fn is_free(&self, pos: Pos) -> bool {
        self.pinned.get(pos) == Some(&false) && !self.size.on_border(pos)
    }

    pub fn target(&self, measure: Measure) -> Option<f64> {
        self.request.target_on(measure).map(|target| target.value)
    }

    /// The number of walls that the targets call for, if they do.
    pub fn wanted_walls(&self) -> Option<f64> {
        let beside = |floor| self.size.area() as f64 - floor - self.enemies.usual - self.loot.usual - 3.0;
        self.target(Measure::Walls).or(self.target(Measure::Floor).map(beside))
    }

    /// How far a room is from acceptable, roughly in tiles: 0 when it is.
    pub fn shortfall(&self, survey: &Survey) -> f64 {
        let enemies = survey.count(Role::Enemy);
        let faults = survey.stranded.min(8)
            + self.shortest_route.saturating_sub(survey.route_length())
            + self.enemies.fewest.saturating_sub(enemies)
            + enemies.saturating_sub(self.enemies.most)
            + if survey.legs.is_some() { 0 } else { self.size.area() };
        faults as f64 + self.missed_targets(survey)
    }

    pub fn missed_targets(&self, survey: &Survey) -> f64 {
        self.request.targets.iter().map(|target| target.miss(survey.measure(target.measure))).sum()
    }

    /// Whether some acceptable rooms are better than others.
    pub fn has_taste(&self) -> bool {
        self.request.has_preference() || self.request.options.objective.is_some()
    }

    /// How well a room suits the request's preference and objective. Higher is better.
    pub fn appeal(&self, level: &Grid, survey: &Survey) -> f64 {
        let cost =
            |objective: Objective| objective.cost(survey.measure(Measure::Walls), survey.measure(Measure::Enemies));
        self.request.preference(level).min(f64::MAX) - self.request.options.objective.map_or(0.0, cost)
    }

    fn add_pin(&mut self, pin: Pin, setting: &str) -> Result<(), Error> {
        let (Pos { x, y }, Size { width, height }) = (pin.pos, self.size);
        let refuse = |cause: &str| Err(Error::setting(setting, format!("({x}, {y}) {cause}")));
        let (role, on_border) = (self.palette.role(pin.tile), self.size.on_border(pin.pos));
        if !self.size.contains(pin.pos) {
            return refuse(&format!("is outside a {} room", self.size));
        }
        if role == Role::Opening && (!on_border || (x == 0 || x + 1 == width) && (y == 0 || y + 1 == height)) {
            return refuse("cannot be an opening, which lies in the border and not in a corner");
        }
        if on_border && !matches!(role, Role::Wall | Role::Opening) {
            return refuse("is in the border, which holds only walls and openings");
        }
        if !std::mem::replace(&mut self.pinned[pin.pos], true) {
            self.pins.push(pin);
        } else if !self.pins.contains(&pin) {
            return refuse("is pinned to another tile");
        }
        Ok(())
    }

    /// A route must be as long as the floor's width and height together, unless the request fixes it.
    fn settle_route(&mut self) -> Result<(), Error> {
        let landmarks = [Role::Player, Role::Key, Role::Door].map(|role| self.pins_of(role).count());
        if landmarks.iter().any(|&count| count > 1) {
            return Err(Error::setting("pins", "a room has only one player, one key and one door"));
        }
        let legs = self.target(Measure::KeyDistance).zip(self.target(Measure::DoorDistance));
        let asked = self.target(Measure::RouteLength).or(legs.map(|(to_key, to_door)| to_key + to_door));
        if landmarks == [1; 3] || asked.is_some_and(|asked| asked < self.shortest_route as f64) {
            self.shortest_route = 0;
        }
        Ok(())
    }

    fn settle_enemies(&mut self) {
        let (pinned, room) = (self.pins_of(Role::Enemy).count(), self.inside() - 3);
        let crowd = &mut self.enemies;
        if let Some(target) = self.request.target_on(Measure::Enemies) {
            crowd.fewest = (target.value - target.tolerance).ceil() as usize;
            (crowd.usual, crowd.most) = (target.value, ((target.value + target.tolerance) as usize).min(room));
            return;
        }
        match self.request.options.objective {
            Some(Objective::Crowded) => crowd.most = (crowd.most * 3).min(room / 4),
            Some(Objective::Sparse) => crowd.most = 0,
            None => {}
        }
        if self.request.options.objective.is_some() {
            (crowd.fewest, crowd.usual) = (crowd.most, crowd.most as f64);
        }
        (crowd.fewest, crowd.most) = (crowd.fewest.max(pinned), crowd.most.max(pinned));
    }

    fn refuse_impossible_targets(&self) -> Result<(), Error> {
        let (inside, openings) = (self.inside(), self.pins_of(Role::Opening).count());
        let border = self.size.area() - inside - openings;
        for target in &self.request.targets {
            let (low, high) = match target.measure {
                Measure::Enemies if self.enemies.tiles.is_empty() => (0, 0),
                Measure::Enemies => (self.pins_of(Role::Enemy).count(), inside - 3),
                Measure::Walls => (border, border + inside - 3),
                Measure::Floor => (0, inside - 3),
                Measure::RouteLength => (2, 2 * inside),
                Measure::KeyDistance | Measure::DoorDistance => (1, inside),
                Measure::Regions => (1, 1),
                Measure::PaperPlayable => (usize::from(openings == 0), usize::from(openings == 0)),
            };
            if target.miss(target.value.round().max(low as f64).min(high as f64)) > 0.0 {
                let cause = format!(
                    "{} ± {} was asked for, but in this {} room it is a whole number from {low} to {high}",
                    target.value, target.tolerance, self.size
                );
                return Err(Error::setting(target.measure.name(), cause));
            }
        }
        Ok(())
    }
}
