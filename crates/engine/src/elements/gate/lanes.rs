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

/// The place before a lane, if going through there brings somebody on.
fn mouth_for(lane: &Door, (position, body, route): (&Position, &Body, &Route), wayfinder: Wayfinder) -> Option<Vec2> {
    let edge = lane.line.edge;
    let back = edge.left() * MOUTH * edge.offset(position.point).signum();
    let (mouth, beyond) = (edge.at(0.5) + back, edge.at(0.5) - back);
    // A line that grazes a cabinet would hold a body against it.
    let is_clear = |from, to| {
        let (path, margin) = (Segment::new(from, to), 0.9 * body.core());
        wayfinder.router.graph.is_clear(wayfinder.passage(body), position.surface, path, margin)
    };
    let remaining_from = |point| {
        let mut there = *route;
        wayfinder.look_for_exit(&mut there, &Position { point, ..*position }, body, Vec2::ZERO);
        there.remaining
    };
    // Which way their own route points is no guide: from a lane's mouth, it may lead back out and round to the next.
    let leads_on = remaining_from(beyond) < (remaining_from(mouth) - MOUTH).min(route.remaining + MOUTH);
    let fits = edge.length() >= 2.0 * body.radius - 0.01;
    (leads_on && fits && is_clear(position.point, mouth) && is_clear(mouth, beyond)).then_some(mouth)
}

/// The mouth, until they are in line with the lane. Then a place past its door: they would circle round one that lay on it.
fn aim_for(door: Segment, mouth: Vec2, point: Vec2) -> Vec2 {
    let (middle, half) = (door.at(0.5), door.along() / 2.0);
    let is_in_line = (point - middle).dot(half).abs() < half.length_squared();
    if is_in_line && door.offset(point).abs() < 1.2 * MOUTH { middle.lerp(mouth, -1.0 / 3.0) } else { mouth }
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
    for (entity, person, position, body, route) in
        people.iter().filter(|(.., route)| route.field.is_some() && route.speed > 0.0)
    {
        for &index in near.get(&person.id).into_iter().flatten() {
            let lane = &site.0.doors[index];
            let mouth =
                (lane.line.surface == position.surface).then(|| mouth_for(lane, (position, body, route), wayfinder));
            hopefuls.extend(
                mouth
                    .flatten()
                    .map(|mouth| (lane.line.edge.at(0.5).distance(position.point), person.id, index, entity, mouth)),
            );
        }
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
