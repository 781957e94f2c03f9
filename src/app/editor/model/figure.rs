//! The geometry of one thing, in the level's coordinates, whichever way its file writes it.

use std::f64::consts::TAU;

use bevy::math::DVec2;
use geo::{LineString, Polygon, TriangulateEarcut};
use throng_engine::geometry::{coord, nearest_on};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Form {
    #[default]
    Area,
    /// Its centre, and a point on its rim.
    Circle,
    /// A wall, or the front of a stand and then the point that it faces.
    Path,
    Edge,
    /// The lower edge and then the upper, in order round the flight.
    Flight,
    Dots,
}

/// How the points of a ring are joined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Run {
    Closed,
    /// Cut out of the closed ring before it.
    Hole,
    Open,
    Apart,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Ring {
    pub run: Run,
    /// A closed one does not repeat its first.
    pub points: Vec<DVec2>,
}

/// One that cannot be read has no rings.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Figure {
    pub form: Form,
    pub rings: Vec<Ring>,
}

/// A place to pull a figure by.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Handle {
    Corner(DVec2),
    /// The middle of the side between these. It moves the side of a rectangle or a flight, and else adds a corner.
    Side([DVec2; 2]),
}

impl Handle {
    pub fn place(self) -> DVec2 {
        match self {
            Self::Corner(point) => point,
            Self::Side([from, to]) => from.midpoint(to),
        }
    }
}

/// To a tenth of a millimetre, so that the file stays readable.
pub(super) fn rounded(point: DVec2) -> DVec2 {
    (point * 1e4).round() / 1e4
}

impl Ring {
    /// A line that ends where it began is closed.
    pub fn through(mut points: Vec<DVec2>, otherwise: Run) -> Self {
        let is_closed = points.len() > 3 && points.first() == points.last();
        points.truncate(points.len() - usize::from(is_closed));
        Self { run: if is_closed && otherwise == Run::Open { Run::Closed } else { otherwise }, points }
    }

    pub fn is_closed(&self) -> bool {
        matches!(self.run, Run::Closed | Run::Hole)
    }

    /// With the first again at the end, if it is closed.
    pub fn line(&self) -> impl Iterator<Item = DVec2> + '_ {
        self.points.iter().chain(self.points.first().filter(|_| self.is_closed())).copied()
    }

    pub fn sides(&self) -> impl Iterator<Item = [DVec2; 2]> + '_ {
        self.line().zip(self.line().skip(1)).filter(|_| self.run != Run::Apart).map(<[DVec2; 2]>::from)
    }
}

impl Figure {
    pub fn new(form: Form, points: impl IntoIterator<Item = DVec2>) -> Self {
        let run = match form {
            Form::Area | Form::Flight => Run::Closed,
            Form::Path | Form::Edge => Run::Open,
            Form::Circle | Form::Dots => Run::Apart,
        };
        let points = points.into_iter().collect();
        let may_close = matches!(form, Form::Area | Form::Path);
        Self { form, rings: vec![if may_close { Ring::through(points, run) } else { Ring { run, points } }] }
    }

    pub fn rectangle(one: DVec2, other: DVec2) -> Self {
        let (low, high) = (one.min(other), one.max(other));
        let points = vec![low, low.with_x(high.x), high, low.with_y(high.y)];
        Self { form: Form::Area, rings: vec![Ring { run: Run::Closed, points }] }
    }

    pub fn of_polygons<'a>(polygons: impl IntoIterator<Item = &'a Polygon>) -> Self {
        let ring = |line: &LineString, run| Ring::through(line.coords().map(|c| DVec2::new(c.x, c.y)).collect(), run);
        let mut rings = Vec::new();
        for polygon in polygons.into_iter().filter(|polygon| !polygon.exterior().0.is_empty()) {
            rings.push(ring(polygon.exterior(), Run::Closed));
            rings.extend(polygon.interiors().iter().map(|hole| ring(hole, Run::Hole)));
        }
        Self { form: Form::Area, rings }
    }

    pub fn points(&self) -> impl Iterator<Item = DVec2> + '_ {
        self.rings.iter().flat_map(|ring| ring.points.iter().copied())
    }

    /// Its points, if there are just so many.
    pub fn exactly<const N: usize>(&self) -> Option<[DVec2; N]> {
        self.points().take(N + 1).collect::<Vec<_>>().try_into().ok()
    }

    pub fn sides(&self) -> impl Iterator<Item = [DVec2; 2]> + '_ {
        self.rings.iter().flat_map(Ring::sides)
    }

    pub fn circle(&self) -> Option<(DVec2, f64)> {
        self.exactly().filter(|_| self.form == Form::Circle).map(|[centre, rim]| (centre, centre.distance(rim)))
    }

    /// The same, but with a circle as a polygon.
    pub fn outline(&self) -> Self {
        const SIDES: u32 = 48;
        let Some((centre, radius)) = self.circle() else { return self.clone() };
        let corner = |side| rounded(centre + radius * DVec2::from_angle(TAU * f64::from(side) / f64::from(SIDES)));
        Self::new(Form::Area, (0..SIDES).map(corner))
    }

    pub fn bounds(&self) -> Option<[DVec2; 2]> {
        match self.circle() {
            Some((centre, radius)) => Some([centre - radius, centre + radius]),
            None => Self::bounds_of(self.points()),
        }
    }

    pub fn bounds_of(points: impl IntoIterator<Item = DVec2>) -> Option<[DVec2; 2]> {
        points.into_iter().map(|point| [point; 2]).reduce(|[low, high], [point, _]| [low.min(point), high.max(point)])
    }

    /// Its low and high corner, if it is a rectangle along the axes.
    pub fn as_rectangle(&self) -> Option<[DVec2; 2]> {
        let [ring] = self.rings.as_slice() else { return None };
        let is_square = |[from, to]: [DVec2; 2]| (from.x == to.x) != (from.y == to.y);
        let is_box = ring.is_closed() && ring.points.len() == 4 && ring.sides().all(is_square);
        self.bounds().filter(|[low, high]| is_box && self.form != Form::Flight && low.cmplt(*high).all())
    }

    /// Each polygon with its holes.
    pub fn parts(&self) -> Vec<Self> {
        let parts = self.rings.chunk_by(|_, next| next.run == Run::Hole);
        parts.map(|rings| Self { form: self.form, rings: rings.to_vec() }).collect()
    }

    pub fn triangles(&self) -> Vec<[DVec2; 3]> {
        if !matches!(self.form, Form::Area | Form::Circle | Form::Flight) {
            return Vec::new();
        }
        let mut triangles = Vec::new();
        for part in self.outline().parts().iter().filter(|part| part.rings.iter().all(|ring| ring.points.len() > 2)) {
            let mut lines: Vec<LineString> = part.rings.iter().map(|ring| ring.line().map(coord).collect()).collect();
            let cut = Polygon::new(lines.remove(0), lines).earcut_triangles();
            triangles.extend(cut.iter().map(|triangle| triangle.to_array().map(|c| DVec2::new(c.x, c.y))));
        }
        triangles
    }

    /// In square metres.
    pub fn area(&self) -> f64 {
        let of_ring = |ring: &Ring| {
            let twice: f64 = ring.sides().map(|[a, b]| (a - ring.points[0]).perp_dot(b - ring.points[0])).sum();
            twice.abs() * if ring.run == Run::Hole { -0.5 } else { 0.5 }
        };
        self.outline().rings.iter().filter(|ring| ring.is_closed()).map(of_ring).sum()
    }

    pub fn contains(&self, point: DVec2) -> bool {
        if let Some((centre, radius)) = self.circle() {
            return centre.distance(point) <= radius;
        }
        let is_east = |[a, b]: &[DVec2; 2]| {
            (a.y > point.y) != (b.y > point.y) && point.x < a.x + (point.y - a.y) / (b.y - a.y) * (b.x - a.x)
        };
        let holds = |rings: &[Ring]| rings.iter().flat_map(Ring::sides).filter(is_east).count() % 2 == 1;
        matches!(self.form, Form::Area | Form::Flight)
            && self.rings.chunk_by(|_, next| next.run == Run::Hole).any(holds)
    }

    /// To its nearest line or point.
    pub fn distance(&self, point: DVec2) -> f64 {
        if let Some((centre, radius)) = self.circle() {
            return (centre.distance(point) - radius).abs();
        }
        let nearest = self.sides().map(|side| nearest_on(side, point)).chain(self.points());
        nearest.map(|near| near.distance(point)).fold(f64::INFINITY, f64::min)
    }

    /// With every point put somewhere else. One that stays keeps all its decimals.
    pub fn mapped(&self, put: impl Fn(DVec2) -> DVec2) -> Self {
        let mut mapped = self.clone();
        for point in mapped.rings.iter_mut().flat_map(|ring| &mut ring.points) {
            *point = Some(put(*point)).filter(|moved| *moved != *point).map_or(*point, rounded);
        }
        mapped
    }

    pub fn tidied(mut self) -> Self {
        self.rings.iter_mut().flat_map(|ring| &mut ring.points).for_each(|point| *point = rounded(*point));
        self
    }

    pub fn handles(&self) -> impl Iterator<Item = Handle> + '_ {
        let sides = self.sides().filter(|_| self.form != Form::Edge);
        self.points().map(Handle::Corner).chain(sides.map(Handle::Side))
    }

    /// With `handle` pulled to a place. A rectangle stays one unless `is_free`.
    pub fn pulled(&self, handle: Handle, to: DVec2, is_free: bool) -> Self {
        let is_boxed = self.as_rectangle().is_some() && !is_free;
        let is_side = |side: &[DVec2; 2], [a, b]: [DVec2; 2]| *side == [a, b] || *side == [b, a];
        match handle {
            Handle::Corner(at) if !self.points().any(|point| point == at) => self.clone(),
            Handle::Corner(at) if self.circle().is_some_and(|(centre, _)| centre == at) => {
                self.mapped(|point| point + to - at)
            }
            Handle::Corner(at) if is_boxed => self.mapped(|point| DVec2::select(point.cmpeq(at), to, point)),
            Handle::Corner(at) => self.mapped(|point| if point == at { to } else { point }),
            Handle::Side(ends) if !self.sides().any(|side| is_side(&side, ends)) => self.clone(),
            Handle::Side(ends) if is_boxed || self.form == Form::Flight => {
                let across = (ends[1] - ends[0]).perp().normalize_or_zero();
                let shift = across * across.dot(to - ends[0]);
                self.mapped(|point| if ends.contains(&point) { point + shift } else { point })
            }
            Handle::Side(ends) => {
                let mut bent = self.clone();
                for ring in &mut bent.rings {
                    let index = ring.sides().position(|side| is_side(&side, ends));
                    index.into_iter().for_each(|index| ring.points.insert(index + 1, rounded(to)));
                }
                bent
            }
        }
    }

    /// With a corner taken out, if enough are left.
    pub fn without(&self, corner: DVec2) -> Self {
        let mut less = self.clone();
        for ring in less.rings.iter_mut().filter(|_| matches!(self.form, Form::Area | Form::Path | Form::Dots)) {
            let fewest = match ring.run {
                Run::Closed | Run::Hole => 3,
                Run::Open => 2,
                Run::Apart => 1,
            };
            if let Some(at) = ring.points.iter().position(|point| *point == corner && ring.points.len() > fewest) {
                ring.points.remove(at);
            }
        }
        less
    }
}
