//! The level as a plan, one storey at a time, or in 3D.

mod camera;
mod controls;
mod fittings;
mod labels;
mod layout;
mod legend;
mod lens;
mod panes;
mod render;
mod rig;
mod settings;
mod sight;
mod stations;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use bevy::math::Vec3;
use bevy_egui::egui::{Rect, Response};
use throng_engine::elements::camera::UpperFloors;

use self::camera::Camera;
pub(super) use self::controls::{COLOURINGS, OVERLAYS};
use self::layout::Layout;
pub(super) use self::lens::Lens;
pub(super) use self::panes::Pane;
pub(crate) use self::panes::Trimmings;
pub(super) use self::render::{Picture, Renderer};
use self::rig::{Aim, EASING, Rig, Situation};
pub(super) use self::settings::Section;
use self::settings::Settings;
pub(crate) use self::settings::{Dimensions, Quality};
use self::sight::Sight;
pub(super) use self::stations::Station;
use self::stations::Tour;
use super::frame::Frame;
use super::plan::Plan;

/// It keeps nothing of a plan, so it may be shown another at any time, and the camera stays where it is.
#[derive(Clone)]
pub(super) struct View {
    pub settings: Settings,
    /// The storey that the plan shows, and that 3D cuts away to.
    pub floor: u32,
    /// While a tool has the primary button, it neither moves the camera nor selects.
    pub leaves_primary_button: bool,
    rig: Rig,
    tour: Option<Tour>,
    /// How far the floors have been spread apart, from 0 to 1.
    spread: f32,
    /// As it was last painted, in points.
    legend_height: f32,
    last: Option<(Lens, Layout)>,
}

impl View {
    pub fn new(plan: &Plan) -> Self {
        let (mut settings, floor) = (Settings::default(), plan.stack.first_storey());
        settings.is_see_through = hides_its_stairs(plan);
        Self {
            settings,
            floor,
            leaves_primary_button: false,
            rig: Rig::default(),
            tour: None,
            spread: 0.0,
            legend_height: 0.0,
            last: None,
        }
    }

    /// Turns to another level, and keeps the user's way of looking.
    pub fn open(&mut self, plan: &Plan) {
        self.settings.selected = None;
        self.settings.set_following(false);
        (self.settings.section, self.settings.stairwell) = (None, None);
        self.settings.is_see_through = hides_its_stairs(plan);
        *self = Self { settings: self.settings.clone(), ..Self::new(plan) };
    }

    pub fn frame_all(&mut self) {
        self.stop_tour();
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

    pub fn follow(&mut self, id: u32) {
        self.settings.selected = Some(id);
        self.settings.set_following(true);
        self.rig.aim(Aim::Shot, false);
    }

    fn stop_following(&mut self) {
        if self.settings.is_following() {
            self.settings.set_following(false);
            self.rig.stay(self.settings.dimensions);
        }
    }

    /// Moves the camera on by `seconds`, and as the pointer asks, which may be over the pane beside `rect`.
    fn aim(&mut self, panes: &[Pane], rect: Rect, seconds: f32, pointer: Option<&Response>) -> (Camera, Picture) {
        let pane @ Pane { plan, frame, share_of_move, .. } = &panes[0];
        let share_of_move = *share_of_move;
        if pointer.is_some_and(Response::dragged) {
            self.stop_tour();
        }
        self.advance_tour(plan, seconds);
        let mut last = self.last.take();
        let beside = pointer.map(|response| response.rect).filter(|under_pointer| *under_pointer != rect);
        last.iter_mut().zip(beside).for_each(|((lens, _), beside)| lens.rect = beside);
        let sight = last.as_ref().map(|(lens, layout)| Sight { lens, layout, scenery: &plan.scenery, share_of_move });
        if let Some(sight) = &sight {
            self.select(sight, frame, pointer.filter(|_| beside.is_none()));
            self.rig.settle(sight, self.settings.dimensions);
        }
        let followed = frame.selected.map(|index| &frame.people[index]).filter(|_| self.settings.is_following());
        self.keep_to_storeys(plan, followed.map(|figure| figure.surface()));
        let goal = f32::from(self.settings.upper_floors == UpperFloors::SpreadApart);
        let left = (self.spread - goal) * (-seconds / EASING).exp();
        self.spread = if left.abs() < 0.01 { goal } else { goal + left };

        let layout = Layout::new(plan, &self.settings, self.floor, self.spread);
        let mut extremes: Vec<Vec3> = match self.settings.dimensions {
            // Every storey's plan has the same frame, so that they can be compared.
            Dimensions::Two => plan.scenery.extremes.concat(),
            Dimensions::Three => match plan.stairwell(self.settings.stairwell.as_deref()) {
                Some(well) => well.corners().into(),
                None => layout.extremes(&plan.scenery).collect(),
            },
        };
        // Another design may reach further.
        for other in
            panes[1..].iter().filter(|other| other.plan.venue.bounds() != plan.venue.bounds() && layout.cuts.len() < 4)
        {
            let shift = (other.plan.venue.origin - plan.venue.origin).as_vec2().extend(0.0);
            extremes.extend(other.plan.scenery.extremes.iter().flatten().map(|point| point + shift));
        }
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
        let camera = self.rig.advance(&situation);
        let lens = Lens::new(camera, settings.dimensions, rect);
        self.settings = settings;
        self.last = Some((lens, layout.clone()));
        (camera, self.picture(pane, lens, layout))
    }

    fn picture(&self, pane: &Pane, lens: Lens, layout: Layout) -> Picture {
        let Pane { plan, frame, share_of_move, .. } = *pane;
        let fittings = Arc::new(fittings::of(&plan.venue, frame, share_of_move, &layout, lens.is_plan));
        let (scenery, frame) = (Arc::clone(&plan.scenery), Arc::clone(frame));
        Picture { lens, layout, scenery, frame, share_of_move, quality: self.settings.quality, fittings }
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
            // Nobody takes the place of one who was asked for by number.
            let is_new_shot = !self.rig.is_following() && self.settings.selected.is_none();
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
}

/// A tall building does, and so it opens see-through.
fn hides_its_stairs(plan: &Plan) -> bool {
    const TALL: u32 = 4;
    plan.stack.layers >= TALL && plan.venue.stands.is_empty()
}
