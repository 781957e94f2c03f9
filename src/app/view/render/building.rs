//! Draws what stands still. It lies on the GPU, and its shadows are cast anew only when floors move.

use std::sync::Arc;

use bevy::math::UVec2;
use wgpu::{BindGroup, BindingResource, BufferUsages, CommandEncoder, RenderPass, Sampler, TextureView};

use super::Picture;
use super::pipelines::{Pipelines, bind};
use super::store::{Gpu, Store, StoredMesh};
use super::targets::{DEPTH, SHADOW_TEXELS, begin_pass, texture};
use crate::app::plan::Scenery;
use crate::app::view::Quality;
use crate::app::view::layout::Layout;

pub(super) struct Building {
    scenery: Option<Arc<Scenery>>,
    flat: StoredMesh,
    solid: StoredMesh,
    clear: StoredMesh,
    details: StoredMesh,
    flat_lines: Store,
    solid_lines: Store,
    pub map_values: Store,
    shadow_map: TextureView,
    shadow_sampler: Sampler,
    shadows_are_of: Option<(Layout, Quality)>,
}

impl Building {
    pub fn new(gpu: &Gpu) -> Self {
        let sampler = wgpu::SamplerDescriptor {
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            compare: Some(wgpu::CompareFunction::LessEqual),
            ..Default::default()
        };
        Self {
            scenery: None,
            flat: StoredMesh::new(gpu),
            solid: StoredMesh::new(gpu),
            clear: StoredMesh::new(gpu),
            details: StoredMesh::new(gpu),
            flat_lines: Store::new(gpu, BufferUsages::VERTEX),
            solid_lines: Store::new(gpu, BufferUsages::VERTEX),
            map_values: Store::new(gpu, BufferUsages::STORAGE),
            shadow_map: texture(&gpu.device, UVec2::splat(SHADOW_TEXELS), DEPTH, 1),
            shadow_sampler: gpu.device.create_sampler(&sampler),
            shadows_are_of: None,
        }
    }

    /// False if it had this scenery already.
    pub fn take(&mut self, gpu: &Gpu, scenery: &Arc<Scenery>) -> bool {
        if self.scenery.replace(Arc::clone(scenery)).is_some_and(|last| Arc::ptr_eq(&last, scenery)) {
            return false;
        }
        let Scenery { flat, solid, clear, details, flat_lines, solid_lines, .. } = &**scenery;
        let stores = [&mut self.flat, &mut self.solid, &mut self.clear, &mut self.details];
        for (stored, mesh) in stores.into_iter().zip([flat, solid, clear, details]) {
            stored.write(gpu, &mesh.corners, &mesh.indices);
        }
        self.flat_lines.write(gpu, flat_lines);
        self.solid_lines.write(gpu, solid_lines);
        self.shadows_are_of = None;
        true
    }

    pub fn cast_shadows(
        &mut self,
        encoder: &mut CommandEncoder,
        pipelines: &Pipelines,
        scene: &BindGroup,
        of: &Picture,
    ) {
        let subject = Some((of.layout.clone(), of.quality));
        if !of.lens.is_plan && self.shadows_are_of != subject {
            self.shadows_are_of = subject;
            let mut pass = begin_pass(encoder, None, &self.shadow_map, Some((wgpu::Color::BLACK, 1.0)));
            // What has been cut away, or turned to glass, would still darken all that it was opened to show.
            if !of.layout.is_opened() {
                pass.set_pipeline(&pipelines.shadows);
                pass.set_bind_group(0, scene, &[]);
                self.draw_solids(&mut pass, of.quality);
            }
        }
    }

    fn draw_solids(&self, pass: &mut RenderPass, quality: Quality) {
        self.solid.draw(pass);
        if quality == Quality::Fine {
            self.details.draw(pass);
        }
    }

    /// After the people, whom it must not hide.
    pub fn draw_glass(&self, pass: &mut RenderPass, pipelines: &Pipelines) {
        pass.set_pipeline(&pipelines.glass);
        self.solid.draw(pass);
    }

    pub fn light(&self, gpu: &Gpu, pipelines: &Pipelines) -> BindGroup {
        let shadows = BindingResource::TextureView(&self.shadow_map);
        let resources =
            [shadows, BindingResource::Sampler(&self.shadow_sampler), self.map_values.buffer.as_entire_binding()];
        bind(&gpu.device, &pipelines.layouts.light, &resources)
    }

    pub fn draw(&self, pass: &mut RenderPass, pipelines: &Pipelines, picture: &Picture, has_overlay: bool) {
        let (is_plan, is_opened) = (picture.lens.is_plan, picture.layout.is_opened());
        if is_plan {
            pass.set_pipeline(&pipelines.flat[usize::from(has_overlay)]);
            self.flat.draw(pass);
        } else {
            pass.set_pipeline(if is_opened { &pipelines.cut } else { &pipelines.lit[usize::from(has_overlay)] });
            self.draw_solids(pass, picture.quality);
            pass.set_pipeline(&pipelines.clear[usize::from(is_opened)]);
            self.clear.draw(pass);
        }
        pass.set_pipeline(&pipelines.strokes);
        if is_plan { &self.flat_lines } else { &self.solid_lines }.draw_strokes(pass);
    }
}
