//! Each person's colour under a colouring, and its key.

use std::collections::HashSet;

use bevy::ecs::query::QueryData;
use bevy_egui::egui::Color32;
use throng_engine::crowd::{Behaviour, Body, Group, Person, Position, Role, Roster, Route, Seed, Velocity, Wayfinder};
use throng_engine::fire::Exposures;
use throng_engine::level::printable;
use throng_engine::measure::DensityMap;
use throng_engine::simulation::Simulation;
use throng_engine::venue::Venue;

use super::figure::scrambled;
use super::key::{Key, Scale};
use crate::app::theme::{self, CROWDS, NEUTRAL, PLASMA, VIRIDIS, on_ramp};
use crate::app::wanted::Colouring;

/// The tops of the scales, in m/s and in people a square metre. They are fixed, so that pictures can be compared.
const FASTEST: f32 = 1.6;
const DENSEST: f32 = 4.0;

const BEHAVIOURS: [(Behaviour, Color32); 5] = [
    (Behaviour::Wait, NEUTRAL),
    (Behaviour::HeadForExit, CROWDS[0]),
    (Behaviour::Avoid, CROWDS[1]),
    (Behaviour::MaintainGroup, CROWDS[2]),
    (Behaviour::RandomMove, CROWDS[3]),
];
const ROLES: [(Role, Color32); 2] = [(Role::Leader, CROWDS[1]), (Role::Member, CROWDS[0])];
/// The palette without its grey, which would be taken for [`NEUTRAL`].
const HUES: &[Color32] = CROWDS.split_at(CROWDS.len() - 1).0;

#[derive(QueryData)]
pub(super) struct Coloured {
    pub person: &'static Person,
    pub position: &'static Position,
    pub velocity: &'static Velocity,
    pub behaviour: &'static Behaviour,
    group: &'static Group,
    role: &'static Role,
    route: &'static Route,
}

pub(super) struct Palette<'a> {
    colouring: Colouring,
    roster: &'a Roster,
    wayfinder: Wayfinder<'a>,
    /// The names in the key to the crowds, and which of them each cohort goes by.
    crowds: (Vec<String>, Vec<usize>),
    density: Option<&'a DensityMap>,
    seed: u64,
    exposures: &'a Exposures,
    /// The top of that scale.
    dose_limit: f64,
}

impl<'a> Palette<'a> {
    pub fn new(simulation: &'a Simulation, colouring: Colouring) -> Self {
        let world = simulation.world();
        let (wayfinder, seed) = (super::routes::wayfinder(world), world.resource::<Seed>().0);
        let roster = world.resource();
        let (exposures, dose_limit) = (world.resource(), simulation.fire().map_or(1.0, |fire| fire.hazards.dose_limit));
        Self {
            colouring,
            roster,
            crowds: crowds_as_written(roster, wayfinder.venue),
            wayfinder,
            density: simulation.density(),
            seed,
            exposures,
            dose_limit,
        }
    }

    #[inline]
    pub fn colour(&self, who: &ColouredItem, body: &Body) -> Color32 {
        let cohort = || &self.roster.cohorts[who.person.crowd as usize];
        let is_alone = || cohort().group_of(who.person.id - cohort().first_id).len() == 1;
        match self.colouring {
            Colouring::Crowd => theme::crowd_colour(self.crowds.1[who.person.crowd as usize]),
            Colouring::Group | Colouring::Role if is_alone() => NEUTRAL,
            Colouring::Group => HUES[(scrambled(who.group.id()) >> 16) as usize % HUES.len()],
            Colouring::Role => look_up(&ROLES, who.role),
            Colouring::Behaviour => look_up(&BEHAVIOURS, who.behaviour),
            Colouring::Speed => on_ramp(&VIRIDIS, who.velocity.0.length() / FASTEST),
            Colouring::Density => {
                let cell = self.density.and_then(|map| map.cell_at(who.position.surface, who.position.point));
                on_ramp(&PLASMA, cell.map_or(0.0, |(tile, cell)| tile.now[cell]) / DENSEST)
            }
            Colouring::Stress => {
                on_ramp(&PLASMA, throng_engine::crowd::stress(&cohort().crowd, self.seed, who.person.id) as f32)
            }
            Colouring::Dose => {
                let dose = self.exposures.of(who.person.id).map_or(0.0, |own| own.toxic_dose.max(own.heat_dose));
                on_ramp(&PLASMA, (dose / self.dose_limit) as f32)
            }
            Colouring::Exit => self.exit_of(who, body).map_or(NEUTRAL, |exit| HUES[exit as usize % HUES.len()]),
        }
    }

    fn exit_of(&self, who: &ColouredItem, body: &Body) -> Option<u32> {
        let field =
            Some(&self.wayfinder.router.fields[who.route.field? as usize]).filter(|it| it.waypoint.is_none())?;
        Some(field.lead(self.wayfinder.locate(who.position, body, |node| field.reaches(node))?).exit)
    }

    pub fn key(&self) -> Key {
        let named = |title: &str, entries| Key { title: title.to_owned(), scale: Scale::Named(entries) };
        let entry = |name: &str, colour| (name.replace('-', " "), vec![colour]);
        match self.colouring {
            Colouring::Crowd => named("Crowd", cycled(self.crowds.0.iter(), &CROWDS)),
            Colouring::Group => {
                named("Group", vec![("a colour each".to_owned(), HUES.to_vec()), entry("alone", NEUTRAL)])
            }
            Colouring::Role => {
                let roles = ROLES.map(|(role, colour)| entry(role.name(), colour));
                named("Role", roles.into_iter().chain([entry("alone", NEUTRAL)]).collect())
            }
            Colouring::Behaviour => named("Behaviour", BEHAVIOURS.map(|(it, colour)| entry(it.name(), colour)).into()),
            Colouring::Speed => Key::smooth("Speed", &VIRIDIS, ["0", &format!("{FASTEST} m/s")]),
            Colouring::Density => Key::smooth("Density", &PLASMA, ["0", &format!("{DENSEST} people/m²")]),
            Colouring::Dose => Key::smooth("Toxic or heat dose", &PLASMA, [0.0, self.dose_limit]),
            Colouring::Stress => Key::smooth("Stress", &PLASMA, ["0", "1"]),
            Colouring::Exit => {
                let exits = cycled(self.wayfinder.venue.exits.iter().map(|exit| &exit.id), HUES);
                named("Exit", exits.into_iter().chain([entry("none yet", NEUTRAL)]).collect())
            }
        }
    }
}

/// Of one entry in the file, a repeated floor makes `staff-1` and `staff-2`, and the rooms that it fills `staff-hall`
/// and `staff-kitchen`. They count as one crowd, `staff`.
fn crowds_as_written(roster: &Roster, venue: &Venue) -> (Vec<String>, Vec<usize>) {
    fn stem(id: &str) -> Option<&str> {
        id.rsplit_once('-').filter(|(_, copy)| copy.parse::<u32>().is_ok()).map(|(stem, _)| stem)
    }
    let rooms: HashSet<&str> = venue.rooms.iter().map(|room| room.id.as_str()).collect();
    let without_room =
        |id: &str| id.match_indices('-').find(|(at, _)| rooms.contains(&id[at + 1..])).map_or(id.len(), |(at, _)| at);
    let crowds = roster.cohorts.iter().map(|cohort| &cohort.crowd);
    let ids: Vec<_> =
        crowds.map(|crowd| (&crowd.place, crowd.id.as_str(), &crowd.id[..without_room(&crowd.id)])).collect();
    let (mut names, mut name_of_cohort) = (Vec::new(), Vec::new());
    let are_one = |one: &str, next: &str| one == next || stem(one).is_some() && stem(one) == stem(next);
    for parts in ids.chunk_by(|one, next| one.0 == next.0 && are_one(one.2, next.2)) {
        let (_, whole, first) = parts[0];
        let is_repeated = parts.iter().any(|(.., other)| *other != first);
        name_of_cohort.extend(parts.iter().map(|_| names.len()));
        names.push(
            if parts.len() == 1 { whole } else { stem(first).filter(|_| is_repeated).unwrap_or(first) }.to_owned(),
        );
    }
    (names, name_of_cohort)
}

fn look_up<T: PartialEq>(table: &[(T, Color32)], wanted: &T) -> Color32 {
    table.iter().find(|(each, _)| each == wanted).map_or(NEUTRAL, |(_, colour)| *colour)
}

/// An entry for each colour in use, which names all who have it.
fn cycled<'a>(ids: impl Iterator<Item = &'a String> + Clone, colours: &[Color32]) -> Vec<(String, Vec<Color32>)> {
    const MOST_NAMES: usize = 3;
    let entry = |(first, colour): (usize, &Color32)| {
        let mut sharing = ids.clone().skip(first).step_by(colours.len());
        let names: Vec<String> = sharing.by_ref().take(MOST_NAMES).map(|id| printable(id)).collect();
        let more = if sharing.next().is_some() { ", …" } else { "" };
        (!names.is_empty()).then(|| (names.join(", ") + more, vec![*colour]))
    };
    colours.iter().enumerate().filter_map(entry).collect()
}
