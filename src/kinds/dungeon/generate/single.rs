use super::{
    BUDGET, count,
    design::{Brief, Design, STEP_COST},
    exactly, require,
};
use crate::{
    kinds::dungeon::{Dungeon, Level, Measure, Room, Tile, limits::Limits},
    level::{ArchiveView, Error, Generator, Pos, Request, Rng, Size, Step},
};

const USUAL_SIZE: Size = Size::new(13, 7);
/// Fresh starts that the budget is shared between.
const ATTEMPTS: usize = 4;

/// Makes one room, whose doors all reach each other.
pub struct Single {
    request: Request<Dungeon>,
    design: Design,
    work: usize,
    area: usize,
    rng: Rng,
}

impl Single {
    pub fn new(request: &Request<Dungeon>) -> Result<Self, Error> {
        if !request.options.difficulty.is_empty() {
            return Err(Error::setting("difficulty", "one room has no curve; target `enemies` or `leniency` instead"));
        }
        require(request, Measure::Rooms, 1.0, 1.0, "`room` makes one")?;
        require(request, Measure::Loops, 0.0, 0.0, "`room` makes one room")?;
        let mut rng = Rng::new(request.seed);
        let (design, area) = design(request, &mut rng)?;
        Ok(Self { request: request.clone(), design, work: 0, area, rng })
    }
}

impl Generator<Dungeon> for Single {
    fn step(&mut self) -> Result<Step<Dungeon>, Error> {
        if self.work > BUDGET {
            return Ok(Step::Exhausted);
        }
        self.work += self.area * STEP_COST;
        let Some(room) = self.design.step() else { return Ok(Step::Working) };
        self.design = design(&self.request, &mut self.rng)?.0;
        Ok(Step::candidate(room.into()))
    }

    fn progress(&self) -> f32 {
        self.work as f32 / BUDGET as f32
    }

    fn preview(&self) -> Option<Level> {
        self.design.best().map(Level::from)
    }

    fn archive(&self) -> Option<ArchiveView<Level>> {
        let ArchiveView { x_axis, y_axis, cells } = self.design.view();
        let cells = cells.map(|cell| cell.clone().map(|(room, fitness)| (room.into(), fitness)));
        Some(ArchiveView::new(x_axis, y_axis, cells))
    }
}

/// A new search, and the area that its work is counted by.
fn design(request: &Request<Dungeon>, rng: &mut Rng) -> Result<(Design, usize), Error> {
    let room = fixed_tiles(request, rng)?;
    let area = room.size().area();
    let free = Limits::joined(&room).free.count();
    let stock =
        |measure, tile| count(request, measure, [room.count(tile), room.count(tile) + free], "no more or fewer fit");
    let (enemies, treasures) = (stock(Measure::Enemies, Tile::Enemy)?, stock(Measure::Treasures, Tile::Treasure)?);
    require(request, Measure::RouteLength, 0.0, area as f64, "the room has no more tiles")?;
    let mut goals: Vec<_> = request.targets.iter().copied().filter(|goal| goal.measure.is_rated()).collect();
    goals.extend(request.target_on(Measure::RouteLength));
    goals.extend(enemies.map(|count| exactly(Measure::Enemies, count)));
    goals.extend(treasures.map(|count| exactly(Measure::Treasures, count)));
    let mut usual = |tile| rng.between(area.div_ceil(60), area.div_ceil(25)).max(room.count(tile));
    let (enemies, treasures) = (enemies.unwrap_or(usual(Tile::Enemy)), treasures.unwrap_or(usual(Tile::Treasure)));
    // A small room costs more for each tile, and must not get endless generations.
    let area = area.max(USUAL_SIZE.area() / 2);
    let generations = BUDGET / ATTEMPTS / (area * STEP_COST);
    Ok((Design::new(Brief { room, goals, enemies, treasures }, &request.rules, generations, rng.bits()), area))
}

/// An empty room with its doors, and its pins locked.
fn fixed_tiles(request: &Request<Dungeon>, rng: &mut Rng) -> Result<Room, Error> {
    let target = request.rules.target.as_ref();
    let size = request.size.or(target.map(Room::size)).unwrap_or(USUAL_SIZE);
    let mut room = Room::new(size)?;
    for pin in &request.pins {
        let refuse =
            |cause: &str| Error::setting("pins", format!("{:?} at ({}, {}) {cause}", pin.tile, pin.pos.x, pin.pos.y));
        let tile = Tile::from_symbol(pin.tile).ok_or_else(|| refuse("is no tile of a single room"))?;
        if !size.contains(pin.pos) {
            return Err(refuse(&format!("is outside a {size} room")));
        }
        if tile == Tile::Door && !size.on_border(pin.pos) {
            return Err(refuse("is a door away from the border"));
        }
        (room.tiles[pin.pos], room.locks[pin.pos]) = (tile, true);
    }
    for &door in &request.options.doors {
        if !size.on_border(door) || (room.is_locked(door) && room.tiles[door] != Tile::Door) {
            let cause = format!("({}, {}) is not a free tile on the border of a {size} room", door.x, door.y);
            return Err(Error::setting("doors", cause));
        }
        room.tiles[door] = Tile::Door;
    }
    if room.doors().next().is_none() {
        let inherited = target.filter(|target| target.size() == size).into_iter().flat_map(Room::doors);
        let inherited: Vec<Pos> = inherited.filter(|&door| size.on_border(door)).collect();
        add_doors(&mut room, inherited, rng);
    }
    if room.doors().next().is_none() {
        return Err(Error::setting("pins", "they leave no place for a door"));
    }
    match Limits::joined(&room).obstacle() {
        Some(flaw) => Err(Error::setting("pins", flaw)),
        None => Ok(room),
    }
}

/// Adds the given doors, or else two to four in the middles of the sides, wherever the pins allow.
fn add_doors(room: &mut Room, mut doors: Vec<Pos>, rng: &mut Rng) {
    let size @ Size { width, height } = room.size();
    let mut wanted = doors.len();
    if doors.is_empty() {
        doors
            .extend([(0, height / 2), (width - 1, height / 2), (width / 2, 0), (width / 2, height - 1)].map(Pos::from));
        rng.shuffle(&mut doors);
        wanted = rng.between(2, 4);
    }
    let (mut placed, preferred) = (0, doors.len());
    doors.extend(size.positions().filter(|&pos| size.on_border(pos)));
    let limits = Limits::loose(room);
    let board = &limits.frame.board;
    let passable = (board.all - limits.base.walls) | limits.free;
    let hall = board.groups(passable).max_by_key(|region| region.count()).unwrap_or_default();
    for (index, door) in doors.into_iter().enumerate() {
        let needed = if index < preferred { wanted } else { 1 };
        if placed < needed && !room.is_locked(door) && hall.has(board.tile(door)) {
            room.tiles[door] = Tile::Door;
            placed += 1;
        }
    }
}
