//! Takes a level as data, with no window and no spawning, as a server would.

use bevy::prelude::*;
use bevy_levelforge::prelude::*;

fn main() -> AppExit {
    App::new()
        .add_plugins((MinimalPlugins, LevelforgePlugins))
        .add_systems(Startup, |mut commands: Commands| {
            commands.spawn((Generate::<Strategy>::seed(3).size(16, 16), DataOnly)).observe(print);
        })
        .run()
}

fn print(
    ready: On<LevelReady>,
    handles: Query<&LevelHandle<Strategy>>,
    levels: Res<Assets<Level<Strategy>>>,
    mut exit: MessageWriter<AppExit>,
) -> Result {
    let map = levels.get(&handles.get(ready.entity)?.0).ok_or("the level is gone")?;
    println!("{}", map.level());
    for (measure, value) in Strategy::measures(map.level(), map.rules()) {
        println!("{:28}{value:.2}", measure.name());
    }
    exit.write(AppExit::Success);
    Ok(())
}
