//! Who is in a run after an edit: all who were before, and then the newcomers.
//!
//! Cohorts keep their index and their ids, even that of a crowd that was removed. A crowd that grows gets another.

use std::ops::Range;

use crate::crowd::Roster;
use crate::crowd::entering::cohort::Cohort;
use crate::crowd::entering::placer::Placer;
use crate::level::content::{Crowd, Goal, Seating, Start};
use crate::level::{AT_ONCE, Duty, Place, ProblemKind, Report};
use crate::tick::Clock;
use crate::venue::Venue;

pub(crate) struct RevisedRoster {
    pub cohorts: Vec<Cohort>,
    /// One for each cohort that was there before.
    earlier: Vec<Earlier>,
    /// Of the roster that it was drawn up from.
    first_free_id: u32,
}

struct Earlier {
    ids: Range<u32>,
    /// How many of them the level still has. Any more who have entered stay.
    wanted: u32,
    /// Some may still enter, so they need places.
    is_entering: bool,
}

/// The start of those of a crowd who have these numbers in it.
fn part(start: &Start, numbers: Range<u32>) -> Start {
    let count = numbers.len() as u32;
    match start.clone() {
        Start::Spread { shape, count_place, .. } => Start::Spread { shape, count, count_place },
        Start::Seated(seating) => Start::Seated(Seating { count, ..seating }),
        Start::Given(positions) => {
            // Those past the end of a list that has shrunk are inside already, so any position will do.
            let position = |number: u32| positions.get(number as usize).or(positions.last()).cloned();
            Start::Given(numbers.filter_map(position).collect())
        }
    }
}

/// A crowd that the level no longer has makes for those of its exits that are left, or else for any.
fn orphaned(crowd: &Crowd, venue: &Venue, exits: &[&str]) -> Crowd {
    let goal = match &crowd.goal {
        Goal::Exits(own) if !exits.is_empty() => {
            let is_own = |index: &usize| own.iter().any(|exit| venue.exits[*exit].id == exits[*index]);
            let left: Vec<usize> = (0..exits.len()).filter(is_own).collect();
            Goal::Exits(if left.is_empty() { (0..exits.len()).collect() } else { left })
        }
        _ => Goal::Wander,
    };
    Crowd {
        goal,
        exit_bias: None,
        via: Vec::new(),
        surface: 0,
        access: 0,
        place_in_file: None,
        duty: Duty::default(),
        ..crowd.clone()
    }
}

impl RevisedRoster {
    /// `venue` is the roster's. `crowds` and the ids of `exits` are those of the changed level.
    pub fn new(roster: &Roster, venue: &Venue, crowds: &[Crowd], exits: &[&str], report: &mut Report) -> Self {
        let mut revised = Self { cohorts: Vec::new(), earlier: Vec::new(), first_free_id: roster.first_free_id() };
        let mut numbered = vec![0; crowds.len()];
        for (cohort, entered) in roster.cohorts.iter().zip(&roster.entered) {
            let (old, count) = (&cohort.crowd, cohort.crowd.count());
            let (mut crowd, mut wanted) = (orphaned(old, venue, exits), 0);
            if let Some((new, first)) = crowds.iter().zip(&mut numbered).find(|(new, _)| new.id == old.id) {
                wanted = new.count().saturating_sub(*first).min(count);
                crowd = Crowd { start: old.start.clone(), rate: old.rate, groups: old.groups.clone(), ..new.clone() };
                crowd.speeds = new.speeds_from(*first);
                crowd.timetable.skipped = *first;
                if *entered < wanted && !matches!(new.start, Start::Seated(_)) {
                    (crowd.start, crowd.rate) = (part(&new.start, *first..*first + count), new.rate.or(Some(AT_ONCE)));
                } else {
                    wanted = wanted.min(*entered);
                }
                *first += wanted.max(*entered);
            }
            if *entered > wanted {
                let cause =
                    format!("crowd `{}` has {} more people in the run than in the level", old.id, entered - wanted);
                report.warning(
                    Place::WholeFile
                        .fault(cause, "nobody vanishes in mid-run: start again to be without them")
                        .of_kind(ProblemKind::Conflict),
                );
            }
            revised.earlier.push(Earlier { ids: cohort.ids(), wanted, is_entering: *entered < wanted });
            revised.cohorts.push(Cohort { crowd, ..cohort.clone() });
        }
        for (crowd, first) in crowds.iter().zip(numbered) {
            if crowd.count() > first || !revised.cohorts.iter().any(|cohort| cohort.crowd.id == crowd.id) {
                let start = part(&crowd.start, first..crowd.count());
                let mut crowd = Crowd { start, speeds: crowd.speeds_from(first), ..crowd.clone() };
                crowd.timetable.skipped = first;
                revised.cohorts.push(Cohort::unplaced(crowd, 0, Vec::new()));
            }
        }
        revised
    }

    /// One for each cohort.
    pub fn crowds(&self) -> Vec<Crowd> {
        self.cohorts.iter().map(|cohort| cohort.crowd.clone()).collect()
    }

    pub fn newcomers(&self) -> &[Cohort] {
        &self.cohorts[self.earlier.len()..]
    }

    pub fn has_newcomers(&self) -> bool {
        !self.newcomers().is_empty()
    }

    /// Newcomers must have a way out. Those who were in the level before may be walled in.
    pub fn place(&mut self, placer: &Placer, report: &mut Report) {
        let (known, new) = self.cohorts.split_at_mut(self.earlier.len());
        let crowds: Vec<Crowd> = new.iter().map(|cohort| cohort.crowd.clone()).collect();
        new.clone_from_slice(&placer.place_from(self.first_free_id, &crowds, report));
        let lenient = Placer { fields: &[], ..*placer };
        for (cohort, _) in known.iter_mut().zip(&self.earlier).filter(|(_, earlier)| earlier.is_entering) {
            let placed = lenient.place_from(cohort.first_id, std::slice::from_ref(&cohort.crowd), report);
            cohort.places = placed.into_iter().flat_map(|placed| placed.places).collect();
        }
    }

    /// Whether it was drawn up from the people that `roster` has.
    pub fn follows(&self, roster: &Roster) -> bool {
        let mut then = self.earlier.iter().zip(&self.cohorts);
        self.earlier.len() == roster.cohorts.len()
            && (!self.has_newcomers() || self.first_free_id == roster.first_free_id())
            && roster.cohorts.iter().zip(&roster.entered).zip(&mut then).all(|((now, entered), (earlier, then))| {
                now.ids() == earlier.ids
                    && now.crowd.id == then.crowd.id
                    && (earlier.is_entering || *entered >= earlier.wanted)
            })
    }

    /// The roster from now on. The newcomers have yet to enter.
    pub(super) fn roster(&self, before: &Roster, clock: Clock) -> Roster {
        let mut cohorts = self.cohorts.clone();
        for (index, (cohort, earlier)) in cohorts.iter_mut().zip(&self.earlier).enumerate() {
            let (old, entered) = (&before.cohorts[index], before.entered[index]);
            cohort.crowd.groups.clone_from(&old.crowd.groups);
            if earlier.wanted.max(entered) < cohort.crowd.count() {
                cohort.crowd.start = part(&cohort.crowd.start, 0..earlier.wanted.max(entered));
            }
            cohort.begins_at = old.begins_at;
            if cohort.crowd.timetable.has_times() {
                cohort.begins_at = 0.0;
            } else if (cohort.crowd.rate, &cohort.crowd.timetable) != (old.crowd.rate, &old.crowd.timetable) {
                cohort.begins_at += clock.time() - cohort.due_at(entered);
            }
        }
        for index in self.earlier.len()..cohorts.len() {
            if cohorts[index].crowd.timetable.has_times() {
                continue;
            }
            let same_crowd = cohorts[..index].iter().filter(|other| other.crowd.id == cohorts[index].crowd.id);
            cohorts[index].begins_at =
                same_crowd.map(|other| other.due_at(other.crowd.count())).fold(clock.time(), f64::max);
        }
        before.with_cohorts(cohorts)
    }
}
