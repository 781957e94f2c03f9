//! Moves the camera: to each shot, after whoever is followed, and as the pointer asks.

use std::f32::consts::FRAC_PI_2;

use bevy::math::{Vec2, Vec3};
use bevy_egui::egui::{self, PointerButton, Rect, Response};

use super::camera::Camera;
use super::lens::Lens;
use super::settings::{Dimensions, Settings, Shot};
use super::sight::Sight;

const SCROLL_POINTS_PER_DOUBLING: f32 = 300.0;
const POINTS_PER_RADIAN: f32 = 180.0;
/// How small the level may get, as a share of its size when framed.
const SMALLEST_SHARE: f32 = 0.2;
/// The camera makes about two thirds of a move in this many seconds.
pub(super) const EASING: f32 = 0.11;
/// A tour takes this many seconds from one camera to the next.
pub(super) const GLIDE: f32 = 2.5;

/// Where the camera is sent.
#[derive(Clone, Copy)]
pub(super) enum Aim {
    Exactly(Camera),
    /// At all that is shown, from these angles.
    Whole(Vec2),
    /// As the settings' shot has it.
    Shot,
}

#[derive(Clone, Default)]
pub(super) struct Rig {
    /// Where the camera is, and where it is going.
    cameras: Option<(Camera, Camera)>,
    /// Until the user moves it, it keeps the whole level in view, whatever the window's size.
    is_free: bool,
    /// What it was last set up for.
    taken: Option<(Shot, Dimensions)>,
    /// For the next picture, with whether to glide there.
    aim: Option<(Aim, bool)>,
    /// Whether the present shot has had somebody to follow.
    has_followed: bool,
    /// Where a glide began, and how many seconds ago.
    glide: Option<(Camera, f32)>,
}

/// What the camera has to go by.
pub(super) struct Situation<'a> {
    pub settings: &'a Settings,
    pub rect: Rect,
    /// In points.
    pub legend_height: f32,
    /// Points that span the level.
    pub extremes: Vec<Vec3>,
    /// The chest and the heading of whoever is followed.
    pub followed: Option<(Vec3, Vec2)>,
    /// Since the last picture.
    pub seconds: f32,
}

impl Situation<'_> {
    fn whole(&self, angles: Vec2) -> Camera {
        Camera::framing(self.extremes.iter().copied(), angles, self.settings.dimensions, self.rect, self.legend_height)
    }

    /// A tower is seen more from the side.
    fn overview(&self) -> Vec2 {
        let corner = |most: fn(Vec3, Vec3) -> Vec3| self.extremes.iter().copied().reduce(most).unwrap_or_default();
        let size = corner(Vec3::max) - corner(Vec3::min);
        Vec2::new(0.42, if size.z > 0.5 * size.truncate().max_element() { 0.4 } else { 0.66 })
    }
}

impl Rig {
    pub fn frame_all(&mut self) {
        self.is_free = false;
    }

    pub fn aim(&mut self, aim: Aim, should_glide: bool) {
        self.aim = Some((aim, should_glide));
    }

    pub fn aim_at_height(&mut self, height: f32) {
        if let Some((Aim::Exactly(camera), _)) = &mut self.aim {
            camera.target.z = height;
        }
    }

    /// As it was in the last picture.
    pub fn camera(&self) -> Option<Camera> {
        self.cameras.map(|(now, _)| now)
    }

    /// To the side, by this share of the view's height.
    pub fn pan(&mut self, share: f32, dimensions: Dimensions) {
        let moved = self.cameras.map(|(now, _)| now.panned(share * egui::Vec2::X, dimensions));
        (self.cameras, self.is_free) = (moved.zip(moved), true);
    }

    pub fn is_following(&self) -> bool {
        self.has_followed
    }

    pub fn is_moving(&self) -> bool {
        self.aim.is_some() || self.cameras.is_some_and(|(now, goal)| now != goal)
    }

    /// Where the camera is for this picture.
    pub fn advance(&mut self, situation: &Situation) -> Camera {
        let Settings { shot, dimensions, .. } = *situation.settings;
        let first = || situation.whole(situation.overview());
        let (mut now, mut goal) = self.cameras.unwrap_or_else(|| (first(), first()));
        let (shot_before, dimensions_before) = self.taken.replace((shot, dimensions)).unwrap_or((shot, dimensions));
        // A shot that follows waits until the view has picked somebody, and a frame has them.
        let is_waiting = situation.settings.is_following() && situation.followed.is_none() && !self.has_followed;
        self.has_followed = situation.settings.is_following() && !is_waiting;
        let aim = self.aim.take().or((shot != shot_before).then_some((Aim::Shot, false)));
        self.aim = aim.filter(|_| is_waiting);
        if let Some((aim, should_glide)) = aim.filter(|_| !is_waiting) {
            self.is_free = situation.settings.is_following() || matches!(aim, Aim::Exactly(_));
            self.glide = should_glide.then_some((now, 0.0));
            goal = match aim {
                Aim::Exactly(camera) => camera,
                Aim::Whole(angles) => Camera { angles, ..goal },
                Aim::Shot => set_up(shot, goal, situation),
            };
        }
        if !self.is_free {
            goal = situation.whole(goal.angles);
        }
        if dimensions != dimensions_before {
            // The plan tips over into 3D.
            now = if dimensions == Dimensions::Three { Camera { angles: Camera::STRAIGHT_DOWN, ..now } } else { goal };
        }
        if let Some((chest, heading)) = situation.followed {
            /// In seconds: slow enough that a sidestep does not swing the camera.
            const TURNING: f32 = 0.9;
            if aim.is_none() {
                now.target += chest - goal.target;
            }
            goal.target = chest;
            if shot == Shot::Behind {
                let behind = Camera { angles: goal.angles.with_x(heading.to_angle() - FRAC_PI_2), ..goal };
                goal = goal.towards(behind, situation.seconds / (situation.seconds + TURNING));
            }
        }
        self.glide = self.glide.map(|(from, gone)| (from, gone + situation.seconds)).filter(|(_, gone)| *gone < GLIDE);
        now = match self.glide {
            Some((from, gone)) => from.towards(goal, (3.0 - 2.0 * gone / GLIDE) * (gone / GLIDE).powi(2)),
            None => now.towards(goal, 1.0 - (-situation.seconds / EASING).exp()),
        };
        self.cameras = Some((now, goal));
        now
    }

    /// Obeys this frame's drag, wheel and pinch. True if the user has dragged the camera off whoever it followed.
    pub fn steer(&mut self, response: &Response, leaves_primary: bool, sight: &Sight, situation: &Situation) -> bool {
        let Some((mut camera, _)) = self.cameras else { return false };
        let (lens, dimensions): (&Lens, _) = (sight.lens, situation.settings.dimensions);
        let (zoom, has_shift) = response.ctx.input(|input| {
            let wheel = (input.smooth_scroll_delta.y / SCROLL_POINTS_PER_DOUBLING).exp2();
            (input.zoom_delta() * wheel, input.modifiers.shift)
        });
        let is_primary = response.dragged_by(PointerButton::Primary);
        let drag = if is_primary && leaves_primary { egui::Vec2::ZERO } else { response.drag_delta() };
        let pointer = response.hover_pos().filter(|_| zoom != 1.0);
        if drag == egui::Vec2::ZERO && pointer.is_none() {
            return false;
        }
        let is_orbit = is_primary && !has_shift && !lens.is_plan;
        let is_following = situation.followed.is_some();

        // The camera turns about, and moves by, what is really there and not a point in the air.
        let focus = pointer.or(response.interact_pointer_pos().filter(|_| !is_orbit)).unwrap_or(lens.rect.center());
        let seen = sight.first_hit(lens.ray(focus)).filter(|_| !is_following);
        let is_new_hold = pointer.is_some() || response.drag_started() && !is_orbit;
        if let Some(point) = seen.filter(|_| !lens.is_plan && is_new_hold) {
            camera = camera.focused_at(lens.depth_of(point));
        }
        if let Some(pointer) = pointer {
            let ray = lens.ray(pointer);
            let level_with_target = ray.at(lens.depth_of(camera.target) / lens.depth_of(ray.at(1.0)));
            let pivot = if is_following { camera.target } else { level_with_target };
            camera = camera.zoomed(zoom, pivot, situation.whole(camera.angles).span / SMALLEST_SHARE);
        }
        camera = match is_orbit {
            true => camera.orbited(drag / POINTS_PER_RADIAN),
            false => camera.panned(drag / lens.rect.height(), dimensions),
        };
        (self.cameras, self.is_free, self.glide) = (Some((camera, camera)), true, None);
        let lets_go = is_following && !is_orbit && drag != egui::Vec2::ZERO;
        if lets_go {
            self.stay(dimensions);
        }
        lets_go
    }

    /// Keeps the camera where it is, though the shot goes back to the overview.
    pub fn stay(&mut self, dimensions: Dimensions) {
        (self.taken, self.aim) = (Some((Shot::Overview, dimensions)), None);
    }

    /// Before a switch between the views: aims at what is in the middle, so that it stays there.
    pub fn settle(&mut self, sight: &Sight, dimensions: Dimensions) {
        let is_switching = self.taken.is_some_and(|(_, before)| before != dimensions);
        let Some((now, goal)) = self.cameras.as_mut().filter(|_| is_switching) else { return };
        if let Some(point) = sight.first_hit(sight.lens.ray(sight.lens.rect.center())) {
            *now = if sight.lens.is_plan {
                Camera { target: point, ..*now }
            } else {
                now.focused_at(sight.lens.depth_of(point))
            };
            *goal = Camera { angles: goal.angles, ..*now };
        }
    }
}

/// Spans are in metres, and angles in radians.
fn set_up(shot: Shot, camera: Camera, situation: &Situation) -> Camera {
    let yaw = camera.angles.x;
    match shot {
        Shot::Overview => Camera { angles: situation.overview(), ..camera },
        Shot::Above => Camera { angles: Camera::STRAIGHT_DOWN, ..camera },
        Shot::Low => Camera { angles: Vec2::new(-0.6, 0.24), ..camera },
        Shot::Following => Camera { angles: Vec2::new(yaw, 0.62), span: camera.span.min(13.0), ..camera },
        Shot::Behind => {
            let yaw = situation.followed.map_or(yaw, |(_, heading)| heading.to_angle() - FRAC_PI_2);
            Camera { angles: Vec2::new(yaw, 0.36), span: 4.2, ..camera }
        }
    }
}
