//! Level files named on the command line or dropped on the window.

use super::game::{Given, Notice, Order};
use bevy::{
    prelude::*,
    tasks::{AsyncComputeTaskPool, Task, futures::check_ready},
};
use bevy_levelforge::{formats, level::Error, prelude::*};
use std::path::Path;

pub fn plugin(app: &mut App) {
    app.add_systems(Update, play_dropped);
}

/// Reads a file as whichever kind understands it, and checks it.
pub fn open(path: &Path) -> Result<Given, Error> {
    let attempts: [(&str, &dyn Fn() -> Result<Given, Error>); 5] = [
        (Strategy::NAME, &|| proved(path).map(Given::Map)),
        (Zelda::NAME, &|| proved(path).map(Given::Room)),
        (Dungeon::NAME, &|| proved(path).map(Given::Dungeon)),
        (Platformer::NAME, &|| proved(path).map(Given::Course)),
        (Physics::NAME, &|| proved(path).map(Given::Tower)),
    ];
    let mut unplayable = None;
    let mut causes = String::new();
    for (kind, attempt) in attempts {
        match attempt() {
            Ok(level) => return Ok(level),
            Err(error @ Error::Io { .. }) => return Err(error),
            Err(error @ Error::Unplayable { .. }) => unplayable = unplayable.or(Some(error)),
            Err(error) => causes += &format!("\n  as {kind}: {error}"),
        }
    }
    Err(unplayable.unwrap_or_else(|| Error::input(format!("not a level of any kind{causes}"))).in_file(path))
}

fn proved<K: Kind>(path: &Path) -> Result<Level<K>, Error> {
    Ok(formats::read::<K>(path, None)?.prove()?.into())
}

fn play_dropped(
    mut drops: MessageReader<FileDragAndDrop>,
    mut opening: Local<Option<Task<Result<Given, Error>>>>,
    mut orders: MessageWriter<Order>,
    mut notice: ResMut<Notice>,
) {
    for drop in drops.read() {
        if let FileDragAndDrop::DroppedFile { path_buf, .. } = drop {
            let path = path_buf.clone();
            *opening = Some(AsyncComputeTaskPool::get().spawn(async move { open(&path) }));
        }
    }
    if let Some(result) = opening.as_mut().and_then(check_ready) {
        *opening = None;
        match result {
            Ok(level) => _ = orders.write(Order::Open(level)),
            Err(error) => notice.show(error),
        }
    }
}
