//! Floors, with their walls and obstacles. A level gives these no heights, so they are kept low enough to see over.

use bevy_egui::egui::Color32;
use geo::{Area, BooleanOps, Euclidean, InteriorPoint, Length, MultiPolygon, Polygon};
use throng_engine::geometry::{from_coord, outline};
use throng_engine::level::content::Floor;
use throng_engine::venue::{Region, Venue, grown, merged, quad, union};

use super::scenery::{SLAB, Scenery};
use super::{lifts, tracks};
use crate::app::shapes::{Kind, Pen, triangles};
use crate::app::theme;

/// Heights, in metres.
const WALL: f32 = 1.3;
const COLUMN: f32 = 2.3;
const FURNITURE: f32 = 0.85;
const KERB: f32 = 0.2;
pub(super) const PARAPET: f32 = 1.0;
/// In metres.
pub(super) const PARAPET_THICKNESS: f32 = 0.12;
/// A wall thicker than this many metres is a bench or a counter.
const THICKEST_WALL: f64 = 0.7;
/// In points, so that a wall shows however far away it is.
pub(super) const OUTLINE: f32 = 1.2;

pub(super) struct FloorOutline {
    pub surface: u32,
    /// All that there is a slab under.
    pub ground: Region,
    /// The floor as the level draws it. Whatever of it is not free is wall or obstacle.
    drawn: MultiPolygon,
    obstacles: MultiPolygon,
    /// Flights, lift shafts and tracks, which draw themselves.
    voids: MultiPolygon,
    /// What people can walk on, but for any of those.
    free: MultiPolygon,
}

pub(super) fn outlines(venue: &Venue, floors: &[Floor]) -> Vec<FloorOutline> {
    let outline = |(surface, floor): (u32, &Floor)| {
        let joined = venue.surfaces.iter().filter_map(|each| each.flight.as_ref());
        let joined = joined.filter(|flight| flight.ends.iter().any(|end| end.floor == surface));
        let flights = union(joined.map(|flight| quad(flight.corners())));
        let shafts = union(lifts::voids(venue, surface).chain(tracks::voids(venue, surface)));
        let region = &venue.surface(surface).region.polygons;
        let (voids, free) = if shafts.0.is_empty() {
            (flights, region.clone())
        } else {
            (flights.union(&shafts), region.difference(&shafts))
        };
        let drawn = floor.ground(venue.origin).difference(&voids);
        let under_stairs = floor.shafts.iter().filter(|shaft| shaft.is_lowest).map(|shaft| &shaft.well);
        let obstacles = union(floor.obstacles.iter().chain(under_stairs).flat_map(|shape| merged(shape, venue.origin)));
        let ground = Region::new(drawn.union(&free));
        FloorOutline { surface, ground, drawn, obstacles, voids, free }
    };
    let is_floor = |(surface, _): &(u32, &Floor)| venue.surfaces.get(*surface as usize).is_some_and(|s| s.is_floor());
    (0..).zip(floors).filter(is_floor).map(outline).collect()
}

pub(super) fn draw(scenery: &mut Scenery, venue: &Venue, floor: &FloorOutline, all: &[FloorOutline]) {
    let surface = venue.surface(floor.surface);
    let (free, level) = (&floor.free, surface.elevation);
    let is_grounded = !is_over_another(venue, floor, all);
    let built = without_slivers(&floor.drawn.difference(free));
    let holes = floor.ground.polygons.iter().flat_map(|polygon| polygon.interiors());
    let holes = holes.map(|ring| Polygon::new(ring.clone(), Vec::new()));
    // A plan from CAD has its walls as holes. Upstairs, a wide hole is a well.
    let holes = union(holes.filter(|hole| is_solid_hole(venue, floor, hole, is_grounded)))
        .difference(&floor.ground.polygons)
        .difference(&floor.voids);
    let obstacles = without_slivers(&built.intersection(&floor.obstacles).union(&holes));
    let walls = without_slivers(&built.difference(&floor.obstacles));
    let thick = grown(&grown(&walls, -THICKEST_WALL / 2.0), THICKEST_WALL / 2.0 + 0.002).intersection(&walls);
    let walls = without_slivers(&walls.difference(&thick));
    let (slender, bulky): (Vec<_>, Vec<_>) = obstacles.into_iter().chain(thick).partition(is_slender);
    let (columns, partitions): (Vec<_>, Vec<_>) = slender.into_iter().partition(is_column);
    let (walls, furniture) = (MultiPolygon::from_iter(walls.into_iter().chain(partitions)), MultiPolygon::new(bulky));
    let columns = MultiPolygon::new(columns);

    scenery.turn_to(floor.surface);
    let porches = &venue.doorwork[floor.surface as usize].porches;
    if porches.is_empty() {
        scenery.flat.fill(free, |_| level, theme::FLOOR, Kind::Walked);
    } else {
        scenery.flat.fill(&free.difference(&porches.polygons), |_| level, theme::FLOOR, Kind::Walked);
        scenery.flat.fill(
            &porches.polygons.intersection(free),
            |_| level,
            theme::FLOOR.lerp_to_gamma(theme::BACKDROP, 0.5),
            Kind::Walked,
        );
    }
    for (area, colour) in [(&furniture, theme::FURNITURE), (&walls, theme::WALL), (&columns, theme::WALL)] {
        scenery.flat.fill(area, |_| level, colour, Kind::Plain);
    }
    let pen = Pen::new(OUTLINE, theme::WALL);
    let walled = surface.region.sides().filter(|side| !porches.contains(side.at(0.5) + side.left() * 0.005));
    scenery.flat_lines.extend(walled.map(|side| pen.along(floor.surface, side, |_| level)));

    let slab = &floor.ground.polygons;
    scenery.solid.fill(slab, |_| level, theme::FLOOR_3D, Kind::Walked);
    scenery.solid.sides(slab, [if is_grounded { scenery.base } else { level - SLAB }, level], theme::CONCRETE);
    scenery.screens[floor.surface as usize].extend(triangles(slab).map(|each| each.map(|at| at.extend(level))));
    let walling = [theme::WALL_FACE, theme::WALL];
    for (area, height, colours) in
        [(&walls, WALL, walling), (&columns, COLUMN, walling), (&furniture, FURNITURE, [theme::FURNITURE_3D; 2])]
    {
        scenery.solid.block(area, [level, level + height], colours);
        shade_foot(scenery, area, floor, level);
    }
    let rim = open_rim(venue, floor, &built, &holes);
    let height = if is_grounded { KERB } else { PARAPET };
    scenery.solid.block(&rim, [level - SLAB, level + height], walling);
}

/// Where two outlines were drawn to meet, rounding leaves hairs of area between them.
fn without_slivers(area: &MultiPolygon) -> MultiPolygon {
    const HAIR: f64 = 0.004;
    grown(&grown(area, -HAIR), HAIR)
}

fn perimeter(polygon: &Polygon) -> f64 {
    std::iter::once(polygon.exterior()).chain(polygon.interiors()).map(|ring| Euclidean.length(ring)).sum()
}

fn is_slender(polygon: &Polygon) -> bool {
    /// That of a wall 0.5 m thick, or a column 1 m across, in metres.
    const AREA_PER_PERIMETER: f64 = 0.251;
    polygon.unsigned_area() < AREA_PER_PERIMETER * perimeter(polygon)
}

fn is_column(slender: &Polygon) -> bool {
    /// Perimeter squared over area: 12.6 for a circle, 16 for a square.
    const STOUTEST: f64 = 17.0;
    perimeter(slender).powi(2) < STOUTEST * slender.unsigned_area()
}

fn is_over_another(venue: &Venue, floor: &FloorOutline, all: &[FloorOutline]) -> bool {
    let level = |floor: &FloorOutline| venue.surface(floor.surface).elevation;
    let mut places = triangles(&floor.ground.polygons).map(|[a, b, c]| (a + b + c) / 3.0);
    places.any(|place| all.iter().any(|other| level(other) < level(floor) && other.ground.contains(place)))
}

fn is_solid_hole(venue: &Venue, floor: &FloorOutline, hole: &Polygon, is_grounded: bool) -> bool {
    let around = Region::new(hole.clone().into());
    // A bowl, a stairwell or a sunken court is no obstacle.
    let holds_a_surface = || {
        let others = (0..).zip(&venue.surfaces).filter(|(index, _)| *index != floor.surface);
        let near = others.filter(|(_, other)| other.elevation < venue.surface(floor.surface).elevation + KERB);
        near.filter_map(|(_, other)| other.region.polygons.0.first()?.interior_point())
            .any(|point| around.contains(from_coord(point.0)))
    };
    is_slender(hole) || is_grounded && !holds_a_surface()
}

/// A thin strip outside the floor wherever nothing else keeps people on it, but for its exits and flights.
fn open_rim(venue: &Venue, floor: &FloorOutline, built: &MultiPolygon, holes: &MultiPolygon) -> MultiPolygon {
    let thickness = f64::from(PARAPET_THICKNESS);
    let free = &floor.free;
    let exits = venue.exits.iter().filter(|exit| exit.surface == floor.surface);
    let porches = venue.doorwork[floor.surface as usize].porches.polygons.clone();
    let exits = grown(&union(exits.flat_map(|exit| exit.region.polygons.clone()).chain(porches)), 1.5 * thickness);
    let taken = [&floor.ground.polygons, built, holes, &floor.voids, &exits];
    without_slivers(&taken.into_iter().fold(grown(free, thickness), |rim, other| rim.difference(other)))
}

/// Darkens the floor beside whatever stands on it, as the sky is partly hidden there.
fn shade_foot(scenery: &mut Scenery, area: &MultiPolygon, floor: &FloorOutline, level: f32) {
    /// In metres.
    const REACH: f32 = 0.45;
    const ABOVE_FLOOR: f32 = 0.004;
    let colours = [theme::FOOT_SHADE, theme::FOOT_SHADE, Color32::TRANSPARENT, Color32::TRANSPARENT];
    for side in outline(&Region::new(area.clone()).polygons) {
        let out = -REACH * side.left();
        if floor.ground.contains(side.at(0.5) + out) {
            let corners = [side.from, side.to, side.to + out, side.from + out];
            scenery.clear.shaded_face(corners.map(|at| at.extend(level + ABOVE_FLOOR)), colours, Kind::Plain);
        }
    }
}
