//! Where a crowd goes, and what sways its choice of exit.

use super::Crowd;
use crate::elements::Builder;
use crate::level::content::{self, ExitBias, Goal};
use crate::level::{ProblemKind, choices};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Aim {
    Exit,
    Wander,
}

choices!(Aim { "exit" => Aim::Exit, "wander" => Aim::Wander });

impl Crowd {
    pub(super) fn goal(&mut self, level: &mut Builder) -> Goal {
        let (is_assigned, exits) = (level.has("exit"), level.names.of("exit").len());
        if let Some(trains) = self.boards.take() {
            if is_assigned || self.goal == Aim::Wander {
                level.refuse("boards", "the crowd also has `exit` or `goal`", "give one of the three");
            }
            // The trains' exits come after the level's own.
            return Goal::Exits(trains.0.into_iter().map(|train| exits + train).collect());
        }
        if self.goal == Aim::Wander {
            if is_assigned {
                level.refuse("exit", "a crowd that wanders takes no exit", "remove `exit` or `goal`");
            }
            return Goal::Wander;
        }
        // A misspelt `wander` is one mistake, not two.
        if !is_assigned && exits == 0 && (level.table.is_sound() || !level.has("goal")) {
            let remedy = "add an [[exit]], or give it goal = \"wander\"";
            let fault = level.table.place.fault("the level has no exit to leave by", remedy);
            level.table.fail("exit", fault.of_kind(ProblemKind::NoWayOut));
        }
        let mut own: Vec<usize> = self.exit.take().map_or_else(|| (0..exits).collect(), |assigned| assigned.0);
        let (crowd, ids) = (place_in_file(level), level.names.of("exit"));
        let is_barred = |exit: &&content::Exit| exit.control.only.as_ref().is_some_and(|only| !only.contains(&crowd));
        let barred: Vec<&String> = level.earlier.exits.iter().filter(is_barred).map(|exit| &exit.area.id).collect();
        let left_out = own.extract_if(.., |exit| barred.contains(&&ids[*exit])).last();
        if let Some(exit) = left_out.filter(|_| is_assigned || own.is_empty()) {
            let cause = format!("exit `{}` is only for other crowds", ids[exit]);
            level.refuse("exit", cause, "add this crowd to that exit's `only`, or give it another exit");
        }
        Goal::Exits(own)
    }

    pub(super) fn exit_bias(&mut self, goal: &Goal, level: &mut Builder) -> Option<ExitBias> {
        if level.has("familiarity") && !level.has("familiar") {
            level.refuse("familiarity", "no exit is familiar", "name some with `familiar`, or remove `familiarity`");
        }
        // Wanderers have no exit to choose.
        let Goal::Exits(exits) = goal else { return None };
        let familiar = self.familiar.take().map(|exits| exits.0).unwrap_or_default();
        if let Some(barred) = familiar.iter().find(|exit| !exits.contains(exit)) {
            let cause = format!("the crowd may not use exit `{}`", level.names.of("exit")[*barred]);
            level.refuse("familiar", cause, "add it to `exit`, or take it out of `familiar`");
        }
        let familiarity = if familiar.is_empty() { 0.0 } else { self.familiarity as f32 };
        let (herding, indecision) = (self.herding as f32, self.indecision as f32);
        (familiarity + herding + indecision > 0.0).then_some(ExitBias { familiar, familiarity, herding, indecision })
    }
}

pub(super) fn place_in_file(level: &Builder) -> usize {
    level.names.of("crowd").iter().position(|id| *id == level.id).unwrap_or_default()
}

/// Crowds that may pass the same doors, stairs and lifts get the same number, and so share their routes.
pub(super) fn access(level: &Builder) -> u32 {
    let doors = level.earlier.doors.iter().map(|door| &door.control);
    let controls = doors.chain(level.earlier.stairs.iter().flat_map(|stair| &stair.entries));
    let of_lifts = level.earlier.lifts.iter().map(|lift| &lift.service.only);
    let lists: Vec<&[usize]> =
        controls.map(|control| &control.only).chain(of_lifts).filter_map(Option::as_deref).collect();
    let own = if lists.is_empty() { 0 } else { place_in_file(level) };
    let is_alike = |other: &usize| lists.iter().all(|only| only.contains(other) == only.contains(&own));
    let first_alike = (0..=own).find(is_alike).filter(|_| lists.iter().any(|only| only.contains(&own)));
    first_alike.map_or(0, |first| first as u32 + 1)
}
