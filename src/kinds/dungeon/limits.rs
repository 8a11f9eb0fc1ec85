//! What a search may not change, and the repair of rooms that break it.

use super::{
    Level, Room, Tile,
    bits::Bits,
    genome::{Frame, Genome},
};
use crate::level::{Error, Flaw, Pos, Rng};
use smallvec::SmallVec;

/// A cut-off space up to this size is filled; a larger one is opened.
const LARGEST_FILLED: usize = 3;

#[derive(Clone, Debug, PartialEq)]
pub struct Limits {
    pub frame: Frame,
    /// The tiles that may change.
    pub free: Bits,
    /// The room, which holds the values of all other tiles.
    pub base: Genome,
}

impl Limits {
    /// Keeps a room's locks, doors, start and goal, and every route that joins them now.
    pub fn of(level: &Level, index: usize) -> Result<Self, Error> {
        let room = level.room(index)?;
        Room::allow(room.size()).map_err(Error::input)?;
        let mut limits = Self::loose(room);
        let Frame { board, doors, .. } = limits.frame;
        let open = board.all - limits.base.walls;
        let mut marks = board.of(level.marks(index)) & open;
        if (doors | marks).is_empty() {
            // A room with no way in yet is at least kept in one piece, around one of its tiles.
            let kept = Some(open - limits.free).filter(|locked| !locked.is_empty()).unwrap_or(open);
            let middle = Pos::new(board.size.width / 2, board.size.height / 2);
            marks = board.of(board.places(kept).min_by_key(|pos| pos.steps_to(middle)));
        }
        limits.free -= marks;
        limits.frame.routes = match doors.is_empty() {
            true => vec![marks],
            false => {
                board.groups(open).filter(|region| region.meets(doors)).map(|region| region & (doors | marks)).collect()
            }
        };
        Ok(limits)
    }

    /// Keeps a room's locks and doors, and joins all the doors.
    pub fn joined(room: &Room) -> Self {
        let mut limits = Self::loose(room);
        limits.frame.routes = vec![limits.frame.doors];
        limits
    }

    /// Keeps a room's locks and doors, which need not reach each other.
    pub fn loose(room: &Room) -> Self {
        let frame = Frame::loose(room);
        let unlocked = frame.board.of(room.size().positions().filter(|&pos| !room.is_locked(pos)));
        Self { free: unlocked - frame.doors, base: Genome::of(room, &frame.board), frame }
    }

    /// Why no room at all is feasible, if that is so.
    pub fn obstacle(&self) -> Option<Flaw> {
        let board = &self.frame.board;
        let (kept, widest) = (self.kept_open(), self.kept_open() | self.free);
        if self.frame.routes.iter().all(|route| route.is_empty()) {
            return Some(Flaw::new("no_floor", "the room is all wall; paint some floor or add a door"));
        }
        let regions = self.frame.routes.iter().map(|&route| (route, board.flood(route.head(), widest)));
        let (apart, reached) = regions.fold((Bits::NONE, Bits::NONE), |(apart, reached), (route, region)| {
            (apart | (route - region), reached | region)
        });
        let lost = (apart | (kept - reached)).first()?;
        Some(
            Flaw::new("locked_out", "no room is feasible: locked walls cut off a tile that must stay open")
                .at(board.pos(lost)),
        )
    }

    /// Puts back the tiles that may not change.
    pub fn impose(&self, genome: &mut Genome) {
        genome.take(self.frame.board.all - self.free, &self.base);
    }

    /// Makes a room feasible with few changes, unless there is an [obstacle](Self::obstacle).
    pub fn repair(&self, genome: &mut Genome, rng: &mut Rng) {
        self.impose(genome);
        let board = &self.frame.board;
        let mut reached = Bits::NONE;
        for &route in self.frame.routes.iter().filter(|&&route| !route.is_empty()) {
            if route.count() == 1 && reached.meets(route) {
                continue;
            }
            let mut region = board.flood(route.head(), board.all - genome.walls);
            while !(route - region).is_empty() {
                let apart = board.flood(route - region, board.all - genome.walls);
                let Some(wider) = self.tunnel(genome, region, apart, rng) else { break };
                region = wider;
            }
            reached |= region;
        }
        while let Some(lost) = (board.all - genome.walls - reached).first() {
            let pocket = board.flood(Bits::one(lost), board.all - genome.walls);
            let fillable = (pocket - self.free).is_empty();
            let worth_opening = !fillable || pocket.count() > LARGEST_FILLED;
            match worth_opening.then(|| self.tunnel(genome, pocket, reached, rng)).flatten() {
                Some(region) => reached |= region,
                None if fillable => genome.paint(pocket, Tile::Wall),
                None => return,
            }
        }
    }

    fn kept_open(&self) -> Bits {
        self.frame.board.all - self.free - self.base.walls
    }

    /// Clears a shortest way between two spaces, and gives the region that this makes.
    fn tunnel(&self, genome: &mut Genome, from: Bits, to: Bits, rng: &mut Rng) -> Option<Bits> {
        let board = &self.frame.board;
        let mut rings: SmallVec<[Bits; 4]> = SmallVec::new();
        let mut outward = board.rings(from, self.kept_open() | self.free);
        let mut step = loop {
            let ring = outward.next()?;
            if ring.meets(to) {
                break ring & to;
            }
            rings.push(ring);
        };
        for &ring in rings.iter().skip(1).rev() {
            step = (board.beside(step) & ring).pick(rng);
            genome.walls -= step;
        }
        Some(board.flood(from | to, board.all - genome.walls))
    }
}
