//! Wheelchairs, evacuation chairs, beds, and those who have fallen.
//! Lengths are in metres from a device's middle: ahead, to the left, and up.

use bevy::math::{Vec2, Vec3};
use bevy_egui::egui::Color32;
use throng_engine::geometry::Segment;
use throng_engine::level::Occupant;

use crate::app::frame::{Figure, Frame};
use crate::app::shapes::{Kind, Mesh, band};
use crate::app::theme;

pub(super) fn draw(mesh: &mut Mesh, frame: &Frame, share: f32, is_plan: bool) {
    for &(index, device) in &frame.wheeled {
        let figure = &frame.people[index];
        let middle = figure.feet(share) - Figure::seat_in(device, figure.heading());
        mesh.surface = figure.surface();
        let mut parts = Parts { mesh, middle, heading: figure.turning(share), is_plan };
        match device {
            Occupant::Bed => parts.bed(),
            Occupant::EvacuationChair => parts.evacuation_chair(),
            _ => parts.wheelchair(),
        }
    }
    for figure in frame.fallen.iter().map(|index| &frame.people[*index]) {
        mesh.surface = figure.surface();
        Parts { mesh, middle: figure.feet(share), heading: figure.heading(), is_plan }.lying(figure.colour());
    }
}

struct Parts<'a> {
    mesh: &'a mut Mesh,
    middle: Vec3,
    heading: Vec2,
    is_plan: bool,
}

impl Parts<'_> {
    fn wheelchair(&mut self) {
        self.block([-0.3, 0.16], 0.0, 0.46, [0.4, 0.45], theme::WINDOW);
        self.block([-0.36, -0.31], 0.0, 0.46, [0.45, 0.95], theme::WINDOW);
        self.block([0.2, 0.45], 0.0, 0.36, [0.06, 0.09], theme::STEEL);
        for side in [-1.0, 1.0] {
            self.wheel(-0.16, 0.31 * side, 0.3);
            self.wheel(0.24, 0.24 * side, 0.08);
            self.block([0.2, 0.23], 0.22 * side, 0.03, [0.08, 0.44], theme::STEEL);
            self.block([-0.33, 0.1], 0.25 * side, 0.04, [0.65, 0.68], theme::RUBBER);
            self.block([-0.48, -0.33], 0.2 * side, 0.04, [0.93, 0.97], theme::RUBBER);
        }
    }

    fn evacuation_chair(&mut self) {
        self.block([-0.3, 0.16], 0.0, 0.46, [0.4, 0.45], theme::SAFETY_YELLOW);
        self.block([-0.36, -0.31], 0.0, 0.46, [0.45, 1.3], theme::SAFETY_YELLOW);
        for side in [-1.0, 1.0] {
            self.wheel(0.25, 0.23 * side, 0.08);
            self.block([-0.45, 0.15], 0.23 * side, 0.06, [0.03, 0.1], theme::RUBBER);
            self.block([-0.36, -0.32], 0.23 * side, 0.04, [0.1, 1.3], theme::LIFT);
            self.block([0.12, 0.16], 0.23 * side, 0.04, [0.1, 0.44], theme::LIFT);
        }
    }

    /// Curled up, since they take up no more room than they did.
    fn lying(&mut self, colour: Color32) {
        self.block([-0.2, 0.32], 0.0, 0.36, [0.0, 0.22], colour);
        self.block([0.35, 0.55], 0.03, 0.18, [0.0, 0.19], theme::PROP);
        self.block([-0.75, -0.2], -0.1, 0.15, [0.0, 0.15], theme::WINDOW);
        self.block([-0.6, -0.2], 0.1, 0.15, [0.0, 0.15], theme::WINDOW);
        self.block([0.2, 0.6], -0.24, 0.09, [0.0, 0.09], colour);
        self.block([-0.15, 0.3], 0.24, 0.09, [0.0, 0.09], colour);
    }

    /// With its back raised.
    fn bed(&mut self) {
        self.block([-1.0, 1.0], 0.0, 0.92, [0.25, 0.45], theme::STEEL);
        self.block([-0.97, 0.97], 0.0, 0.86, [0.45, 0.62], theme::WALL_FACE);
        self.block([-0.52, 0.95], 0.0, 0.88, [0.55, 0.8], theme::BLANKET);
        self.block([-0.97, -0.82], 0.0, 0.8, [0.62, 1.2], theme::WALL_FACE);
        self.block([0.97, 1.02], 0.0, 0.92, [0.3, 0.9], theme::STEEL);
        for (ahead, left) in [(-0.8, -0.36), (-0.8, 0.36), (0.8, -0.36), (0.8, 0.36)] {
            self.wheel(ahead, left, 0.12);
        }
    }

    fn at(&self, ahead: f32, left: f32) -> Vec2 {
        self.middle.truncate() + self.heading.rotate(Vec2::new(ahead, left))
    }

    fn block(&mut self, ends: [f32; 2], left: f32, width: f32, [foot, top]: [f32; 2], colour: Color32) {
        let (line, floor) = (Segment::new(self.at(ends[0], left), self.at(ends[1], left)), self.middle.z);
        if self.is_plan {
            // Pressed flat, so that it lies under the person's disc.
            self.mesh.level(band(line, width), floor + 0.012 + 0.01 * top, colour, Kind::Plain);
        } else {
            self.mesh.wall(line, width, [floor + foot; 2], [floor + top; 2], [colour; 2]);
        }
    }

    fn wheel(&mut self, ahead: f32, left: f32, radius: f32) {
        const SIDES: usize = 14;
        if self.is_plan {
            return self.block([ahead - radius, ahead + radius], left, 0.07, [0.0, 0.2], theme::RUBBER);
        }
        for (out, reach, colour) in [(0.0, 1.0, theme::RUBBER), (0.01, 0.84, theme::CONCRETE)] {
            let rim: [Vec3; SIDES] = std::array::from_fn(|corner| {
                let spoke = Vec2::from_angle(std::f32::consts::TAU * corner as f32 / SIDES as f32) * radius * reach;
                self.at(ahead + spoke.x, left + out * left.signum()).extend(self.middle.z + radius + spoke.y)
            });
            self.mesh.face(rim, colour, Kind::Plain);
        }
    }
}
