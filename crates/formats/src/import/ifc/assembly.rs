//! Puts a building together from what has been found in a model, and says what does not fit.

use geo::{BooleanOps, Intersects, MultiPolygon};
use throng_engine::level::ProblemKind;
use throng_engine::text::counted;

use super::class::Class;
use super::flights::{self, Slope};
use super::guard::Progress;
use super::levels::{self, Level};
use super::lifts::{self, Shaft};
use super::parts::{Contents, Part};
use super::plan::{Found, Plan};
use super::ways_out::Ground;
use super::{doorways, solids, treads};
use crate::import::areas::{self, grown, holds};
use crate::import::building::{Building, Correction, FlightKind, OpeningKind};
use crate::import::doubts::{
    FOR_VEHICLES, LOOSE_END, NO_DOOR, NO_FLOOR, NO_TREADS, OFF_THE_GROUND, OUTER_STAIR, REVOLVING, SECOND_WALL,
};
use crate::import::limits::{MOST_LEVELS, TRIM};
use crate::import::paths::{Side, middle};
use crate::import::{Notes, Refusal};

pub(super) struct Assembly<'a> {
    pub found: Found<'a>,
    pub levels: Vec<Level<'a>>,
    /// Each of these two by level.
    pub plans: Vec<Plan>,
    pub openings: Vec<Vec<(Side, OpeningKind)>>,
    pub shafts: Vec<Shaft>,
    pub notes: &'a mut Notes,
}

pub(super) fn building<'a>(
    contents: &'a Contents,
    corrections: &[Correction],
    notes: &'a mut Notes,
    progress: Progress,
) -> Result<Building, Refusal> {
    progress("finding its floors and stairs".to_owned())?;
    let (mut levels, stairs) = (levels::find(contents), treads::find(contents));
    if levels.len() + stairs.landings.len() > MOST_LEVELS {
        let cause = format!("it has more than the limit of {MOST_LEVELS} floors and landings");
        return Err(Refusal::new(cause, TRIM).of_kind(ProblemKind::TooLarge));
    }
    let mut slopes = flights::find(contents, &stairs, &mut levels);
    let is_understood = |part: &Part| {
        let mut treads = stairs.treads.iter().chain(&stairs.landings).map(|tread| tread.part);
        slopes.iter().map(|slope| slope.part).chain(&mut treads).any(|other| other.number == part.number)
    };
    let unknown =
        contents.all(Class::Stair).filter(|part| part.mesh.high.z - part.mesh.low.z > 0.5 && !is_understood(part));
    unknown.for_each(|part| {
        notes.find(&NO_TREADS, part.mesh.low.midpoint(part.mesh.high).with_z(part.mesh.low.z), part.title())
    });
    // A step or two within one floor is part of that floor.
    for slope in
        slopes.extract_if(.., |slope| slope.kind != FlightKind::Walkway && slope.ends[0].level == slope.ends[1].level)
    {
        let Some(level) = slope.ends[0].level.map(|level| &mut levels[level]) else { continue };
        level.ground = level.ground.union(&slope.footprint());
    }
    let found = Found { contents, stairs, slopes, doorways: doorways::find(contents, &levels) };
    let plan = |(index, level): (usize, &Level)| {
        progress(format!("its floor at {:.2} m", level.elevation))?;
        Ok(Plan::new(index, level, &found))
    };
    let plans = levels.iter().enumerate().map(plan).collect::<Result<_, Refusal>>()?;
    progress("joining its floors".to_owned())?;
    let (shafts, openings) = (lifts::find(&found), vec![Vec::new(); levels.len()]);
    let mut assembly = Assembly { found, levels, plans, openings, shafts, notes };
    let ground = assembly.sort_openings(corrections);
    assembly.leave_out_the_outdoors();
    assembly.end_loose_flights(&ground);
    assembly.finish()
}

impl<'a> Assembly<'a> {
    /// Into doors, exits and windows.
    fn sort_openings(&mut self, corrections: &[Correction]) -> Ground<'a> {
        let Self { found, levels, plans, notes, .. } = self;
        let outside = |doorway: &doorways::Doorway| {
            Some((levels[doorway.level?].elevation, plans[doorway.level?].outside_of(doorway)?))
        };
        let ground = Ground::new(found.contents, found.doorways.iter().filter_map(outside).map(|(height, _)| height));
        for (number, doorway) in found.doorways.iter().enumerate() {
            let (edge, at) = (doorway.edge(), middle(doorway.edge()));
            let Some(level) = doorway.level else {
                let shown_on = levels.iter().enumerate().filter(|(_, level)| {
                    !level.is_landing && solids::is_in_the_way(doorway.part, level.elevation) && level.is_near(at, 0.5)
                });
                for (index, level) in shown_on {
                    let kind = Correction::of(corrections, level.elevation, edge).unwrap_or(OpeningKind::Window);
                    self.openings[index].push((edge, kind));
                }
                if doorway.part.class == Class::Door {
                    let place = at.extend(doorway.part.mesh.low.z);
                    notes.find(&NO_FLOOR, place, doorway.part.title());
                }
                continue;
            };
            if doorway.part.class == Class::LiftDoor || self.shafts.iter().any(|shaft| shaft.doors.contains(&number)) {
                continue;
            }
            let (elevation, title) = (levels[level].elevation, doorway.part.title());
            let kind = Correction::of(corrections, elevation, edge).unwrap_or_else(|| match outside(doorway) {
                _ if doorway.is_for_vehicles() => {
                    notes.find(&FOR_VEHICLES, at.extend(elevation), title.clone());
                    OpeningKind::Window
                }
                Some((height, point)) if ground.is_near(point, height) => OpeningKind::Exit,
                Some((_, point)) if !holds(&plans[level].ground, point) => {
                    notes.find(&OFF_THE_GROUND, at.extend(elevation), title.clone());
                    OpeningKind::Window
                }
                _ if plans[level].has_room_at(doorway, &found.slopes) => OpeningKind::Door,
                _ => {
                    notes.find(&NO_FLOOR, at.extend(elevation), title.clone());
                    OpeningKind::Window
                }
            });
            let doubts = [
                (&REVOLVING, !doorway.is_a_gap() && doorway.revolves()),
                (&NO_DOOR, doorway.is_a_gap() && kind == OpeningKind::Exit),
                (&SECOND_WALL, plans[level].walled_up.contains(&number)),
            ];
            for (doubt, _) in doubts.into_iter().filter(|(_, holds)| *holds && kind != OpeningKind::Window) {
                notes.find(doubt, at.extend(elevation), title.clone());
            }
            self.openings[level].push((edge, kind));
        }
        ground
    }

    /// That which lies behind an exit, since people are out by then, and that which nothing leads to.
    fn leave_out_the_outdoors(&mut self) {
        for (index, plan) in self.plans.iter_mut().enumerate().filter(|(index, _)| !self.levels[*index].is_landing) {
            let near = |wanted| -> MultiPolygon {
                let edges = self.openings[index].iter().filter(|(_, kind)| *kind == wanted);
                edges.flat_map(|(edge, _)| areas::band(edge, 1.2)).collect()
            };
            let (exits, mut ways_in) = (near(OpeningKind::Exit), near(OpeningKind::Door));
            let ends = self.found.slopes.iter().flat_map(|slope| slope.ends).filter(|end| end.level == Some(index));
            ways_in.0.extend(ends.map(|end| end.apron(end.gap + 0.3)));
            plan.leave_out(|piece| exits.intersects(piece) || !ways_in.intersects(piece));
        }
    }

    /// Gives a way out to each that ends on the ground outside, and drops the others.
    fn end_loose_flights(&mut self, ground: &Ground) {
        /// Of the ground that is laid there, in metres.
        const DEPTH: f64 = 1.0;
        let mut slopes = std::mem::take(&mut self.found.slopes);
        for end in slopes.iter_mut().flat_map(|slope| &mut slope.ends) {
            let has_ground = |level: &usize| self.plans[*level].ground.intersects(&grown(&end.apron(0.2), -0.03));
            end.level = end.level.filter(has_ground);
        }
        self.keep_those_of_the_building(&mut slopes);
        for slope in &mut slopes {
            for end in slope.ends.iter_mut().filter(|end| end.level.is_none()) {
                if !ground.is_under(end, &self.found) {
                    self.notes.find(&LOOSE_END, middle(end.edge).extend(end.height), slope.part.title());
                    continue;
                }
                let pad = MultiPolygon::from(end.apron(DEPTH));
                end.level = Some(self.levels.len());
                self.notes.find(&OUTER_STAIR, middle(end.edge).extend(end.height), slope.part.title());
                self.levels.push(Level::landing(end.height, pad.clone()));
                self.openings.push(vec![(end.edge.map(|corner| corner + end.out * DEPTH), OpeningKind::Exit)]);
                self.plans.push(Plan::bare(pad));
            }
        }
        let rises = |slope: &Slope| match slope.ends.map(|end| Some(self.levels[end.level?].elevation)) {
            [Some(lower), Some(upper)] => upper > lower + 0.01 || slope.kind == FlightKind::Walkway && upper >= lower,
            _ => false,
        };
        self.found.slopes = slopes.into_iter().filter(rises).collect();
    }

    /// Steps in the garden, or up to the porch, are joined to no floor that has a door or a room.
    fn keep_those_of_the_building(&mut self, slopes: &mut Vec<Slope>) {
        let is_lived_on = |(level, openings): (&Level, &Vec<(Side, OpeningKind)>)| {
            !level.spaces.is_empty() || openings.iter().any(|(_, kind)| *kind != OpeningKind::Window)
        };
        let mut is_reached: Vec<bool> = self.levels.iter().zip(&self.openings).map(is_lived_on).collect();
        if !is_reached.contains(&true) {
            is_reached = self.levels.iter().map(|level| !level.is_landing).collect();
        }
        let mut outside = std::mem::take(slopes);
        let levels_of = |slope: &Slope| slope.ends.into_iter().filter_map(|end| end.level);
        while let Some(next) = outside.iter().position(|slope| levels_of(slope).any(|level| is_reached[level])) {
            levels_of(&outside[next]).for_each(|level| is_reached[level] = true);
            slopes.push(outside.remove(next));
        }
        slopes.sort_by(|a, b| a.ends[0].height.total_cmp(&b.ends[0].height));
        if !outside.is_empty() {
            self.notes.skipped.push(format!("{} outside the building", counted(outside.len(), "flight")));
        }
    }
}
