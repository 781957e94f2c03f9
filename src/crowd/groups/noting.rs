//! Tells each group where its members are, and how they get on.

use bevy::prelude::*;

use super::Parties;
use super::party::{Mate, Party};
use crate::crowd::components::{Body, Heading, Person, Position, Velocity};
use crate::crowd::route::Route;
use crate::crowd::wander::Path;
use crate::lanes::{LANES, fetch};
use crate::tick::{Clock, Columns, Threads};

type Noted = (
    &'static Person,
    &'static Position,
    &'static Velocity,
    &'static Heading,
    &'static Body,
    &'static Route,
    &'static Path,
);

const NOT_IN_TABLE: u32 = u32::MAX;

/// It goes group by group, as a thread may write only to its own.
pub(in crate::crowd) fn take_note(
    people: Query<Noted>,
    parties: ResMut<Parties>,
    (clock, threads): (Res<Clock>, Res<Threads>),
    mut rows_by_id: Local<Vec<u32>>,
) {
    let (tables, parties) =
        (people.contiguous_iter().expect("no part of a person is stored sparsely"), parties.into_inner());
    for (persons, positions, velocities, headings, bodies, routes, paths) in tables.filter(|table| !table.0.is_empty())
    {
        rows_by_id.clear();
        rows_by_id.resize(parties.party_of.len(), NOT_IN_TABLE);
        for (row, person) in (0..).zip(persons) {
            if let Some(listed) = rows_by_id.get_mut(person.id as usize) {
                *listed = row;
            }
        }
        let (rows_by_id, clock) = (&rows_by_id[..], *clock);
        let members = |party: &Party| {
            let rows = rows_by_id[party.first_id as usize..][..party.mates.len()].iter().enumerate();
            rows.filter(|(_, row)| **row != NOT_IN_TABLE).map(|(number, row)| (number, *row as usize))
        };
        threads.share(&mut parties.all[..], 1, |batch| {
            for block in batch.in_blocks(LANES) {
                for party in &*block {
                    for (number, row) in members(party) {
                        fetch(&party.mates[number]);
                        fetch(&positions[row]);
                        fetch(&velocities[row]);
                        fetch(&headings[row]);
                        fetch(&routes[row]);
                    }
                }
                for party in block {
                    for (number, row) in members(party) {
                        let (id, position, route) = (party.first_id + number as u32, &positions[row], &routes[row]);
                        party.mates[number].get_or_insert_with(|| Mate::new(id, position, &bodies[row], route)).note(
                            position,
                            velocities[row].0,
                            headings[row].0,
                            route,
                            &paths[row],
                            clock,
                        );
                    }
                }
            }
        });
    }
}
