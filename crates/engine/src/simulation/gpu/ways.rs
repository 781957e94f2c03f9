//! The gates and the shared searches, laid out as state.wgsl and graph.wgsl read them. They change now and then.

use bevy::prelude::World;

use super::words::{TOP_BIT, Words, put};
use crate::routing::{Field, Router};
use crate::venue::Gates;

/// Which gates are open, and the edition of each search. While it is the same, so are the ways.
pub(super) fn state(world: &World) -> Vec<u32> {
    gates(world).map(u32::from).chain(world.resource::<Router>().fields.iter().map(Field::edition)).collect()
}

fn gates(world: &World) -> impl Iterator<Item = bool> {
    let Gates { doors, exits, .. } = world.resource();
    doors.iter().chain(exits).map(|gate| gate.is_open())
}

pub(super) fn lay_out(world: &World) -> Words {
    let (Router { graph, fields, .. }, mut words) = (world.resource(), Words::default());
    words.list(gates(world));
    let addresses = words.list(fields.iter().map(|_| 0_u32)) as usize;
    for (index, field) in fields.iter().enumerate() {
        let leads = words.end();
        for lead in (0..graph.nodes.len() as u32).map(|node| field.lead(node)) {
            put!(words; lead.cost, lead.direction, if lead.is_final { lead.exit | TOP_BIT } else { lead.exit });
        }
        let free_barriers = words.list(field.tolls().iter().map(|toll| *toll == 0.0));
        let exits = [words.list(field.exits.iter().map(|exit| *exit as u32)), words.end()];
        words.0[addresses + index] = put!(words; field.edition(), leads, free_barriers, exits);
    }
    words
}
