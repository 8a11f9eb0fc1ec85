//! Wall plans built from a few architectural motifs.

use crate::{
    kinds::dungeon::{
        bits::{Bits, Board, Mirror},
        genome::Genome,
        limits::Limits,
    },
    level::Rng,
};

const TRIES: usize = 8;

/// A feasible room with walls, and with nothing else but what the limits fix.
pub fn walls(limits: &Limits, rng: &mut Rng) -> Genome {
    let board = &limits.frame.board;
    let thresholds = board.grown(limits.frame.doors);
    let mut genome = Genome::default();
    for _ in 0..TRIES {
        let plan = Mason { board, rng }.plan();
        genome = Genome { walls: plan - thresholds, ..Genome::default() };
        limits.repair(&mut genome, rng);
        if (genome.walls ^ plan) & limits.free == Bits::NONE && pinches(board, genome.walls) == 0 {
            break;
        }
    }
    genome
}

/// The number of places where two walls meet only at a corner, which look like a way through and are none.
pub fn pinches(board: &Board, walls: Bits) -> usize {
    let (open, row) = (board.all - walls, board.stride);
    let crossed = |a: Bits, b: Bits| a & a.earlier(row + 1) & b.earlier(1) & b.earlier(row);
    (crossed(walls, open) | crossed(open, walls)).count()
}

struct Mason<'a> {
    board: &'a Board,
    rng: &'a mut Rng,
}

impl Mason<'_> {
    fn plan(&mut self) -> Bits {
        let motifs: [fn(&mut Self) -> Bits; 9] = [
            Self::pillars,
            Self::colonnade,
            Self::block,
            Self::dividers,
            Self::vault,
            Self::brackets,
            Self::alcoves,
            Self::baffles,
            Self::closets,
        ];
        let size = self.board.size;
        let mut walls = if self.rng.chance(0.5) { self.corners() } else { Bits::NONE };
        // Small rooms get their corners cut at most, and large ones a second motif.
        let count = match size.width.min(size.height) {
            ..5 => 0,
            5..11 => 1,
            _ => 2,
        };
        for _ in 0..count {
            walls |= motifs[self.rng.below(motifs.len())](self);
        }
        walls
    }

    fn sides(&self) -> (usize, usize) {
        (self.board.size.width, self.board.size.height)
    }

    fn with_image(&self, walls: Bits, mirror: Mirror) -> Bits {
        walls | self.board.mirrored(walls, mirror)
    }

    fn fourfold(&self, walls: Bits) -> Bits {
        self.with_image(self.with_image(walls, Mirror::LeftRight), Mirror::TopBottom)
    }

    /// A rectangle that leaves the same margins on opposite sides.
    fn centred(&self, x: usize, y: usize) -> Bits {
        let (width, height) = self.sides();
        self.board.rectangle(x, y, width.saturating_sub(2 * x), height.saturating_sub(2 * y))
    }

    fn corners(&mut self) -> Bits {
        let (width, height) = self.sides();
        let (wide, tall) = (self.rng.between(1, width / 4), self.rng.between(1, height / 3));
        let corner = match self.rng.chance(0.5) {
            true => self.board.rectangle(0, 0, wide, tall),
            false => self.board.rectangle(0, 0, wide, 1) | self.board.rectangle(0, 0, 1, tall),
        };
        self.fourfold(corner)
    }

    fn pillars(&mut self) -> Bits {
        let (width, height) = self.sides();
        let (wide, tall) = (self.rng.between(1, (width / 5).min(2)), self.rng.between(1, (height / 4).min(2)));
        let x = self.rng.between(1 + usize::from(width > 8), (width - 1) / 2 - wide);
        let y = self.rng.between(1, (height - 1) / 2 - tall);
        self.fourfold(self.board.rectangle(x, y, wide, tall))
    }

    fn colonnade(&mut self) -> Bits {
        let (width, height) = self.sides();
        let (y, spacing) = (self.rng.between(1, (height - 3) / 2), self.rng.between(2, 3));
        let columns = (self.rng.between(1, 2)..=(width - 1) / 2).step_by(spacing);
        self.fourfold(columns.fold(Bits::NONE, |walls, x| walls | self.board.rectangle(x, y, 1, 1)))
    }

    fn block(&mut self) -> Bits {
        let (width, height) = self.sides();
        let (x, y) = (self.rng.between(width.div_ceil(4), (width - 1) / 2), self.rng.between(2, (height - 1) / 2));
        match self.rng.chance(0.4) {
            true => self.centred(x, (height - 1) / 2) | self.centred((width - 1) / 2, y),
            false => self.centred(x, y),
        }
    }

    fn dividers(&mut self) -> Bits {
        let (width, height) = self.sides();
        let x = if width >= 11 { self.rng.between(3, (width - 5) / 2) } else { (width - 1) / 2 };
        let wall = self.with_image(self.board.rectangle(x, 0, 1, height), Mirror::LeftRight);
        let gap = self.rng.between(0, (height - 1) / 2);
        wall - self.with_image(self.board.rectangle(0, gap, width, 1), Mirror::TopBottom)
    }

    fn vault(&mut self) -> Bits {
        let (width, height) = self.sides();
        if width.min(height) < 7 {
            return self.block();
        }
        let (x, y) =
            (self.rng.between(1 + usize::from(width > 8), (width - 5) / 2), self.rng.between(1, (height - 5) / 2));
        let (across, down) = (self.centred(0, (height - 1) / 2), self.centred((width - 1) / 2, 0));
        let gates = [across, down, across | down, down & self.board.rectangle(0, height / 2, width, height)];
        self.centred(x, y) - self.centred(x + 1, y + 1) - gates[self.rng.below(gates.len())]
    }

    fn brackets(&mut self) -> Bits {
        let (width, height) = self.sides();
        let (x, y) = (self.rng.between(1, width / 4), self.rng.between(1, height / 4));
        let (wide, tall) = (self.rng.between(2, (width - 1) / 2 - x), self.rng.between(1, (height - 1) / 2 - y));
        self.fourfold(self.board.rectangle(x, y, wide, 1) | self.board.rectangle(x, y, 1, tall))
    }

    fn alcoves(&mut self) -> Bits {
        let (width, height) = self.sides();
        let (depth, spacing) = (self.rng.between(1, (height - 2) / 2), self.rng.between(2, 4));
        let columns = (self.rng.between(1, 3)..=(width - 1) / 2).step_by(spacing);
        self.fourfold(columns.fold(Bits::NONE, |walls, x| walls | self.board.rectangle(x, 0, 1, depth)))
    }

    fn baffles(&mut self) -> Bits {
        let (width, height) = self.sides();
        let (x, length) = (self.rng.between(2, width / 3), self.rng.between(height / 2, height - 2));
        let hook = self.board.rectangle(x, length - 1, self.rng.between(1, width / 5), 1);
        let walls = self.with_image(self.board.rectangle(x, 0, 1, length) | hook, Mirror::HalfTurn);
        if self.rng.chance(0.5) { walls } else { self.board.mirrored(walls, Mirror::TopBottom) }
    }

    fn closets(&mut self) -> Bits {
        let (width, height) = self.sides();
        let (wide, tall) = (self.rng.between(2, (width / 3).min(4)), self.rng.between(2, (height / 2).min(4)));
        let shell = self.board.rectangle(0, 0, wide + 1, tall + 1) - self.board.rectangle(0, 0, wide, tall);
        let gate = [self.board.rectangle(wide, tall / 2, 1, 1), self.board.rectangle(wide / 2, tall, 1, 1)];
        let closet = shell - gate[self.rng.below(2)];
        let mirror = [Mirror::LeftRight, Mirror::HalfTurn][self.rng.below(2)];
        let walls = self.with_image(closet, mirror);
        if self.rng.chance(0.5) { walls } else { self.board.mirrored(walls, Mirror::TopBottom) }
    }
}
