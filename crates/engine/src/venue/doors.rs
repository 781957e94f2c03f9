//! Every line across which people may be stopped: doors, the doorways of exits, and the ways on to stairs.

use bevy::math::DVec2;

use super::floor::DRAWING_ERROR;
use super::gaps::are_one_opening;
use super::{Flight, Line};
use crate::geometry::Segment;
use crate::level::content::{self, Building, Control, ExitForm, StairKind};
use crate::level::{Place, ProblemKind, Report};

/// Forwards is to the right of its edge.
pub struct Door {
    pub line: Line,
    pub control: Control,
    pub role: DoorRole,
    pub way_out: Option<WayOut>,
    /// Of a door between a protected room and another, whether forwards is out of the protected one.
    pub(crate) leaves_protection: Option<bool>,
    /// It is the way on to a stair or an escalator.
    pub(crate) leads_to_steps: bool,
    pub(super) drawn_width: f32,
    pub is_in_a_wall: bool,
    pub(super) place: Place,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum DoorRole {
    /// A `[[door]]`. Only these are counted.
    Door,
    /// That of an exit, whose id it has.
    Doorway,
    /// One end of a stair, whose id it has. It has no leaf, and stops only those who would get on, which is forwards.
    StairEntry,
    /// A gap in a wall, while design flows hold it to a rate.
    Gap,
}

/// Whoever passes a door in this direction has left by this exit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WayOut {
    pub exit: u32,
    pub is_forward: bool,
}

impl DoorRole {
    /// What a message calls one.
    pub fn noun(self) -> &'static str {
        match self {
            Self::Door => "door",
            Self::Doorway => "exit",
            Self::StairEntry => "stair",
            Self::Gap => "opening",
        }
    }
}

impl Door {
    fn new(line: Line, control: Control, role: DoorRole, place: Place) -> Self {
        Self {
            drawn_width: line.edge.length(),
            line,
            control,
            role,
            way_out: None,
            leaves_protection: None,
            leads_to_steps: false,
            is_in_a_wall: true,
            place,
        }
    }

    pub(super) fn in_gap(exit: &str, surface: u32, edge: Segment) -> Self {
        Self::new(Line { id: exit.to_owned(), surface, edge }, Control::default(), DoorRole::Doorway, Place::WholeFile)
    }

    /// Its edge, turned so that the outside of any exit that it leads to is on the right.
    pub fn outwards(&self) -> Segment {
        if self.way_out.is_some_and(|way| !way.is_forward) { self.line.edge.reversed() } else { self.line.edge }
    }

    /// Whether its timetable and its list of crowds apply to those who pass it this way.
    #[inline]
    pub(crate) fn governs(&self, is_forward: bool) -> bool {
        is_forward || self.role != DoorRole::StairEntry
    }

    /// Whether somebody with this [`access`](content::Crowd::access) may ever pass it this way.
    #[inline]
    pub(crate) fn admits(&self, access: u32, is_forward: bool) -> bool {
        let is_listed = |only: &[usize]| access.checked_sub(1).is_some_and(|crowd| only.contains(&(crowd as usize)));
        !self.governs(is_forward)
            || (is_forward || !self.control.is_one_way) && self.control.only.as_deref().is_none_or(is_listed)
    }
}

/// The level's doors, in order, and then all others. Which side of an exit's doorway is out has yet to be found.
pub(super) fn all(building: &Building, flights: &[Flight], origin: DVec2, report: &mut Report) -> Vec<Door> {
    let door = |given: &content::Door, role| {
        let door = Door::new(Line::new(&given.line, origin), given.control.clone(), role, given.line.place.clone());
        Door { drawn_width: given.drawn_width as f32, ..door }
    };
    let mut doors: Vec<Door> = building.doors.iter().map(|given| door(given, DoorRole::Door)).collect();
    for (number, exit) in (0..).zip(&building.exits) {
        let place = &exit.area.shape.place;
        let own: Vec<usize> = match &exit.form {
            ExitForm::Doors(ids) => (0..building.doors.len()).filter(|at| ids.contains(&doors[*at].line.id)).collect(),
            ExitForm::Doorway(given) => vec![add_doorway(door(given, DoorRole::Doorway), &mut doors, report)],
            ExitForm::Shape | ExitForm::AssemblyPoint => continue,
        };
        if building.floors.get(exit.area.surface).is_none_or(|floor| floor.stand.is_some()) {
            let cause = format!("exit `{}` is a doorway on a stair or a stand", exit.area.id);
            report.error(place.misshapen(cause, "put it on a floor, or give it a `shape`"));
        }
        let way_out = WayOut { exit: number, is_forward: true };
        for other in own.into_iter().filter_map(|own| doors[own].way_out.replace(way_out)) {
            let other = &building.exits[other.exit as usize].area.id;
            let cause = format!("exits `{other}` and `{}` have the same doorway", exit.area.id);
            report.error(place.fault(cause, "remove one of them").of_kind(ProblemKind::Conflict));
        }
    }
    for (stair, flight) in building.stairs.iter().zip(flights) {
        let leads_to_steps = stair.kind == StairKind::Stair;
        let is_guarded = building.flows.is_some() || leads_to_steps && building.has_step_free;
        for (control, end) in
            stair.entries.iter().zip(flight.ends).filter(|(control, _)| **control != Control::default() || is_guarded)
        {
            let line = Line { id: stair.id.clone(), surface: end.floor, edge: end.edge.reversed() };
            doors.push(Door {
                leads_to_steps,
                ..Door::new(line, control.clone(), DoorRole::StairEntry, stair.place.clone())
            });
        }
    }
    doors
}

/// Gives its index. One that is drawn on a door is that door, and the narrower of the two is the opening.
fn add_doorway(doorway: Door, doors: &mut Vec<Door>, report: &mut Report) -> usize {
    /// Through any ordinary wall, in metres.
    const DEPTH: f32 = 0.5;
    let Line { surface, edge, .. } = doorway.line;
    let is_same = |door: &Door| door.line.surface == surface && are_one_opening(door.line.edge, edge, DEPTH);
    let Some(index) = doors.iter().position(is_same) else {
        doors.push(doorway);
        return doors.len() - 1;
    };
    let door = &mut doors[index];
    let widths = [edge, door.line.edge].map(Segment::length);
    if door.role == DoorRole::Door && (widths[0] - widths[1]).abs() > DRAWING_ERROR {
        let ([own, other], id) = (widths, &door.line.id);
        let cause = format!(
            "exit `{}` is {own:.2} m wide and lies on door `{id}`, which is {other:.2} m, so the narrower counts",
            doorway.line.id
        );
        report.warning(
            doorway
                .place
                .misshapen(cause, format!("remove that door, or give the exit door = \"{id}\" in place of `edge`")),
        );
    }
    if edge.length() < door.line.edge.length() {
        let [from, to] = [edge.from, edge.to].map(|end| door.line.edge.share_of(end).clamp(0.0, 1.0));
        door.line.edge = Segment::new(door.line.edge.at(from.min(to)), door.line.edge.at(from.max(to)));
    }
    if doorway.control.is_one_way && !door.control.is_one_way {
        door.control.is_one_way = true;
        if door.line.edge.along().dot(edge.along()) < 0.0 {
            door.line.edge = door.line.edge.reversed();
        }
    }
    index
}
