//! One level plane of a slice, and the two frames of it that were last read.

use std::io;
use std::sync::{Arc, Mutex, PoisonError};

use bevy::math::DVec2;

use super::index::Mesh;
use super::quantity::Quantity;
use super::slice::Slice;

/// A level that is drawn to a mesh's edge may stick out of it by this many metres.
pub(super) const OVERHANG: f64 = 0.3;

/// Where a slice's values lie along x or y.
pub(super) struct Axis {
    /// The ends of the stretch that each value stands for.
    borders: Vec<f64>,
    /// The first of a slice on cell centres belongs to the next mesh, and is left out.
    skipped: usize,
}

impl Axis {
    pub fn new(mesh: &Mesh, axis: usize, slice: &Slice, is_cell_centred: bool) -> Self {
        let [first, last] = slice.bounds[axis];
        let nodes = &mesh.nodes[axis][first..=last];
        let between = nodes.windows(2).map(|pair| pair[0].midpoint(pair[1]));
        let on_nodes = || nodes.first().copied().into_iter().chain(between).chain(nodes.last().copied()).collect();
        Self { borders: if is_cell_centred { nodes.to_vec() } else { on_nodes() }, skipped: is_cell_centred.into() }
    }

    /// The index of the nearest value, and how far outside the slice the place is. A blend of two values would thin
    /// the smoke beside a wall, in which the air is clean.
    fn nearest(&self, at: f64) -> (usize, f64) {
        /// A point halfway between two takes the first, whatever rounding has done to it. In metres.
        const TIE: f64 = 1e-4;
        let [low, inner @ .., high] = &self.borders[..] else { return (0, f64::INFINITY) };
        (self.skipped + inner.partition_point(|border| *border < at - TIE), (low - at).max(at - high).max(0.0))
    }
}

pub(super) struct Plane {
    pub quantity: Quantity,
    /// In the case's own coordinates.
    pub z: f64,
    pub slice: Arc<Slice>,
    axes: Arc<[Axis; 2]>,
    /// Counted from the slice's lowest.
    layer: usize,
    read: Mutex<Vec<(usize, Arc<[f32]>)>>,
}

/// A plane at one time, between two of its frames.
pub(super) struct Blend([Arc<[f32]>; 2], f32);

impl Blend {
    pub fn value(&self, index: usize) -> f32 {
        let Self([before, after], share) = self;
        before[index] + share * (after[index] - before[index])
    }
}

impl Plane {
    pub fn new(quantity: Quantity, (layer, z): (usize, f64), slice: &Arc<Slice>, axes: &Arc<[Axis; 2]>) -> Self {
        Self { quantity, z, slice: Arc::clone(slice), axes: Arc::clone(axes), layer, read: Mutex::default() }
    }

    /// The index of the value for a point, and how many metres outside the plane that is.
    pub fn locate(&self, point: DVec2) -> (usize, f64) {
        let [(column, east), (row, north)] = [0, 1].map(|axis| self.axes[axis].nearest(point[axis]));
        (row * self.slice.count(0) + column, east.max(north))
    }

    /// Before its first frame and after its last, it is as in those.
    pub fn at(&self, time: f64) -> io::Result<Blend> {
        let frames = &self.slice.frames;
        let before = frames.partition_point(|(at, _)| *at <= time).saturating_sub(1);
        let after = if time > frames[before].0 { (before + 1).min(frames.len() - 1) } else { before };
        let share = if after > before { (time - frames[before].0) / (frames[after].0 - frames[before].0) } else { 0.0 };
        let mut read = self.read.lock().unwrap_or_else(PoisonError::into_inner);
        read.retain(|(frame, _)| (before..=before + 1).contains(frame));
        let mut values_of = |frame: usize| -> io::Result<Arc<[f32]>> {
            if let Some((_, values)) = read.iter().find(|(own, _)| *own == frame) {
                return Ok(Arc::clone(values));
            }
            let length = self.slice.count(0) * self.slice.count(1);
            let values = self.slice.read(frame, self.layer * length..(self.layer + 1) * length)?;
            let values: Arc<[f32]> = values.into_iter().map(|value| self.quantity.convert(value)).collect();
            read.push((frame, Arc::clone(&values)));
            Ok(values)
        };
        Ok(Blend([values_of(before)?, values_of(after)?], share as f32))
    }
}

/// Each plane of a slice with these bounds along z: its place among them, and its height.
pub(super) fn layers(mesh: &Mesh, [first, last]: [usize; 2], is_cell_centred: bool) -> Vec<(usize, f64)> {
    let nodes = &mesh.nodes[2];
    let height = |k: usize| if is_cell_centred { nodes[k.max(1) - 1].midpoint(nodes[k.max(1)]) } else { nodes[k] };
    let skipped = usize::from(is_cell_centred && last > first);
    (first + skipped..=last).map(|k| (k - first, height(k))).collect()
}
