//! How far each door stands open. It is for show: a leaf stops nobody.

use bevy::ecs::world::World;
use throng_engine::crowd::{Site, Snapshot};
use throng_engine::venue::Door;

/// A leaf is wide open while somebody is this near its doorway, and shut once all are this far, in metres.
const REACH: [f32; 2] = [0.9, 1.7];

/// By door, from 0 to 1. It follows from where people are and from no past, so it is right after a rewind too.
pub(super) fn swings(world: &World) -> Vec<f32> {
    let (snapshot, [near, far]) = (world.resource::<Snapshot>(), REACH);
    let swing = |Door { line, .. }: &Door| {
        let people = snapshot.within(line.surface, line.edge.at(0.5), far + line.edge.length() / 2.0);
        let nearest = people.map(|(_, offset)| line.edge.distance(line.edge.at(0.5) + offset)).fold(far, f32::min);
        let share = ((far - nearest) / (far - near)).min(1.0);
        share * share * (3.0 - 2.0 * share)
    };
    world.resource::<Site>().0.doors.iter().map(swing).collect()
}
