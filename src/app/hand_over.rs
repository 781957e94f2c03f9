//! The way of a crowd from the simulation to the GPU, step by step and with no window, for `benches/hand_over.rs`.

use std::sync::Arc;

use bevy::math::UVec2;
use bevy::tasks::block_on;
use bevy_egui::egui::{Pos2, Rect, vec2};
use throng_engine::{Level, Simulation};

use super::frame::{Contacts, Frame, Framer};
use super::plan::Plan;
use super::view::{Dimensions, Pane, Renderer, View};

const SIZE: UVec2 = UVec2::new(1280, 720);

/// A level, a renderer, and all that lies between them.
pub struct HandOver {
    start: Simulation,
    simulation: Simulation,
    framer: Framer,
    frame: Arc<Frame>,
    plan: Plan,
    view: View,
    renderer: Renderer,
    device: wgpu::Device,
    queue: wgpu::Queue,
}

impl HandOver {
    /// Fails on a bad level, or with no graphics driver.
    pub fn new(level: &Level, is_3d: bool) -> Result<Self, Box<dyn std::error::Error>> {
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle());
        let adapter = block_on(instance.request_adapter(&Default::default()))?;
        let (device, queue) = block_on(adapter.request_device(&Default::default()))?;
        let (kind, format) = (adapter.get_info().device_type, wgpu::TextureFormat::Rgba8UnormSrgb);
        let renderer = Renderer::new(device.clone(), queue.clone(), kind, format);
        let simulation = Simulation::new(level)?;
        let (plan, mut framer) = (Plan::new(&simulation), Framer::default());
        let mut view = View::new(&plan);
        view.settings.dimensions = if is_3d { Dimensions::Three } else { Dimensions::Two };
        let frame = Arc::new(framer.frame(&simulation, &[]));
        Ok(Self { start: simulation.clone(), simulation, framer, frame, plan, view, renderer, device, queue })
    }

    /// One tick. A run that ends begins again, since its last frame is dearer than those of a running crowd.
    pub fn step(&mut self) {
        self.simulation.step();
        if self.simulation.is_over() {
            self.simulation = self.start.clone();
            self.copy_out();
            self.simulation.step();
        }
    }

    /// What the stepping thread does for every frame: packs everybody. Gives their number.
    pub fn copy_out(&mut self) -> usize {
        self.frame = Arc::new(self.framer.frame(&self.simulation, &[]));
        self.frame.people.len()
    }

    /// What it does for some frames: finds who is in contact. Gives their number.
    pub fn find_contacts(&self) -> usize {
        Contacts::of(self.simulation.world()).count
    }

    /// What the window's thread does: aims the camera, writes the buffers and records the draw calls.
    pub fn send(&mut self) -> impl Sized + use<> {
        let rect = Rect::from_min_size(Pos2::ZERO, vec2(SIZE.x as f32, SIZE.y as f32));
        let pictures = self.view.pictures(&[Pane::new(&self.plan, &self.frame)], rect, 0.0, None);
        self.renderer.record(&pictures[0], SIZE, 1.0)
    }

    /// Lets the device take what was written, without drawing it.
    pub fn flush(&self) {
        self.queue.submit([]);
        self.device.poll(wgpu::PollType::wait_indefinitely()).ok();
    }
}
