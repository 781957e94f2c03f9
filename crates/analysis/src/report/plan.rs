//! The plan of one storey as SVG: walls, stairs, doors, exits, waypoints, zones and props, over a heat map.

use std::fmt::Write;

use bevy::math::{DVec2, IVec2, Vec2};
use geo::{MultiPolygon, Simplify, Translate};
use maud::{Markup, html};
use throng_engine::geometry::{Segment, from_coord, rings};
use throng_engine::measure::{CELL, FruinScale};
use throng_engine::venue::{Surface, Venue};

use super::heat_image::{HeatImage, Layer, Sample};
use super::plot::round_step;
use crate::findings::{FireMap, HeatCell, Variant};

/// A plan's width in the SVG's own units, whatever it is in metres. Whole units are then precise enough.
const WIDTH: f32 = 8000.0;
/// A plan is drawn at least this many metres wide, so that a landing does not fill a page.
const LEAST_METRES: f32 = 16.0;
/// A heat map's pixels across the whole width, which is about 180 to the inch on paper.
const PIXELS: f32 = 1300.0;

/// The floors at one height, with the flights that reach them.
pub(super) struct Sheet<'a> {
    venue: &'a Venue,
    floors: Vec<u32>,
    /// Those that arrive from below, and then those that lead up.
    flights: Vec<u32>,
    north_west: Vec2,
    units_per_metre: f32,
    height: f32,
}

impl<'a> Sheet<'a> {
    /// From the lowest up.
    pub fn all(venue: &'a Venue) -> Vec<Self> {
        let is_floor = |index: &u32| venue.surface(*index).flight.is_none();
        let mut floors: Vec<u32> = (0..venue.surfaces.len() as u32).filter(is_floor).collect();
        let elevation = |index: &u32| venue.surface(*index).elevation;
        floors.sort_by(|a, b| elevation(a).total_cmp(&elevation(b)));
        floors.chunk_by(|a, b| elevation(a) == elevation(b)).map(|floors| Self::new(venue, floors)).collect()
    }

    fn new(venue: &'a Venue, floors: &[u32]) -> Self {
        let with_end_here = |end: usize| {
            let is_here =
                move |surface: &Surface| surface.flight.as_ref().is_some_and(|f| floors.contains(&f.ends[end].floor));
            (0..).zip(&venue.surfaces).filter(move |(_, surface)| is_here(surface)).map(|(index, _)| index)
        };
        let flights: Vec<u32> = with_end_here(1).chain(with_end_here(0)).collect();
        let cars = venue.lifts.iter().flat_map(|lift| &lift.cabins).flat_map(|cabin| cabin.corners());
        let regions = floors.iter().chain(&flights).map(|index| &venue.surface(*index).region);
        let (low, high) = regions
            .flat_map(|own| [own.low, own.high])
            .chain(cars)
            .fold((Vec2::MAX, Vec2::MIN), |(low, high), at| (low.min(at), high.max(at)));
        // A long plan that runs north is given room at its sides, so that it fits a page.
        let (size, middle) = (high - low, low.midpoint(high));
        let metres = 1.04 * size.x.max(size.y).max(LEAST_METRES);
        let (margin, footer) = (0.02 * metres, 0.03 * metres);
        Self {
            venue,
            floors: floors.to_vec(),
            flights,
            north_west: Vec2::new(middle.x - metres / 2.0, high.y + margin),
            units_per_metre: WIDTH / metres,
            height: ((size.y + 2.0 * margin + footer) * WIDTH / metres).round(),
        }
    }

    fn surfaces(&self) -> impl Iterator<Item = &'a Surface> {
        self.floors.iter().chain(&self.flights).map(|index| self.venue.surface(*index))
    }

    pub fn owns(&self, surface: u32) -> bool {
        self.floors.contains(&surface) || self.flights.contains(&surface)
    }

    /// Whether two of it are better one above the other than side by side.
    pub fn is_wide(&self) -> bool {
        WIDTH / self.units_per_metre > 45.0
    }

    pub fn title(&self) -> String {
        const NAMED: usize = 4;
        let ids: Vec<&str> = self.floors.iter().take(NAMED).map(|index| &*self.venue.surface(*index).id).collect();
        let more = match self.floors.len() - ids.len() {
            0 => String::new(),
            more => format!(" and {more} more"),
        };
        format!("{}{more}, at {} m", ids.join(", "), self.venue.surface(self.floors[0]).elevation)
    }

    fn place(&self, point: Vec2) -> IVec2 {
        ((point - self.north_west) * Vec2::new(1.0, -1.0) * self.units_per_metre).round().as_ivec2()
    }

    fn place_from_map(&self, point: DVec2) -> IVec2 {
        self.place((point - self.venue.origin).as_vec2())
    }

    /// Leaves out what is too fine to see.
    fn outlines(&self, area: &MultiPolygon) -> String {
        let mut path = String::new();
        for polygon in area.iter().map(|polygon| polygon.simplify(f64::from(1.0 / self.units_per_metre))) {
            for ring in rings(&polygon) {
                let mut last = None;
                for corner in ring.coords().skip(1).map(|corner| self.place(from_coord(*corner))) {
                    match last.replace(corner) {
                        None => write!(path, "M{} {}l0 0", corner.x, corner.y),
                        Some(last) => write!(path, " {} {}", corner.x - last.x, corner.y - last.y),
                    }
                    .ok();
                }
                path.push('z');
            }
        }
        path
    }

    fn strokes(&self, segments: impl Iterator<Item = Segment>) -> String {
        let ends = segments.map(|segment| [segment.from, segment.to].map(|end| self.place(end)));
        ends.map(|[from, to]| format!("M{} {}L{} {}", from.x, from.y, to.x, to.y)).collect()
    }

    /// Each surface's shape, once for all the layers that are drawn with this `id`.
    pub fn definitions(&self, id: &str) -> Markup {
        html! {
            svg.definitions { defs {
                @for (part, surface) in self.surfaces().enumerate() {
                    path id={ (id) "-" (part) } d=(self.outlines(&surface.region.polygons)) {}
                    clipPath id={ (id) "-" (part) "-clip" } { use href={ "#" (id) "-" (part) } {} }
                }
            } }
        }
    }

    /// Whether anybody was on it, or for congestion, whether there was any.
    pub fn has(&self, variant: &Variant, layer: Layer) -> bool {
        self.surfaces().any(|surface| !self.samples(surface, variant, layer).is_empty())
    }

    /// The bare plan, with lines that each have a colour and a title, and with numbered pins.
    pub fn draw_walls(&self, marks: &[([DVec2; 2], &str, String)], pins: &[(u32, DVec2)], id: &str) -> Markup {
        let local = |point: DVec2| (point - self.venue.origin).as_vec2();
        html! {
            (self.definitions(id))
            svg.plan viewBox={ "0 0 " (WIDTH) " " (self.height) } role="img" aria-label=(self.title()) {
                @for part in 0..self.surfaces().count() {
                    use.ground href={ "#" (id) "-" (part) } {}
                    use.walls href={ "#" (id) "-" (part) } stroke-width="8" {}
                }
                path.treads d=(self.strokes(self.treads())) {}
                @for exit in self.venue.exits.iter().filter(|exit| self.owns(exit.surface)) {
                    path.exit d=(self.outlines(&exit.mark.polygons)) { title { "Exit " (exit.id) } }
                }
                @for ([from, to], colour, title) in marks {
                    path stroke=(colour) stroke-width=(WIDTH / 70.0) d=(self.strokes([Segment::new(local(*from), local(*to))].into_iter())) { title { (title) } }
                }
                @for (number, position) in pins { (self.pin(&number.to_string(), *position)) }
                (self.scale_bar())
            }
        }
    }

    pub fn draw(&self, variant: &Variant, layer: Layer, id: &str) -> Markup {
        let exits = self.venue.exits.iter().filter(|exit| self.owns(exit.surface));
        let doors = self.venue.own_doors().iter().filter(|door| self.owns(door.line.surface));
        let waypoints = self.venue.waypoints.iter().map(|each| &each.place).filter(|place| self.owns(place.surface));
        let props = self.venue.props.iter().filter(|prop| self.owns(prop.surface));
        let jams = (1..).zip(&variant.hotspots).filter(|(_, spot)| self.owns(spot.surface));
        let least_margin = variant.fire_95().and_then(|(_, fire)| fire.least_at.as_ref());
        let least_margin = least_margin.filter(|(id, _)| self.surfaces().any(|surface| surface.id == *id));
        let pins: Vec<(String, DVec2)> = match layer {
            Layer::Fire(FireMap::Margin) => {
                Vec::from_iter(least_margin.map(|(_, at)| ("!".to_owned(), DVec2::from(*at))))
            }
            Layer::Fire(_) => Vec::new(),
            _ => jams.map(|(number, spot): (u32, _)| (number.to_string(), spot.position)).collect(),
        };
        html! {
            svg.plan viewBox={ "0 0 " (WIDTH) " " (self.height) } role="img" aria-label=(self.title()) {
                @for (part, surface) in self.surfaces().enumerate() {
                    (self.draw_surface(surface, variant, layer, &format!("{id}-{part}")))
                }
                path.treads d=(self.strokes(self.treads())) {}
                path.doors d=(self.strokes(doors.map(|door| door.line.edge))) {}
                path.lift d=(self.strokes(self.lift_shafts())) {}
                @for exit in exits {
                    path.exit d=(self.outlines(&exit.mark.polygons)) { title { "Exit " (exit.id) } }
                }
                @for waypoint in waypoints {
                    path.waypoint d=(self.outlines(&waypoint.region.polygons)) { title { "Waypoint " (waypoint.id) } }
                }
                @for zone in self.venue.zones.iter().filter(|zone| self.owns(zone.surface)) {
                    @let [red, green, blue] = zone.kind.colour;
                    path.zone stroke=(format!("#{red:02x}{green:02x}{blue:02x}")) d=(self.outlines(&zone.region.polygons)) {
                        title { (zone.kind.noun) " " (zone.id) }
                    }
                }
                @for prop in props {
                    @let at_home = prop.shape.polygons.translate(prop.home.x.into(), prop.home.y.into());
                    path.prop d=(self.outlines(&at_home)) { title { "Prop " (prop.id) } }
                }
                @for (mark, position) in &pins { (self.pin(mark, *position)) }
                (self.scale_bar())
            }
        }
    }

    /// Each has a map of its own, so that a crowd on a stair does not colour the room beside it.
    fn draw_surface(&self, surface: &Surface, variant: &Variant, layer: Layer, id: &str) -> Markup {
        let samples = self.samples(surface, variant, layer);
        let of_fire = variant.setup.fire.as_ref().filter(|_| matches!(layer, Layer::Fire(_)));
        let cell = of_fire.map_or(CELL.into(), |scenario| scenario.grid.side);
        let pixel = f64::from(WIDTH / self.units_per_metre / PIXELS);
        let stroke = (0.09 * self.units_per_metre).clamp(6.0, 12.0).round();
        html! {
            use.ground href={ "#" (id) } {}
            @if let Some(image) = HeatImage::new(&samples, layer, FruinScale::of(surface), [cell, pixel]) {
                @let (low, high) = (self.place_from_map(image.low), self.place_from_map(image.high));
                image clip-path={ "url(#" (id) "-clip)" } preserveAspectRatio="none" href=(image.address)
                    x=(low.x) y=(high.y) width=(high.x - low.x) height=(low.y - high.y) {}
            }
            use.walls.seats[surface.rake.is_some()] href={ "#" (id) } stroke-width=(stroke) {}
        }
    }

    fn samples(&self, surface: &Surface, variant: &Variant, layer: Layer) -> Vec<Sample> {
        if let Layer::Fire(map) = layer {
            let Some(scenario) = &variant.setup.fire else { return Vec::new() };
            let cells = scenario.grid.cells.iter().zip(scenario.tenability()).zip(&variant.last_used);
            let own = cells.filter(|((cell, _), _)| std::ptr::eq(self.venue.surface(cell.surface), surface));
            return own
                .filter_map(|((cell, air), used)| Some((cell.place, 1.0 + map.band(*air, *used)? as f32)))
                .collect();
        }
        let (origin, duration) = (self.venue.origin, variant.duration().max(f64::MIN_POSITIVE));
        // A stored run comes from a file, and a cell far away would make a vast picture.
        let is_here = move |cell: &HeatCell| surface.region.is_near((cell.middle() - origin).as_vec2(), 1.0);
        let sample = move |cell: HeatCell| match layer {
            Layer::Congested => (cell.place, (f64::from(cell.congested) / duration) as f32),
            _ => (cell.place, cell.peak),
        };
        variant.heat.cells(&surface.id).filter(is_here).map(sample).filter(|(_, value)| *value > 0.0).collect()
    }

    /// Lines across each stair, as far apart as can be told from each other.
    fn treads(&self) -> impl Iterator<Item = Segment> {
        let going = (50.0 / self.units_per_metre).max(0.3);
        let stairs = self.surfaces().filter(|surface| FruinScale::of(surface) == FruinScale::Stair);
        stairs.filter_map(|surface| surface.flight.as_ref()).flat_map(move |flight| {
            let [a, b, c, d] = flight.corners();
            let count = (a.distance(d) / going) as u32;
            (1..count)
                .map(move |step| step as f32 / count as f32)
                .map(move |at| Segment::new(a.lerp(d, at), b.lerp(c, at)))
        })
    }

    /// Each car as a box with a cross, as architects draw it.
    fn lift_shafts(&self) -> impl Iterator<Item = Segment> {
        let here = self.venue.lifts.iter().filter(|lift| lift.stops.iter().any(|stop| self.owns(stop.place.surface)));
        here.flat_map(|lift| &lift.cabins).flat_map(|cabin| cabin.symbol())
    }

    /// A mark beside a place, not on it, which would hide it.
    fn pin(&self, mark: &str, position: DVec2) -> Markup {
        const REACH: i32 = 190;
        let at = self.place_from_map(position);
        let inwards = IVec2::new(if at.x < WIDTH as i32 / 2 { 1 } else { -1 }, if at.y < 2 * REACH { 1 } else { -1 });
        let head = at + REACH * inwards;
        html! {
            g.pin {
                path d={ "M" (at.x) " " (at.y) "L" (head.x) " " (head.y) } {}
                circle cx=(head.x) cy=(head.y) r="100" {}
                text x=(head.x) y=(head.y + 44) { (mark) }
            }
        }
    }

    fn scale_bar(&self) -> Markup {
        let metres = round_step(f64::from(0.07 * WIDTH / self.units_per_metre));
        let (left, length, y) = (160.0, (metres as f32 * self.units_per_metre).round(), self.height - 70.0);
        html! {
            path.scale d={ "M" (left) " " (y - 50.0) "v50h" (length) "v-50" } {}
            text.scale x=(left + length + 70.0) y=(y + 10.0) { (metres) " m" }
        }
    }
}
