//! Lets egui call the renderer on Bevy's device, so that the picture lies under whatever is painted next.

use bevy::math::Vec2;
use bevy::prelude::{Resource, World};
use bevy::render::render_phase::TrackedRenderPass;
use bevy::render::renderer::{RenderAdapterInfo, RenderDevice, RenderQueue};
use bevy::render::sync_world::RenderEntity;
use bevy_egui::egui::emath::GuiRounding;
use bevy_egui::egui::{PaintCallbackInfo, Painter};
use bevy_egui::render::{EguiBevyPaintCallback, EguiBevyPaintCallbackImpl, EguiPipelineKey};

use super::{Picture, Renderer};

/// A renderer keeps its last picture, so each of two runs side by side has its own.
#[derive(Default, Resource)]
struct Renderers([Option<Renderer>; 2]);

/// A picture, and which renderer draws it.
struct Callback(Picture, usize);

/// `pane` is 0, or 1 for the second of two.
pub(in crate::app::view) fn paint(painter: &Painter, picture: Picture, pane: usize) {
    painter.add(EguiBevyPaintCallback::new_paint_callback(picture.lens.rect, Callback(picture, pane)));
}

impl EguiBevyPaintCallbackImpl for Callback {
    fn update(&self, info: PaintCallbackInfo, _: RenderEntity, key: EguiPipelineKey, world: &mut World) {
        let (device, queue) = (world.resource::<RenderDevice>().clone(), world.resource::<RenderQueue>().clone());
        let kind = world.resource::<RenderAdapterInfo>().device_type;
        let mut renderers = world.get_resource_or_init::<Renderers>();
        let renderer = renderers.0[self.1].get_or_insert_with(|| {
            Renderer::new(device.wgpu_device().clone(), wgpu::Queue::clone(&queue), kind, key.target_format)
        });
        // Not `viewport_in_pixels`: at this stage bevy_egui gives the screen no size, and that clamps to it.
        let size = (info.viewport * info.pixels_per_point).round_to_pixels(1.0).size();
        if let Some(commands) = renderer.record(&self.0, Vec2::new(size.x, size.y).as_uvec2(), info.pixels_per_point) {
            queue.submit([commands]);
        }
    }

    fn render<'pass>(
        &self,
        _: PaintCallbackInfo,
        pass: &mut TrackedRenderPass<'pass>,
        _: RenderEntity,
        _: EguiPipelineKey,
        world: &'pass World,
    ) {
        if let Some(renderer) = world.get_resource::<Renderers>().and_then(|all| all.0[self.1].as_ref()) {
            renderer.present(pass.wgpu_pass());
        }
    }
}
