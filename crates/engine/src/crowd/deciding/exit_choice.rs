//! Exit choice for crowds that go by more than expected time: habit, other people, and chance.
//!
//! The layer only picks the shared search that each follows, so it serves every model. Groups choose for themselves,
//! by their leader's [`Chooser`].

use bevy::prelude::*;

use super::RouteStep;
use super::goals::Directions;
use super::groups::Groups;
use super::route::{Route, Wayfinder};
use crate::crowd::components::{Behaviour, Body, Person, Position};
use crate::crowd::sensing::perception::Perception;
use crate::crowd::sensing::snapshot::Snapshot;
use crate::crowd::{Roster, Seed, Site};
use crate::fire::Exposures;
use crate::geometry::Segment;
use crate::level::content::{ExitBias, Goal};
use crate::random::{Purpose, Random};
use crate::routing::{COST_OF_WAITING, Router};
use crate::tick::{Clock, Threads, Tick};
use crate::venue::{Exit, Gates};

pub(crate) fn plugin(app: &mut App) {
    let is_needed = |roster: Res<Roster>| roster.has_exit_biases();
    app.add_systems(Tick, choose_exits.run_if(is_needed).in_set(RouteStep::ChooseExits));
}

/// People weigh up their exit this often, in seconds.
const THINKING_PERIOD: f64 = 1.0;
/// They change it only for one that seems nearer by this share.
const WORTH_CHANGING: f32 = 0.2;
/// They heed so many of the nearest people in plain sight, within so many metres.
const HEEDED: (usize, f32) = (8, 5.0);
/// An exit that they neither know nor see for smoke seems so many times as far.
const UNSEEN: f32 = 10.0;

impl Roster {
    pub fn has_exit_biases(&self) -> bool {
        self.cohorts.iter().any(|cohort| cohort.crowd.exit_bias.is_some())
    }
}

/// Somebody who weighs up exits.
pub(crate) struct Chooser<'a> {
    pub id: u32,
    pub position: &'a Position,
    pub body: &'a Body,
    /// How far smoke lets them see, in metres.
    pub sight: f32,
    /// The exit that they have picked already, and so can find without seeing it.
    pub picked: Option<usize>,
    pub wayfinder: Wayfinder<'a>,
}

impl Chooser<'_> {
    /// What the way by `field` costs with its queues, and the exit that it ends in. `None` unless it is open now.
    fn open_way(&self, field: u32) -> Option<(f32, usize)> {
        let Router { fields, graph, .. } = self.wayfinder.router;
        let field = fields.get(field as usize).filter(|field| field.waypoint.is_none())?;
        let node = self.wayfinder.locate(self.position, self.body, |node| field.reaches(node))?;
        let lead = field.lead_at(graph, node, self.position.point);
        field.is_open_from(node).then(|| (lead.cost + field.delay(node), lead.exit as usize))
    }

    /// The exit of each of those whom they heed.
    fn exits_of_others(&self, snapshot: &Snapshot) -> Vec<usize> {
        let (Position { surface, point, .. }, Wayfinder { router, .. }) = (*self.position, self.wayfinder);
        let is_walking = |slot: usize| snapshot.id[slot] != self.id && snapshot.course(slot) != Vec2::ZERO;
        let mut near: Vec<_> =
            snapshot.within(surface, point, HEEDED.1.min(self.sight)).filter(|(at, _)| is_walking(*at)).collect();
        near.sort_unstable_by_key(|(slot, offset)| (offset.length_squared().to_bits(), snapshot.id[*slot]));
        let passage = self.wayfinder.passage(self.body);
        let seen = near
            .into_iter()
            .filter(|(_, offset)| router.graph.is_clear(passage, surface, Segment::new(point, point + *offset), 0.0));
        seen.take(HEEDED.0).filter_map(|(slot, _)| Some(self.open_way(snapshot.field(slot)?)?.1)).collect()
    }

    /// How long the way to each exit seems to them, as a share of what it is.
    pub fn bias<'l>(&self, exit_bias: &'l ExitBias, snapshot: &Snapshot, seed: u64) -> impl Fn(usize) -> f32 + use<'l> {
        let (id, others) = (self.id, if exit_bias.herding > 0.0 { self.exits_of_others(snapshot) } else { Vec::new() });
        let is_unseen = |(index, exit): &(usize, &Exit)| {
            let Position { surface, point, .. } = *self.position;
            let is_strange =
                !exit_bias.familiar.is_empty() && !exit_bias.familiar.contains(index) && self.picked != Some(*index);
            is_strange && (exit.surface != surface || exit.mark.sides().all(|side| side.distance(point) > self.sight))
        };
        let exits = self.wayfinder.venue.exits.iter().enumerate().filter(|_| self.sight.is_finite());
        let unseen: Vec<usize> = exits.filter(is_unseen).map(|(index, _)| index).collect();
        move |exit| {
            let whim = Random::new(seed, Purpose::Whim, id, exit as u64).unit() as f32;
            let habit = if exit_bias.familiar.contains(&exit) { exit_bias.familiarity } else { 0.0 };
            let herd = others.iter().filter(|taken| **taken == exit).count() as f32 / others.len().max(1) as f32;
            let share = (1.0 + exit_bias.indecision * whim) * (1.0 - habit) * (1.0 - exit_bias.herding * herd);
            if unseen.contains(&exit) { UNSEEN * share } else { share }
        }
    }
}

fn choose_exits(
    people: Query<(&Person, &Position, &Body, &Behaviour, &Perception, &mut Route)>,
    (site, gates, router, snapshot): (Res<Site>, Res<Gates>, Res<Router>, Res<Snapshot>),
    (roster, clock, seed, threads): (Res<Roster>, Res<Clock>, Res<Seed>, Res<Threads>),
    (directions, groups, exposures): (Res<Directions>, Res<Groups>, Res<Exposures>),
) {
    let wayfinder = Wayfinder { venue: &site.0, gates: &gates, router: &router };
    let period = clock.ticks_in(THINKING_PERIOD);
    let has_ranges = router.fields.iter().any(|field| field.range.is_some());
    threads.for_each_person(people, |(person, position, body, behaviour, perception, route)| {
        let crowd = &roster.cohorts[person.crowd as usize].crowd;
        let (Some(exit_bias), Goal::Exits(exits), None) = (&crowd.exit_bias, &crowd.goal, &crowd.groups) else {
            return;
        };
        let Some(now) = route.field.map(|field| &router.fields[field as usize]) else { return };
        // Whoever has no open way follows the search to all their exits, and so learns when one opens.
        let is_urgent = (now.exits == *exits) == (route.remaining < COST_OF_WAITING);
        let is_due = is_urgent || (clock.tick + u64::from(person.id)).is_multiple_of(period);
        if !is_due || exits.len() < 2 || now.waypoint.is_some() || *behaviour == Behaviour::Wait {
            return;
        }
        if directions.has_goal(person.id) || groups.has_member(person.id) {
            return;
        }
        let (sight, picked) =
            (exposures.sight_of(person.id), <[usize; 1]>::try_from(&now.exits[..]).ok().map(|[exit]| exit));
        let (chooser, class) =
            (Chooser { id: person.id, position, body, sight, picked, wayfinder }, body.route_class());
        let bias = chooser.bias(exit_bias, &snapshot, seed.0);
        let seeming_cost = |(exit, field): (usize, u32)| {
            let loyalty = if route.field == Some(field) { 1.0 - WORTH_CHANGING } else { 1.0 };
            Some((chooser.open_way(field)?.0 * bias(exit) * loyalty, field))
        };
        let in_range = router.single_exits_from(position.point, class).filter(|(exit, _)| exits.contains(exit));
        // With the near exits shut or in smoke, the best of the rest may be out of range. The search to all finds it.
        let to_all = router.field_of(exits, class);
        let out_of_range = to_all.filter(|_| has_ranges).and_then(|field| {
            let exit = chooser.open_way(field)?.1;
            let is_in_range = |own: &u32| router.fields[*own as usize].has_in_range(position.point);
            let own_way = router.field_of(&[exit], class).filter(is_in_range).and_then(|own| chooser.open_way(own));
            own_way.is_none().then_some((exit, field))
        });
        let best = in_range.chain(out_of_range).filter_map(seeming_cost).min_by(|one, other| one.0.total_cmp(&other.0));
        let field = best.map(|(_, field)| field).or(to_all);
        if std::mem::replace(&mut route.field, field) != field {
            wayfinder.look_for_exit(route, position, body, perception.wall);
        }
    });
}
