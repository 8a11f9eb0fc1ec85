//! Someone at the editor: they read the screen, and use a real pointer and keyboard.
//!
//! The editor runs in a second copy of the test program, which writes down what is on screen.

use crate::screen::Screen;
use bevy::{
    prelude::*,
    window::{PrimaryWindow, WindowCloseRequested},
    winit::WinitPlugin,
};
use bevy_egui::{EguiFullOutput, EguiPostUpdateSet, egui::Shape};
use bevy_levelforge::{
    editor::{Editor, EditorPlugin, PlayDungeon},
    kinds::dungeon,
    level::Size,
    plugin::LevelforgePlugins,
};
use serde::{Deserialize, Serialize};
use std::{fs, path::Path, process::Command};

const IS_EDITOR: &str = "LEVELFORGE_TEST_EDITOR";

/// What one frame showed.
#[derive(Resource, Clone, Default, Serialize, Deserialize)]
pub struct Sight {
    frame: u64,
    /// Each text with its centre.
    pub texts: Vec<(String, [f32; 2])>,
    /// The corners of the widest picture made of tiles.
    board: [[f32; 2]; 2],
    pub level: dungeon::Level,
    pub played: Option<dungeon::Level>,
    pub is_open: bool,
}

impl Sight {
    pub fn find(&self, text: &str) -> Option<[f32; 2]> {
        self.texts.iter().rfind(|(seen, _)| seen.trim() == text).map(|&(_, centre)| centre)
    }

    pub fn mentions(&self, part: &str) -> bool {
        self.texts.iter().any(|(seen, _)| seen.contains(part))
    }

    /// The middle of a tile on the board, which is `size` tiles large. It may lie outside.
    pub fn tile(&self, size: Size, [x, y]: [i32; 2]) -> [f32; 2] {
        let [low, high] = self.board;
        let side = (high[0] - low[0]) / size.width as f32;
        [low[0] + (x as f32 + 0.5) * side, low[1] + (y as f32 + 0.5) * side]
    }
}

/// Runs `test`, or the editor if this process was started by a [`User`].
pub fn with_editor(test: impl FnOnce(&Path)) {
    if std::env::var_os(IS_EDITOR).is_none() {
        return test(tempfile::tempdir().unwrap().path());
    }
    App::new()
        .add_plugins(DefaultPlugins.set(WinitPlugin { run_on_any_thread: true }))
        .add_plugins((LevelforgePlugins, EditorPlugin::default().autosave(Some("drafts".into()))))
        .init_resource::<Sight>()
        .add_systems(Startup, |mut commands: Commands| _ = commands.spawn(Camera2d))
        .add_systems(Last, close_on_f12)
        .add_systems(PostUpdate, look.after(EguiPostUpdateSet::EndPass).before(EguiPostUpdateSet::ProcessOutput))
        .add_observer(|play: On<PlayDungeon>, mut sight: ResMut<Sight>| {
            sight.played = Some(play.dungeon.level().clone())
        })
        .run();
    fs::write("ended", "").unwrap();
}

/// Stands in for a window manager's close button, which a bare X server lacks.
fn close_on_f12(keys: Res<ButtonInput<KeyCode>>, window: Single<Entity, With<PrimaryWindow>>, mut commands: Commands) {
    if keys.just_pressed(KeyCode::F12) {
        commands.write_message(WindowCloseRequested { window: *window });
    }
}

fn look(output: Single<&EguiFullOutput>, editor: Res<Editor>, mut sight: ResMut<Sight>) {
    let played = sight.played.take();
    *sight =
        Sight { frame: sight.frame + 1, level: editor.level().clone(), played, is_open: editor.is_open(), ..default() };
    for clipped in output.0.iter().flat_map(|output| &output.shapes) {
        let bounds = clipped.shape.visual_bounding_rect();
        match &clipped.shape {
            Shape::Text(text) if bounds.is_finite() => {
                sight.texts.push((text.galley.text().to_owned(), bounds.center().into()))
            }
            Shape::Mesh(_) if bounds.width() > sight.board[1][0] - sight.board[0][0] => {
                sight.board = [bounds.min.into(), bounds.max.into()];
            }
            _ => {}
        }
    }
    fs::write("sight.new", serde_json::to_vec(&*sight).unwrap()).unwrap();
    fs::rename("sight.new", "sight").unwrap();
}

pub struct User<'a> {
    pub screen: Screen,
    folder: &'a Path,
}

impl<'a> User<'a> {
    /// Starts the editor in `folder`. Dropping the user kills it, as a crash would.
    pub fn start(folder: &'a Path) -> Self {
        let _ = fs::remove_file(folder.join("sight"));
        let mut editor = Command::new(std::env::current_exe().unwrap());
        editor.args([std::thread::current().name().unwrap(), "--exact", "--ignored", "--nocapture"]);
        let mut user = Self { screen: Screen::open(editor.env(IS_EDITOR, "1").current_dir(folder)), folder };
        user.sees("the editor is drawn", |sight| sight.frame > 5 && sight.mentions("World"));
        user
    }

    pub fn sees(&mut self, what: &str, holds: impl Fn(&Sight) -> bool) -> Sight {
        let read = || serde_json::from_slice(&fs::read(self.folder.join("sight")).ok()?).ok();
        self.screen.until(what, |_| read().filter(&holds))
    }

    /// Sends input, and gives the editor time to take it in.
    pub fn does(&mut self, input: &str) -> Sight {
        self.screen.xdotool(input);
        let frame = self.sees("a frame is drawn", |_| true).frame;
        self.sees("the input is taken in", |sight| sight.frame > frame + 2)
    }

    pub fn points_at(&mut self, [x, y]: [f32; 2]) -> Sight {
        self.does(&format!("mousemove {x:.0} {y:.0}"))
    }

    pub fn clicks_at(&mut self, place: [f32; 2]) -> Sight {
        self.points_at(place);
        self.does("click 1")
    }

    pub fn finds(&mut self, text: &str) -> [f32; 2] {
        self.sees(&format!("`{text}` is shown"), |sight| sight.find(text).is_some()).find(text).unwrap()
    }

    pub fn clicks(&mut self, text: &str) -> Sight {
        let place = self.finds(text);
        self.clicks_at(place)
    }

    pub fn drags(&mut self, [x, y]: [f32; 2], to: [f32; 2]) -> Sight {
        self.does(&format!("mousemove {x:.0} {y:.0} mousedown 1"));
        self.points_at(to);
        self.does("mouseup 1")
    }

    /// egui reads modifiers once a frame, so Ctrl is held for longer than that.
    pub fn presses_with_ctrl(&mut self, key: &str) -> Sight {
        self.does(&format!("keydown ctrl key {key}"));
        self.does("keyup ctrl")
    }
}
