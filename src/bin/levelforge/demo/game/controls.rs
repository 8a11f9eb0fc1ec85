use bevy::prelude::*;

/// What the player asks for in this frame, whether by keyboard, mouse, touch or a test's script.
#[derive(Resource, Clone, Copy, Debug, Default)]
pub struct Controls {
    /// Up to 1 on each axis, with y up.
    pub direction: Vec2,
    /// Swing, jump, send or fire.
    pub action: bool,
    /// Where the mouse or a finger is, in the world.
    pub pointer: Option<Vec2>,
    /// Whether the button is down, or the finger on the screen.
    pub pressing: bool,
    /// Whether the pointer is a finger, which steers by dragging rather than by pointing.
    pub touch: bool,
    was: (Vec2, bool, bool),
}

impl Controls {
    /// Starts a frame with nothing pressed, remembering what was.
    pub fn begin_frame(&mut self) {
        *self = Self { was: (self.direction, self.action, self.pressing), touch: self.touch, ..default() };
    }

    /// The direction, in the frame in which it is first pressed.
    pub fn nudge(&self) -> Option<Vec2> {
        (self.was.0 == Vec2::ZERO && self.direction != Vec2::ZERO).then_some(self.direction)
    }

    pub fn action_began(&self) -> bool {
        self.action && !self.was.1
    }

    /// Where the pointer went down in this frame.
    pub fn click(&self) -> Option<Vec2> {
        self.pointer.filter(|_| self.pressing && !self.was.2)
    }

    /// The direction for a character at `place`: the keys, or else towards a held mouse.
    pub fn steering(&self, place: Vec2) -> Vec2 {
        match self.pointer.filter(|_| self.pressing && !self.touch) {
            Some(pointer) if pointer.distance(place) > super::TILE * 0.6 => (pointer - place).normalize(),
            _ => self.direction,
        }
    }
}
