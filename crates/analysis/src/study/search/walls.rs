//! The places in a level's outer walls at which an exit would fit.

use bevy::math::{DVec2, Vec2};
use geo::{Contains, Simplify};
use serde::{Deserialize, Serialize};
use throng_engine::crowd::Site;
use throng_engine::geometry::{Segment, outline, to_coord};
use throng_engine::level::{Level, is_copy_of, suggest};
use throng_engine::simulation::Simulation;
use throng_engine::venue::Venue;

use super::Search;
use crate::study::{StudyError, refused};

/// What is left of the wall on each side of an exit, in metres.
const PIER: f32 = 0.2;
/// How far behind a wall's face the outside is looked for. A door cuts no deeper than the last.
const DEPTHS: [f32; 4] = [0.15, 0.45, 0.9, 1.45];
const USUAL_PLACES: f32 = 48.0;
const MOST_PLACES: usize = 2000;

/// Where exits may go.
#[derive(Clone, Debug, Default)]
pub struct Walls {
    /// None stands for the floors that have an exit already.
    pub floors: Vec<String>,
    /// Only walls along these lines, if there are any.
    pub along: Vec<[DVec2; 2]>,
    /// From one place to the next, in metres.
    pub step: Option<f64>,
}

/// In the level's own coordinates.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Place {
    pub floor: String,
    pub edge: [[f64; 2]; 2],
    /// A point outside, where that is ground too.
    pub outside: Option<[f64; 2]>,
    /// People go on from it to safe ground, as they do from the building's other doors. So it is a door, and no exit.
    pub is_door: bool,
}

impl Place {
    pub fn middle(&self) -> DVec2 {
        DVec2::from(self.edge[0]).midpoint(self.edge[1].into())
    }

    pub fn in_words(&self) -> String {
        format!("{:.1}, {:.1} on {}", self.middle().x, self.middle().y, self.floor)
    }

    /// The setting that adds it to a level.
    pub(super) fn as_setting(&self, id: &str) -> String {
        let kind = if self.is_door { "door" } else { "exit" };
        let outside =
            self.outside.filter(|_| !self.is_door).map(|point| format!(", one_way = {point:?}")).unwrap_or_default();
        format!("{kind}.{id}={{ floor = {}, edge = {:?}{outside} }}", toml_edit::Value::from(&self.floor), self.edge)
    }

    pub(super) fn overlaps(&self, other: &Self) -> bool {
        let width = DVec2::from(self.edge[0]).distance(self.edge[1].into());
        self.floor == other.floor && self.middle().distance(other.middle()) < width + f64::from(PIER)
    }
}

impl Search {
    pub fn of_exits(level: &Level, width: f64, count: usize, walls: &Walls) -> Result<Self, StudyError> {
        let start = Simulation::on_cpu(level, None).map_err(|why| StudyError::Level(why, "no new exit".to_owned()))?;
        let (venue, width) = (&start.world().resource::<Site>().0, width as f32);
        let drawn = start.content().building.iter().flat_map(|building| &building.floors);
        let floors: Vec<_> = (0..).zip(drawn).filter(|(surface, _)| venue.surface(*surface).is_floor()).collect();
        // The id of a repeated floor stands for each of its copies.
        let is_named =
            |own: &str, id: &String| own == id || floors.iter().all(|(_, it)| it.id != *id) && is_copy_of(own, id);
        if let Some(unknown) = walls.floors.iter().find(|id| floors.iter().all(|(_, floor)| !is_named(&floor.id, id))) {
            return refused(
                format!("there is no floor `{unknown}`"),
                suggest(unknown, floors.iter().map(|(_, floor)| floor.id.as_str())),
            );
        }
        let is_allowed = |surface: u32| match walls.floors.is_empty() {
            true => venue.exits.iter().any(|exit| exit.surface == surface),
            false => walls.floors.iter().any(|id| is_named(&venue.surface(surface).id, id)),
        };
        let at_spacing = |spacing: f32| -> Vec<Place> {
            let allowed = floors.iter().filter(|(surface, _)| is_allowed(*surface));
            let mut all: Vec<Place> = allowed
                .flat_map(|(surface, floor)| places(venue, *surface, &floor.ground(venue.origin), width, spacing))
                .collect();
            all.retain(|place| walls.along.is_empty() || walls.along.iter().any(|line| lies_along(place, *line)));
            all
        };
        let finest = walls.step.map_or(width.max(1.0), |step| step as f32);
        let mut places = at_spacing(finest);
        if walls.step.is_none() && places.len() as f32 > USUAL_PLACES {
            places = at_spacing(finest * places.len() as f32 / USUAL_PLACES);
        }
        if !(1..=MOST_PLACES).contains(&places.len()) {
            let remedy =
                if places.is_empty() { "try a narrower one, or other walls or floors" } else { "give a larger --step" };
            return refused(format!("the outer walls have {} places for an exit of {width} m", places.len()), remedy);
        }
        let taken = |id: &String| {
            venue.exits.iter().any(|exit| exit.id == *id) || venue.doors.iter().any(|door| door.line.id == *id)
        };
        let ids = (1..).map(|number| format!("new-exit-{number}")).filter(|id| !taken(id)).take(count).collect();
        Ok(Self::Exits { width: (1e3 * f64::from(width)).round() / 1e3, ids, places, walls: walls.flags() })
    }
}

impl Walls {
    fn flags(&self) -> Vec<String> {
        let floors = self.floors.iter().map(|id| format!("--floor={id}"));
        let along = self.along.iter().map(|[from, to]| format!("--along={},{},{},{}", from.x, from.y, to.x, to.y));
        floors.chain(along).chain(self.step.map(|step| format!("--step={step}"))).collect()
    }
}

fn lies_along(place: &Place, [from, to]: [DVec2; 2]) -> bool {
    /// A line may be drawn on either face of its wall, or by eye, in metres.
    const NEAR: f32 = 0.8;
    let line = Segment::new(Vec2::ZERO, (to - from).as_vec2());
    place.edge.iter().all(|end| line.distance((DVec2::from(*end) - from).as_vec2()) < NEAR)
}

fn places(venue: &Venue, surface: u32, ground: &geo::MultiPolygon, width: f32, spacing: f32) -> Vec<Place> {
    // A courtyard or a well is no way out.
    let footprint: geo::MultiPolygon =
        ground.iter().map(|part| geo::Polygon::new(part.exterior().clone(), Vec::new())).collect();
    let own = venue.surface(surface);
    let doors = venue.doors.iter().filter(|door| door.line.surface == surface).map(|door| door.line.edge);
    let gaps = venue.openings.iter().filter(|gap| gap.surface == surface).map(|gap| gap.edge);
    let exits = venue.exits.iter().filter(|exit| exit.surface == surface).flat_map(|exit| exit.mark.sides());
    let joints = own.edges.all.iter().filter(|edge| edge.joins().is_some()).map(|edge| edge.segment);
    let taken: Vec<Segment> = doors.chain(gaps).chain(exits).chain(joints).collect();
    // The first point behind the wall that is outside, and whether that is ground. `None` for an inner wall.
    let outside = |on_face: Vec2, outwards: Vec2| {
        let behind = DEPTHS.into_iter().map(|depth| on_face + depth * outwards);
        let is_free = |point: &Vec2| own.region.contains(*point) || !footprint.contains(&to_coord(*point));
        behind.into_iter().find(is_free).filter(|point| venue.room_at(surface, *point).is_none())
    };
    let on_map = |point: Vec2| ((1e3 * venue.on_map(point)).round() / 1e3).to_array();
    let mut found = Vec::new();
    for room in venue.rooms.iter().filter(|room| room.surface == surface) {
        for side in outline(&room.region.polygons.simplify(0.01)).filter(|side| side.length() >= width + 2.0 * PIER) {
            let (slack, along) = (side.length() - width - 2.0 * PIER, side.along().normalize());
            let count = (slack / spacing).floor();
            for number in 0..=count as u32 {
                let from = side.from + along * (PIER + (slack - count * spacing) / 2.0 + number as f32 * spacing);
                let edge = Segment::new(from, from + along * width);
                let beyond = [0.0, 0.5, 1.0].map(|share| outside(edge.at(share), -side.left()));
                if let [Some(_), Some(middle), Some(_)] = beyond
                    && taken.iter().all(|other| other.distance_to_segment(edge) >= 0.9 * PIER)
                {
                    let outside =
                        (own.region.contains(middle) && !venue.is_on_porch(surface, middle)).then(|| on_map(middle));
                    let is_door = outside.is_some() && venue.exits.iter().all(|exit| exit.doorways.is_empty());
                    found.push(Place {
                        floor: own.id.clone(),
                        edge: [edge.from, edge.to].map(on_map),
                        outside,
                        is_door,
                    });
                }
            }
        }
    }
    found
}
