//! The level seen from above, one floor at a time.

mod building;
mod camera;
mod canvas;
mod controls;
mod labels;
mod people;
mod settings;

use std::sync::Arc;

use bevy_egui::egui::{Sense, Ui};

use self::camera::Camera;
use self::canvas::Canvas;
pub(crate) use self::settings::Dimensions;
use self::settings::Settings;
use super::frame::Frame;
use super::plan::Plan;

pub(super) struct View {
    pub settings: Settings,
    pub floor: u32,
    /// `None` keeps the whole level in view, whatever the window's size.
    camera: Option<Camera>,
}

impl View {
    pub fn new(plan: &Plan) -> Self {
        Self { settings: Settings::default(), floor: plan.widest, camera: None }
    }

    /// Turns to another level, and keeps the user's way of looking.
    pub fn open(&mut self, plan: &Plan) {
        self.settings.selected = None;
        self.settings.set_following(false);
        *self = Self { settings: self.settings.clone(), ..Self::new(plan) };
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
