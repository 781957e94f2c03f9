//! Tells each group where its members are, and how they get on.

use std::mem::replace;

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

/// By person id, the row that each was last seen in, of whichever table.
#[derive(Default)]
pub(in crate::crowd) struct Rows(Vec<u32>);

impl Rows {
    const NEVER_SEEN: u32 = u32::MAX;

    /// It also wakes the groups of newcomers.
    fn take_in(&mut self, persons: &[Person], parties: &mut Parties) {
        self.0.resize(parties.party_of.len(), Self::NEVER_SEEN);
        for (row, person) in (0..).zip(persons) {
            let is_new = self.0.get_mut(person.id as usize).is_some_and(|last| replace(last, row) == Self::NEVER_SEEN);
            if is_new && let Some(party) = parties.index_of(person.id) {
                parties.are_absent[party] = false;
            }
        }
    }

    /// Each member's index among the mates, and the row that they have if they are in this table of `length` rows.
    fn of<'a>(&'a self, party: &Party, length: usize) -> impl Iterator<Item = (usize, usize)> + use<'a> {
        let rows = self.0[party.first_id as usize..][..party.mates.len()].iter().map(|row| *row as usize);
        rows.enumerate().filter(move |(_, row)| *row < length)
    }
}

/// It goes group by group, as a thread may write only to its own.
pub(in crate::crowd) fn take_note(
    people: Query<Noted>,
    mut parties: ResMut<Parties>,
    (clock, threads): (Res<Clock>, Res<Threads>),
    mut rows: Local<Rows>,
) {
    let tables = people.contiguous_iter().expect("no part of a person is stored sparsely");
    for table in tables.filter(|(persons, ..)| !persons.is_empty()) {
        let (persons, positions, velocities, headings, bodies, routes, paths) = table;
        rows.take_in(persons, &mut parties);
        let (rows, clock) = (&*rows, *clock);
        let fetch_members = |party: &Party| {
            for (index, row) in rows.of(party, persons.len()) {
                fetch(&party.mates[index]);
                fetch(&persons[row].id);
                fetch(&positions[row]);
                fetch(&velocities[row]);
                fetch(&headings[row]);
                fetch(&routes[row]);
            }
        };
        let note_members = |party: &mut Party| {
            for (index, row) in rows.of(party, persons.len()) {
                let (id, position, route) = (party.first_id + index as u32, &positions[row], &routes[row]);
                // The row of somebody who has left is another's by now.
                if persons[row].id == id {
                    let mate = party.mates[index].get_or_insert_with(|| Mate::new(id, position, &bodies[row], route));
                    mate.note(position, velocities[row].0, headings[row].0, route, &paths[row], clock);
                }
            }
        };
        let Parties { all, are_absent, .. } = &mut *parties;
        threads.share((&mut all[..], &are_absent[..]), 1, |batch| {
            for (block, are_absent) in batch.in_blocks(LANES) {
                let present = || (0..are_absent.len()).filter(|party| !are_absent[*party]);
                present().for_each(|party| fetch_members(&block[party]));
                present().for_each(|party| note_members(&mut block[party]));
            }
        });
    }
}
