//! The editor in a real window, with real input.

mod user;

use bevy_levelforge::{
    kinds::{
        dungeon::{Dungeon, Point, Room, Tile},
        zelda::Zelda,
    },
    level::{Kind, Pos, Size},
};
use user::{Sight, User, with_editor};

fn hall(sight: &Sight) -> &Room {
    &sight.level.rooms()[0].room
}

/// A tile of the first room in the room view, which has a ring of wall around it.
fn in_hall(sight: &Sight, x: i32, y: i32) -> [f32; 2] {
    sight.tile(Size::new(15, 9), [x + 1, y + 1])
}

/// The fitness under each suggestion.
fn suggestions(sight: &Sight) -> Vec<[f32; 2]> {
    let is_fitness = |text: &str, x: f32| text.starts_with("0.") && x > sight.find("Suggestions").unwrap()[0] - 50.0;
    sight.texts.iter().filter(|(text, [x, _])| is_fitness(text, *x)).map(|&(_, centre)| centre).collect()
}

#[test]
#[ignore = "needs Xvfb, xdotool and a Vulkan driver"]
fn a_room_is_painted_locked_improved_undone_saved_and_reopened() {
    with_editor(|folder| {
        let mut user = User::start(folder);
        let fresh = user.clicks("Room");
        let painted = user.drags(in_hall(&fresh, 4, 1), in_hall(&fresh, 8, 1));
        let wall = || (4..=8).map(|x| Pos::new(x, 1));
        assert!(
            wall().all(|pos| hall(&fresh).tiles()[pos] == Tile::Floor && hall(&painted).tiles()[pos] == Tile::Wall)
        );

        user.does("key 6 key b");
        let locked = user.clicks_at(in_hall(&fresh, 6, 1));
        assert!(Size::new(13, 7).positions().filter(|&pos| hall(&locked).is_locked(pos)).eq(wall()));

        let filled = user.sees("the grid fills", |sight| suggestions(sight).len() >= 10);
        let chosen = user.clicks_at(suggestions(&filled)[1]);
        assert!(chosen.mentions("Preview") && chosen.level == locked.level);
        user.screen.keep("editor-preview");
        let applied = user.clicks("Apply");
        assert_ne!(applied.level, locked.level);
        assert!(wall().all(|pos| hall(&applied).tiles()[pos] == Tile::Wall) && applied.find("Playable").is_some());
        user.does("key p");
        user.screen.keep("editor-patterns");

        assert_eq!(user.clicks("Undo").level, locked.level);
        assert_eq!(user.presses_with_ctrl("y").level, applied.level);

        user.clicks("Save");
        assert!(user.does("type keep").mentions("unsaved"));
        user.screen.keep("editor-save");
        assert!(!user.clicks("Save file").mentions("unsaved"));
        drop(user);

        let mut user = User::start(folder);
        assert_eq!(user.clicks("Open").level, fresh.level);
        user.clicks("keep.ron");
        assert_eq!(user.clicks("Open file").level, applied.level);
        let playing = user.clicks("Play now");
        assert!(!playing.is_open && playing.played == Some(applied.level));
        assert!(user.does("key F1").is_open);
    });
}

#[test]
#[ignore = "needs Xvfb, xdotool and a Vulkan driver"]
fn a_world_is_arranged_and_survives_a_crash_and_the_close_button() {
    with_editor(|folder| {
        let mut user = User::start(folder);
        let fresh = user.does("key 2");
        let (size, origin) = (Dungeon::to_grid(&fresh.level).unwrap().size(), fresh.level.origin());
        let at = |x: i32, y: i32| fresh.tile(size, [x - origin.x, y - origin.y]);
        assert!(user.drags(at(2, 10), at(6, 12)).mentions("Not playable"));
        user.screen.keep("editor-unreachable");
        user.does("key 1");
        user.drags(at(3, 11), at(5, 11));
        let [x, y] = at(8, 12);
        let half = (at(9, 12)[0] - x) / 2.0;
        let arranged = user.drags([x + half, y + half], at(10, 13));
        let added = &arranged.level.rooms()[2];
        assert_eq!((added.place, added.room.size()), (Point::new(4, 10), Size::new(7, 4)));

        user.clicks("Connect");
        user.clicks_at(at(6, 6));
        let connected = user.clicks_at(at(8, 10));
        assert!(connected.level.connections().len() == 2 && connected.find("Playable").is_some());
        user.does("key 6");
        user.clicks_at(at(5, 12));
        assert!(user.clicks_at(at(22, 3)).mentions(" steps"));
        user.screen.keep("editor-world");

        user.sees("the connection is in the draft", |_| {
            let mut files = std::fs::read_dir(folder.join("drafts")).into_iter().flatten().flatten();
            files.any(|file| std::fs::read_to_string(file.path()).is_ok_and(|text| text.matches("from:").count() == 2))
        });
        drop(user);

        let mut user = User::start(folder);
        assert_eq!(user.clicks("Recover").level, connected.level);
        user.does("key F1");
        assert!(user.does("key F12").mentions("unsaved changes"));
        user.screen.keep("editor-prompt");
        let discard = user.finds("Discard changes");
        user.points_at(discard);
        user.screen.xdotool("click 1");
        user.screen.until("the window closes", |_| folder.join("ended").exists().then_some(()));
        assert_eq!(std::fs::read_dir(folder.join("drafts")).unwrap().count(), 0);
    });
}

#[test]
#[ignore = "needs Xvfb, xdotool and a Vulkan driver"]
fn archives_are_browsed_and_every_kind_shows_in_the_lab() {
    with_editor(|folder| {
        let mut user = User::start(folder);
        user.clicks("Archive");
        for shelf in ["Strategy maps", "Platformer segments"] {
            user.clicks(shelf);
            let count = |text: &str| text.strip_suffix(" playable elites")?.parse::<usize>().ok();
            user.sees("the archive fills", |sight| sight.texts.iter().any(|(text, _)| count(text) > Some(40)));
            let mut cells = (0..5)
                .flat_map(|row| (0..5).map(move |column| [120.0 + 150.0 * column as f32, 200.0 + 90.0 * row as f32]));
            assert!(cells.any(|cell| user.clicks_at(cell).mentions("MORE LIKE IT")));
            user.sees("more like it are made", |sight| sight.find("…").is_none());
            assert!(!user.sees("they are drawn", |_| true).mentions("none found"), "{shelf}");
            user.screen.keep(&format!("editor-{}", shelf.split(' ').next().unwrap()));
        }
        user.clicks("Lab");
        for kind in ["Physics", "Platformer", "Dungeon", "Strategy", "Zelda"] {
            user.clicks(kind);
            user.finds("Proved playable");
            user.screen.keep(&format!("editor-lab-{kind}"));
        }
        user.clicks("Save this level");
        user.does("key Return");
        bevy_levelforge::formats::read::<Zelda>(folder.join("zelda-level.ron"), None).unwrap();
    });
}
