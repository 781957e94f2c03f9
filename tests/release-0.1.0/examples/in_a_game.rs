//! Puts a crowd into somebody else's Bevy game, where each person is an entity that the game's systems can read.
//!
//! This game has no window. One that draws would move a mesh where this one moves a `Marker`.

use std::time::Duration;

use bevy::math::DVec3;
use bevy::prelude::*;
use bevy::time::TimeUpdateStrategy;
use throng::{Behaviour, CrowdPlugin, Level, Person, Position, Problems, Site, Tick};

/// The game's own entity for a person. It is despawned with them, when they leave.
#[derive(Component, Default)]
struct Marker(DVec3);

fn main() -> Result<AppExit, Problems> {
    let crowd = CrowdPlugin::new(&Level::load("two-crowds")?)?;
    let step = Duration::from_secs_f64(crowd.time_step());
    Ok(App::new()
        .add_plugins((MinimalPlugins, crowd))
        .insert_resource(Time::<Fixed>::from_duration(step))
        // Left out, the crowd would walk in real time.
        .insert_resource(TimeUpdateStrategy::ManualDuration(step))
        .add_systems(FixedUpdate, |world: &mut World| world.run_schedule(Tick))
        .add_systems(Update, (mark_newcomers, move_markers, narrate).chain())
        .run())
}

fn mark_newcomers(newcomers: Query<Entity, Added<Person>>, mut commands: Commands) {
    for person in newcomers {
        commands.entity(person).with_child(Marker::default());
    }
}

fn move_markers(markers: Query<(&mut Marker, &ChildOf)>, people: Query<&Position>, site: Res<Site>) {
    for (mut marker, person) in markers {
        if let Ok(position) = people.get(person.parent()) {
            marker.0 = site.locate(position);
        }
    }
}

fn narrate(
    (markers, behaviours): (Query<&Marker>, Query<&Behaviour>),
    time: Res<Time>,
    mut next_report: Local<u64>,
    mut exit: MessageWriter<AppExit>,
) {
    let (seconds, inside) = (time.elapsed().as_secs(), markers.count());
    if inside == 0 {
        println!("{seconds} s: everybody has left");
        exit.write(AppExit::Success);
    } else if seconds >= *next_report {
        let middle = markers.iter().map(|marker| marker.0).sum::<DVec3>() / inside as f64;
        let avoiding = behaviours.iter().filter(|now| **now == Behaviour::Avoid).count();
        println!("{seconds} s: {inside} inside, round {middle:.1}, of whom {avoiding} are avoiding somebody");
        *next_report += 5;
    }
}
