//! A block of rules sampled on a grid, so that a step costs a look-up and not an inference.

use bevy::math::{Vec4, Vec4Swizzles};

use super::inference::Decision;

/// One input's samples: evenly from `low` to `high`. Values beyond are taken at the nearer end.
#[derive(Clone, Copy)]
pub(super) struct Axis {
    low: f32,
    steps_per_unit: f32,
    steps: usize,
}

impl Axis {
    pub fn new([low, high]: [f32; 2], steps: usize) -> Self {
        Self { low, steps_per_unit: steps as f32 / (high - low), steps }
    }
}

/// Each vector has a lane for each input, so all are placed at once.
pub(super) struct Table<const INPUTS: usize> {
    low: Vec4,
    steps_per_unit: Vec4,
    /// Just short of the last sample.
    last: Vec4,
    strides: [u32; 4],
    /// Speed and deviation. The first input changes fastest, so one load fetches both its samples.
    samples: Vec<[f32; 2]>,
}

impl<const INPUTS: usize> Table<INPUTS> {
    pub fn sample(axes: [Axis; INPUTS], infer: impl Fn([f32; INPUTS]) -> Decision) -> Self {
        const { assert!(INPUTS == 2 || INPUTS == 3) };
        let at = |mut index: usize| {
            let decision = infer(axes.map(|axis| {
                let step = index % (axis.steps + 1);
                index /= axis.steps + 1;
                axis.low + step as f32 / axis.steps_per_unit
            }));
            [decision.speed, decision.deviation]
        };
        let count = |inputs: usize| axes.iter().take(inputs).map(|axis| axis.steps + 1).product::<usize>();
        Self {
            low: lanes(axes.map(|axis| axis.low)),
            steps_per_unit: lanes(axes.map(|axis| axis.steps_per_unit)),
            last: lanes(axes.map(|axis| axis.steps as f32 - 1e-3)),
            strides: std::array::from_fn(|input| count(input) as u32),
            samples: (0..count(INPUTS)).map(at).collect(),
        }
    }

    /// Interpolates between the samples round `values`.
    #[inline(always)]
    pub fn look_up(&self, values: [f32; INPUTS]) -> Decision {
        /// Floats this large have no fraction, so their last bits are the nearest whole number.
        const WHOLE: f32 = 12_582_912.0;
        let at = (lanes(values) - self.low) * self.steps_per_unit;
        // Written so that a value that is no number lands on the first sample.
        let at = Vec4::select(at.cmpgt(Vec4::ZERO), at, Vec4::ZERO).min(self.last);
        let rounded = at - 0.5 + WHOLE;
        let (shares, below) = (at - (rounded - WHOLE), rounded.to_array());
        let first: u32 = (0..INPUTS).map(|input| u32::from(below[input].to_bits() as u16) * self.strides[input]).sum();
        let line = |index: u32| Vec4::from_slice(self.samples[index as usize..index as usize + 2].as_flattened());
        let plane = |index: u32| blend(line(index), line(index + self.strides[1]), shares.yyyy());
        let ends =
            if INPUTS == 2 { plane(first) } else { blend(plane(first), plane(first + self.strides[2]), shares.zzzz()) };
        let both = blend(ends, ends.zwzw(), shares.xxxx());
        Decision { speed: both.x, deviation: both.y }
    }
}

#[inline(always)]
fn lanes<const N: usize>(values: [f32; N]) -> Vec4 {
    Vec4::new(values[0], values[1], values.get(2).copied().unwrap_or(0.0), 0.0)
}

#[inline(always)]
fn blend(from: Vec4, to: Vec4, share: Vec4) -> Vec4 {
    from + (to - from) * share
}
