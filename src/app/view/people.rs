//! Draws everybody in one instanced call, between the plan and its labels.
//!
//! A frame goes to the GPU once, as it is. The shader picks the floor, and moves people between ticks.

use std::sync::Arc;

use bevy::prelude::{Resource, World, default};
use bevy::render::render_phase::TrackedRenderPass;
use bevy::render::render_resource::{
    BindGroup, BindGroupEntries, BlendState, Buffer, BufferDescriptor, BufferUsages, ColorTargetState, ColorWrites,
    PrimitiveState, PrimitiveTopology, RawFragmentState, RawRenderPipelineDescriptor, RawVertexBufferLayout,
    RawVertexState, RenderPipeline, ShaderModuleDescriptor, ShaderSource, TextureFormat, VertexAttribute, VertexFormat,
    VertexStepMode,
};
use bevy::render::renderer::{RenderDevice, RenderQueue};
use bevy::render::sync_world::RenderEntity;
use bevy_egui::egui::emath::GuiRounding;
use bevy_egui::egui::{PaintCallbackInfo, Rgba};
use bevy_egui::render::{EguiBevyPaintCallback, EguiBevyPaintCallbackImpl, EguiPipelineKey};
use bytemuck::{Pod, Zeroable};

use super::camera::Camera;
use super::canvas::Canvas;
use crate::app::frame::{Figure, Frame};
use crate::app::theme;

pub(super) fn paint(canvas: &Canvas, frame: &Arc<Frame>, floor: u32) {
    let discs = Discs { frame: Arc::clone(frame), camera: canvas.camera, floor };
    canvas.painter.add(EguiBevyPaintCallback::new_paint_callback(canvas.rect, discs));
}

struct Discs {
    frame: Arc<Frame>,
    camera: Camera,
    floor: u32,
}

/// `Scene` in the shader.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Scene {
    crowd_colours: [[f32; 4]; theme::CROWDS.len()],
    contact_colour: [f32; 4],
    centre: [f32; 2],
    size_in_pixels: [f32; 2],
    pixels_per_metre: f32,
    pixels_per_point: f32,
    share_of_move: f32,
    floor: u32,
}

impl EguiBevyPaintCallbackImpl for Discs {
    fn update(&self, info: PaintCallbackInfo, _: RenderEntity, key: EguiPipelineKey, world: &mut World) {
        let (device, queue) = (world.resource::<RenderDevice>().clone(), world.resource::<RenderQueue>().clone());
        let mut renderer = world.get_resource_or_insert_with(|| DiscRenderer::new(&device, key.target_format));
        renderer.upload(&self.frame, &device, &queue);
        // Not `viewport_in_pixels`: at this stage bevy_egui gives the screen no size, and that clamps to it.
        let viewport = (info.viewport * info.pixels_per_point).round_to_pixels(1.0);
        let scene = Scene {
            crowd_colours: theme::CROWDS.map(|colour| Rgba::from(colour).to_array()),
            contact_colour: Rgba::from(theme::CONTACT).to_array(),
            centre: self.camera.centre.into(),
            size_in_pixels: viewport.size().into(),
            pixels_per_metre: self.camera.points_per_metre * info.pixels_per_point,
            pixels_per_point: info.pixels_per_point,
            share_of_move: self.frame.share_of_move(),
            floor: self.floor,
        };
        queue.write_buffer(&renderer.scene, 0, bytemuck::bytes_of(&scene));
    }

    fn render<'pass>(
        &self,
        _: PaintCallbackInfo,
        pass: &mut TrackedRenderPass<'pass>,
        _: RenderEntity,
        _: EguiPipelineKey,
        world: &'pass World,
    ) {
        let Some(renderer) = world.get_resource::<DiscRenderer>() else { return };
        pass.set_render_pipeline(&renderer.pipeline);
        pass.set_bind_group(0, &renderer.bindings, &[]);
        pass.set_vertex_buffer(0, renderer.figures.slice(..));
        pass.draw(0..4, 0..self.frame.people.len() as u32);
    }
}

#[derive(Resource)]
struct DiscRenderer {
    pipeline: RenderPipeline,
    bindings: BindGroup,
    scene: Buffer,
    figures: Buffer,
    uploaded: Option<Arc<Frame>>,
}

impl DiscRenderer {
    fn new(device: &RenderDevice, format: TextureFormat) -> Self {
        let pipeline = pipeline(device, format);
        let scene = buffer(device, size_of::<Scene>(), BufferUsages::UNIFORM);
        let entries = BindGroupEntries::single(scene.as_entire_binding());
        let bindings = device.create_bind_group("people", &pipeline.get_bind_group_layout(0).into(), &entries);
        let figures = buffer(device, size_of::<Figure>(), BufferUsages::VERTEX);
        Self { pipeline, bindings, scene, figures, uploaded: None }
    }

    fn upload(&mut self, frame: &Arc<Frame>, device: &RenderDevice, queue: &RenderQueue) {
        if self.uploaded.replace(Arc::clone(frame)).is_some_and(|last| Arc::ptr_eq(&last, frame)) {
            return;
        }
        let bytes: &[u8] = bytemuck::cast_slice(&frame.people);
        if self.figures.size() < bytes.len() as u64 {
            self.figures = buffer(device, bytes.len().next_power_of_two(), BufferUsages::VERTEX);
        }
        queue.write_buffer(&self.figures, 0, bytes);
    }
}

fn buffer(device: &RenderDevice, bytes: usize, usage: BufferUsages) -> Buffer {
    let usage = usage | BufferUsages::COPY_DST;
    device.create_buffer(&BufferDescriptor {
        label: Some("people"),
        size: bytes as u64,
        usage,
        mapped_at_creation: false,
    })
}

fn pipeline(device: &RenderDevice, format: TextureFormat) -> RenderPipeline {
    use std::mem::offset_of;
    let module = device.create_and_validate_shader_module(ShaderModuleDescriptor {
        label: Some("discs.wgsl"),
        source: ShaderSource::Wgsl(include_str!("../../../assets/shaders/discs.wgsl").into()),
    });
    let fields = [
        (offset_of!(Figure, previous), VertexFormat::Float32x2),
        (offset_of!(Figure, point), VertexFormat::Float32x2),
        (offset_of!(Figure, heading), VertexFormat::Float32x2),
        (offset_of!(Figure, radius), VertexFormat::Float32),
        (offset_of!(Figure, floors), VertexFormat::Uint32x2),
        (offset_of!(Figure, crowd), VertexFormat::Uint32),
        (offset_of!(Figure, in_contact), VertexFormat::Uint32),
    ];
    let attribute =
        |((offset, format), shader_location)| VertexAttribute { format, offset: offset as u64, shader_location };
    let attributes: Vec<VertexAttribute> = fields.into_iter().zip(0..).map(attribute).collect();
    let figures = RawVertexBufferLayout {
        array_stride: size_of::<Figure>() as u64,
        step_mode: VertexStepMode::Instance,
        attributes: &attributes,
    };
    let target = ColorTargetState { format, blend: Some(BlendState::ALPHA_BLENDING), write_mask: ColorWrites::ALL };
    device.create_render_pipeline(&RawRenderPipelineDescriptor {
        label: Some("people"),
        layout: None,
        vertex: RawVertexState {
            module: &module,
            entry_point: None,
            compilation_options: default(),
            buffers: &[figures],
        },
        fragment: Some(RawFragmentState {
            module: &module,
            entry_point: None,
            compilation_options: default(),
            targets: &[Some(target)],
        }),
        primitive: PrimitiveState { topology: PrimitiveTopology::TriangleStrip, ..default() },
        depth_stencil: None,
        multisample: default(),
        multiview_mask: None,
        cache: None,
    })
}
