//! What can be built, but is most likely a slip in the drawing.

use super::floor::DRAWING_ERROR;
use super::rooms::beside;
use super::{Door, DoorRole, Venue};
use crate::geometry::Segment;
use crate::level::content::{Building, ExitForm, StairKind};
use crate::level::{Fault, Place, Report};

/// In metres: an opening that no adult passes, one that they squeeze through, and the widest that a door can be.
const TOO_NARROW: f32 = 0.395;
const A_SQUEEZE: f32 = 0.495;
const WIDEST_DOOR: f32 = 15.0;

impl Venue {
    pub(super) fn doubt(&self, building: &Building, report: &mut Report) {
        let doors =
            self.doors.iter().filter(|door| door.role != DoorRole::StairEntry && door.place != Place::WholeFile);
        let faults = doors.filter_map(|door| self.doubt_door(door));
        faults.chain(self.cracks(building)).chain(self.small_exits(building)).for_each(|fault| report.warning(fault));
        self.doubt_slopes(building, report);
    }

    fn doubt_door(&self, door: &Door) -> Option<Fault> {
        let (surface, edge, width) = (door.line.surface, door.line.edge, door.line.edge.length());
        let at = self.describe(surface, edge.at(0.5));
        let fault = |what: String, remedy: &str| {
            Some(door.place.misshapen(format!("{} `{}` {what}", door.role.noun(), door.line.id), remedy))
        };
        let is_on_floor = self.surface(surface).is_floor();
        let clear = if is_on_floor { self.clear_width(surface, edge) } else { width };
        let [first, last] = [0.1, 0.9].map(|share| beside(edge, share, |point| self.room_at(surface, point)));
        let has_two_rooms = |side: usize| first[side].zip(last[side]).is_some_and(|(one, other)| one != other);
        let in_metres = "give its width in metres";
        if !door.is_in_a_wall {
            fault(format!("is on no wall, so people walk round it at {at}"), "move it onto a wall, or across a passage")
        } else if door.way_out.is_none()
            && is_on_floor
            && self.has_floor_beside(surface, edge) != [true; 2]
            && clear > width / 2.0
        {
            let remedy = format!(
                "for a way out, add an [[exit]] with door = \"{}\"; or else draw the floor behind it",
                door.line.id
            );
            fault(format!("leads nowhere: it has no floor behind it at {at}"), &remedy)
        } else if clear < width - 0.5 {
            let what =
                format!("is {width:.2} m wide, which is wider than its wall at {at}: only {clear:.2} m of it is open");
            fault(what, "give its width in metres, and keep both its ends in the wall")
        } else if has_two_rooms(0) || has_two_rooms(1) {
            fault(
                format!("cuts the end off the wall between two rooms at {at}"),
                "narrow it, or move it along its wall",
            )
        } else if width > WIDEST_DOOR {
            fault(format!("is {width:.1} m wide at {at}"), in_metres)
        } else if width < TOO_NARROW {
            fault(format!("is only {width:.2} m wide at {at}, which no adult gets through"), in_metres)
        } else {
            None
        }
    }

    /// How much of a door's edge has floor at it.
    fn clear_width(&self, surface: u32, edge: Segment) -> f32 {
        let (samples, region) =
            ((edge.length() / DRAWING_ERROR).clamp(1.0, 2000.0) as u32, &self.surface(surface).region);
        let is_drawn_floor = |point| region.contains(point) && !self.is_on_porch(surface, point);
        let is_open = |sample: &u32| {
            let point = edge.at((*sample as f32 + 0.5) / samples as f32);
            [-1.0, 1.0].into_iter().any(|side| is_drawn_floor(point + edge.left() * side * 0.02))
        };
        edge.length() * (0..samples).filter(is_open).count() as f32 / samples as f32
    }

    /// Where two walls just fail to meet.
    fn cracks<'a>(&'a self, building: &'a Building) -> impl Iterator<Item = Fault> + 'a {
        let gaps = self.openings.iter().filter(|gap| self.is_gap(gap) && gap.rooms.iter().all(Option::is_some));
        gaps.filter(|gap| (TOO_NARROW..A_SQUEEZE).contains(&gap.edge.length())).map(|gap| {
            let (width, at) = (gap.edge.length(), self.describe(gap.surface, gap.edge.at(0.5)));
            let cause = format!("people can squeeze through a gap of {width:.2} m between walls at {at}");
            building.floors[gap.surface as usize].walkable.place.misshapen(cause, "close it, or put a [[door]] in it")
        })
    }

    fn small_exits<'a>(&'a self, building: &'a Building) -> impl Iterator<Item = Fault> + 'a {
        let shapes =
            self.exits.iter().zip(&building.exits).filter(|(_, given)| !matches!(given.form, ExitForm::Doorway(_)));
        shapes.filter_map(|(exit, given)| {
            let across = exit.mark.low.distance(exit.mark.high);
            let cause = format!("exit `{}` is only {across:.2} m across", exit.id);
            let remedy = "draw it in metres, or for a doorway give `edge` in place of `shape`";
            (across < TOO_NARROW).then(|| given.area.shape.place.misshapen(cause, remedy))
        })
    }

    fn doubt_slopes(&self, building: &Building, report: &mut Report) {
        /// In degrees. A ship's ladder begins at the first, and nobody keeps their feet on the second.
        const STEEPEST: [f32; 2] = [50.0, 35.0];
        let flights = self.surfaces.iter().filter_map(|surface| surface.flight.as_ref());
        for (flight, stair) in flights.zip(&building.stairs).filter(|(flight, _)| flight.opening.is_none()) {
            let (rise, degrees) =
                (flight.ends[1].elevation - flight.ends[0].elevation, libm::atanf(flight.grade).to_degrees());
            let width = flight.ends[0].edge.length().min(flight.ends[1].edge.length());
            let (cause, remedy) = if degrees > STEEPEST[usize::from(flight.kind == StairKind::Ramp)] {
                let cause =
                    format!("rises {rise:.1} m over {:.1} m, which is a slope of {degrees:.0}°", rise / flight.grade);
                (cause, "check its floors' `elevation`, in metres, or make it longer")
            } else if flight.kind == StairKind::Stair && degrees < 5.0 {
                let cause = format!("rises only {rise:.2} m over {:.1} m", rise / flight.grade);
                (cause, "check its floors' `elevation`, or make it kind = \"ramp\"")
            } else if width < A_SQUEEZE {
                (format!("is only {width:.2} m wide"), "give its edges in metres")
            } else {
                continue;
            };
            report.warning(stair.place.misshapen(format!("stair `{}` {cause}", stair.id), remedy));
        }
    }
}
