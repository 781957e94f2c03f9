//! Reads a `[[stand]]`.

use bevy::math::{DVec2, Vec2};
use geo::{Area, BooleanOps, MultiPolygon};

use super::bay::Cut;
use super::front::Front;
use super::joins::{HEADROOM, run_for};
use super::section::{Gangway, Section};
use super::{Bay, Join, Stand, Tunnels};
use crate::level::content::Floor;
use crate::level::document::Node;
use crate::level::fields::Fields;
use crate::level::problem::Fault;
use crate::level::read::{Elements, find};
use crate::level::shape::Shape;

const MOST_ROWS: u64 = 200;
/// Each side wall of a tunnel, in metres.
const TUNNEL_WALL: f32 = 0.15;

/// A stand is walked on as a floor is: its outline is a wall, and its seats are obstacles.
pub(in crate::level) fn stand(fields: &mut Fields, id: String, floors: &Elements<Floor>) -> Option<Floor> {
    let errors_before = fields.report.error_count();
    if floors.ids.contains(&id) {
        fields.refuse("id", "a floor has the same id", "give each its own");
    }
    let points = fields.required("front", "[[0, 0], [40, 0]]", front_points);
    let (facing, radius) = (fields.optional("facing", Node::point), fields.number("radius", 0.1..=5000.0));
    let [front_floor, back_floor] =
        ["front_floor", "back_floor"].map(|key| fields.optional(key, |node| join(node, floors)));
    let section = section(fields, front_floor.as_ref().map_or(0.0, |join| join.elevation));
    let wanted = wanted_tunnels(fields, section.as_ref(), floors);
    if fields.report.error_count() > errors_before {
        return None;
    }
    let section = Section { gangway: wanted.as_ref().map(|wanted| wanted.gangway), ..section? };
    let (points, place) = (points?, fields.place_of("front"));
    let local = |point: &DVec2| (*point - points[0]).as_vec2();
    let straight = Front::new(points.iter().map(local).collect(), facing.as_ref().map(local));
    let is_ring = straight.is_ring;
    let front = if let Some(radius) = radius { straight.curved(radius as f32, &section) } else { Ok(straight) };
    let refuse = |(at, cause, remedy): (Vec2, String, String)| {
        let at = points[0] + at.as_dvec2();
        fields.refuse("front", format!("at ({:.1}, {:.1}) {cause}", at.x, at.y), remedy);
    };
    let mut bays = front.and_then(|front| front.bays(&section)).map_err(refuse).ok()?;
    let tunnels = match wanted {
        Some(wanted) => Some(fields.report.keep(wanted.cut_into(&mut bays, &section, &id))?),
        None => None,
    };
    let stand = Stand { origin: points[0], bays, is_ring, section, tunnels, front_floor, back_floor, place };
    let outline = stand.band(0.0, section.depth());
    let of_bay = |bay: &Bay| stand.polygon(bay.piece(0.0, section.depth(), |depth| bay.sides(depth))).unsigned_area();
    if outline.union(&MultiPolygon::empty()).unsigned_area() < stand.bays.iter().map(of_bay).sum::<f64>() * 0.999 {
        fields.refuse("front", "the stand runs into itself", "list the points in order along it, or lower `rows`");
    }
    if stand.seat_count() > 1_000_000 {
        fields.refuse("front", "the stand has more than a million seats", "check that the unit is metres");
        return None;
    }
    let shape = |polygon| Shape { polygons: vec![polygon], place: stand.place.clone() };
    Some(Floor {
        id,
        elevation: f64::from(section.elevation),
        walkable: shape(outline),
        obstacles: stand.solids().into_iter().map(shape).collect(),
        walls: Vec::new(),
        under: None,
        stand: Some(stand),
    })
}

fn front_points(node: &Node) -> Result<Vec<DVec2>, Fault> {
    let mut points = node.points()?;
    points.dedup_by(|a, b| a.distance(*b) < 0.1);
    if points.len() < 2 {
        return Err(node.place.fault("a front needs two different points", "give its two ends"));
    }
    if points.iter().any(|point| point.distance(points[0]) > 2000.0) {
        return Err(node.place.fault("it is more than 2 km across", "check that the unit is metres"));
    }
    Ok(points)
}

fn join(node: &Node, floors: &Elements<Floor>) -> Result<Join, Fault> {
    let floor = find(node, "floor", &floors.ids)?;
    let sound = floors.sound.iter().find(|sound| sound.id == floors.ids[floor]);
    Ok(Join { floor, elevation: sound.map_or(0.0, |floor| floor.elevation as f32), place: node.place.clone() })
}

fn section(fields: &mut Fields, elevation: f32) -> Option<Section> {
    let rows = fields.required("rows", "20", |node| node.whole(1..=MOST_ROWS));
    let seats = fields.optional("seats", |node| node.whole(2..=200)).unwrap_or(28);
    let mut number = |key, allowed, default| fields.number(key, allowed).map_or(default, |given| given as f32);
    let (row_depth, rake) = (number("row_depth", 0.7..=2.0, 0.8), number("rake", 0.0..=45.0, 25.0));
    Some(Section {
        elevation: number("elevation", -10_000.0..=10_000.0, elevation),
        seat_width: number("seat_width", 0.4..=1.5, 0.5),
        aisle_width: number("aisle_width", 0.6..=6.0, 1.2),
        rise: row_depth * libm::tanf(rake.to_radians()),
        row_depth,
        seats: seats as u32,
        gangway: None,
        rows: rows? as u32,
    })
}

/// The `tunnels` table.
struct WantedTunnels {
    to: Join,
    gangway: Gangway,
    width: f32,
    every: usize,
}

fn wanted_tunnels(stand: &mut Fields, section: Option<&Section>, floors: &Elements<Floor>) -> Option<WantedTunnels> {
    let node = stand.node("tunnels")?;
    let mut fields = Fields::new(node, format!("`tunnels` of {}", stand.what), stand.report)?;
    let rows = section.map_or(MOST_ROWS, |section| u64::from(section.rows));
    let to = fields.required("floor", "\"concourse\"", |node| join(node, floors));
    let row = fields.optional("after_row", |node| node.whole(0..=rows - 1)).unwrap_or(rows / 3) as u32;
    let width = fields.number("width", 0.6..=10.0).unwrap_or(2.4) as f32;
    let gangway = Gangway { row, width: fields.number("gangway_width", 0.8..=10.0).unwrap_or(1.8) as f32 };
    let every = fields.optional("every", |node| node.whole(1..=100)).unwrap_or(1) as usize;
    fields.finish()?;
    Some(WantedTunnels { to: to?, gangway, width, every })
}

impl WantedTunnels {
    fn cut_into(self, bays: &mut [Bay], section: &Section, id: &str) -> Result<Tunnels, Fault> {
        /// The least that is left of a row on each side of a tunnel, in metres.
        const BESIDE: f32 = 0.2;
        let Self { to, gangway, width, every } = self;
        let (mouth, top) = (section.mouth_depth(), section.row_height(gangway.row));
        let headroom_at = |row| if row < section.rows { section.row_front(row) } else { section.depth() };
        let length =
            run_for(top - to.elevation).max(headroom_at(section.first_row_above(to.elevation + HEADROOM)) - mouth);
        let clears = |row: &u32| {
            let share = ((section.row_front(*row) - mouth) / length).min(1.0);
            section.row_height(*row) >= top + (to.elevation - top) * share + HEADROOM
        };
        let roof_row = (gangway.row + 2..section.rows).find(clears).unwrap_or(section.rows);
        let cut_width = width + 2.0 * TUNNEL_WALL;
        let count = bays.len();
        for (index, bay) in bays.iter_mut().enumerate().skip(((count - 1) % every) / 2).step_by(every) {
            let ([a, b], [c, d]) = (bay.seating(mouth), bay.seating(section.row_back(roof_row - 1)));
            let (low, high) = (a.max(c), b.min(d));
            if high - low < cut_width + 2.0 * BESIDE {
                let cause = format!(
                    "a tunnel {width} m wide does not fit in block {} of stand `{id}`, which is {:.1} m between its aisles",
                    index + 1,
                    high - low
                );
                return Err(to
                    .place
                    .fault(cause, "lower the tunnels' `width`, or raise `after_row`, `radius` or `seats`"));
            }
            bay.cut = Some(Cut { middle: low.midpoint(high), width: cut_width, first_row: gangway.row, roof_row });
        }
        Ok(Tunnels { to, width, length })
    }
}
