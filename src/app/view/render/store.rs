//! Buffers on the GPU that grow to fit what is written to them.

use bytemuck::Pod;
use wgpu::{Buffer, BufferUsages, Device, IndexFormat, Queue, RenderPass};

#[derive(Clone)]
pub(super) struct Gpu {
    pub device: Device,
    pub queue: Queue,
}

impl Gpu {
    /// In bytes. A buffer that is bound whole may be no larger than a binding.
    pub fn largest_buffer(&self, usage: BufferUsages) -> u64 {
        let limits = self.device.limits();
        let binding =
            if usage.contains(BufferUsages::STORAGE) { limits.max_storage_buffer_binding_size } else { u64::MAX };
        limits.max_buffer_size.min(binding) / wgpu::COPY_BUFFER_ALIGNMENT * wgpu::COPY_BUFFER_ALIGNMENT
    }
}

pub(super) struct Store {
    pub buffer: Buffer,
    /// How many items were last written.
    pub count: u32,
}

impl Store {
    pub fn new(gpu: &Gpu, usage: BufferUsages) -> Self {
        /// A binding may not be empty, nor smaller than one item.
        const LEAST_BYTES: u64 = 512;
        Self { buffer: buffer(gpu, LEAST_BYTES, usage | BufferUsages::COPY_DST), count: 0 }
    }

    /// What it held is lost if it has to grow.
    pub fn reserve(&mut self, gpu: &Gpu, bytes: usize) {
        if self.buffer.size() < bytes as u64 {
            let roomy = (bytes as u64 * 5 / 4).next_multiple_of(wgpu::COPY_BUFFER_ALIGNMENT);
            self.buffer = buffer(gpu, roomy.min(gpu.largest_buffer(self.buffer.usage())), self.buffer.usage());
        }
    }

    /// Items beyond the device's largest buffer are left out.
    pub fn write<T: Pod>(&mut self, gpu: &Gpu, items: &[T]) {
        self.reserve(gpu, size_of_val(items));
        let items = &items[..items.len().min(self.buffer.size() as usize / size_of::<T>())];
        self.count = items.len() as u32;
        gpu.queue.write_buffer(&self.buffer, 0, bytemuck::cast_slice(items));
    }

    /// If it holds strokes.
    pub fn draw_strokes(&self, pass: &mut RenderPass) {
        pass.set_vertex_buffer(0, self.buffer.slice(..));
        pass.draw(0..4, 0..self.count);
    }
}

fn buffer(gpu: &Gpu, size: u64, usage: BufferUsages) -> Buffer {
    gpu.device.create_buffer(&wgpu::BufferDescriptor { label: Some("view"), size, usage, mapped_at_creation: false })
}

pub(super) struct StoredMesh {
    corners: Store,
    indices: Store,
}

impl StoredMesh {
    pub fn new(gpu: &Gpu) -> Self {
        Self { corners: Store::new(gpu, BufferUsages::VERTEX), indices: Store::new(gpu, BufferUsages::INDEX) }
    }

    pub fn write<T: Pod>(&mut self, gpu: &Gpu, corners: &[T], indices: &[u32]) {
        self.corners.write(gpu, corners);
        self.indices.write(gpu, indices);
    }

    pub fn bind(&self, pass: &mut RenderPass) {
        pass.set_vertex_buffer(0, self.corners.buffer.slice(..));
        pass.set_index_buffer(self.indices.buffer.slice(..), IndexFormat::Uint32);
    }

    pub fn draw(&self, pass: &mut RenderPass) {
        self.draw_instances(pass, 0..1);
    }

    pub fn draw_instances(&self, pass: &mut RenderPass, instances: std::ops::Range<u32>) {
        self.bind(pass);
        pass.draw_indexed(0..self.indices.count, 0, instances);
    }
}
