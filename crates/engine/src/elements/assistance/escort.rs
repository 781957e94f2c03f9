//! Keeps helpers right behind whoever they move, and sets them down once that person is out or in a refuge.

use std::collections::{BTreeMap, VecDeque};

use bevy::ecs::query::Allow;
use bevy::prelude::*;

use super::{Missions, Phase};
use crate::crowd::{Behaviour, Body, Carried, Heading, Leavers, Person, Position, Roster, Route, Site, Velocity};
use crate::elements::Placed;
use crate::elements::refuge::Refuge;
use crate::fire::Exposures;
use crate::geometry::Segment;
use crate::level::Occupant;
use crate::tick::Clock;
use crate::venue::{EdgeKind, Gates, Venue};

type Escorting<'a> = (
    (Entity, &'a Person, &'a Body, Option<&'a mut Carried>),
    (&'a mut Position, &'a mut Velocity, &'a mut Heading, &'a mut Route, &'a mut Behaviour),
);

/// A surface, and a point on it.
type Spot = (u32, Vec2);

/// Where the one who is moved has lately been, the latest first.
#[derive(Clone, Default)]
pub(super) struct Trail(VecDeque<Spot>);

impl Trail {
    fn extend_to(&mut self, lead: &Position) {
        /// In metres.
        const SPACING: f32 = 0.1;
        const LONGEST: usize = 50;
        if self.0.front().is_none_or(|(_, last)| last.distance(lead.point) >= SPACING) {
            self.0.push_front((lead.surface, lead.point));
            self.0.truncate(LONGEST);
        }
    }

    /// A step of at most `stride` to `goal`. Where a wall cuts in, it leads along the trail.
    fn step(&self, from: Spot, goal: Spot, stride: f32, ground: (&Venue, &Gates)) -> Option<Spot> {
        let is_in_sight = |(surface, point): &&Spot| surface_reached(from, *point, ground) == Some(*surface);
        let (_, aim) = [&goal].into_iter().chain(&self.0).find(is_in_sight)?;
        let point = from.1.move_towards(*aim, stride);
        Some((surface_reached(from, point, ground)?, point))
    }
}

pub(super) fn keep_up(
    mut people: Query<Escorting, Allow<Carried>>,
    (mut missions, refuges, leavers): (ResMut<Missions>, Option<Res<Placed<Refuge>>>, Res<Leavers>),
    (site, gates, roster, clock): (Res<Site>, Res<Gates>, Res<Roster>, Res<Clock>),
    exposures: Res<Exposures>,
    mut commands: Commands,
) {
    /// How much faster than the one whom they move a helper goes to get into place, in m/s.
    const CATCHING_UP: f32 = 1.0;
    if missions.all.values().all(|mission| mission.phase != Phase::Moving) {
        return;
    }
    let takes_part = |id: &u32| missions.all.contains_key(id) || missions.helpers.contains(id);
    let entities = people.iter().map(|((entity, person, ..), _)| (person.id, entity));
    let entities: BTreeMap<u32, Entity> = entities.filter(|(id, _)| takes_part(id)).collect();
    missions.all.retain(|id, mission| {
        if mission.phase != Phase::Moving {
            return true;
        }
        let client = entities.get(id).and_then(|entity| people.get(*entity).ok()).filter(|_| !leavers.has(*id));
        let client = client.filter(|((_, person, body, carried), _)| {
            let is_sheltered = || {
                refuges
                    .iter()
                    .flat_map(|all| all.iter())
                    .any(|refuge| refuge.state.get(id).is_some_and(|guest| guest.has_settled))
            };
            let still_needs_help = roster.cohorts[person.crowd as usize].crowd.needs_help.is_some();
            let can_go_on = mission.team.iter().chain([id]).all(|id| !exposures.has_fallen(*id));
            carried.is_some() || can_go_on && still_needs_help && (body.means.stairs || !is_sheltered())
        });
        let client = client.map(|((.., body, carried), (at, _, heading, ..))| (*at, *heading, *body, carried.copied()));
        client.iter().for_each(|(lead, ..)| mission.trail.extend_to(lead));
        for (place, helper) in mission.team.iter().enumerate() {
            let Some(Ok(((entity, _, body, Some(mut carried)), parts))) =
                entities.get(helper).map(|it| people.get_mut(*it))
            else {
                continue;
            };
            let (mut position, mut velocity, mut heading, mut route, mut behaviour) = parts;
            let (position, route) = (position.bypass_change_detection(), route.bypass_change_detection());
            let Some((lead, facing, moved, ride)) = client else {
                if let Some(lift) = carried.lift.and_then(|lift| site.0.lifts.get(lift as usize)) {
                    *position = lift.stops[lift.nearest_stop(carried.height.into())].before_door();
                }
                *route = Route::new(route.field);
                commands.entity(entity).remove::<Carried>();
                continue;
            };
            let offset = facing.0.rotate(place_behind(&moved, place, mission.team.len()));
            let (from, reach) = (position.point, lead.point.distance(lead.previous) + CATCHING_UP * clock.seconds());
            let wanted = from.move_towards(lead.point + offset * if ride.is_some() { 0.8 } else { 1.0 }, reach);
            // Just out of a lift they are still behind its door, and follow through that.
            let is_in_car =
                ride.is_some() || carried.lift.is_some() && !site.0.surface(lead.surface).region.contains(wanted);
            let (surface, point) = if is_in_car {
                (lead.surface, wanted)
            } else {
                let (ground, stride) = ((&*site.0, &*gates), reach + CATCHING_UP * clock.seconds());
                let goal = within_reach(&lead, wanted, body, ground);
                // A door that has shut between the two must not part them.
                mission.trail.step((position.surface, from), goal, stride, ground).unwrap_or(goal)
            };
            *position = Position { point, previous: from, surface };
            let height = ride.map_or_else(|| site.0.surface(surface).height(point), |ride| ride.height);
            let lift = ride.map_or(carried.lift.filter(|_| is_in_car), |ride| ride.lift);
            *carried = Carried { lift, height, previous_height: carried.height };
            (velocity.bypass_change_detection().0, *heading) = ((point - from) / clock.seconds(), facing);
            *behaviour.bypass_change_detection() = Behaviour::HeadForExit;
            route.stand();
            route.speed = velocity.0.length();
            route.direction = velocity.0.normalize_or_zero();
        }
        client.is_some()
    });
}

/// Ahead and to the left, in metres. Helpers go two abreast.
fn place_behind(moved: &Body, place: usize, team: usize) -> Vec2 {
    let behind = if moved.occupant == Occupant::Bed { 1.2 } else { 0.6 };
    let aside = if place + 1 == team && place.is_multiple_of(2) { 0.0 } else { [0.22, -0.22][place % 2] };
    Vec2::new(-behind - 0.45 * (place / 2) as f32, aside)
}

/// The place nearest to `wanted` on the straight way there from `lead` that no wall and no way out parts from it.
fn within_reach(lead: &Position, wanted: Vec2, body: &Body, ground: (&Venue, &Gates)) -> Spot {
    const TRIES: u8 = 12;
    let spot = |shortened: u8| {
        let point = wanted.lerp(lead.point, f32::from(shortened) / f32::from(TRIES));
        let surface = surface_reached((lead.surface, lead.point), point, ground)?;
        let there = ground.0.surface(surface);
        (there.region.contains(point) && there.clearance(point) >= body.core()).then_some((surface, point))
    };
    (0..TRIES).find_map(spot).unwrap_or((lead.surface, lead.point))
}

/// The surface on which the straight way to a point ends, unless it meets a wall or a way out.
fn surface_reached((surface, from): Spot, to: Vec2, (venue, gates): (&Venue, &Gates)) -> Option<u32> {
    let path = Segment::new(from, to);
    let mut crossed = venue.surface(surface).edges.along(path).filter(|edge| edge.segment.is_crossed_by(path));
    crossed.try_fold(surface, |surface, edge| {
        let leads_out = matches!(edge.kind, EdgeKind::Door(door) if venue.doors[door as usize].way_out.is_some());
        (!edge.is_solid(gates) && !leads_out).then(|| edge.joins().unwrap_or(surface))
    })
}
