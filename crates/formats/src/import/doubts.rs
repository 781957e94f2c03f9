//! Each kind of thing that an import skips or guesses at a place, and what the user can do about it.

use bevy::math::DVec3;

#[derive(Debug, PartialEq)]
pub struct Doubt {
    /// What one is called on the plan.
    pub label: &'static str,
    /// It is followed by the things themselves.
    pub cause: &'static str,
    pub remedy: &'static str,
}

/// One such thing.
#[derive(Clone, Debug)]
pub struct Finding {
    pub doubt: &'static Doubt,
    /// In metres.
    pub place: DVec3,
    /// "door #12 `Entrance`".
    pub what: String,
}

const fn doubt(label: &'static str, cause: &'static str, remedy: &'static str) -> Doubt {
    Doubt { label, cause, remedy }
}

pub(super) static NO_WAY_OUT: Doubt = doubt(
    "No way out",
    "no door or stair leads out of these rooms, so nobody is put there and the time leaves them out",
    "add the door or the stair that is missing, and remove the room's `use = \"none\"`",
);
pub(super) static CUT_OFF: Doubt = doubt(
    "Cut off",
    "made obstacles of parts of rooms that nobody can get into, as under a stair",
    "if people are there, delete the obstacle and widen the way to it",
);
pub(super) static SEALED: Doubt = doubt(
    "Sealed",
    "made obstacles of closed spaces with no way in",
    "for rooms, name their doors' layer with --doors, or delete the obstacle and add a [[door]]",
);
pub(super) static OPEN_FACADE: Doubt = doubt(
    "Open façade",
    "the outer wall is open where it has no door, so people can walk out there",
    "if that is a window, name its layer with --windows, or close it with a wall",
);
pub(super) static TAKEN_FOR_WINDOW: Doubt = doubt(
    "Window?",
    "symbols on the doors' layers that have glass or no leaf were taken for windows, and are solid",
    "for one that is a sliding door, add a [[door]] there",
);
pub(super) static NO_LEAF: Doubt = doubt(
    "Exit?",
    "made exits of symbols in the outer wall that have no leaf, and so may be windows",
    "remove the exit if that is a window",
);
pub(super) static GUESSED_CLIMB: Doubt = doubt(
    "Which way up?",
    "no `UP` says which end of these stairs is the foot, so that is a guess",
    "check each in 3D, and swap its edges if it is wrong",
);
pub(super) static LOOSE_END: Doubt = doubt(
    "Stair to no floor",
    "left out flights that end where there is no floor",
    "add the landing or the floor that is missing, and then a [[stair]]",
);
pub(super) static OUTER_STAIR: Doubt = doubt(
    "Ends outdoors",
    "these flights end in the open near the ground, where the model has no floor, and were given an exit there",
    "remove the exit if that is no way out",
);
pub(super) static NO_FLOOR: Doubt = doubt(
    "Door to nowhere",
    "left shut doors that have no floor at their height on one side, or no room to stand there, or are too low",
    "nothing, for a cupboard or a shaft; otherwise add the floor or the step that is missing, and a [[door]]",
);
pub(super) static OFF_THE_GROUND: Doubt = doubt(
    "Outer door",
    "left shut outer doors that are more than 1.5 m above or below the ground, with no floor outside",
    "where the site slopes up or down to one, add an [[exit]] there",
);
pub(super) static FOR_VEHICLES: Doubt = doubt(
    "Shutter",
    "left shut wide doors that roll up",
    "add an [[exit]] or a [[door]] for one that is open to people",
);
pub(super) static NO_DOOR: Doubt = doubt(
    "Open exit",
    "made exits of openings in the outer wall that have no door",
    "remove the exit if that is a window",
);
pub(super) static SECOND_WALL: Doubt = doubt(
    "Cuts a wall",
    "these doors also cut a second wall, which has no opening there",
    "remove the door if that wall really closes it",
);
pub(super) static NO_TREADS: Doubt = doubt(
    "Stair not understood",
    "left out stairs in which no flight was found",
    "draw each with the editor's Stair tool",
);
pub(super) static REVOLVING: Doubt = doubt(
    "Revolving door",
    "took revolving doors for plain openings, which pass more people",
    "give each a `max_flow`, or remove it: few codes count one as a way out",
);
pub(super) static NO_SLAB: Doubt = doubt(
    "No floor",
    "left out spaces that have no floor beneath them",
    "nothing, if they are voids, shafts or roofs; otherwise add their slabs to the model",
);
pub(super) static NO_STOPS: Doubt = doubt(
    "Lift",
    "left out lifts that have doors on fewer than two floors",
    "add a [[lift]] for one that people are to use",
);
