//! Frames of a crowd that is on the GPU. A kernel poses the figures there, in the buffer that is drawn.
//!
//! Their colours, and all else in a frame that needs people, come from a read-back that is made only now and then.

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use throng_engine::simulation::gpu::{OnDevice, WORKGROUP};
use wgpu::{BindGroup, Buffer, BufferUsages, ComputePipeline};

use super::Frame;
use super::seldom::KEPT_PER_COST;

const SOURCE: &str =
    concat!(include_str!("../../../assets/shaders/figure.wgsl"), include_str!("../../../assets/shaders/posing.wgsl"));
/// A click finds people where they were when they were read back, so that may not be much longer ago than this.
const LEAST_KEPT: Duration = Duration::from_millis(100);

/// The frame of one read-back, and its figures on the device.
pub(super) struct Cast {
    /// As it was last posed.
    frame: Frame,
    upload: u64,
    stale_at: Instant,
    moment: Buffer,
    bindings: BindGroup,
}

fn kernel(crowd: &OnDevice) -> &'static ComputePipeline {
    static KERNEL: OnceLock<ComputePipeline> = OnceLock::new();
    KERNEL.get_or_init(|| crowd.device.compile(SOURCE, "pose", None))
}

impl Cast {
    /// The read-back for `frame` `began` then.
    pub fn new(mut frame: Frame, crowd: &OnDevice, began: Instant) -> Self {
        let (device, slots) = (crowd.device, Vec::from_iter(frame.ids.iter().map(|id| crowd.slots[*id as usize])));
        let figures = device.buffer_of(&frame.people, BufferUsages::STORAGE | BufferUsages::COPY_SRC);
        let (slots, moment) =
            (device.buffer_of(&slots, BufferUsages::STORAGE), device.buffer(0, BufferUsages::UNIFORM));
        let stale_at = began + LEAST_KEPT.max(KEPT_PER_COST * began.elapsed());
        let buffers = [&moment, crowd.people, crowd.site, &slots, &figures];
        let bindings = device.bind(&kernel(crowd).get_bind_group_layout(0), &buffers);
        frame.posed = Some(figures);
        Self { frame, upload: crowd.upload, stale_at, moment, bindings }
    }

    pub fn still_serves(&self, crowd: &OnDevice) -> bool {
        self.upload == crowd.upload && Instant::now() < self.stale_at
    }

    pub fn time(&self) -> f64 {
        self.frame.time
    }

    /// Moves the figures to where people are at `time`. The rest of the frame is as it was.
    pub fn pose(&mut self, crowd: &OnDevice, time: f64, time_step: f64) -> Frame {
        let (count, seconds) = (self.frame.people.len() as u32, time - std::mem::replace(&mut self.frame.time, time));
        let device = crowd.device;
        device.write(&self.moment, 0, &[count, (seconds as f32).to_bits(), (time_step as f32).to_bits()]);
        let mut encoder = device.handle.create_command_encoder(&Default::default());
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(kernel(crowd));
        pass.set_bind_group(0, &self.bindings, &[]);
        let (groups, most) = (count.div_ceil(WORKGROUP), device.handle.limits().max_compute_workgroups_per_dimension);
        pass.dispatch_workgroups(groups.min(most), groups.div_ceil(most), 1);
        drop(pass);
        device.queue.submit([encoder.finish()]);
        self.frame.clone()
    }
}

#[cfg(test)]
mod tests {
    use throng_engine::simulation::gpu::validation::{size_of_struct, validated_kernel};
    use throng_engine::{Level, Simulation};

    use super::super::{Figure, Framer};
    use super::*;

    #[test]
    fn the_kernel_is_valid_and_writes_whole_figures() {
        assert_eq!(size_of_struct(&validated_kernel(SOURCE), "Figure"), Some(size_of::<Figure>()));
    }

    #[test]
    #[ignore = "needs a Vulkan driver"]
    fn figures_on_the_gpu_are_posed_as_the_cpu_would_pose_them() {
        let text = "simulation = { backend = 'gpu' }
            floor = [{ id = 'ground', walkable = { rect = [-5, -25, 35, 8] } }]
            exit = [{ floor = 'ground', shape = { rect = [-5, -25, 35, -24] } }]
            crowd = [{ stand = 'main', count = 60 }]
            [[stand]]
            id = 'main'
            front = [[0, 0], [23.6, 0]]
            rows = 10
            seats = 20
            tunnels = { floor = 'ground', after_row = 4 }";
        let level = Level::from_text("stand", text);
        let mut simulation = Simulation::new(&level).unwrap();
        simulation.step();
        let first = Framer::default().frame(&simulation, &[]);
        let mut cast = Cast::new(first.clone(), &simulation.on_device().unwrap(), Instant::now());
        (0..500).for_each(|_| simulation.advance());
        simulation.refresh();
        let crowd = simulation.on_device().unwrap();
        assert_eq!(crowd.upload, cast.upload);
        let buffer = cast.pose(&crowd, simulation.time(), simulation.time_step()).posed.unwrap();
        let posed: Vec<Figure> = crowd.device.read(&buffer, first.people.len()).unwrap();

        let last = Framer::default().frame(&simulation, &[]);
        assert!(last.people.iter().any(|figure| figure.surface() != first.people[0].surface()));
        for (id, figure) in first.ids.iter().zip(posed) {
            match last.ids.iter().position(|other| other == id).map(|index| last.people[index]) {
                Some(wanted) => {
                    let misses = [0.0, 1.0].map(|share| figure.feet(share).distance(wanted.feet(share)));
                    assert!(misses[0] < 0.003 && misses[1] < 1e-4, "{figure:?} is not {wanted:?}");
                    assert!(figure.heading().distance(wanted.heading()) < 0.02, "{figure:?} is not {wanted:?}");
                    assert_eq!((figure.surface(), figure.radius()), (wanted.surface(), wanted.radius()));
                }
                None => assert_eq!(figure.radius(), 0.0),
            }
        }
    }
}
