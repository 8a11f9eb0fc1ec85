//! The XML levels of Science Birds. Real files are seldom well formed, so elements are matched by
//! name at any depth.

use crate::{
    kinds::physics::{Bird, Body, Camera, Form, Level, Material, Piece, PigSize},
    level::Error,
};
use quick_xml::{
    Reader,
    events::{BytesStart, Event},
};

const BIRDS: &[(&str, Bird)] = &[
    ("BirdRed", Bird::Red),
    ("BirdBlue", Bird::Blue),
    ("BirdYellow", Bird::Yellow),
    ("BirdBlack", Bird::Black),
    ("BirdWhite", Bird::White),
];
const PIGS: &[(&str, PigSize)] =
    &[("BasicSmall", PigSize::Small), ("BasicMedium", PigSize::Medium), ("BasicBig", PigSize::Big)];
const MATERIALS: &[(&str, Material)] = &[("wood", Material::Wood), ("stone", Material::Stone), ("ice", Material::Ice)];
const FORMS: &[(&str, Form)] = &[
    ("RectFat", Form::RectFat),
    ("RectSmall", Form::RectSmall),
    ("RectMedium", Form::RectMedium),
    ("RectBig", Form::RectBig),
    ("RectTiny", Form::RectTiny),
    ("SquareSmall", Form::SquareSmall),
    ("SquareTiny", Form::SquareTiny),
    ("SquareHole", Form::SquareHole),
    ("TriangleHole", Form::TriangleHole),
    ("Triangle", Form::Triangle),
    ("Circle", Form::Circle),
    ("CircleSmall", Form::CircleSmall),
];

/// Reads a level. Errors carry their line and column.
pub(crate) fn read(text: &str) -> Result<Level, Error> {
    let text = text.strip_prefix('\u{feff}').unwrap_or(text);
    let mut reader = Reader::from_str(text);
    reader.config_mut().check_end_names = false;
    reader.config_mut().allow_unmatched_ends = true;
    let mut draft = Draft::default();
    loop {
        let start = reader.buffer_position();
        let event = reader.read_event().map_err(|cause| located(cause, text, reader.error_position()))?;
        let outcome = match event {
            Event::Start(tag) => draft.open(&tag),
            Event::Empty(tag) => draft.open(&tag).map(|()| draft.close(tag.name().as_ref())),
            Event::End(tag) => {
                draft.close(tag.name().as_ref());
                Ok(())
            }
            Event::Text(content) if draft.counting_birds => draft.count_birds(&String::from_utf8_lossy(&content)),
            Event::Eof => return draft.finish().map_err(|cause| located(cause, text, start)),
            _ => Ok(()),
        };
        outcome.map_err(|cause| located(cause, text, start))?;
    }
}

/// Writes a level as the game wants it: in its order, with one element on each line.
pub(crate) fn write(level: &Level) -> String {
    let Camera { x, y, min_width, max_width } = level.camera;
    let birds = level.birds.iter().map(|bird| format!("    <Bird type=\"{}\" />\n", name_of(BIRDS, bird)));
    format!(
        r#"<?xml version="1.0" encoding="utf-8"?>
<Level width="{}">
  <Camera x="{x}" y="{y}" minWidth="{min_width}" maxWidth="{max_width}" />
  <Birds>
{}  </Birds>
  <Slingshot x="{}" y="{}" />
  <GameObjects>
{}  </GameObjects>
</Level>
"#,
        level.screens,
        birds.collect::<String>(),
        level.slingshot[0],
        level.slingshot[1],
        level.bodies.iter().map(write_body).collect::<String>(),
    )
}

fn write_body(body: &Body) -> String {
    let place = format!(r#"x="{}" y="{}" rotation="{}""#, body.x, body.y, body.rotation);
    let element = match body.piece {
        Piece::Block(form, material) => {
            format!(r#"Block type="{}" material="{}" {place}"#, name_of(FORMS, &form), name_of(MATERIALS, &material))
        }
        Piece::Pig(size) => format!(r#"Pig type="{}" material="" {place}"#, name_of(PIGS, &size)),
        Piece::Tnt => format!(r#"TNT type="" material="" {place}"#),
        Piece::Platform(x, y) => format!(r#"Platform type="Platform" material="" {place} scaleX="{x}" scaleY="{y}""#),
    };
    format!("    <{element} />\n")
}

fn name_of<T: PartialEq>(names: &[(&'static str, T)], value: &T) -> &'static str {
    names.iter().find(|(_, named)| named == value).map_or("", |(name, _)| name)
}

fn located(cause: impl ToString, text: &str, offset: u64) -> Error {
    let before = &text[..text.floor_char_boundary(usize::try_from(offset).unwrap_or(usize::MAX))];
    let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
    Error::input(cause).at(before.matches('\n').count() + 1, before[line_start..].chars().count() + 1)
}

/// What has been read so far.
#[derive(Default)]
struct Draft {
    level: Level,
    opened: bool,
    closed: bool,
    /// Inside `BirdsAmount`, which files of 2016 have in place of a list of birds.
    counting_birds: bool,
}

impl Draft {
    fn open(&mut self, tag: &BytesStart) -> Result<(), String> {
        let name = String::from_utf8_lossy(tag.name().as_ref()).into_owned();
        let element = Element { name: &name, tag };
        self.counting_birds = name == "BirdsAmount";
        match name.as_str() {
            "Level" if self.opened => return Err("a second `Level` begins here; a file holds one".into()),
            "Level" => self.begin(&element)?,
            _ if !self.opened => return Err(format!("a Science Birds level begins with `Level`, not `{name}`")),
            "Camera" => {
                let usual = Camera::default();
                self.level.camera = Camera {
                    x: element.number_or("x", usual.x)?,
                    y: element.number_or("y", usual.y)?,
                    min_width: element.number_or("minWidth", usual.min_width)?,
                    max_width: element.number_or("maxWidth", usual.max_width)?,
                };
            }
            "Slingshot" => self.level.slingshot = [element.number("x")?, element.number("y")?],
            "Bird" => self.add_birds(element.one_of("type", BIRDS)?, 1)?,
            "Block" => {
                let piece = Piece::Block(element.one_of("type", FORMS)?, element.one_of("material", MATERIALS)?);
                self.add_body(piece, &element)?;
            }
            "Pig" => self.add_body(Piece::Pig(element.one_of("type", PIGS)?), &element)?,
            "TNT" => self.add_body(Piece::Tnt, &element)?,
            "Platform" => {
                let piece = Piece::Platform(element.number_or("scaleX", 1.0)?, element.number_or("scaleY", 1.0)?);
                self.add_body(piece, &element)?;
            }
            "GameObject" => {
                return Err("`GameObject` with a numeric `label` is an early format that the game no longer reads; \
                            objects must be `Block`, `Pig`, `TNT` or `Platform`"
                    .into());
            }
            // Forks of the game add elements of their own.
            _ => {}
        }
        Ok(())
    }

    fn begin(&mut self, element: &Element) -> Result<(), String> {
        let width = element.number_or("width", 1.0)?;
        if width.fract() != 0.0 || !(1.0..=Level::MAX_SCREENS as f32).contains(&width) {
            return Err(format!("the `width` {width} is not a whole number from 1 to {}", Level::MAX_SCREENS));
        }
        self.opened = true;
        self.level.screens = width as u32;
        if self.level.screens == 1 {
            // For files that name no slingshot: the usual place is at the very edge of one screen.
            self.level.slingshot[0] = -5.0;
        }
        Ok(())
    }

    fn close(&mut self, name: &[u8]) {
        self.counting_birds = false;
        self.closed |= self.opened && name == b"Level";
    }

    fn count_birds(&mut self, text: &str) -> Result<(), String> {
        let count = text.trim().parse().map_err(|_| format!("`BirdsAmount` holds `{}`, not a count", text.trim()))?;
        self.add_birds(Bird::Red, count)
    }

    fn add_birds(&mut self, bird: Bird, count: usize) -> Result<(), String> {
        if count > Level::MAX_BIRDS - self.level.birds.len() {
            return Err(format!("a level has at most {} birds", Level::MAX_BIRDS));
        }
        self.level.birds.extend(std::iter::repeat_n(bird, count));
        Ok(())
    }

    fn add_body(&mut self, piece: Piece, element: &Element) -> Result<(), String> {
        if self.level.bodies.len() == Level::MAX_BODIES {
            return Err(format!("a level has at most {} bodies", Level::MAX_BODIES));
        }
        let body = Body::new(piece, element.number("x")?, element.number("y")?);
        self.level.bodies.push(body.turned(element.number_or("rotation", 0.0)?));
        Ok(())
    }

    fn finish(self) -> Result<Level, &'static str> {
        match (self.opened, self.closed) {
            (false, _) => Err("there is no `Level` element, so this is not a Science Birds level"),
            (true, false) => Err("the file ends before `</Level>`; it may be cut short"),
            (true, true) => Ok(self.level),
        }
    }
}

struct Element<'a> {
    name: &'a str,
    tag: &'a BytesStart<'a>,
}

impl Element<'_> {
    fn optional(&self, attribute: &str) -> Result<Option<String>, String> {
        let broken = |cause| format!("the attributes of `{}` cannot be read: {cause}", self.name);
        let found = self.tag.try_get_attribute(attribute).map_err(broken)?;
        Ok(found.map(|found| String::from_utf8_lossy(&found.value).trim().to_owned()))
    }

    fn required(&self, attribute: &str) -> Result<String, String> {
        self.optional(attribute)?.ok_or_else(|| format!("`{}` has no `{attribute}`", self.name))
    }

    fn number(&self, attribute: &str) -> Result<f32, String> {
        let text = self.required(attribute)?;
        // The game's editor writes numbers in the player's locale.
        let number = text.replace(',', ".").parse::<f32>().ok();
        number.filter(|number| number.abs() <= Level::MAX_NUMBER).ok_or_else(|| {
            let (name, most) = (self.name, Level::MAX_NUMBER);
            format!("the `{attribute}` of `{name}` is `{text}`, not a finite number from -{most} to {most}")
        })
    }

    fn number_or(&self, attribute: &str, default: f32) -> Result<f32, String> {
        match self.optional(attribute)? {
            Some(text) if !text.is_empty() => self.number(attribute),
            _ => Ok(default),
        }
    }

    fn one_of<T: Copy>(&self, attribute: &str, names: &[(&str, T)]) -> Result<T, String> {
        let text = self.required(attribute)?;
        names.iter().find(|(name, _)| *name == text).map(|&(_, value)| value).ok_or_else(|| {
            let known = names.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(", ");
            format!("the `{attribute}` of `{}` is `{text}`, not one of: {known}", self.name)
        })
    }
}

#[cfg(test)]
mod tests;
