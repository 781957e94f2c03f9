//! Fits stands and floors together: tunnels and steps become flights, and floors end where a stand leaves no headroom.

use bevy::math::Vec2;
use geo::{BooleanOps, MultiPolygon, Polygon};

use crate::geometry::Segment;
use crate::level::content::{Floor, Opening, Stair, StairEnd, StairKind, SurfaceIndex};
use crate::level::stand::{Bay, Join, Stand};

/// From a floor to the top of the row or the slab above it, in metres.
pub(super) const HEADROOM: f32 = 2.4;
/// The grade of a stand's own stairs: a 0.15 m riser on a 0.30 m tread.
const STAIR_GRADE: f32 = 0.5;
/// A flight up to this grade has no steps.
const RAMP_GRADE: f32 = 0.1;
/// People at the two ends of a shorter flight could touch without seeing each other, in metres.
const SHORTEST_RUN: f32 = 1.0;

/// The length in plan of a stair that climbs or drops by `rise`.
pub(super) fn run_for(rise: f32) -> f32 {
    (rise.abs() / STAIR_GRADE).max(SHORTEST_RUN)
}

/// `surfaces` are the floors and then the stands. Returns the flights between them.
pub(super) fn join_to_floors(surfaces: &mut [Floor]) -> Vec<Stair> {
    let floor_count = surfaces.iter().take_while(|surface| surface.stand.is_none()).count();
    let (floors, stands) = surfaces.split_at_mut(floor_count);
    for (index, floor) in floors.iter_mut().enumerate() {
        if let Some(above) = floor.under {
            floor.walkable.polygons.clone_from(&stands[above].walkable.polygons);
        }
        for band in stands
            .iter()
            .filter_map(|stand| stand.stand.as_ref()?.in_the_way_of(index, floor.elevation as f32))
            .collect::<Vec<_>>()
        {
            floor.walkable.polygons = floor.walkable.polygons.iter().flat_map(|part| part.difference(&band)).collect();
        }
    }
    let mut flights = Vec::new();
    for (index, surface) in (floor_count..).zip(stands) {
        let Some(stand) = &surface.stand else { continue };
        let mut add = |name: &str, opening: Opening, to: &Join, ways: Vec<(Segment, f32)>| {
            for (number, (edge, run)) in (1..).zip(ways) {
                flights.push(stand.flight(format!("{}-{name}-{number}", surface.id), opening, index, to, edge, run));
            }
        };
        if let Some(tunnels) = &stand.tunnels {
            let (depth, half) = (stand.section.mouth_depth(), tunnels.width / 2.0);
            let mouth = |bay: &Bay| {
                let [from, to] = [half, -half].map(|side| bay.cut.map(|cut| bay.at(cut.middle + side, depth)));
                Some((Segment::new(from?, to?), tunnels.length))
            };
            add("tunnel", Opening::Tunnel, &tunnels.to, stand.bays.iter().filter_map(mouth).collect());
        }
        let mut ground = MultiPolygon(surface.walkable.polygons.clone());
        for (name, to, is_front) in [("front", &stand.front_floor, true), ("back", &stand.back_floor, false)] {
            let Some(to) = to else { continue };
            let (edges, sills): (Vec<_>, Vec<_>) = stand.aisle_ends(is_front).unzip();
            ground = ground.union(&MultiPolygon(sills));
            let row = if is_front { 0 } else { stand.section.rows - 1 };
            let run = run_for(stand.section.row_height(row) - to.elevation);
            add(name, Opening::Aisle, to, edges.into_iter().map(|edge| (edge, run)).collect());
        }
        surface.walkable.polygons = ground.0;
    }
    flights
}

impl Stand {
    /// The part that leaves a floor no headroom, or lies in a pit in it.
    fn in_the_way_of(&self, floor: SurfaceIndex, elevation: f32) -> Option<Polygon> {
        /// The cut goes a little past the stand's outline, so that no sliver of floor is left along it, in metres.
        const PAST: f32 = 0.01;
        let section = &self.section;
        let joins =
            [self.tunnels.as_ref().map(|tunnels| &tunnels.to), self.front_floor.as_ref(), self.back_floor.as_ref()];
        let is_joined = joins.into_iter().flatten().any(|join| join.floor == floor);
        let first = if is_joined { 0 } else { section.first_row_above(elevation - HEADROOM) };
        let past_last = section.first_row_above(elevation + HEADROOM);
        let near = if first == 0 { -PAST } else { section.row_back(first - 1) };
        let far = if past_last == section.rows { section.depth() + PAST } else { section.row_front(past_last) };
        let mut band = (first < past_last).then(|| self.band(near, far))?;
        let bend: f32 = self.bays.windows(2).map(|pair| pair[0].along.perp_dot(pair[1].along)).sum();
        if is_joined && bend > 0.0 && elevation > section.elevation {
            // A bowl that is sunk into a floor is open to the sky.
            band = Polygon::new(band.into_inner().0, Vec::new());
        }
        Some(band)
    }

    /// The end of each aisle, with the outside on its left, and the sill that fills the bend in a corner's aisle.
    fn aisle_ends(&self, is_front: bool) -> impl Iterator<Item = (Segment, Polygon)> {
        /// How far a sill reaches into the stand, in metres.
        const SILL: f32 = 0.25;
        let (depth, inward) = if is_front { (0.0, SILL) } else { (self.section.depth(), -SILL) };
        let count = self.bays.len();
        (0..count + usize::from(!self.is_ring)).map(move |aisle| {
            let before =
                if self.is_ring { self.bays.get((aisle + count - 1) % count) } else { self.bays[..aisle].last() };
            let ends = |depth: f32| {
                let [first, last] = [&self.bays[0], &self.bays[count - 1]];
                let from =
                    before.map_or(first.at(first.sides(depth)[0], depth), |bay| bay.at(bay.seating(depth)[1], depth));
                let after = self.bays.get(aisle);
                [from, after.map_or(last.at(last.sides(depth)[1], depth), |bay| bay.at(bay.seating(depth)[0], depth))]
            };
            let ([a, b], [d, c]) = (ends(depth), ends(depth + inward));
            (if is_front { Segment::new(a, b) } else { Segment::new(b, a) }, self.polygon([a, b, c, d]))
        })
    }

    /// The flight that leaves the stand across `edge`, to its left, and meets a floor `run` metres on.
    fn flight(&self, id: String, opening: Opening, stand: SurfaceIndex, to: &Join, edge: Segment, run: f32) -> Stair {
        let end = |floor, offset: Vec2, elevation| StairEnd {
            floor,
            edge: [edge.from, edge.to].map(|point| self.on_map(point + offset)),
            elevation,
            place: to.place.clone(),
        };
        let mut ends = [
            end(stand, Vec2::ZERO, self.height_at(self.on_map(edge.at(0.5)))),
            end(to.floor, edge.left() * run, f64::from(to.elevation)),
        ];
        ends.sort_by(|a, b| a.elevation.total_cmp(&b.elevation));
        let [lower, upper] = ends;
        let is_steep = (upper.elevation - lower.elevation) as f32 > RAMP_GRADE * run;
        let kind = if is_steep { StairKind::Stair } else { StairKind::Ramp };
        Stair {
            id,
            kind,
            belt: None,
            lower,
            upper,
            opening: Some(opening),
            entries: Default::default(),
            place: to.place.clone(),
        }
    }
}
