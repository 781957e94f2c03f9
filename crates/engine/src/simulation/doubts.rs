//! What is doubtful in a level once its people are placed: exits that would give too short a time, and slots.

use bevy::math::Vec2;

use crate::crowd::Roster;
use crate::crowd::entering::cohort::Cohort;
use crate::geometry::Segment;
use crate::level::content::{self, Building, Goal};
use crate::level::{Fault, ProblemKind, Report};
use crate::routing::{Graph, RouteClass, find_slits};
use crate::venue::{Exit, Gates, Surface, Venue};

pub(super) struct Inspection<'a> {
    pub building: &'a Building,
    pub venue: &'a Venue,
    pub graph: &'a Graph,
    pub roster: &'a Roster,
}

/// Some of the places of a crowd's people, and how many people each stands for.
fn sample(cohort: &Cohort) -> (impl Iterator<Item = (u32, Vec2)>, f64) {
    const MOST: usize = 4000;
    let places = (0..).zip(&cohort.places).step_by(cohort.places.len() / MOST + 1);
    let weight = f64::from(cohort.crowd.count()) / places.clone().count().max(1) as f64;
    (places.map(|(number, point)| (cohort.surface_of(number), *point)), weight)
}

impl Inspection<'_> {
    pub fn report(&self, report: &mut Report) {
        let reached = self.exits_reached(&Gates::all_open(self.venue), f32::MAX);
        for (number, (exit, given)) in self.venue.exits.iter().zip(&self.building.exits).enumerate() {
            let cause = format!("nobody can get to exit `{}`", exit.id);
            let unreached = given.area.shape.place.fault(cause, "open a way to it, move it, or remove it");
            let is_unreached = !reached[number] && self.users_of(number).next().is_some();
            let fault = is_unreached.then(|| unreached.of_kind(ProblemKind::NoWayOut));
            let fault = fault
                .or_else(|| self.under_a_crowd(number, exit, given))
                .or_else(|| self.no_doorway(number, exit, given));
            fault.into_iter().for_each(|fault| report.warning(fault));
        }
        let narrowest =
            self.roster.cohorts.iter().map(|cohort| 2.0 * cohort.crowd.radius.low as f32).fold(1.0, f32::min);
        for (index, floor) in (0..).zip(&self.building.floors).filter(|(_, floor)| floor.stand.is_none()) {
            if let Some((width, length, point)) = slot(self.venue.surface(index), narrowest) {
                let at = self.venue.describe(index, point);
                let cause =
                    format!("people can squeeze through a slot {width:.2} m wide and {length:.1} m long at {at}");
                report.warning(floor.walkable.place.misshapen(cause, "close it, unless it is meant to be a way"));
            }
        }
    }

    fn users_of(&self, exit: usize) -> impl Iterator<Item = &Cohort> + Clone {
        let uses_it = move |cohort: &&Cohort| matches!(&cohort.crowd.goal, Goal::Exits(exits) if exits.contains(&exit));
        self.roster.cohorts.iter().filter(uses_it).filter(|cohort| cohort.crowd.count() > 0)
    }

    /// For each exit, whether anybody has a way to it from their start that no toll above `most` bars.
    pub fn exits_reached(&self, gates: &Gates, most: f32) -> Vec<bool> {
        let mut is_reached = vec![self.venue.exits.len() == 1; self.venue.exits.len()];
        let class_of = |cohort: &Cohort| RouteClass::new(cohort.crowd.radius.low as f32, &cohort.crowd);
        let mut classes: Vec<RouteClass> = Vec::new();
        for class in self.roster.cohorts.iter().map(class_of) {
            if classes.contains(&class) || !is_reached.contains(&false) {
                continue;
            }
            classes.push(class);
            let passage = class.passage(self.venue, gates);
            let places =
                self.roster.cohorts.iter().filter(|cohort| class_of(cohort) == class).flat_map(|it| sample(it).0);
            let starts = places.filter_map(|(surface, point)| self.graph.locate(passage, surface, point, |_| true));
            let reached = self.graph.exits_reached(starts, (class, passage), most);
            is_reached.iter_mut().zip(reached).for_each(|(any, own)| *any |= own);
        }
        is_reached
    }

    /// How many who may use an exit start where `holds` says.
    fn people(&self, exit: usize, holds: impl Fn(u32, Vec2) -> bool) -> f64 {
        let of_crowd = |cohort: &Cohort| {
            let (places, weight) = sample(cohort);
            places.filter(|(surface, point)| holds(*surface, *point)).count() as f64 * weight
        };
        self.users_of(exit).filter(|cohort| cohort.crowd.via.is_empty()).map(of_crowd).sum()
    }

    fn under_a_crowd(&self, number: usize, exit: &Exit, given: &content::Exit) -> Option<Fault> {
        /// Of all who may use it. A crowd that is drawn right up to a wall has a few on any exit there.
        const TELLING: f64 = 0.05;
        let on_it = self.people(number, |surface, point| surface == exit.surface && exit.region.contains(point));
        let cause =
            format!("exit `{}` lies under a crowd, so about {on_it:.0} people are out as soon as they start", exit.id);
        let is_telling = on_it > 0.0 && on_it >= TELLING * self.people(number, |_, _| true);
        is_telling.then(|| given.area.shape.place.misshapen(cause, "move the exit, or draw the crowd round it"))
    }

    /// A shape in the midst of a room, or one against a wall that people would queue at.
    fn no_doorway(&self, number: usize, exit: &Exit, given: &content::Exit) -> Option<Fault> {
        /// People for each metre of the exits, above which they queue for a quarter of a minute.
        const A_QUEUE: f64 = 20.0;
        let (venue, place) = (self.venue, &given.area.shape.place);
        let room = venue.room_at(exit.surface, exit.aim(exit.region.low)).filter(|_| exit.is_plain_shape(given))?;
        let outlook = venue.outlook(exit);
        let inside =
            self.people(number, |surface, point| surface == exit.surface && venue.rooms[room].region.contains(point));
        if !outlook.is_on_a_wall {
            let at = venue.describe(exit.surface, exit.region.low.midpoint(exit.region.high));
            let cause = format!("exit `{}` lies inside a room, clear of every wall, so people vanish at {at}", exit.id);
            let remedy = "give it an `edge` in a wall in place of its `shape`, or say assembly_point = true";
            return (inside > 0.0).then(|| place.misshapen(cause, remedy));
        }
        // One that fills the end of a passage is entered from the front alone, as the passage is.
        let is_entered_from_the_sides = outlook.open > 1.15 * outlook.width;
        let is_beside = |other: &&Exit| {
            other.surface == exit.surface && venue.room_at(other.surface, other.aim(other.region.low)) == Some(room)
        };
        let ways_out: f32 = venue
            .exits
            .iter()
            .filter(is_beside)
            .map(|other| venue.outlook(other))
            .map(|own| own.width.max(own.extent))
            .sum();
        let openings = venue.openings.iter().filter(|opening| opening.rooms.contains(&Some(room as u32)));
        let ends = venue.surfaces.iter().flat_map(|surface| &surface.flight).flat_map(|flight| flight.ends);
        let ends = ends.filter(|end| end.floor == exit.surface).map(|end| end.edge);
        let ends = ends.filter(|edge| venue.rooms[room].region.contains(edge.at(0.5) - edge.left() * 0.1));
        let ways_in: f32 = openings.map(|opening| opening.edge).chain(ends).map(Segment::length).sum();
        let people = if ways_in > ways_out { self.people(number, |_, _| true) } else { inside };
        let cause = format!(
            "exit `{}` is a shape against a wall, which people enter from three sides, so it passes far more than a doorway of {:.2} m",
            exit.id, outlook.width
        );
        let remedy = "the time would be too short: give it an `edge` in that wall in place of its `shape`";
        (is_entered_from_the_sides && people > A_QUEUE * f64::from(ways_out)).then(|| place.misshapen(cause, remedy))
    }
}

/// The width, the length and the middle of the longest passage that a body fits through, but that nobody would build.
fn slot(floor: &Surface, narrowest_body: f32) -> Option<(f32, f32, Vec2)> {
    /// In metres.
    const WIDEST: f32 = 0.495;
    const SHORTEST: f32 = 1.5;
    const STEP: f32 = 0.1;
    const MOST_STEPS: usize = 1000;
    let slits = find_slits(floor, WIDEST);
    let of_slit = |across: Segment| {
        // To where it opens out. A dead end is no way.
        let reach = |direction: Vec2| {
            let points = (1..MOST_STEPS).map(|step| across.at(0.5) + direction * STEP * step as f32);
            let is_narrow = |point: &Vec2| (0.45 * narrowest_body..WIDEST / 2.0).contains(&floor.clearance(*point));
            let (steps, end) = points.enumerate().find(|(_, point)| !is_narrow(point))?;
            (floor.clearance(end) >= WIDEST / 2.0).then_some(STEP * steps as f32)
        };
        let [on, back] = [reach(across.left())?, reach(-across.left())?];
        Some((on + back, across.at(0.5) + across.left() * (on - back) / 2.0)).filter(|(length, _)| *length >= SHORTEST)
    };
    let passable =
        slits.all.iter().filter(|slit| slit.kind >= narrowest_body && floor.region.contains(slit.segment.at(0.5)));
    let slots = passable.filter_map(|slit| of_slit(slit.segment).map(|(length, middle)| (slit.kind, length, middle)));
    slots.max_by(|a, b| a.1.total_cmp(&b.1))
}
