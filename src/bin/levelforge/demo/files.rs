//! Level files named on the command line or dropped on the window.

use super::{
    game::{Given, Notice, Order},
    opening,
};
use bevy::{
    prelude::*,
    tasks::{AsyncComputeTaskPool, Task, futures::check_ready},
};
use bevy_levelforge::level::Error;

pub fn plugin(app: &mut App) {
    app.add_systems(Update, play_dropped);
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
            *opening = Some(AsyncComputeTaskPool::get().spawn(async move { opening::open(&path, None) }));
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
