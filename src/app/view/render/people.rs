//! Draws the crowd from storage buffers of `Figure`s: in as many calls whatever its size, up to what a device can bind.
//!
//! Nothing here reads those buffers on the CPU. With the GPU back end, a compute shader fills them.

use std::num::NonZero;

use wgpu::{BindGroup, BindingResource, BufferBinding, BufferUsages, CommandEncoder, RenderPass};

use super::body::Bodies;
use super::pipelines::{Pipelines, bind};
use super::store::{Gpu, Store, StoredMesh};
use super::uniforms::Crowd;
use crate::app::frame::{Figure, Frame};
use crate::app::view::Quality;

/// As in people.wgsl and sorting.wgsl.
const BATCH: u32 = 64;
const WORKGROUP: u32 = 64;
const LISTS: usize = 4;

/// The arguments of an indirect draw, with or without indices.
type Draw = [u32; 5];

pub(super) struct People {
    bodies: StoredMesh,
    /// By quality, and with no instances yet: the fine bodies, the coarse ones, the sketches and the footings.
    empty_draws: [[Draw; LISTS]; 2],
    /// As many people as the device can bind, and sort in one dispatch.
    most_in_a_part: u32,
    parts: Vec<Part>,
}

struct Part {
    figures: Store,
    uniform: Store,
    draws: Store,
    lists: Store,
}

/// A part of the crowd, ready to be drawn.
pub(super) struct Bound {
    /// The shaders' group 0.
    pub scene: BindGroup,
    crowd: Crowd,
}

impl People {
    pub fn new(gpu: &Gpu) -> Self {
        let (Bodies { points, indices, ranges }, mut bodies) = (Bodies::new(), StoredMesh::new(gpu));
        bodies.write(gpu, &points, &indices);
        let [garments, fine, coarse] = ranges;
        let draw = |range: &std::ops::Range<u32>| [range.end - range.start, 0, range.start, 0, 0];
        let batch = [3 * BATCH, 0, 0, 0, 0];
        let bound = gpu.largest_buffer(BufferUsages::STORAGE) / size_of::<Figure>() as u64 / u64::from(WORKGROUP);
        let groups = bound.min(gpu.device.limits().max_compute_workgroups_per_dimension.into());
        Self {
            bodies,
            empty_draws: [&fine, &(garments.start..fine.end)].map(|near| [draw(near), draw(&coarse), batch, batch]),
            most_in_a_part: groups as u32 * WORKGROUP,
            parts: Vec::new(),
        }
    }

    pub fn take(&mut self, gpu: &Gpu, frame: &Frame) {
        let new = || Part {
            figures: Store::new(gpu, BufferUsages::STORAGE),
            uniform: Store::new(gpu, BufferUsages::UNIFORM),
            draws: Store::new(gpu, BufferUsages::STORAGE | BufferUsages::INDIRECT),
            lists: Store::new(gpu, BufferUsages::STORAGE),
        };
        // The building is drawn with the first part's bindings, so there is one even of nobody.
        self.parts.resize_with(frame.people.len().div_ceil(self.most_in_a_part as usize).max(1), new);
        if frame.posed.is_none() {
            let figures = frame.people.chunks(self.most_in_a_part as usize);
            self.parts.iter_mut().zip(figures).for_each(|(part, figures)| part.figures.write(gpu, figures));
        }
    }

    /// `shared` are the scene and the surfaces. Never empty.
    pub fn bind(
        &mut self,
        gpu: &Gpu,
        pipelines: &Pipelines,
        shared: [&Store; 2],
        (frame, whole): (&Frame, &Crowd),
    ) -> Vec<Bound> {
        let bytes = |people: u32| u64::from(people) * size_of::<Figure>() as u64;
        let most = self.most_in_a_part;
        let bind_part = |(number, part): (u32, &mut Part)| {
            let crowd = whole.part(number * most, most);
            part.uniform.write(gpu, &[crowd]);
            let figures = match frame.posed.as_ref().zip(NonZero::new(bytes(crowd.count))) {
                Some((buffer, size)) => BufferBinding { buffer, offset: bytes(number * most), size: Some(size) },
                None => part.figures.buffer.as_entire_buffer_binding(),
            };
            let [scene, surfaces, uniform] =
                [shared[0], shared[1], &part.uniform].map(|it| it.buffer.as_entire_binding());
            let resources = [scene, surfaces, uniform, BindingResource::Buffer(figures)];
            Bound { scene: bind(&gpu.device, &pipelines.layouts.scene, &resources), crowd }
        };
        (0..).zip(&mut self.parts).map(bind_part).collect()
    }

    /// Must come before [`Self::draw_figures`].
    pub fn sort(
        &mut self,
        gpu: &Gpu,
        encoder: &mut CommandEncoder,
        pipelines: &Pipelines,
        bound: &[Bound],
        quality: Quality,
    ) {
        for (Part { draws, lists, .. }, Bound { scene, crowd }) in self.parts.iter_mut().zip(bound) {
            draws.write(gpu, &self.empty_draws[quality as usize]);
            lists.reserve(gpu, size_of::<u32>() * LISTS * (1 + (crowd.count + BATCH) as usize));
            lists.write(gpu, &[0u32; LISTS]);
            let written = [&*draws, lists].map(|store| store.buffer.as_entire_binding());
            let mut pass = encoder.begin_compute_pass(&Default::default());
            pass.set_pipeline(&pipelines.sorting);
            pass.set_bind_group(0, scene, &[]);
            pass.set_bind_group(1, &bind(&gpu.device, &pipelines.layouts.sorting, &written), &[]);
            pass.dispatch_workgroups(crowd.count.div_ceil(WORKGROUP), 1, 1);
        }
    }

    pub fn draw_cones(pass: &mut RenderPass, pipelines: &Pipelines, bound: &[Bound]) {
        pass.set_pipeline(&pipelines.cones);
        for Bound { scene, crowd } in bound {
            pass.set_bind_group(0, scene, &[]);
            pass.draw(0..3 * BATCH, 0..(crowd.cones[1] - crowd.cones[0]).div_ceil(BATCH));
        }
    }

    pub fn draw_discs(pass: &mut RenderPass, pipelines: &Pipelines, bound: &[Bound]) {
        pass.set_pipeline(&pipelines.discs);
        for Bound { scene, crowd } in bound {
            pass.set_bind_group(0, scene, &[]);
            pass.draw(0..3 * BATCH, 0..crowd.count.div_ceil(BATCH));
        }
    }

    pub fn draw_figures(
        &self,
        gpu: &Gpu,
        pass: &mut RenderPass,
        pipelines: &Pipelines,
        bound: &[Bound],
        quality: Quality,
    ) {
        let [fine, coarse, sketches, footings] = [0, 1, 2, 3].map(|list| list * size_of::<Draw>() as u64);
        for (Part { draws, lists, .. }, Bound { scene, .. }) in self.parts.iter().zip(bound) {
            pass.set_bind_group(0, scene, &[]);
            pass.set_bind_group(
                1,
                &bind(&gpu.device, &pipelines.layouts.lists, &[lists.buffer.as_entire_binding()]),
                &[],
            );
            if quality == Quality::Fine {
                pass.set_pipeline(&pipelines.cast_shadows);
                pass.draw_indirect(&draws.buffer, footings);
            }
            pass.set_pipeline(&pipelines.footings);
            pass.draw_indirect(&draws.buffer, footings);
            pass.set_pipeline(&pipelines.bodies[quality as usize]);
            self.bodies.bind(pass);
            pass.draw_indexed_indirect(&draws.buffer, fine);
            pass.draw_indexed_indirect(&draws.buffer, coarse);
            pass.set_pipeline(&pipelines.sketches);
            pass.draw_indirect(&draws.buffer, sketches);
        }
    }
}
