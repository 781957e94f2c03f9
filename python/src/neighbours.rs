//! Who is near whom, for a model that is written over arrays.

use bevy::math::{DVec3, Vec3Swizzles};
use numpy::{PyArray1, PyReadonlyArray2};
use pyo3::prelude::*;

/// Those whose feet are more than this many metres apart in height are on different floors.
const HEADROOM: f64 = 1.8;

type Rows<'py> = Bound<'py, PyArray1<usize>>;

/// The two rows of every ordered pair of `positions` that are less than `distance` apart in plan.
#[pyfunction]
pub fn pairs_within<'py>(py: Python<'py>, positions: PyReadonlyArray2<f64>, distance: f64) -> (Rows<'py>, Rows<'py>) {
    let positions = positions.as_array();
    let points: Vec<DVec3> = positions.rows().into_iter().map(|row| DVec3::new(row[0], row[1], row[2])).collect();
    let (own, others): (Vec<_>, Vec<_>) = py.detach(|| {
        let cell_of = |point: DVec3| (point.xy() / distance).floor().as_ivec2().as_i64vec2();
        let mut cells: Vec<_> = points.iter().map(|point| cell_of(*point).to_array()).zip(0..).collect();
        cells.sort_unstable();
        let mut pairs = Vec::new();
        for (own, point) in points.iter().enumerate() {
            let cell = cell_of(*point);
            for column in cell.x - 1..=cell.x + 1 {
                let later = &cells[cells.partition_point(|(at, _)| *at < [column, cell.y - 1])..];
                let around = later.iter().take_while(|(at, _)| *at <= [column, cell.y + 1]).map(|(_, other)| *other);
                let is_near = |offset: DVec3| offset.xy().length() < distance && offset.z.abs() < HEADROOM;
                let near = around.filter(|other: &usize| *other != own && is_near(points[*other] - *point));
                pairs.extend(near.map(|other| (own, other)));
            }
        }
        pairs.into_iter().unzip()
    });
    (PyArray1::from_vec(py, own), PyArray1::from_vec(py, others))
}
