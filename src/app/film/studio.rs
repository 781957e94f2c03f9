//! A graphics device of the film's own, and the way from pictures to pixels.

use std::sync::{Arc, OnceLock};

use bevy::math::UVec2;
use bevy::tasks::block_on;
use bevy_egui::egui::emath::GuiRounding;
use image::RgbaImage;
use wgpu::{BufferUsages, TextureUsages};

use super::FilmError;
use crate::app::view::{Picture, Renderer};

const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8UnormSrgb;
const BYTES_A_PIXEL: u32 = 4;

pub(super) struct Studio {
    device: wgpu::Device,
    queue: wgpu::Queue,
    renderers: Vec<Renderer>,
    size: UVec2,
    target: wgpu::Texture,
    read_back: wgpu::Buffer,
    /// The device's first complaint.
    fault: Arc<OnceLock<String>>,
}

fn bytes_a_row(size: UVec2) -> u32 {
    (size.x * BYTES_A_PIXEL).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT)
}

impl Studio {
    pub fn new(size: UVec2, panes: usize) -> Result<Self, FilmError> {
        Self::within(size, panes, |limits| limits)
    }

    /// `narrow` gives the limits to keep to, from the device's own.
    pub fn within(size: UVec2, panes: usize, narrow: fn(wgpu::Limits) -> wgpu::Limits) -> Result<Self, FilmError> {
        let no_driver = |_| {
            let remedy = "install one; with no graphics card, Mesa's will do (on Debian, mesa-vulkan-drivers)";
            FilmError::Machine("there is no graphics driver to draw with".to_owned(), remedy)
        };
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle());
        let adapter =
            block_on(instance.request_adapter(&Default::default())).map_err(|error| no_driver(error.to_string()))?;
        let wanted = wgpu::DeviceDescriptor { required_limits: narrow(adapter.limits()), ..Default::default() };
        let (device, queue) =
            block_on(adapter.request_device(&wanted)).map_err(|error| no_driver(error.to_string()))?;
        let fault = Arc::new(OnceLock::new());
        let noted = Arc::clone(&fault);
        device.on_uncaptured_error(Arc::new(move |error: wgpu::Error| _ = noted.set(error.to_string())));
        let target = device.create_texture(&wgpu::TextureDescriptor {
            label: Some("film"),
            size: wgpu::Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: FORMAT,
            usage: TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC,
            view_formats: &[],
        });
        let read_back = device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("film"),
            size: u64::from(bytes_a_row(size)) * u64::from(size.y),
            usage: BufferUsages::COPY_DST | BufferUsages::MAP_READ,
            mapped_at_creation: false,
        });
        let renderer = |_| Renderer::new(device.clone(), queue.clone(), adapter.get_info().device_type, FORMAT);
        let studio =
            Self { renderers: (0..panes).map(renderer).collect(), device, queue, size, target, read_back, fault };
        studio.check().map(|()| studio)
    }

    fn check(&self) -> Result<(), FilmError> {
        self.fault.get().map_or(Ok(()), |fault| Err(failed(fault)))
    }

    pub fn draw(&mut self, pictures: &[Picture], pixels_per_point: f32) -> Result<RgbaImage, FilmError> {
        let whole = bevy_egui::egui::Rect::from_min_size([0.0; 2].into(), self.size.as_vec2().to_array().into());
        let place = |picture: &Picture| (picture.lens.rect * pixels_per_point).round_to_pixels(1.0).intersect(whole);
        for (renderer, picture) in self.renderers.iter_mut().zip(pictures) {
            let size = UVec2::new(place(picture).width() as u32, place(picture).height() as u32);
            self.queue.submit(renderer.record(picture, size, pixels_per_point));
        }
        self.check()?;
        let (mut encoder, view) =
            (self.device.create_command_encoder(&Default::default()), self.target.create_view(&Default::default()));
        let ops = wgpu::Operations { load: wgpu::LoadOp::Clear(wgpu::Color::WHITE), store: wgpu::StoreOp::Store };
        let colour = wgpu::RenderPassColorAttachment { view: &view, depth_slice: None, resolve_target: None, ops };
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(colour)],
            ..Default::default()
        });
        for (renderer, place) in self.renderers.iter().zip(pictures.iter().map(place)) {
            pass.set_viewport(place.left(), place.top(), place.width(), place.height(), 0.0, 1.0);
            renderer.present(&mut pass);
        }
        drop(pass);
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(bytes_a_row(self.size)), ..Default::default() };
        let destination = wgpu::TexelCopyBufferInfo { buffer: &self.read_back, layout };
        encoder.copy_texture_to_buffer(self.target.as_image_copy(), destination, self.target.size());
        self.queue.submit([encoder.finish()]);
        self.check()?;
        self.read()
    }

    fn read(&self) -> Result<RgbaImage, FilmError> {
        let (sender, receiver) = std::sync::mpsc::channel();
        self.read_back.map_async(wgpu::MapMode::Read, .., move |outcome| _ = sender.send(outcome));
        self.device.poll(wgpu::PollType::wait_indefinitely()).map_err(failed)?;
        receiver.recv().map_err(failed)?.map_err(failed)?;
        let mut pixels = RgbaImage::new(self.size.x, self.size.y);
        let mapped = self.read_back.get_mapped_range(..);
        let rows = pixels.chunks_mut((self.size.x * BYTES_A_PIXEL) as usize);
        for (row, padded) in rows.zip(mapped.chunks(bytes_a_row(self.size) as usize)) {
            row.copy_from_slice(&padded[..row.len()]);
        }
        drop(mapped);
        self.read_back.unmap();
        Ok(pixels)
    }
}

fn failed(why: impl std::fmt::Display) -> FilmError {
    let cause = why.to_string().split_whitespace().collect::<Vec<_>>().join(" ");
    FilmError::Machine(format!("the graphics driver failed: {cause}"), "ask for a smaller size, or update the driver")
}
