//! The textures that are drawn into.

use bevy::math::UVec2;
use wgpu::{CommandEncoder, Device, TextureFormat, TextureUsages, TextureView};

pub(super) const COLOUR: TextureFormat = TextureFormat::Rgba8Unorm;
pub(super) const DEPTH: TextureFormat = TextureFormat::Depth32Float;
/// Every device can do four, and present.wgsl reads as many.
pub(super) const SAMPLES: u32 = 4;
pub(super) const SHADOW_TEXELS: u32 = 2048;

pub(super) struct Targets {
    pub size: UVec2,
    pub colour: TextureView,
    pub depth: TextureView,
}

impl Targets {
    pub fn new(device: &Device, size: UVec2) -> Self {
        Self { size, colour: texture(device, size, COLOUR, SAMPLES), depth: texture(device, size, DEPTH, SAMPLES) }
    }

    pub fn copy_to(&self, other: &Self, encoder: &mut CommandEncoder) {
        for (from, to) in [(&self.colour, &other.colour), (&self.depth, &other.depth)] {
            let (from, to) = (from.texture(), to.texture());
            encoder.copy_texture_to_texture(from.as_image_copy(), to.as_image_copy(), from.size());
        }
    }
}

pub(super) fn texture(device: &Device, size: UVec2, format: TextureFormat, sample_count: u32) -> TextureView {
    let copied = TextureUsages::COPY_SRC | TextureUsages::COPY_DST;
    let texture = device.create_texture(&wgpu::TextureDescriptor {
        label: Some("view"),
        size: wgpu::Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage: TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING | copied,
        view_formats: &[],
    });
    texture.create_view(&Default::default())
}

/// With no `clear`, what is there already stays. Otherwise it holds the colour and the depth to start from.
pub(super) fn begin_pass<'a>(
    encoder: &'a mut CommandEncoder,
    colour: Option<&TextureView>,
    depth: &TextureView,
    clear: Option<(wgpu::Color, f32)>,
) -> wgpu::RenderPass<'a> {
    fn starting_from<T>(value: Option<T>) -> wgpu::Operations<T> {
        wgpu::Operations { load: value.map_or(wgpu::LoadOp::Load, wgpu::LoadOp::Clear), store: wgpu::StoreOp::Store }
    }
    let ops = starting_from(clear.map(|(colour, _)| colour));
    let colour =
        [colour.map(|view| wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops })];
    let depth_ops = Some(starting_from(clear.map(|(_, depth)| depth)));
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &colour[..usize::from(colour[0].is_some())],
        depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
            view: depth,
            depth_ops,
            stencil_ops: None,
        }),
        ..Default::default()
    })
}
