//! Splines as CAD stores them: by control points and knots, or by the points that they pass through.

use bevy::math::{DAffine2, DVec2, DVec3};

use super::curve::Path;

const HIGHEST_DEGREE: usize = 15;

/// A rational B-spline.
#[derive(Clone, Debug)]
pub(super) struct Spline {
    degree: usize,
    knots: Vec<f64>,
    /// Each is (w x, w y, w).
    controls: Vec<DVec3>,
}

impl Spline {
    /// `None` if the numbers do not make a spline. Weights may be left out.
    pub fn new(degree: usize, knots: Vec<f64>, points: &[DVec2], weights: &[f64]) -> Option<Self> {
        let is_sound = (1..=HIGHEST_DEGREE).contains(&degree)
            && points.len() > degree
            && knots.len() == points.len() + degree + 1
            && knots.is_sorted()
            && knots[degree] < knots[points.len()]
            && weights.iter().all(|weight| *weight > 0.0);
        let control = |(index, point): (usize, &DVec2)| point.extend(1.0) * weights.get(index).unwrap_or(&1.0);
        is_sound.then(|| Self { degree, knots, controls: points.iter().enumerate().map(control).collect() })
    }

    /// The cubic through `points`, spaced by chord length. An end with no given direction has no curvature.
    pub fn through(mut points: Path, directions: [Option<DVec2>; 2], is_closed: bool) -> Option<Self> {
        /// An end's effect on the slopes at least halves at each point, so this far round it has none.
        const OVERLAP: usize = 12;
        points.dedup();
        if is_closed && points.len() > 2 && points.first() == points.last() {
            points.pop();
        }
        let (count, mut kept) = (points.len(), 0..points.len());
        if count < 2 {
            return None;
        }
        if is_closed {
            points = (0..=count + 2 * OVERLAP).map(|at| points[(at + (count - 1) * OVERLAP) % count]).collect();
            kept = OVERLAP..OVERLAP + count + 1;
        }
        let slopes = slopes(&points, directions.map(|direction| direction?.try_normalize().filter(|_| !is_closed)));
        let (mut controls, mut knots) = (vec![points[kept.start]], vec![0.0; 4]);
        for at in kept.start + 1..kept.end {
            let third = points[at - 1].distance(points[at]) / 3.0;
            controls.extend([points[at - 1] + slopes[at - 1] * third, points[at] - slopes[at] * third, points[at]]);
            knots.extend([at as f64; 3]);
        }
        knots.push((kept.end - 1) as f64);
        Self::new(3, knots, &controls, &[])
    }

    /// A point of a higher degree costs more to compute, so it counts for more.
    pub fn vertex_count(&self) -> usize {
        self.controls.len() * (self.degree * self.degree).div_ceil(3)
    }

    pub fn move_by(&mut self, by: DAffine2) {
        for control in &mut self.controls {
            *control = by.transform_point2(control.truncate() / control.z).extend(1.0) * control.z;
        }
    }

    /// Gives up once `path` has more than `most` corners.
    pub fn trace(&self, tolerance: f64, most: usize, path: &mut Path) {
        const DEEPEST: u32 = 9;
        let spans = (self.degree..self.controls.len()).filter(|span| self.knots[*span] < self.knots[span + 1]);
        for (index, span) in spans.enumerate() {
            let (mut from, to) = (self.knots[span], self.knots[span + 1]);
            let mut start = self.point(span, from);
            path.extend((index == 0).then_some(start));
            let mut ends = vec![(to, 0)];
            while let Some((to, depth)) = ends.pop().filter(|_| path.len() <= most) {
                let end = self.point(span, to);
                // Three samples, since the middle of an S lies on its chord.
                let strays = |share: f64| {
                    let point = self.point(span, from + (to - from) * share);
                    throng_engine::geometry::nearest_on([start, end], point).distance(point) > tolerance
                };
                if depth < DEEPEST && tolerance.is_finite() && [0.5, 0.25, 0.75].into_iter().any(strays) {
                    ends.extend([(to, depth + 1), (from.midpoint(to), depth + 1)]);
                } else {
                    path.push(end);
                    (from, start) = (to, end);
                }
            }
        }
    }

    /// De Boor's algorithm (de Boor 1972).
    fn point(&self, span: usize, at: f64) -> DVec2 {
        let degree = self.degree;
        let mut points = [DVec3::ZERO; HIGHEST_DEGREE + 1];
        points[..=degree].copy_from_slice(&self.controls[span - degree..=span]);
        for round in 1..=degree {
            for index in (round..=degree).rev() {
                let (low, high) = (self.knots[span - degree + index], self.knots[span + 1 + index - round]);
                points[index] = points[index - 1].lerp(points[index], (at - low) / (high - low));
            }
        }
        points[degree].truncate() / points[degree].z
    }
}

/// The slopes that make curvature continuous: a tridiagonal system, solved by Thomas's algorithm.
fn slopes(points: &[DVec2], [first, last]: [Option<DVec2>; 2]) -> Vec<DVec2> {
    let chord = |side: usize| (points[side + 1] - points[side]).normalize_and_length();
    let end = points.len() - 1;
    let row = |at: usize| match at {
        0 => first.map_or((0.0, 2.0, 1.0, 3.0 * chord(0).0), |slope| (0.0, 1.0, 0.0, slope)),
        _ if at == end => last.map_or((1.0, 2.0, 0.0, 3.0 * chord(end - 1).0), |slope| (0.0, 1.0, 0.0, slope)),
        _ => {
            let ((arriving, before), (leaving, after)) = (chord(at - 1), chord(at));
            (after, 2.0 * (before + after), before, 3.0 * (after * arriving + before * leaving))
        }
    };
    let mut reduced: Vec<(f64, DVec2)> = Vec::new();
    for (below, diagonal, above, right) in (0..=end).map(row) {
        let (last_above, last_right) = reduced.last().copied().unwrap_or_default();
        let pivot = diagonal - below * last_above;
        reduced.push((above / pivot, (right - below * last_right) / pivot));
    }
    for at in (0..end).rev() {
        reduced[at].1 = reduced[at].1 - reduced[at].0 * reduced[at + 1].1;
    }
    reduced.into_iter().map(|(_, slope)| slope).collect()
}
