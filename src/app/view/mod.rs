//! The level seen from above, one floor at a time.

mod building;
mod camera;
mod canvas;
mod labels;
mod people;

use std::sync::Arc;

use bevy::prelude::Resource;
use bevy_egui::egui::{Sense, Ui};

use self::camera::Camera;
use self::canvas::Canvas;
use super::frame::Frame;
use super::plan::Plan;

#[derive(Resource)]
pub(super) struct View {
    pub floor: u32,
    /// `None` keeps the whole level in view, whatever the window's size.
    camera: Option<Camera>,
}

impl View {
    pub fn new(plan: &Plan) -> Self {
        Self { floor: plan.widest, camera: None }
    }

    pub fn frame_all(&mut self) {
        self.camera = None;
    }

    /// Shows the floor that is `storeys` higher, if there is one.
    pub fn climb(&mut self, plan: &Plan, storeys: isize) {
        let now = plan.storeys.iter().position(|floor| *floor == self.floor);
        if let Some(floor) = now.and_then(|now| plan.storeys.get(now.checked_add_signed(storeys)?)) {
            self.floor = *floor;
        }
    }

    pub fn show(&mut self, ui: &mut Ui, plan: &Plan, frame: &Arc<Frame>) {
        let (response, painter) = ui.allocate_painter(ui.available_size(), Sense::drag());
        if !response.rect.is_positive() {
            return;
        }
        let whole = Camera::framing(plan.venue.bounds(), response.rect);
        self.camera = self.camera.unwrap_or(whole).steered(&response, whole).or(self.camera);

        let canvas = Canvas { painter, camera: self.camera.unwrap_or(whole), rect: response.rect };
        building::paint(&canvas, plan, self.floor, &frame.gates);
        people::paint(&canvas, frame, self.floor);
        labels::paint(&canvas, plan, self.floor, &frame.gates);
    }
}
