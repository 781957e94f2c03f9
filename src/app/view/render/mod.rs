//! Draws a picture with wgpu, into a colour and a depth texture of its own, and then into the window.

mod body;
mod building;
mod callback;
mod people;
mod pipelines;
mod shaders;
mod store;
mod targets;
mod uniforms;

use std::sync::Arc;

use bevy::math::UVec2;
use wgpu::{BindGroup, BindingResource, BufferUsages, CommandBuffer, CommandEncoder, RenderPass, TextureFormat};

use self::building::Building;
pub(super) use self::callback::paint;
use self::people::{Bound, People};
use self::pipelines::{Pipelines, bind};
use self::store::{Gpu, Store, StoredMesh};
use self::targets::{Targets, begin_pass};
use self::uniforms::{Crowd, Surface, ViewUniforms};
use super::Quality;
use super::layout::Layout;
use super::lens::Lens;
use crate::app::frame::Frame;
use crate::app::plan::Scenery;
use crate::app::shapes::{Mesh, Stroke};
use crate::app::theme;

/// As in building.wgsl.
const SMOKE_LAYERS: u32 = 6;

/// All that is to be drawn.
#[derive(Clone)]
pub(in crate::app) struct Picture {
    pub lens: Lens,
    pub(super) layout: Layout,
    pub(super) scenery: Arc<Scenery>,
    pub(super) frame: Arc<Frame>,
    pub(super) share_of_move: f32,
    pub(super) quality: Quality,
    /// The parts of the building that change in a run.
    pub(super) fittings: Arc<(Mesh, Vec<Stroke>)>,
}

pub(in crate::app) struct Renderer {
    gpu: Gpu,
    is_software: bool,
    pipelines: Pipelines,
    scene: Store,
    surfaces: Store,
    building: Building,
    people: People,
    fittings: StoredMesh,
    smoke: StoredMesh,
    fitting_lines: Store,
    lines: Store,
    targets: Targets,
    last: Option<Drawn>,
    /// On a software driver, the building as last drawn, which is quicker to copy than to draw again.
    backdrop: Option<Targets>,
}

/// What the last picture showed.
struct Drawn {
    scene: ViewUniforms,
    layout: Layout,
    quality: Quality,
    crowd: Crowd,
    frame: Arc<Frame>,
    is_backdrop_of_it: bool,
}

impl Renderer {
    pub fn new(device: wgpu::Device, queue: wgpu::Queue, kind: wgpu::DeviceType, window: TextureFormat) -> Self {
        let gpu = Gpu { device, queue };
        Self {
            is_software: kind == wgpu::DeviceType::Cpu,
            pipelines: Pipelines::new(&gpu.device, window),
            scene: Store::new(&gpu, BufferUsages::UNIFORM),
            surfaces: Store::new(&gpu, BufferUsages::STORAGE),
            building: Building::new(&gpu),
            people: People::new(&gpu),
            fittings: StoredMesh::new(&gpu),
            smoke: StoredMesh::new(&gpu),
            fitting_lines: Store::new(&gpu, BufferUsages::VERTEX),
            lines: Store::new(&gpu, BufferUsages::VERTEX),
            targets: Targets::new(&gpu.device, UVec2::ONE),
            last: None,
            backdrop: None,
            gpu,
        }
    }

    /// Sends whatever is new, and gives the commands that draw it. `None` if the last picture still holds.
    pub fn record(&mut self, picture: &Picture, size: UVec2, pixels_per_point: f32) -> Option<CommandBuffer> {
        let size = size.clamp(UVec2::ONE, UVec2::splat(self.gpu.device.limits().max_texture_dimension_2d));
        if self.targets.size != size {
            (self.targets, self.backdrop) = (Targets::new(&self.gpu.device, size), None);
        }
        let scene = ViewUniforms::of(picture, size, pixels_per_point);
        let crowd = Crowd::of(picture, pixels_per_point, self.is_software);
        let is_new_scenery = self.building.take(&self.gpu, &picture.scenery);
        let last = self.last.take().filter(|_| !is_new_scenery);
        let is_same_frame = last.as_ref().is_some_and(|last| Arc::ptr_eq(&last.frame, &picture.frame));
        let map_of = |frame: &Frame| frame.map.as_ref().map(Arc::as_ptr);
        let is_same_map = last.as_ref().is_some_and(|last| map_of(&last.frame) == map_of(&picture.frame));
        let still = last.filter(|last| is_same_map && last.quality == picture.quality);
        let still = still.filter(|last| last.scene == scene && last.layout == picture.layout);
        if is_same_frame && still.as_ref().is_some_and(|last| last.crowd == crowd) {
            self.last = still;
            return None;
        }

        let gpu = &self.gpu;
        if !is_same_frame {
            self.people.take(gpu, &picture.frame);
            self.lines.write(gpu, &picture.frame.lines);
            let smoke = picture.frame.smoke.clone().unwrap_or_default();
            self.smoke.write(gpu, &smoke.corners, &smoke.indices);
        }
        if let Some(map) = picture.frame.map.as_ref().filter(|_| !is_same_map) {
            self.building.map_values.write(gpu, &map.values);
        }
        self.scene.write(gpu, &[scene]);
        self.surfaces.write(gpu, &Surface::all(picture));
        self.fittings.write(gpu, &picture.fittings.0.corners, &picture.fittings.0.indices);
        self.fitting_lines.write(gpu, &picture.fittings.1);

        let parts = self.people.bind(gpu, &self.pipelines, [&self.scene, &self.surfaces], (&picture.frame, &crowd));
        let groups = [parts[0].scene.clone(), self.building.light(gpu, &self.pipelines)];
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        // Kept only once the camera rests, so that a moving one does not pay for the copy.
        let is_backdrop_of_it = self.is_software && still.is_some();
        match self.backdrop.as_ref().filter(|_| still.is_some_and(|last| last.is_backdrop_of_it)) {
            Some(backdrop) => backdrop.copy_to(&self.targets, &mut encoder),
            None => self.draw_building(&mut encoder, &groups, picture, &scene, is_backdrop_of_it),
        }
        self.draw_crowd(&mut encoder, &groups, picture, &parts);
        let (layout, frame) = (picture.layout.clone(), Arc::clone(&picture.frame));
        self.last = Some(Drawn { scene, layout, quality: picture.quality, crowd, frame, is_backdrop_of_it });
        Some(encoder.finish())
    }

    fn draw_building(
        &mut self,
        encoder: &mut CommandEncoder,
        groups: &[BindGroup; 2],
        picture: &Picture,
        scene: &ViewUniforms,
        should_keep: bool,
    ) {
        self.building.cast_shadows(encoder, &self.pipelines, &groups[0], picture);
        let [r, g, b, a] = theme::BACKDROP.to_normalized_gamma_f32().map(f64::from);
        let mut pass = self.begin(encoder, groups, Some(wgpu::Color { r, g, b, a }));
        self.building.draw(&mut pass, &self.pipelines, picture, scene.has_floor_overlay());
        drop(pass);
        if should_keep {
            let backdrop = self.backdrop.get_or_insert_with(|| Targets::new(&self.gpu.device, self.targets.size));
            self.targets.copy_to(backdrop, encoder);
        }
    }

    fn draw_crowd(
        &mut self,
        encoder: &mut CommandEncoder,
        groups: &[BindGroup; 2],
        picture: &Picture,
        parts: &[Bound],
    ) {
        let (pipelines, is_plan, is_cut) = (&self.pipelines, picture.lens.is_plan, !picture.layout.cuts.is_empty());
        if !is_plan {
            self.people.sort(&self.gpu, encoder, pipelines, parts, picture.quality);
        }
        let mut pass = self.begin(encoder, groups, None);
        let solid = if is_cut { &pipelines.cut_fittings } else { &pipelines.lit[0] };
        pass.set_pipeline(if is_plan { &pipelines.flat[0] } else { solid });
        self.fittings.draw(&mut pass);
        // In a plan it lies under people, so that none is lost to sight.
        if is_plan {
            pass.set_pipeline(&pipelines.smoke[0]);
            self.smoke.draw(&mut pass);
        }
        People::draw_cones(&mut pass, pipelines, parts);
        pass.set_pipeline(&pipelines.strokes);
        self.fitting_lines.draw_strokes(&mut pass);
        self.lines.draw_strokes(&mut pass);
        if is_plan {
            People::draw_discs(&mut pass, pipelines, parts);
        } else {
            self.people.draw_figures(&self.gpu, &mut pass, pipelines, parts, picture.quality);
            pass.set_bind_group(1, &groups[1], &[]);
            if picture.layout.has_glass() {
                self.building.draw_glass(&mut pass, pipelines);
            }
            pass.set_pipeline(&pipelines.smoke[usize::from(is_cut)]);
            self.smoke.draw_instances(&mut pass, 1..SMOKE_LAYERS + 1);
        }
    }

    fn begin<'a>(
        &self,
        encoder: &'a mut CommandEncoder,
        groups: &[BindGroup; 2],
        clear: Option<wgpu::Color>,
    ) -> RenderPass<'a> {
        let Targets { colour, depth, .. } = &self.targets;
        let mut pass = begin_pass(encoder, Some(colour), depth, clear.map(|colour| (colour, 0.0)));
        (0..).zip(groups).for_each(|(index, group)| pass.set_bind_group(index, group, &[]));
        pass
    }

    /// Fills the viewport of `pass` with the last picture.
    pub fn present(&self, pass: &mut RenderPass) {
        let picture = [BindingResource::TextureView(&self.targets.colour)];
        pass.set_pipeline(&self.pipelines.present);
        pass.set_bind_group(0, &bind(&self.gpu.device, &self.pipelines.layouts.picture, &picture), &[]);
        pass.draw(0..4, 0..1);
    }
}
