//! The widgets for the view's settings. The panels give each a place.

use bevy_egui::egui::{Button, ComboBox, CornerRadius, Frame as Padding, Sides, Ui, vec2};
use throng_analysis::report::words::grouped;
use throng_engine::elements::camera::UpperFloors;
use throng_engine::level::printable;

use super::View;
use super::settings::Dimensions;
use crate::app::frame::Frame;
use crate::app::plan::Plan;
use crate::app::wanted::{Colouring, Overlay};

pub(in crate::app) const COLOURINGS: [(Colouring, &str); 9] = [
    (Colouring::Crowd, "Crowd"),
    (Colouring::Group, "Group"),
    (Colouring::Role, "Role"),
    (Colouring::Behaviour, "Behaviour"),
    (Colouring::Speed, "Speed"),
    (Colouring::Density, "Density"),
    (Colouring::Stress, "Stress"),
    (Colouring::Exit, "Exit"),
    (Colouring::Dose, "Dose"),
];

pub(in crate::app) const OVERLAYS: [(Overlay, &str, &str); 18] = [
    (Overlay::DensityNow, "Density now", "Fruin's levels of service"),
    (Overlay::DensityPeak, "Peak density", "The worst level of service that each place has had"),
    (Overlay::DensityMean, "Mean density", "The level of service over the time that each place has been in use"),
    (Overlay::Queueing, "Time with a queue", "For how long most of those at each place have been held up"),
    (Overlay::LastOccupied, "Last occupied", "When anybody was last at each place"),
    (Overlay::Smoke, "Smoke", "As thick as it is at head height"),
    (Overlay::Margin, "Margin of safety", "For how long each place stays tenable after its last use so far"),
    (Overlay::Aset, "Untenable from (ASET)", "When smoke, heat or gas first passes a limit in each place"),
    (Overlay::Rset, "In use until (RSET)", "When each place was last used, in a level with smoke"),
    (Overlay::Quadtree, "Quadtree", "The squares that routes are found on, and how congested each is"),
    (Overlay::ModelField, "Model's field", "The potential or the pheromone, in a model that has one"),
    (Overlay::Grid, "Neighbour grid", "The cells in which people look for each other"),
    (Overlay::Cones, "Perception cones", "What each person can see"),
    (Overlay::Routes, "Routes", "The way that each person means to go"),
    (Overlay::Trails, "Trails", "Where each person has just been"),
    (Overlay::Numbers, "Numbers", "Each person's id, once there is room for it"),
    (Overlay::Links, "Links to leaders", "From each member of a group to its leader"),
    (Overlay::Contacts, "Contacts", "Marks whoever touches somebody"),
];

impl View {
    /// A drop-down list.
    pub fn colouring_picker(&mut self, ui: &mut Ui) {
        let colouring = &mut self.settings.colouring;
        let name = COLOURINGS.iter().find(|(each, _)| each == colouring).map_or("", |(_, name)| name);
        ComboBox::from_id_salt("colouring").selected_text(format!("Colour: {name}")).height(400.0).show_ui(ui, |ui| {
            for (each, name) in COLOURINGS {
                ui.selectable_value(colouring, each, name);
            }
        });
    }

    /// A column of tick boxes.
    pub fn overlay_switches(&mut self, ui: &mut Ui) {
        ui.scope(|ui| {
            // As round as a button, so small a box would pass for a radio button.
            let widgets = &mut ui.visuals_mut().widgets;
            for state in [&mut widgets.inactive, &mut widgets.hovered, &mut widgets.active] {
                state.corner_radius = CornerRadius::same(2);
            }
            for (overlay, name, meaning) in OVERLAYS {
                let mut is_on = self.settings.overlays.has(overlay);
                if ui.checkbox(&mut is_on, name).on_hover_text(meaning).changed() {
                    self.settings.overlays.set(overlay, is_on);
                }
            }
        });
    }

    /// A column of the floors with their head counts, and in 3D what to do with the upper ones.
    pub fn floor_picker(&mut self, ui: &mut Ui, plan: &Plan, frame: &Frame) {
        if self.settings.dimensions == Dimensions::Three {
            ui.horizontal(|ui| {
                let upper = &mut self.settings.upper_floors;
                ui.selectable_value(upper, UpperFloors::Shown, "Whole");
                ui.selectable_value(upper, UpperFloors::CutAway, "Cut away");
                ui.selectable_value(upper, UpperFloors::SpreadApart, "Spread");
            });
        }
        for &floor in plan.storeys.iter().rev() {
            let button = Button::new(printable(&plan.venue.surface(floor).id))
                .selected(self.floor == floor)
                .right_text(grouped(frame.on_surface[floor as usize] as usize))
                .truncate()
                .min_size(vec2(ui.available_width(), 0.0));
            if ui.add(button).on_hover_text("Keys: Page Up, Page Down").clicked() {
                self.go_to(floor);
            }
        }
        let between = (0..).zip(&frame.on_surface).filter(|(surface, _)| plan.stack.storey_of(*surface) != *surface);
        let count: u32 = between.map(|(_, count)| count).sum();
        Padding::new().inner_margin(vec2(ui.spacing().button_padding.x, 0.0)).show(ui, |ui| {
            Sides::new().show(ui, |ui| ui.label("Between floors"), |ui| ui.label(grouped(count as usize)));
        });
    }
}
