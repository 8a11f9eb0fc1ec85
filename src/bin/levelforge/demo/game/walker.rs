use super::TILE;
use bevy::prelude::*;
use bevy_levelforge::{
    level::{Pos, Size},
    prelude::*,
};

/// The centre of a tile of the board.
pub fn centre(size: Size, pos: Pos) -> Vec2 {
    Layout::new(TILE).centre(size, pos)
}

/// Moves from tile to tile, smoothly.
#[derive(Component)]
pub struct Walker {
    from: Pos,
    /// The tile that it stands on or is stepping to.
    pub to: Pos,
    /// One tile along an axis, with y up.
    pub facing: Vec2,
    step_seconds: f32,
    stepped: f32,
}

impl Walker {
    pub fn new(pos: Pos, step_seconds: f32) -> Self {
        Self { from: pos, to: pos, facing: Vec2::X, step_seconds, stepped: 1.0 }
    }

    /// Goes on with its step, and says whether it is free to take another.
    pub fn advance(&mut self, seconds: f32) -> bool {
        // Time left over from one step goes into the next, so that a walk is even.
        self.stepped = self.stepped.min(1.0) + seconds / self.step_seconds;
        self.stepped >= 1.0
    }

    pub fn is_moving(&self) -> bool {
        self.stepped < 1.0
    }

    /// The tile in a direction. It may lie outside the grid.
    pub fn towards(&self, direction: Vec2) -> Pos {
        let Pos { x, y } = self.to;
        Pos::new(x.wrapping_add_signed(direction.x as isize), y.wrapping_add_signed(-direction.y as isize))
    }

    pub fn step_to(&mut self, next: Pos) {
        let heading = Vec2::new(next.x as f32 - self.to.x as f32, self.to.y as f32 - next.y as f32);
        if heading.length() == 1.0 {
            self.facing = heading;
        }
        (self.from, self.to, self.stepped) = (self.to, next, (self.stepped - 1.0).clamp(0.0, 0.5));
    }

    pub fn place(&self, size: Size) -> Vec2 {
        centre(size, self.from).lerp(centre(size, self.to), self.stepped.min(1.0))
    }
}
