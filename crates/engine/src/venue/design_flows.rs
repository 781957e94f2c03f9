//! Holds every door, gap, stair and exit to the rate of a code.

use super::{Door, DoorRole, Flight, Opening, Venue};
use crate::level::DesignFlows;
use crate::level::content::{Building, Control, StairKind};

/// Makes a door of each gap, since only a door can hold people back.
pub(super) fn fit_gaps(openings: &mut [Opening], doors: &mut Vec<Door>) {
    for opening in openings.iter_mut().filter(|opening| opening.door.is_none()) {
        opening.door = Some(doors.len() as u32);
        doors.push(Door { role: DoorRole::Gap, ..Door::in_gap("gap", opening.surface, opening.edge) });
    }
}

impl Flight {
    /// People a second, by its narrower end.
    pub fn design_flow(&self, code: DesignFlows, is_up: bool) -> f64 {
        let [lower, upper] = self.ends.map(|end| f64::from(end.edge.length()));
        match self.kind {
            StairKind::Stair => code.stair(lower.min(upper), self.grade.into(), is_up),
            StairKind::Ramp => code.ramp(lower.min(upper)),
        }
    }
}

impl Control {
    fn hold_to(&mut self, flow: f64) {
        self.max_flow = Some(self.max_flow.map_or(flow, |own| own.min(flow)));
    }
}

impl Venue {
    /// The width of the opening that an exit with no doorway stands for. `None` for one in the open.
    pub(crate) fn width_of_shape(&self, exit: usize, building: &Building) -> Option<f64> {
        let is_shape = self.exits[exit].is_plain_shape(&building.exits[exit]);
        let outlook = is_shape.then(|| self.outlook(&self.exits[exit]))?;
        outlook.is_on_a_wall.then_some(outlook.width.into())
    }

    pub(super) fn hold_to(&mut self, code: DesignFlows, building: &Building) {
        let flights = || self.surfaces.iter().flat_map(|surface| &surface.flight);
        let ends = flights().flat_map(|flight| [true, false].map(|is_up| flight.design_flow(code, is_up)));
        // Each flight has both its entries, in this order.
        let entries = self.doors.iter_mut().filter(|door| door.role == DoorRole::StairEntry);
        entries.zip(ends).for_each(|(entry, flow)| entry.control.hold_to(flow));
        for door in self
            .doors
            .iter_mut()
            .filter(|door| door.role != DoorRole::StairEntry && door.control.service_time.is_none())
        {
            door.control.hold_to(code.door(door.line.edge.length().into()));
        }
        for exit in 0..self.exits.len() {
            if let Some(width) = self.width_of_shape(exit, building) {
                self.exits[exit].control.hold_to(code.door(width));
            }
        }
    }
}
