//! A block of rules sampled on a grid, so that a step costs a look-up and not an inference.

use bevy::math::Vec2;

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

pub(super) struct Table<const INPUTS: usize> {
    axes: [Axis; INPUTS],
    /// Speed and deviation. The first input changes fastest.
    samples: Vec<Vec2>,
}

impl<const INPUTS: usize> Table<INPUTS> {
    pub fn sample(axes: [Axis; INPUTS], infer: impl Fn([f32; INPUTS]) -> Decision) -> Self {
        let at = |mut index: usize| {
            let decision = infer(axes.map(|axis| {
                let step = index % (axis.steps + 1);
                index /= axis.steps + 1;
                axis.low + step as f32 / axis.steps_per_unit
            }));
            Vec2::new(decision.speed, decision.deviation)
        };
        Self { axes, samples: (0..axes.iter().map(|axis| axis.steps + 1).product()).map(at).collect() }
    }

    /// Interpolates between the samples round `values`.
    #[inline(always)]
    pub fn look_up(&self, values: [f32; INPUTS]) -> Decision {
        let (mut first, mut stride, mut strides, mut shares) = (0, 1, [0; INPUTS], [0.0; INPUTS]);
        for (input, axis) in self.axes.iter().enumerate() {
            let at = ((values[input] - axis.low) * axis.steps_per_unit).max(0.0).min(axis.steps as f32 - 1e-3);
            let below = at as u32;
            (strides[input], shares[input]) = (stride, at - below as f32);
            first += below as usize * stride;
            stride *= axis.steps + 1;
        }
        let mut corners = [Vec2::ZERO; 8];
        for (corner, sample) in corners.iter_mut().enumerate().take(1 << INPUTS) {
            *sample =
                self.samples[first + (0..INPUTS).map(|input| (corner >> input & 1) * strides[input]).sum::<usize>()];
        }
        for input in (0..INPUTS).rev() {
            for corner in 0..1 << input {
                corners[corner] += (corners[corner + (1 << input)] - corners[corner]) * shares[input];
            }
        }
        Decision { speed: corners[0].x, deviation: corners[0].y }
    }
}
