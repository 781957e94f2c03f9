//! Shares those at the front of a queue among the lanes. Routes see the queue as one jam, and would leave its far lanes idle.

use std::collections::BTreeMap;

use bevy::prelude::*;

use crate::crowd::deciding::RouteStep;
use crate::crowd::{Body, Person, Position, Route, Site, Snapshot, Wayfinder};
use crate::geometry::Segment;
use crate::routing::Router;
use crate::tick::Tick;
use crate::venue::{Door, Gates};

pub(super) fn plugin(app: &mut App) {
    let has_lanes = |site: Res<Site>| site.0.doors.iter().any(|door| door.control.service_time.is_some());
    app.add_systems(Tick, share_out.run_if(has_lanes).in_set(RouteStep::Queues));
}

/// From a lane's door, in metres: where it is entered, and how far off somebody may be to make for it.
const MOUTH: f32 = 0.75;
const REACH: f32 = 3.0;
/// Each lane has so many: the one whom it serves, and those who are next.
const IN_LINE: usize = 3;

type Comer<'a> = (&'a Position, &'a Body, &'a Route);

fn remaining_from(point: Vec2, (position, body, route): Comer, wayfinder: Wayfinder) -> f32 {
    let mut there = *route;
    wayfinder.look_for_exit(&mut there, &Position { point, ..*position }, body, Vec2::ZERO);
    there.remaining
}

/// The place before a lane, if going through there brings somebody on.
fn mouth_for(lane: &Door, (position, body, route): Comer, wayfinder: Wayfinder) -> Option<Vec2> {
    let edge = lane.line.edge;
    let back = edge.left() * MOUTH * edge.offset(position.point).signum();
    let (mouth, beyond) = (edge.at(0.5) + back, edge.at(0.5) - back);
    // A line that grazes a cabinet would hold a body against it.
    let is_clear = |from, to| {
        let (path, margin) = (Segment::new(from, to), 0.9 * body.core());
        wayfinder.router.graph.is_clear(wayfinder.passage(body), position.surface, path, margin)
    };
    let remaining_from = |point| remaining_from(point, (position, body, route), wayfinder);
    // Which way their own route points is no guide: from a lane's mouth, it may lead back out and round to the next.
    let leads_on = remaining_from(beyond) < (remaining_from(mouth) - MOUTH).min(route.remaining + MOUTH);
    let fits = edge.length() >= 2.0 * body.radius - 0.01;
    (leads_on && fits && is_clear(position.point, mouth) && is_clear(mouth, beyond)).then_some(mouth)
}

fn is_in_line(door: Segment, point: Vec2, within: f32) -> bool {
    let half = door.along() / 2.0;
    (point - door.at(0.5)).dot(half).abs() < half.length_squared() && door.offset(point).abs() < within
}

/// The mouth, until they are in line with the lane. Then a place past its door: they would circle round one that lay on it.
fn aim_for(door: Segment, mouth: Vec2, point: Vec2) -> Vec2 {
    if is_in_line(door, point, 1.2 * MOUTH) { door.at(0.5).lerp(mouth, -1.0 / 3.0) } else { mouth }
}

/// The direction out of a lane, for somebody who is past its door and whose route would turn them back to avoid a jam.
/// They would only be sent through again, and so keep that jam up.
fn way_on(lane: &Door, (position, body, route): Comer, wayfinder: Wayfinder) -> Option<Vec2> {
    let (door, point) = (lane.line.edge, position.point);
    let on = door.left() * door.offset(point).signum();
    let remaining = |metres: f32| remaining_from(door.at(0.5) + on * metres, (position, body, route), wayfinder);
    let turns_back = is_in_line(door, point, MOUTH) && route.direction.dot(on) < 0.0;
    (turns_back && remaining(MOUTH) < remaining(-MOUTH) - MOUTH).then_some(on)
}

fn share_out(
    mut people: Query<(Entity, &Person, &Position, &Body, &mut Route)>,
    (site, gates, router, snapshot): (Res<Site>, Res<Gates>, Res<Router>, Res<Snapshot>),
) {
    let wayfinder = Wayfinder { venue: &site.0, gates: &gates, router: &router };
    let mut near: BTreeMap<u32, Vec<usize>> = BTreeMap::new();
    for (index, lane) in site.0.doors.iter().enumerate().filter(|(_, door)| door.control.service_time.is_some()) {
        for (slot, _) in snapshot.within(lane.line.surface, lane.line.edge.at(0.5), REACH) {
            near.entry(snapshot.id[slot]).or_default().push(index);
        }
    }
    // How far somebody is from a lane that they might take, their id, that lane, their entity, and its mouth.
    let mut hopefuls: Vec<(f32, u32, usize, Entity, Vec2)> = Vec::new();
    for (entity, person, position, body, mut route) in
        people.iter_mut().filter(|(.., route)| route.field.is_some() && route.speed > 0.0)
    {
        let lanes = near.get(&person.id).into_iter().flatten().map(|index| (*index, &site.0.doors[*index]));
        let lanes = lanes.filter(|(_, lane)| lane.line.surface == position.surface);
        if let Some(on) = lanes.clone().find_map(|(_, lane)| way_on(lane, (position, body, &route), wayfinder)) {
            route.bypass_change_detection().direction = on;
            continue;
        }
        hopefuls.extend(lanes.filter_map(|(index, lane)| {
            let mouth = mouth_for(lane, (position, body, &route), wayfinder)?;
            Some((lane.line.edge.at(0.5).distance(position.point), person.id, index, entity, mouth))
        }));
    }
    hopefuls.sort_by(|a, b| a.0.total_cmp(&b.0).then((a.1, a.2).cmp(&(b.1, b.2))));
    for _ in 0..IN_LINE {
        let mut round = hopefuls.clone();
        while let Some(&(_, id, lane, entity, mouth)) = round.first() {
            round.retain(|other| other.1 != id && other.2 != lane);
            hopefuls.retain(|other| other.1 != id);
            let Ok((_, _, position, _, mut route)) = people.get_mut(entity) else { continue };
            let goal = aim_for(site.0.doors[lane].line.edge, mouth, position.point);
            let route = route.bypass_change_detection();
            route.direction = (goal - position.point).normalize_or(route.direction);
        }
    }
}
