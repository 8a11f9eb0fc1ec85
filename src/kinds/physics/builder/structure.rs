//! One structure, storey by storey. No storey is wider than the deck beneath it, and every beam
//! lies on posts at both ends, so that almost everything built here stands.

use crate::{
    kinds::physics::{Form, Material, Piece},
    level::Rng,
};

/// The space left between neighbours, which keeps them from jostling.
const JOINT: f32 = 0.02;
const UPRIGHT: f32 = 90.0;

/// Something to drop, `x` from the structure's middle.
#[derive(Clone, Copy)]
pub(super) enum Part {
    Block {
        piece: Piece,
        rotation: f32,
        x: f32,
    },
    /// A place for a pig or TNT, with the width that is free there.
    Room {
        x: f32,
        width: f32,
        sheltered: bool,
    },
}

/// Beams side by side, each spanning one bay.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Span {
    bays: usize,
    beam: Form,
    length: f32,
}

/// From the narrowest to the widest.
pub(super) const SPANS: [Span; 6] = [
    Span { bays: 1, beam: Form::RectSmall, length: 0.85 },
    Span { bays: 1, beam: Form::RectMedium, length: 1.68 },
    Span { bays: 1, beam: Form::RectBig, length: 2.06 },
    Span { bays: 2, beam: Form::RectMedium, length: 1.68 },
    Span { bays: 2, beam: Form::RectBig, length: 2.06 },
    Span { bays: 3, beam: Form::RectMedium, length: 1.68 },
];

impl Span {
    pub fn width(self) -> f32 {
        self.bays as f32 * (self.length + JOINT) - JOINT
    }

    fn middles(self) -> impl Iterator<Item = f32> {
        spaced(self.bays, self.length + JOINT)
    }
}

/// A block that holds up beams, and how many are stacked.
#[derive(Clone, Copy)]
struct Post {
    form: Form,
    rotation: f32,
    width: f32,
    height: f32,
    courses: usize,
}

const THIN: Post = Post { form: Form::RectSmall, rotation: UPRIGHT, width: 0.22, height: 0.85, courses: 1 };
const TALL: Post = Post { form: Form::RectMedium, height: 1.68, ..THIN };
const STOUT: Post = Post { form: Form::RectFat, width: 0.43, ..THIN };
const CUBES: Post = Post { form: Form::SquareSmall, rotation: 0.0, width: 0.43, height: 0.86, courses: 2 };
const PIER: Post = Post { form: Form::SquareHole, rotation: 0.0, width: 0.84, height: 0.84, courses: 1 };

/// A structure as it grows.
pub(super) struct Structure<'a> {
    rng: &'a mut Rng,
    parts: Vec<Part>,
    /// The middle of each column being built: one, or two turrets.
    columns: Vec<f32>,
    /// The span on top of each column.
    deck: Span,
    height: f32,
    walls: Material,
    beams: Material,
}

impl<'a> Structure<'a> {
    /// The parts of a tower or a bridge on a base of `span`, about `height` tall.
    pub fn build(rng: &'a mut Rng, span: Span, height: f32, bridge: bool) -> Vec<Part> {
        let (walls, beams) = (material(rng), material(rng));
        let mut structure = Self { rng, parts: Vec::new(), columns: vec![0.0], deck: span, height: 0.0, walls, beams };
        if bridge {
            structure.bridge();
        } else {
            if structure.rng.chance(0.3) {
                structure.course();
            }
            structure.storey(height);
        }
        while structure.height + 1.3 < height {
            if structure.rng.chance(0.35) {
                structure.walls = material(structure.rng);
            }
            structure.narrow();
            structure.storey(height);
        }
        structure.roof();
        structure.parts
    }

    fn place(&mut self, form: Form, material: Material, rotation: f32, offsets: impl IntoIterator<Item = f32>) {
        for offset in offsets {
            let piece = Piece::Block(form, material);
            self.parts.extend(self.columns.iter().map(|column| Part::Block { piece, rotation, x: column + offset }));
        }
    }

    fn room(&mut self, offset: f32, width: f32, sheltered: bool) {
        self.parts.extend(self.columns.iter().map(|column| Part::Room { x: column + offset, width, sheltered }));
    }

    /// A solid row of bricks, as a foundation.
    fn course(&mut self) {
        let bricks = (self.deck.width() / 0.86).round() as usize;
        self.place(Form::RectFat, Material::Stone, 0.0, spaced(bricks, 0.86));
        self.height += 0.43;
    }

    /// Posts, the rooms between them, and beams on top.
    fn storey(&mut self, limit: f32) {
        let span = self.deck;
        let wide = span.length > 1.0;
        let choices = [
            (THIN, 3.0),
            (STOUT, if wide { 3.0 } else { 0.0 }),
            (CUBES, if wide { 1.5 } else { 0.0 }),
            (TALL, if wide && self.height + 2.4 < limit { 1.0 } else { 0.0 }),
            (PIER, if wide { 0.0 } else { 2.0 }),
        ];
        let post = choices[self.rng.weighted(choices.iter().map(|choice| choice.1)).unwrap_or(0)].0;
        let outer = (span.width() - post.width) / 2.0;
        let mut posts = if post.width > span.length / 2.0 { vec![0.0] } else { vec![-outer, outer] };
        for joint in spaced(span.bays - 1, span.length + JOINT) {
            // A thin post cannot carry the ends of two beams.
            let apart = (post.width + JOINT) / 2.0;
            posts.extend(if post.width < 0.3 { vec![joint - apart, joint + apart] } else { vec![joint] });
        }
        self.frame(post, posts);
    }

    /// A deck on heavy piers, with arches beneath.
    fn bridge(&mut self) {
        let courses = self.rng.between(1, 2);
        let pier = if self.rng.chance(0.6) { PIER } else { STOUT };
        let piers = spaced(self.deck.bays + 1, self.deck.length + JOINT).collect();
        self.frame(Post { courses, height: pier.height * courses as f32, ..pier }, piers);
    }

    fn frame(&mut self, post: Post, mut posts: Vec<f32>) {
        posts.sort_by(f32::total_cmp);
        for _ in 0..post.courses {
            self.place(post.form, self.walls, post.rotation, posts.iter().copied());
        }
        for pair in posts.windows(2) {
            self.room((pair[0] + pair[1]) / 2.0, pair[1] - pair[0] - post.width, true);
        }
        self.place(self.deck.beam, self.beams, 0.0, self.deck.middles());
        self.height += post.height + 0.22;
    }

    /// Chooses the span of the next storey, and furnishes the ledges that it leaves.
    fn narrow(&mut self) {
        let below = self.deck.width();
        if self.columns.len() == 1 && below > 3.0 && self.rng.chance(0.4) {
            self.deck = SPANS[usize::from(below > 4.0)];
            self.room(0.0, below - 2.0 * self.deck.width(), false);
            let apart = (below - self.deck.width()) / 2.0;
            self.columns = vec![-apart, apart];
            return;
        }
        let odds = SPANS.map(|span| match span.width() / below {
            share if !(0.39..=1.001).contains(&share) => 0.0,
            _ if span.length < 1.0 => 0.5,
            share if share > 0.999 => 1.5,
            _ => 1.0,
        });
        self.deck = SPANS[self.rng.weighted(odds.into_iter()).unwrap_or(0)];
        let (inner, ledge) = (self.deck.width() / 2.0, (below - self.deck.width()) / 2.0);
        let middle = inner + ledge / 2.0;
        match self.rng.below(3) {
            0 if ledge > 0.84 => self.slopes(inner + 0.43, self.beams),
            1 if ledge > 0.5 => self.place(Form::SquareSmall, self.beams, 0.0, [-middle, middle]),
            _ => [-middle, middle].into_iter().for_each(|x| self.room(x, ledge, false)),
        }
    }

    /// Two triangles that slope away from the middle.
    fn slopes(&mut self, apart: f32, material: Material) {
        self.place(Form::Triangle, material, UPRIGHT, [-apart]);
        self.place(Form::Triangle, material, 0.0, [apart]);
    }

    fn roof(&mut self) {
        let (width, tiles) = (self.deck.width(), material(self.rng));
        let edge = |block: f32| [-(width - block) / 2.0, (width - block) / 2.0];
        match (self.rng.below(4), width) {
            (0 | 1, ..1.0) => self.place(Form::TriangleHole, tiles, 0.0, [0.0]),
            (2, ..1.0) => self.place(Form::Circle, tiles, 0.0, [0.0]),
            (_, ..1.0) => self.room(0.0, width, false),
            (0, ..3.0) => self.slopes(0.42, tiles),
            (0, _) => {
                self.place(Form::TriangleHole, tiles, 0.0, edge(0.86));
                self.room(0.0, width - 1.72, false);
            }
            (1, _) => self.place(Form::TriangleHole, tiles, 0.0, spaced((width / 0.86) as usize, 0.86)),
            (2, _) => {
                self.place(Form::RectTiny, tiles, UPRIGHT, edge(0.24));
                self.deck.middles().for_each(|x| self.room(x, 1.1, false));
            }
            _ => {
                let pitch = (width - 0.45) / self.deck.bays as f32;
                self.place(Form::SquareSmall, tiles, 0.0, spaced(self.deck.bays + 1, pitch));
                spaced(self.deck.bays, pitch).for_each(|x| self.room(x, pitch - 0.43, false));
            }
        }
    }
}

/// `count` places, `pitch` apart, about 0.
fn spaced(count: usize, pitch: f32) -> impl Iterator<Item = f32> {
    (0..count).map(move |index| (index as f32 - (count as f32 - 1.0) / 2.0) * pitch)
}

fn material(rng: &mut Rng) -> Material {
    Material::ALL[rng.weighted([0.45, 0.27, 0.28].into_iter()).unwrap_or(0)]
}
