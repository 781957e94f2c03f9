//! What the shaders are told of a picture. scene.wgsl and people.wgsl explain the fields.

use bevy::math::{Mat4, UVec2, Vec2, Vec3};
use bevy_egui::egui::Color32;
use bytemuck::{Pod, Zeroable};

use super::Picture;
use super::targets::SHADOW_TEXELS;
use crate::app::frame::Raster;
use crate::app::theme;
use crate::app::view::Quality;
use crate::app::wanted::Overlay;

/// High in the west-south-west, so that the first view has a lit side and a shaded one.
const TO_SUN: Vec3 = Vec3::new(-0.55, -0.25, 0.797);

/// In seconds. Every way of swaying in fine_figures.wgsl repeats after this.
const SWAY_PERIOD: f64 = 64.0;

#[repr(C)]
#[derive(Clone, Copy, PartialEq, Pod, Zeroable)]
pub(super) struct ViewUniforms {
    clip_from_world: [f32; 16],
    shadow_from_world: [f32; 16],
    eye: [f32; 3],
    focal_pixels: f32,
    to_sun: [f32; 3],
    metres_per_shadow_texel: f32,
    size_in_pixels: [f32; 2],
    pixels_per_point: f32,
    is_plan: u32,
    ground_centre: [f32; 2],
    ground_radius: f32,
    map_style: u32,
    grid: [[f32; 2]; 2],
    backdrop: [f32; 4],
    map_colours: [[f32; 4]; 6],
    cuts: [[f32; 4]; 4],
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(super) struct Surface {
    lift: f32,
    look: u32,
    raster: Raster,
}

#[repr(C)]
#[derive(Clone, Copy, PartialEq, Pod, Zeroable)]
pub(super) struct Crowd {
    pub count: u32,
    share_of_move: f32,
    pub cones: [u32; 2],
    cone_range: f32,
    cone_cosine: f32,
    detail_pixels: [f32; 2],
    contact_colour: [f32; 4],
    seconds: f32,
    padding: [f32; 3],
}

impl ViewUniforms {
    pub fn of(picture: &Picture, size: UVec2, pixels_per_point: f32) -> Self {
        let Picture { lens, scenery, frame, .. } = picture;
        let (shadow_from_world, metres_per_shadow_texel) = sun_camera(picture);
        let grid = if frame.wanted.overlays.has(Overlay::Grid) { frame.grid } else { [Vec2::ZERO; 2] };
        Self {
            clip_from_world: lens.clip_from_world.to_cols_array(),
            shadow_from_world: shadow_from_world.to_cols_array(),
            eye: lens.eye.into(),
            focal_pixels: lens.focal_points * pixels_per_point,
            to_sun: TO_SUN.into(),
            metres_per_shadow_texel,
            size_in_pixels: size.as_vec2().into(),
            pixels_per_point,
            is_plan: lens.is_plan.into(),
            ground_centre: scenery.centre.into(),
            ground_radius: scenery.ground_radius,
            map_style: frame.map.as_ref().map_or(0, |map| map.style as u32),
            grid: grid.map(Into::into),
            backdrop: theme::BACKDROP.to_normalized_gamma_f32(),
            map_colours: frame
                .map
                .as_ref()
                .map_or([[0.0; 4]; 6], |map| map.colours.map(Color32::to_normalized_gamma_f32)),
            cuts: std::array::from_fn(|cut| picture.layout.cuts.get(cut).unwrap_or(&Vec3::Z).extend(0.0).into()),
        }
    }

    pub fn has_floor_overlay(&self) -> bool {
        self.map_style != 0 || self.grid[1][0] > 0.0
    }
}

/// The view from the sun that just takes in all that is shown, and the size of a texel in it.
fn sun_camera(picture: &Picture) -> (Mat4, f32) {
    /// For walls and columns, in metres.
    const SPARE: f32 = 3.0;
    let sun_from_world = Mat4::look_to_rh(Vec3::ZERO, -TO_SUN, Vec3::Y);
    let points = picture.layout.extremes(&picture.scenery).map(|point| sun_from_world.transform_point3(point));
    let (low, high) =
        points.fold((Vec3::MAX, Vec3::MIN), |(low, high), at| (low.min(at - SPARE), high.max(at + SPARE)));
    // Shadows reach the ground, well beyond whatever casts them.
    let far = -low.z + low.distance(high);
    let projection = Mat4::orthographic_rh(low.x, high.x, low.y, high.y, -high.z, far);
    (projection * sun_from_world, (high - low).truncate().max_element() / SHADOW_TEXELS as f32)
}

impl Surface {
    /// The venue's, and then the site's.
    pub fn all(picture: &Picture) -> Vec<Self> {
        let surface = |index: u32| {
            let lift = if index == picture.scenery.site() { Some(0.0) } else { picture.layout.lift(index) };
            let raster = picture.frame.map.as_ref().and_then(|map| map.rasters.get(index as usize).copied());
            let look = u32::from(lift.is_some()) << u32::from(picture.layout.is_glass(index));
            Self { lift: lift.unwrap_or(0.0), look, raster: raster.unwrap_or(Raster::NONE) }
        };
        (0..=picture.scenery.site()).map(surface).collect()
    }
}

impl Crowd {
    pub fn of(picture: &Picture, pixels_per_point: f32, is_software: bool) -> Self {
        let (frame, count) = (&picture.frame, picture.frame.people.len() as u32);
        let own_cone = frame.selected.map_or([0, 0], |index| [index as u32, index as u32 + 1]);
        // In points. A software driver pays for every triangle.
        let detail = if is_software && picture.quality == Quality::Plain { [80.0, 26.0] } else { [40.0, 12.0] };
        let squared = frame.senses.edge_cosine_squared;
        Self {
            count,
            share_of_move: picture.share_of_move,
            cones: if frame.wanted.overlays.has(Overlay::Cones) { [0, count] } else { own_cone },
            cone_range: frame.senses.range,
            cone_cosine: squared.abs().sqrt().copysign(squared),
            detail_pixels: detail.map(|points| points * pixels_per_point),
            contact_colour: theme::CONTACT.to_normalized_gamma_f32(),
            seconds: ((frame.time - f64::from(1.0 - picture.share_of_move) * frame.time_step) % SWAY_PERIOD) as f32,
            padding: [0.0; 3],
        }
    }

    /// At most `most` of them, from the one at `first`.
    pub fn part(&self, first: u32, most: u32) -> Self {
        let within = |index: u32| index.saturating_sub(first).min(most);
        Self { count: within(self.count), cones: self.cones.map(within), ..*self }
    }
}
