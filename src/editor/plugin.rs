use super::{
    View,
    autosave::{self, Autosave},
    session::{Errand, Intent, Session},
    ui::{Chrome, Screens},
    worker::Pace,
};
use crate::{
    kinds::dungeon::{Dungeon, Level},
    level::Proved,
    plugin::Scheduling,
};
use bevy::{
    camera::RenderTarget,
    prelude::*,
    window::{PrimaryWindow, WindowCloseRequested},
};
use bevy_egui::{EguiContexts, EguiGlobalSettings, EguiPlugin, EguiPrimaryContextPass, PrimaryEguiContext};
use std::{path::PathBuf, time::Duration};

/// The longest that a background task keeps its work from being seen.
const MAX_SLICE: Duration = Duration::from_millis(30);

/// Adds the editor, which covers the primary window while it is open and draws with the game's camera.
///
/// It adds `EguiPlugin` if the game has not, so a game with its own adds that first.
pub struct EditorPlugin {
    open: bool,
    autosave: Option<PathBuf>,
    chrome: Chrome,
}

impl Default for EditorPlugin {
    fn default() -> Self {
        let chrome = Chrome { toggle_key: Some(KeyCode::F1), top_margin: 0.0 };
        Self { open: true, autosave: autosave::usual_folder(), chrome }
    }
}

impl EditorPlugin {
    /// Starts with the editor closed.
    #[must_use]
    pub fn closed(self) -> Self {
        Self { open: false, ..self }
    }

    /// Sets the key that opens and closes the editor; F1 by default. With none, there is no button
    /// to close it either.
    #[must_use]
    pub fn toggle_key(mut self, key: Option<KeyCode>) -> Self {
        self.chrome.toggle_key = key;
        self
    }

    /// Sets the folder for drafts of unsaved work, or turns them off. The default is
    /// `levelforge/<program>` in the user's state folder. In a browser it is the start of their keys
    /// in local storage, and `levelforge/drafts` by default.
    #[must_use]
    pub fn autosave(self, folder: Option<PathBuf>) -> Self {
        Self { autosave: folder, ..self }
    }

    /// Leaves a strip at the top of the window to the game, measured in egui's points.
    #[must_use]
    pub fn top_margin(mut self, points: f32) -> Self {
        self.chrome.top_margin = points.max(0.0);
        self
    }
}

impl Plugin for EditorPlugin {
    fn build(&self, app: &mut App) {
        if !app.is_plugin_added::<EguiPlugin>() {
            app.add_plugins(EguiPlugin::default());
        }
        let session = Session::new(self.autosave.clone().map(Autosave::new));
        app.insert_resource(Editor { open: self.open, session, screens: None, chrome: self.chrome })
            .add_systems(PreUpdate, hold_back_closing)
            .add_systems(Update, (toggle, follow_camera, autosave))
            .add_systems(EguiPrimaryContextPass, (draw, run_errand).chain());
    }
}

/// Opens and closes the editor, and reads the dungeon in it.
#[derive(Resource)]
pub struct Editor {
    open: bool,
    session: Session,
    /// Made when the editor is first drawn.
    screens: Option<Screens>,
    chrome: Chrome,
}

impl Editor {
    /// Whether it is on screen. A game should ignore the keyboard and pointer meanwhile.
    pub fn is_open(&self) -> bool {
        self.open
    }

    /// Puts it on screen, as it was left.
    pub fn open(&mut self) {
        self.open = true;
    }

    /// Takes it off screen and pauses its searches. The dungeon and its history are kept.
    pub fn close(&mut self) {
        self.open = false;
    }

    /// Opens it at one of its views.
    pub fn show(&mut self, view: View) {
        self.session.view = view;
        self.open();
    }

    /// The dungeon as it stands, playable or not.
    pub fn level(&self) -> &Level {
        self.session.document.level()
    }
}

/// The user pressed Play, and the editor has closed. Observe it to spawn the dungeon, and call
/// [`Editor::open`] to go back.
#[derive(Event, Clone, Debug)]
#[non_exhaustive]
pub struct PlayDungeon {
    /// The dungeon in the editor, which passed its check.
    pub dungeon: Proved<Dungeon>,
}

fn toggle(mut editor: ResMut<Editor>, keys: Res<ButtonInput<KeyCode>>) {
    if editor.chrome.toggle_key.is_some_and(|key| keys.just_pressed(key)) {
        editor.open = !editor.open;
    }
}

/// egui attaches itself to a game's first camera only, and many games replace that.
fn follow_camera(
    settings: Res<EguiGlobalSettings>,
    contexts: Query<(), With<PrimaryEguiContext>>,
    cameras: Query<(Entity, &Camera, &RenderTarget)>,
    mut commands: Commands,
) {
    if !settings.auto_create_primary_context || !contexts.is_empty() {
        return;
    }
    let on_screen =
        cameras.iter().filter(|(_, camera, target)| camera.is_active && matches!(target, RenderTarget::Window(_)));
    if let Some((topmost, ..)) = on_screen.max_by_key(|(_, camera, _)| camera.order) {
        commands.entity(topmost).try_insert(PrimaryEguiContext);
    }
}

/// Takes the request away before Bevy acts on it. It is sent again if the user agrees.
fn hold_back_closing(
    mut requests: ResMut<Messages<WindowCloseRequested>>,
    primary: Query<(), With<PrimaryWindow>>,
    contexts: Query<(), With<PrimaryEguiContext>>,
    mut editor: ResMut<Editor>,
) {
    let is_primary = |request: &WindowCloseRequested| primary.contains(request.window);
    // With nowhere to ask, the window must still close. The draft keeps the work.
    if !requests.get_cursor().read(&requests).any(is_primary)
        || contexts.is_empty()
        || !editor.session.document.has_unsaved_work()
    {
        return;
    }
    let others: Vec<_> = requests.drain().filter(|request| !is_primary(request)).collect();
    requests.write_batch(others);
    editor.session.request(Intent::Quit);
    editor.open();
}

fn autosave(mut editor: ResMut<Editor>, time: Res<Time<Real>>) {
    let Session { autosave, document, notice, .. } = &mut editor.session;
    if let Some(Err(error)) = autosave.as_mut().map(|autosave| autosave.tick(document, time.elapsed())) {
        *notice = Some(Err(format!("Autosave failed: {error}")));
    }
}

fn draw(
    mut contexts: EguiContexts,
    mut editor: ResMut<Editor>,
    scheduling: Option<Res<Scheduling>>,
    time: Res<Time<Real>>,
) {
    let (true, Ok(context)) = (editor.open, contexts.ctx_mut()) else { return };
    let Scheduling { on_main_thread, frame_budget } = scheduling.as_deref().cloned().unwrap_or_default();
    // A slice a little shorter than a frame is ready for the next one.
    let slice = if on_main_thread { frame_budget } else { time.delta().mul_f32(0.7).min(MAX_SLICE) };
    let Editor { session, screens, chrome, .. } = &mut *editor;
    let screens = screens.get_or_insert_with(|| {
        session.look_for_drafts();
        Screens::default()
    });
    screens.show(context, session, *chrome, Pace { on_main_thread, slice });
}

fn run_errand(mut editor: ResMut<Editor>, primary: Query<Entity, With<PrimaryWindow>>, mut commands: Commands) {
    match editor.session.errand.take() {
        Some(Errand::Play(dungeon)) => {
            editor.close();
            commands.trigger(PlayDungeon { dungeon: *dungeon });
        }
        Some(Errand::Close) => editor.close(),
        Some(Errand::Quit) => {
            primary.iter().for_each(|window| _ = commands.write_message(WindowCloseRequested { window }))
        }
        None => {}
    }
}
