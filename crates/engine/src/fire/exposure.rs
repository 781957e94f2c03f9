//! What each person breathes and sees, how it slows them, and when they fall.

use bevy::prelude::*;

use super::Burning;
use super::air::{Air, HAZE, Hazard, visibility_in};
use super::grid::Grid;
use super::scenario::{Height, Spot};
use crate::crowd::{Behaviour, Body, Carried, Groups, Leavers, Person, Position, Roster, Route, Site};
use crate::level::LONGEST_TIME;
use crate::tick::Clock;

/// The air round each person is looked up this often, in seconds.
const BETWEEN_BREATHS: f64 = 0.5;

#[derive(Clone, Copy, Debug, Default)]
pub struct Exposure {
    /// As it was last looked up, at head height.
    pub air: Air,
    pub toxic_dose: f64,
    pub heat_dose: f64,
    /// The extinction coefficient of the thickest smoke that they have been in.
    pub thickest: f32,
    /// When a dose reached 1, in seconds.
    pub fell_at: Option<f64>,
    /// What the smoke takes off their speed, as a share of it.
    slowing: f32,
    /// Of the two doses, a second.
    rates: [f64; 2],
}

impl Exposure {
    /// In metres. It is infinite where there is no smoke to notice.
    pub(crate) fn sight(&self) -> f32 {
        if self.air[Hazard::Smoke] > HAZE { visibility_in(self.air[Hazard::Smoke]) } else { f32::INFINITY }
    }
}

#[derive(Resource, Clone, Default)]
pub struct Exposures {
    /// By id. `None` for somebody who has not been inside.
    people: Vec<Option<Exposure>>,
    /// Ids.
    fallen: Vec<u32>,
    /// By cell, the required safe egress time (RSET): the end of the last step in which anybody was there, or 0.
    last_used: Vec<f64>,
}

impl Exposures {
    pub fn of(&self, id: u32) -> Option<&Exposure> {
        self.people.get(id as usize)?.as_ref()
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &Exposure> + Clone {
        self.people.iter().flatten()
    }

    pub fn has_fallen(&self, id: u32) -> bool {
        self.of(id).is_some_and(|own| own.fell_at.is_some())
    }

    /// How far somebody sees, in metres.
    pub(crate) fn sight_of(&self, id: u32) -> f32 {
        self.of(id).map_or(f32::INFINITY, Exposure::sight)
    }

    /// How many of those who have fallen are still in the run.
    pub(crate) fn count_fallen(&self, roster: &Roster) -> u32 {
        self.fallen.iter().filter(|id| !roster.removed.contains(id)).count() as u32
    }

    /// By cell, in seconds. `None` where nobody has been.
    pub fn last_used(&self) -> impl Iterator<Item = Option<f64>> + Clone {
        self.last_used.iter().map(|time| Some(*time).filter(|time| *time > 0.0))
    }

    pub(super) fn carry_over(&mut self, earlier: Option<&Grid>, grid: &Grid) {
        self.last_used = grid.carried(earlier, &self.last_used, 0.0);
    }
}

pub(super) fn breathe(
    everybody: Query<(&Person, &Position, &Body, Option<&Carried>), Allow<Carried>>,
    (burning, site, leavers, clock): (Res<Burning>, Res<Site>, Res<Leavers>, Res<Clock>),
    (exposures, mut groups): (ResMut<Exposures>, ResMut<Groups>),
) {
    let (scenario, venue, Exposures { people, fallen, last_used }) = (&*burning.0, &*site.0, exposures.into_inner());
    let (is_due, mut moment) = (clock.tick.is_multiple_of(clock.ticks_in(BETWEEN_BREATHS)), None);
    let end_of_step = clock.time_of(clock.tick + 1);
    for (&Person { id, .. }, &Position { surface, point, .. }, body, carried) in everybody {
        if leavers.has(id) {
            continue;
        }
        let cell = scenario.grid.cell_at(venue, surface, point);
        if let Some(cell) = cell.filter(|_| carried.is_none_or(|carried| carried.lift.is_none())) {
            last_used[cell] = end_of_step;
        }
        if people.len() <= id as usize {
            people.resize(id as usize + 1, None);
        }
        let is_new = people[id as usize].is_none();
        let own = people[id as usize].get_or_insert_default();
        if is_due || is_new {
            let ground = carried.map_or_else(|| venue.surface(surface).height(point), Carried::height);
            let (room, height) = (cell.and_then(|cell| scenario.grid.cells[cell].room), Height::Head);
            let spot = Spot { surface, point, cell, room, height, elevation: ground + scenario.above_floor(height) };
            let sight = own.sight();
            own.air = moment.get_or_insert_with(|| scenario.at(clock.time())).air(spot);
            own.rates = scenario.hazards.dose_rates(own.air);
            own.slowing = 1.0 - scenario.hazards.speed_law.pace(body.free_speed, own.air[Hazard::Smoke]);
            own.thickest = own.thickest.max(own.air[Hazard::Smoke]);
            if sight.min(own.sight()).is_finite() {
                groups.set_sight(id, own.sight());
            }
        }
        if own.fell_at.is_none() {
            own.toxic_dose += own.rates[0] * clock.step;
            own.heat_dose += own.rates[1] * clock.step;
            if own.toxic_dose.max(own.heat_dose) >= 1.0 {
                own.fell_at = Some(end_of_step);
                fallen.push(id);
            }
        }
    }
}

pub(super) fn hinder(
    people: Query<(&Person, &mut Body, &mut Route, &mut Behaviour)>,
    (exposures, clock): (Res<Exposures>, Res<Clock>),
    mut groups: ResMut<Groups>,
) {
    for (person, mut body, mut route, mut behaviour) in people {
        let (Some(own), route) = (exposures.of(person.id), route.bypass_change_detection()) else { continue };
        if own.fell_at.is_none() {
            route.slow_down(1.0 - own.slowing);
            continue;
        }
        // An edit or a command may have given them their speed again.
        if body.free_speed > 0.0 || body.starts_at <= clock.tick {
            *body = Body { free_speed: 0.0, starts_at: clock.tick + clock.tick_at(10.0 * LONGEST_TIME), ..*body };
            groups.set_body(person.id, &body);
        }
        route.stand();
        (route.is_near_exit, *behaviour.bypass_change_detection()) = (false, Behaviour::Wait);
    }
}
