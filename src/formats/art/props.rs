use super::{
    Picture, bird,
    sheet::{DUNGEON, PLATFORMER, PROPS, Sprite},
};
use crate::kinds::physics::Bird;

/// A prop in the style of the built-in art, for a game to draw: `hero`, `runner`, `heart`, `coin`
/// and the others that `docs/art.md` lists.
pub fn sprite(name: &str) -> Option<Picture> {
    Some(match name {
        "hero" | "key" => DUNGEON.picture(name),
        "runner" => PLATFORMER.picture("hero"),
        "coin" => PLATFORMER.picture(name),
        "bird_red" => bird(Bird::Red),
        "bird_blue" => bird(Bird::Blue),
        "bird_yellow" => bird(Bird::Yellow),
        "bird_black" => bird(Bird::Black),
        "bird_white" => bird(Bird::White),
        _ => return PROPS.get(name).map(Sprite::picture),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_documented_prop_exists() {
        let (_, section) = include_str!("../../../docs/art.md").split_once("## Props").unwrap();
        let table = section.lines().skip_while(|line| !line.starts_with('|')).take_while(|line| line.starts_with('|'));
        let names: Vec<&str> = table.flat_map(|row| row.split('`').skip(1).step_by(2)).collect();
        assert!(names.len() > 20 && names.iter().all(|name| sprite(name).is_some()), "{names:?}");
        assert_eq!(sprite("dragon"), None);
    }
}
