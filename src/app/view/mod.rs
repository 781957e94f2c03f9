//! The level as a plan, one storey at a time, or in 3D.

mod camera;
mod controls;
mod fittings;
mod labels;
mod layout;
mod legend;
mod lens;
mod render;
mod rig;
mod settings;
mod sight;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use bevy::math::Vec3;
use bevy_egui::egui::{Rect, Response, Sense, Ui};

use self::labels::Labels;
use self::layout::Layout;
pub(super) use self::lens::Lens;
pub(super) use self::render::{Picture, Renderer};
use self::rig::{EASING, Rig, Situation};
pub(crate) use self::settings::Dimensions;
use throng_engine::level::printable;

use self::settings::{Settings, UpperFloors};
use self::sight::Sight;
use super::frame::Frame;
use super::plan::Plan;

/// It keeps nothing of a plan, so it may be shown another at any time, and the camera stays where it is.
pub(super) struct View {
    pub settings: Settings,
    /// The storey that the plan shows, and that 3D cuts away to.
    pub floor: u32,
    /// While a tool has the primary button, it neither moves the camera nor selects.
    pub leaves_primary_button: bool,
    rig: Rig,
    /// How far the floors have been spread apart, from 0 to 1.
    spread: f32,
    /// As it was last painted, in points.
    legend_height: f32,
    last: Option<(Lens, Layout)>,
}

impl View {
    pub fn new(plan: &Plan) -> Self {
        let (settings, floor) = (Settings::default(), plan.stack.first_storey());
        Self {
            settings,
            floor,
            leaves_primary_button: false,
            rig: Rig::default(),
            spread: 0.0,
            legend_height: 0.0,
            last: None,
        }
    }

    /// Turns to another level, and keeps the user's way of looking.
    pub fn open(&mut self, plan: &Plan) {
        self.settings.selected = None;
        self.settings.set_following(false);
        *self = Self { settings: self.settings.clone(), ..Self::new(plan) };
    }

    pub fn frame_all(&mut self) {
        self.settings.set_following(false);
        self.rig.frame_all();
    }

    /// Moves the camera a hair to one side or the other, so that everything has to be drawn again.
    pub fn sway(&mut self, is_to_left: bool) {
        self.rig.pan(if is_to_left { 0.002 } else { -0.002 }, self.settings.dimensions);
    }

    /// Shows the floor that is `storeys` higher, if there is one.
    pub fn climb(&mut self, plan: &Plan, storeys: isize) {
        let now = plan.storeys.iter().position(|floor| *floor == self.floor);
        if let Some(floor) = now.and_then(|now| plan.storeys.get(now.checked_add_signed(storeys)?)) {
            self.go_to(*floor);
        }
    }

    /// In 3D, a floor that is asked for must come into sight.
    fn go_to(&mut self, floor: u32) {
        self.floor = floor;
        self.stop_following();
        if self.settings.dimensions == Dimensions::Three {
            self.settings.upper_floors = UpperFloors::CutAway;
        }
    }

    fn stop_following(&mut self) {
        if self.settings.is_following() {
            self.settings.set_following(false);
            self.rig.stay(self.settings.dimensions);
        }
    }

    /// Fills what is left of `ui`. Widgets that are put over it afterwards get the pointer before it does.
    pub fn show(&mut self, ui: &mut Ui, plan: &Plan, frame: &Arc<Frame>) -> Option<Lens> {
        /// A window that has rested must not skip a move of the camera, in seconds.
        const LONGEST_STEP: f32 = 0.15;
        let (response, painter) = ui.allocate_painter(ui.available_size(), Sense::click_and_drag());
        if !response.rect.is_positive() {
            return None;
        }
        let seconds = ui.input(|input| input.unstable_dt).min(LONGEST_STEP);
        let picture = self.picture(plan, frame, response.rect, seconds, Some(&response));
        let (lens, layout, share_of_move) = (picture.lens, picture.layout.clone(), picture.share_of_move);
        render::paint(&painter, picture);

        let sight = Sight { lens: &lens, layout: &layout, scenery: &plan.scenery, share_of_move };
        let taken = legend::paint(&painter, &lens, self.title(plan), frame);
        let legend_before = std::mem::replace(&mut self.legend_height, legend::height(&taken, lens.rect));
        Labels { painter: &painter, sight: &sight, taken }.paint(&plan.venue, frame);
        let is_moving = self.rig.is_moving() || self.spread.fract() != 0.0 || self.legend_height != legend_before;
        if is_moving || frame.wanted != self.settings.wanted() {
            ui.ctx().request_repaint();
        }
        Some(lens)
    }

    /// What is to be drawn in `rect`, `seconds` after the last picture, and after whatever the pointer has done.
    pub fn picture(
        &mut self,
        plan: &Plan,
        frame: &Arc<Frame>,
        rect: Rect,
        seconds: f32,
        pointer: Option<&Response>,
    ) -> Picture {
        let (share_of_move, last) = (frame.share_of_move(), self.last.take());
        let sight = last.as_ref().map(|(lens, layout)| Sight { lens, layout, scenery: &plan.scenery, share_of_move });
        if let Some(sight) = &sight {
            self.select(sight, frame, pointer);
            self.rig.settle(sight, self.settings.dimensions);
        }
        let followed = frame.selected.map(|index| &frame.people[index]).filter(|_| self.settings.is_following());
        self.keep_to_storeys(plan, followed.map(|figure| figure.surface()));
        let goal = f32::from(self.settings.upper_floors == UpperFloors::SpreadApart);
        let left = (self.spread - goal) * (-seconds / EASING).exp();
        self.spread = if left.abs() < 0.01 { goal } else { goal + left };

        let layout = Layout::new(plan, &self.settings, self.floor, self.spread);
        let extremes = match self.settings.dimensions {
            // Every storey's plan has the same frame, so that they can be compared.
            Dimensions::Two => plan.scenery.extremes.concat(),
            Dimensions::Three => layout.extremes(&plan.scenery).collect(),
        };
        /// In metres.
        const CHEST: Vec3 = Vec3::new(0.0, 0.0, 1.3);
        let followed =
            followed.and_then(|figure| Some((layout.feet(figure, share_of_move)? + CHEST, figure.heading())));
        let mut situation = Situation {
            settings: &self.settings,
            rect,
            legend_height: self.legend_height,
            extremes,
            followed,
            seconds,
        };
        let steer = |(response, sight)| self.rig.steer(response, self.leaves_primary_button, sight, &situation);
        let has_let_go = pointer.zip(sight.as_ref()).is_some_and(steer);
        let mut settings = self.settings.clone();
        if has_let_go {
            settings.set_following(false);
            situation = Situation { settings: &settings, followed: None, ..situation };
        }
        let lens = Lens::new(self.rig.advance(&situation), settings.dimensions, rect);
        self.settings = settings;
        self.last = Some((lens, layout.clone()));
        let fittings = fittings::of(&plan.venue, frame, share_of_move, lens.is_plan);
        Picture { lens, layout, scenery: Arc::clone(&plan.scenery), frame: Arc::clone(frame), share_of_move, fittings }
    }

    fn select(&mut self, sight: &Sight, frame: &Frame, pointer: Option<&Response>) {
        let click = pointer.filter(|response| response.clicked() && !self.leaves_primary_button);
        if let Some(place) = click.and_then(Response::interact_pointer_pos) {
            self.settings.selected = sight.person_at(frame, place);
            if self.settings.selected.is_none() {
                self.stop_following();
            }
        }
        let has_left = frame.selected.is_none() && frame.wanted.selected == self.settings.selected;
        if self.settings.is_following() && (self.settings.selected.is_none() || has_left) {
            let is_new_shot = !self.rig.is_following();
            match is_new_shot.then(|| sight.nearest(frame, sight.lens.rect.center(), f32::INFINITY)).flatten() {
                Some(id) => self.settings.selected = Some(id),
                None => self.stop_following(),
            }
        }
    }

    /// Goes up and down with whoever is followed. The plan may also have been changed for one with other floors.
    fn keep_to_storeys(&mut self, plan: &Plan, followed_on: Option<u32>) {
        if let Some(surface) = followed_on.filter(|surface| (*surface as usize) < plan.venue.surfaces.len()) {
            self.floor = plan.stack.storey_of(surface);
        } else if !plan.storeys.contains(&self.floor) {
            self.floor = plan.stack.first_storey();
        }
    }

    fn title(&self, plan: &Plan) -> String {
        let is_of_one_storey = self.settings.dimensions == Dimensions::Two || self.settings.is_cut_away();
        if plan.storeys.len() > 1 && is_of_one_storey {
            format!("{}  ·  {}", plan.name, printable(&plan.venue.surface(self.floor).id))
        } else {
            plan.name.clone()
        }
    }
}
