//! Lets egui call the renderer on Bevy's device, so that the picture lies under whatever is painted next.

use bevy::math::Vec2;
use bevy::prelude::World;
use bevy::render::render_phase::TrackedRenderPass;
use bevy::render::renderer::{RenderAdapterInfo, RenderDevice, RenderQueue};
use bevy::render::sync_world::RenderEntity;
use bevy_egui::egui::emath::GuiRounding;
use bevy_egui::egui::{PaintCallbackInfo, Painter};
use bevy_egui::render::{EguiBevyPaintCallback, EguiBevyPaintCallbackImpl, EguiPipelineKey};

use super::{Picture, Renderer};

pub(in crate::app::view) fn paint(painter: &Painter, picture: Picture) {
    painter.add(EguiBevyPaintCallback::new_paint_callback(picture.lens.rect, picture));
}

impl EguiBevyPaintCallbackImpl for Picture {
    fn update(&self, info: PaintCallbackInfo, _: RenderEntity, key: EguiPipelineKey, world: &mut World) {
        let (device, queue) = (world.resource::<RenderDevice>().clone(), world.resource::<RenderQueue>().clone());
        let kind = world.resource::<RenderAdapterInfo>().device_type;
        let mut renderer = world.get_resource_or_insert_with(|| {
            Renderer::new(device.wgpu_device().clone(), wgpu::Queue::clone(&queue), kind, key.target_format)
        });
        // Not `viewport_in_pixels`: at this stage bevy_egui gives the screen no size, and that clamps to it.
        let size = (info.viewport * info.pixels_per_point).round_to_pixels(1.0).size();
        if let Some(commands) = renderer.record(self, Vec2::new(size.x, size.y).as_uvec2(), info.pixels_per_point) {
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
        if let Some(renderer) = world.get_resource::<Renderer>() {
            renderer.present(pass.wgpu_pass());
        }
    }
}
