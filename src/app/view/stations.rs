//! The ways of looking that have names, and the tour that goes from one to the next.

use bevy::math::Vec2;
use throng_engine::elements::camera::{Camera as Saved, Projection, UpperFloors};
use throng_engine::level::printable;

use super::View;
use super::camera::Camera;
use super::rig::{Aim, GLIDE};
use super::settings::{Dimensions, Section, Shot};
use crate::app::plan::Plan;
use crate::app::run::Cameras;

const SHOTS: [(Shot, &str); 5] = [
    (Shot::Overview, "Overview"),
    (Shot::Above, "From above"),
    (Shot::Low, "From low down"),
    (Shot::Following, "Following somebody"),
    (Shot::Behind, "Over their shoulder"),
];
/// In seconds.
const USUAL_HOLD: f32 = 4.0;

#[derive(Clone)]
pub(in crate::app) struct Station {
    pub name: String,
    kind: Kind,
}

#[derive(Clone)]
enum Kind {
    Shot(Shot),
    Stairwell(String),
    Saved(Saved),
}

#[derive(Clone)]
pub(super) struct Tour {
    /// Never empty. The first is next.
    stations: Vec<Station>,
    seconds_left: f32,
    has_begun: bool,
}

impl Station {
    /// The level's own come first.
    pub fn all(plan: &Plan, cameras: &Cameras) -> Vec<Self> {
        let saved = cameras.iter().map(|(id, camera)| Self { name: printable(id), kind: Kind::Saved(camera.clone()) });
        let shots = SHOTS.map(|(shot, name)| Self { name: name.to_owned(), kind: Kind::Shot(shot) });
        let wells = plan.stairwells.iter().map(|well| well.name.clone());
        let wells = wells.map(|name| Self { name: format!("Stairwell {name}"), kind: Kind::Stairwell(name) });
        saved.chain(shots).chain(wells).collect()
    }

    fn hold(&self) -> f32 {
        if let Kind::Saved(camera) = &self.kind { camera.hold as f32 } else { USUAL_HOLD }
    }
}

impl View {
    pub fn go_to_station(&mut self, station: &Station, plan: &Plan) {
        self.tour = None;
        self.turn_to(station, plan, false);
    }

    /// A camera that is on its way to a place of its own goes up or down with the floor.
    pub fn go_to_floor(&mut self, floor: u32, plan: &Plan) {
        self.rig.aim_at_height(plan.venue.surface(floor).elevation);
        (self.floor, self.settings.upper_floors) = (floor, UpperFloors::CutAway);
    }

    /// Round the level's cameras or, if it has none, round the usual shots in 3D.
    pub fn start_tour(&mut self, plan: &Plan, cameras: &Cameras) {
        let mut stations = Station::all(plan, cameras);
        if cameras.is_empty() {
            self.settings.dimensions = Dimensions::Three;
        } else {
            stations.truncate(cameras.len());
        }
        self.tour = Some(Tour { stations, seconds_left: 0.0, has_begun: false });
    }

    pub fn switch_tour(&mut self, plan: &Plan, cameras: &Cameras) {
        if self.tour.take().is_none() {
            self.start_tour(plan, cameras);
        }
    }

    pub fn is_touring(&self) -> bool {
        self.tour.is_some()
    }

    pub fn stop_tour(&mut self) {
        self.tour = None;
    }

    pub(super) fn advance_tour(&mut self, plan: &Plan, seconds: f32) {
        let Some(mut tour) = self.tour.take() else { return };
        tour.seconds_left -= seconds;
        if tour.seconds_left < 0.0 || !tour.has_begun {
            let should_glide = std::mem::replace(&mut tour.has_begun, true);
            self.turn_to(&tour.stations[0], plan, should_glide);
            tour.seconds_left = tour.stations[0].hold() + if should_glide { GLIDE } else { 0.0 };
            tour.stations.rotate_left(1);
        }
        self.tour = Some(tour);
    }

    fn turn_to(&mut self, station: &Station, plan: &Plan, should_glide: bool) {
        let settings = &mut self.settings;
        settings.stairwell = None;
        let aim = match &station.kind {
            Kind::Shot(shot) => {
                if !matches!(shot, Shot::Overview | Shot::Following) {
                    settings.dimensions = Dimensions::Three;
                }
                settings.shot = *shot;
                Aim::Shot
            }
            Kind::Stairwell(name) => {
                (settings.dimensions, settings.shot) = (Dimensions::Three, Shot::Overview);
                (settings.upper_floors, settings.is_see_through) = (UpperFloors::Shown, true);
                settings.stairwell = Some(name.clone());
                // Almost square on to the flights, so that each shows its slope.
                Aim::Whole(Vec2::new(plan.stairwell(Some(name)).map_or(0.0, |well| well.axis.to_angle()) + 0.3, 0.2))
            }
            Kind::Saved(camera) => Aim::Exactly(self.take_up(camera, plan)),
        };
        self.rig.aim(aim, should_glide);
    }

    fn take_up(&mut self, saved: &Saved, plan: &Plan) -> Camera {
        let (settings, local) = (&mut self.settings, |place: bevy::math::DVec2| (place - plan.venue.origin).as_vec2());
        settings.dimensions = if saved.view == Projection::Plan { Dimensions::Two } else { Dimensions::Three };
        (settings.upper_floors, settings.is_see_through) = (saved.floors, saved.see_through);
        let through = local(saved.section_through.unwrap_or(saved.target));
        settings.section = saved.section.map(|bearing| Section::through(through, bearing as f32));
        settings.stairwell.clone_from(&saved.stairwell);
        settings.shot = if saved.follows.is_some() { Shot::Following } else { Shot::Overview };
        settings.selected = saved.follows;
        let height = saved.height as f32;
        let below = plan.storeys.iter().copied().rfind(|storey| plan.venue.surface(*storey).elevation <= height);
        let named = saved.storey.as_ref().and_then(|id| plan.storey_named(id));
        self.floor = named.or(below).unwrap_or(self.floor);
        let angles = Vec2::new(-saved.bearing.to_radians() as f32, saved.tilt.to_radians() as f32);
        Camera { target: local(saved.target).extend(height), span: saved.span as f32, angles }
    }

    /// What it shows now, as a level would save it. `None` before its first picture.
    pub fn as_saved(&self, plan: &Plan) -> Option<Saved> {
        let (camera, settings) = (self.rig.camera()?, &self.settings);
        let is_of_one_storey = settings.dimensions == Dimensions::Two || settings.upper_floors == UpperFloors::CutAway;
        Some(Saved {
            target: plan.venue.on_map(camera.target.truncate()),
            height: camera.target.z.into(),
            span: camera.span.into(),
            view: if settings.dimensions == Dimensions::Two { Projection::Plan } else { Projection::Perspective },
            bearing: f64::from(-camera.angles.x.to_degrees()).rem_euclid(360.0),
            tilt: camera.angles.y.to_degrees().into(),
            storey: (is_of_one_storey && plan.storeys.len() > 1).then(|| plan.venue.surface(self.floor).id.clone()),
            floors: settings.upper_floors,
            see_through: settings.is_see_through,
            section: settings.section.map(|section| section.bearing.into()),
            section_through: settings.section.map(|section| plan.venue.on_map(section.offset * section.outwards())),
            stairwell: settings.stairwell.clone(),
            follows: settings.selected.filter(|_| settings.is_following()),
            hold: USUAL_HOLD.into(),
        })
    }
}
