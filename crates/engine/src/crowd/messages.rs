//! Bevy messages that tell of people who enter, cross and leave.

use bevy::prelude::*;

use super::moving::thresholds::let_through;
use super::{Crossing, Passed, Site, Threshold};
use crate::tick::{Clock, Stage, Tick};

pub(super) fn plugin(app: &mut App) {
    let announce_passed =
        |world: &mut World| world.resource_scope(|world, passed: Mut<Passed>| announce(world, &passed.0));
    app.add_message::<Entered>().add_message::<Crossed>().add_message::<Left>();
    app.add_systems(
        Tick,
        announce_passed
            .in_set(Announcing)
            .in_set(Stage::Leave)
            .after(let_through)
            .after(super::moving::leavers::let_go),
    );
}

#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Announcing;

/// Somebody has come in: they arrived at a `rate`, or a command or an edit added them. Those who are there from the start
/// did not.
#[derive(Message, Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Entered {
    /// Their id.
    pub person: u32,
    /// Their entity.
    pub entity: Entity,
    /// In seconds.
    pub time: f64,
}

/// Somebody has crossed a door or a counting line. Unlike the counts, it tells of every time that they do.
#[derive(Message, Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Crossed {
    /// Their id.
    pub person: u32,
    /// `door` or `line`.
    pub kind: &'static str,
    /// The id of the door or the line.
    pub id: String,
    /// Whether they went to the right of its edge, or the way of a one-way door.
    pub is_forward: bool,
    /// In seconds.
    pub time: f64,
}

/// Somebody has gone out by an exit. Their entity is despawned: at once, or outside a doorway after a few more steps.
#[derive(Message, Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Left {
    /// Their id.
    pub person: u32,
    /// The id of the exit.
    pub exit: String,
    /// In seconds.
    pub time: f64,
}

/// Tells who has passed what in this step.
pub(crate) fn announce(world: &mut World, passed: &[Crossing]) {
    let time = world.resource::<Clock>().time();
    for &Crossing { id: person, threshold, is_forward, .. } in passed {
        let venue = &world.resource::<Site>().0;
        let (kind, line) = match threshold {
            Threshold::Door(door) if (door as usize) < venue.own_doors().len() => {
                ("door", &venue.doors[door as usize].line)
            }
            Threshold::Door(_) | Threshold::Flight(_) | Threshold::Lift => continue,
            Threshold::Line(line) => ("line", &venue.lines[line as usize]),
            Threshold::Exit(exit) => {
                world.write_message(Left { person, exit: venue.exits[exit as usize].id.clone(), time });
                continue;
            }
        };
        world.write_message(Crossed { person, kind, id: line.id.clone(), is_forward, time });
    }
}

/// Before each step of a world that is in no `App`, where Bevy would do this.
pub(crate) fn forget_messages(world: &mut World) {
    world.resource_mut::<Messages<Entered>>().update();
    world.resource_mut::<Messages<Crossed>>().update();
    world.resource_mut::<Messages<Left>>().update();
}
