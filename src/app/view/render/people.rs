//! Draws the crowd from one storage buffer of `Figure`s, in as many calls whatever its size.
//!
//! Nothing here reads that buffer on the CPU. With the GPU back end, a compute shader fills it.

use wgpu::{BindGroup, BufferUsages, CommandEncoder, RenderPass};

use super::body::Bodies;
use super::pipelines::{Pipelines, bind};
use super::store::{Gpu, Store, StoredMesh};
use super::uniforms::Crowd;

/// As in people.wgsl and sorting.wgsl.
const BATCH: u32 = 64;
const WORKGROUP: u32 = 64;
const LISTS: usize = 4;

/// The arguments of an indirect draw, with or without indices.
type Draw = [u32; 5];

pub(super) struct People {
    pub figures: Store,
    bodies: StoredMesh,
    /// With no instances yet: the fine bodies, the coarse ones, the sketches and the footings.
    empty_draws: [Draw; LISTS],
    draws: Store,
    lists: Store,
}

impl People {
    pub fn new(gpu: &Gpu) -> Self {
        let (Bodies { points, indices, ranges }, mut bodies) = (Bodies::new(), StoredMesh::new(gpu));
        bodies.write(gpu, &points, &indices);
        let [fine, coarse] = ranges.map(|range| [range.end - range.start, 0, range.start, 0, 0]);
        let batch = [3 * BATCH, 0, 0, 0, 0];
        Self {
            figures: Store::new(gpu, BufferUsages::STORAGE),
            bodies,
            empty_draws: [fine, coarse, batch, batch],
            draws: Store::new(gpu, BufferUsages::STORAGE | BufferUsages::INDIRECT),
            lists: Store::new(gpu, BufferUsages::STORAGE),
        }
    }

    /// Must come before [`Self::draw_figures`].
    pub fn sort(
        &mut self,
        gpu: &Gpu,
        encoder: &mut CommandEncoder,
        pipelines: &Pipelines,
        scene: &BindGroup,
        count: u32,
    ) {
        self.draws.write(gpu, &self.empty_draws);
        self.lists.reserve(gpu, size_of::<u32>() * LISTS * (1 + (count + BATCH) as usize));
        self.lists.write(gpu, &[0u32; LISTS]);
        let written = [&self.draws, &self.lists].map(|store| store.buffer.as_entire_binding());
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(&pipelines.sorting);
        pass.set_bind_group(0, scene, &[]);
        pass.set_bind_group(1, &bind(&gpu.device, &pipelines.layouts.sorting, &written), &[]);
        pass.dispatch_workgroups(count.div_ceil(WORKGROUP), 1, 1);
    }

    pub fn draw_cones(pass: &mut RenderPass, pipelines: &Pipelines, crowd: &Crowd) {
        pass.set_pipeline(&pipelines.cones);
        pass.draw(0..3 * BATCH, 0..(crowd.cones[1] - crowd.cones[0]).div_ceil(BATCH));
    }

    pub fn draw_discs(pass: &mut RenderPass, pipelines: &Pipelines, crowd: &Crowd) {
        pass.set_pipeline(&pipelines.discs);
        pass.draw(0..3 * BATCH, 0..crowd.count.div_ceil(BATCH));
    }

    pub fn draw_figures(&self, gpu: &Gpu, pass: &mut RenderPass, pipelines: &Pipelines) {
        let [fine, coarse, sketches, footings] = [0, 1, 2, 3].map(|list| list * size_of::<Draw>() as u64);
        let lists = bind(&gpu.device, &pipelines.layouts.lists, &[self.lists.buffer.as_entire_binding()]);
        pass.set_bind_group(1, &lists, &[]);
        pass.set_pipeline(&pipelines.footings);
        pass.draw_indirect(&self.draws.buffer, footings);
        pass.set_pipeline(&pipelines.bodies);
        self.bodies.bind(pass);
        pass.draw_indexed_indirect(&self.draws.buffer, fine);
        pass.draw_indexed_indirect(&self.draws.buffer, coarse);
        pass.set_pipeline(&pipelines.sketches);
        pass.draw_indirect(&self.draws.buffer, sketches);
    }
}
