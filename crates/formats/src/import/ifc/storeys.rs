//! Makes a storey of each level that people can be on.

use bevy::math::{DVec2, Vec3Swizzles};
use geo::{Area, BooleanOps, MultiPolygon, Polygon};
use throng_engine::level::ProblemKind;
use throng_engine::text::counted;

use super::assembly::Assembly;
use super::class::Class;
use super::flights::Slope;
use super::lifts::Shaft;
use super::parts::{Contents, Part};
use super::solids;
use crate::import::Refusal;
use crate::import::areas::{self, grown};
use crate::import::building::{Building, Ids, Lift, OpeningKind, Room, Storey};
use crate::import::doubts::{NO_SLAB, NO_STOPS};
use crate::import::exits::Exit;
use crate::import::floor::Floor;
use crate::import::notes::listed;
use crate::import::paths::Side;
use crate::import::unit::meet;

const OUTDOORS: &str = "it is outdoors";

impl Assembly<'_> {
    fn is_used(&self, index: usize) -> bool {
        let level = &self.levels[index];
        let has_flight = self.found.slopes.iter().flat_map(|slope| slope.ends).any(|end| end.level == Some(index));
        let has_door = self.openings[index].iter().any(|(_, kind)| *kind != OpeningKind::Window);
        let has_rooms = !level.is_of_spaces && level.spaces.iter().any(|(space, _)| space.class == Class::Space);
        !self.plans[index].ground.0.is_empty() && (has_flight || has_door || has_rooms || self.is_sheltered(index))
    }

    /// Whether it has walls round it, and a roof or high walls, so that people may well be there.
    fn is_sheltered(&self, index: usize) -> bool {
        /// In square metres.
        const SMALLEST: f64 = 4.0;
        let (level, plan) = (&self.levels[index], &self.plans[index]);
        let free = plan.ground.intersection(&plan.shell).difference(&areas::union(&plan.solids));
        let roofs = self.found.contents.parts.iter().filter(|part| matches!(part.class, Class::Slab | Class::Roof));
        let is_covered = |piece: &Polygon| {
            let mut above = roofs.clone().filter(|roof| roof.mesh.high.z > level.elevation + 2.0);
            above.any(|roof| roof.mesh.height_at(areas::middle(piece)).is_some())
        };
        // They are higher than any parapet.
        let has_high_walls = |piece: &Polygon| {
            let walls = solids::on_level(
                self.found.contents,
                &self.found.doorways,
                level.elevation + 1.8,
                areas::bounds(&grown(piece, 1.0)),
            );
            let walls = areas::union(walls.iter().filter(|solid| solid.class == Class::Wall).map(|solid| &solid.area));
            areas::share_in(&grown(piece, 0.1).difference(piece), &walls) > 0.6
        };
        let mut pieces =
            areas::opened(&free, 0.3).into_iter().filter(|piece| !level.is_landing && piece.unsigned_area() > SMALLEST);
        pieces.any(|piece| is_covered(&piece) || has_high_walls(&piece))
    }

    pub fn finish(self) -> Result<Building, Refusal> {
        let (mut used, mut unused): (Vec<usize>, Vec<usize>) =
            (0..self.levels.len()).partition(|level| self.is_used(*level));
        if used.is_empty() {
            // With no door, stair or space at all, the user can still add them.
            used = unused
                .extract_if(.., |level| !self.levels[*level].is_landing && !self.plans[*level].ground.0.is_empty())
                .collect();
        }
        if used.is_empty() {
            let remedy = "export the architectural model, with its slabs or its spaces, and its walls";
            return Err(
                Refusal::new("it has no slab or space that makes a floor", remedy).of_kind(ProblemKind::Geometry)
            );
        }
        let heights = unused.iter().filter(|level| !self.levels[**level].is_landing);
        let heights: Vec<String> = heights.map(|level| format!("{:.2}", self.levels[*level].elevation)).collect();
        if !heights.is_empty() {
            let (some, heights) = (counted(heights.len(), "surface"), listed(heights));
            self.notes.skipped.push(format!("{some} with no door and no stair, such as roofs, at {heights} m"));
        }
        for (index, level) in self.levels.iter().enumerate() {
            let lost = level.voids.iter().chain(level.spaces.iter().filter(|_| unused.contains(&index)));
            lost.for_each(|(space, area)| {
                self.notes.find(&NO_SLAB, areas::middle(area).extend(level.elevation), space.title())
            });
        }
        used.sort_by(|a, b| self.levels[*a].elevation.total_cmp(&self.levels[*b].elevation));
        let storey_of = |level: usize| used.iter().position(|other| *other == level);

        let flight = |slope: &Slope| {
            let mut flight = slope.flight()?;
            flight.ends = [0, 1].map(|end| (storey_of(flight.ends[end].0).unwrap_or_default(), flight.ends[end].1));
            Some(flight)
        };
        let flights = self.found.slopes.iter().filter_map(flight).collect();
        let mut lifts = Vec::new();
        for shaft in &self.shafts {
            let doors = shaft.doors.iter().map(|door| &self.found.doorways[*door]);
            let stops: Vec<(usize, Side)> =
                doors.filter_map(|door| Some((storey_of(door.level?)?, door.edge()))).collect();
            match stops.len() {
                0 | 1 => self.notes.find(
                    &NO_STOPS,
                    areas::middle(&shaft.outline).extend(self.levels[used[0]].elevation),
                    "lift".to_owned(),
                ),
                _ => lifts.push(Lift { stops }),
            }
        }
        let mut ids = Ids::default();
        let storeys = used.iter().map(|level| self.storey(*level, &mut ids)).collect();
        Ok(Building { storeys, flights, lifts })
    }

    fn storey(&self, index: usize, ids: &mut Ids) -> Storey {
        /// How far a storey's height may be from its floor's, in metres.
        const FINISH: f64 = 0.3;
        let (level, plan, contents) = (&self.levels[index], &self.plans[index], self.found.contents);
        let off = |(_, height): &&(String, f64)| (height - level.elevation).abs();
        let named =
            contents.storeys.iter().filter(|storey| off(storey) < FINISH).min_by(|a, b| off(a).total_cmp(&off(b)));
        let id = match named {
            _ if level.is_landing => ids.numbered("landing"),
            Some((name, _)) => ids.of(name, "floor"),
            None => ids.numbered("floor"),
        };
        let has_stop = |shaft: &&Shaft| shaft.doors.iter().any(|door| self.found.doorways[*door].level == Some(index));
        let shafts = self.shafts.iter().filter(has_stop).flat_map(|shaft| shaft.outline.clone());
        let (thick_walls, obstacles) = solids::tidied(plan.solids.iter().cloned().chain(shafts).collect());
        let edges =
            |wanted| self.openings[index].iter().filter(move |(_, kind)| *kind == wanted).map(|(edge, _)| *edge);
        let floor = Floor {
            walkable: plan.ground.0.clone(),
            obstacles,
            thick_walls,
            doors: edges(OpeningKind::Door).collect(),
            windows: edges(OpeningKind::Window).collect(),
            exits: edges(OpeningKind::Exit).map(Exit::in_doorway).collect(),
            ..Floor::default()
        };
        let space = |(space, area): &(&Part, MultiPolygon)| Room {
            name: space.name.clone(),
            point: areas::middle(area),
            shape: Some(area.clone()),
            is_empty_for: (space.class == Class::OutdoorSpace).then_some(OUTDOORS),
        };
        let balcony = |piece: &Polygon| Room {
            name: format!("{id} outdoors"),
            point: areas::middle(piece),
            shape: None,
            is_empty_for: Some(OUTDOORS),
        };
        let balconies = plan.outdoors.iter().filter(|_| !level.is_landing).map(balcony);
        let rooms = level.spaces.iter().map(space).chain(balconies).collect();
        let original = original(contents, level.elevation, areas::bounds(&plan.ground));
        Storey {
            id,
            elevation: level.elevation,
            is_landing: level.is_landing,
            floor,
            rooms,
            original,
            ..Storey::default()
        }
    }
}

/// The model cut at the height that plans are, and its stairs as seen from there.
fn original(contents: &Contents, elevation: f64, [low, high]: [DVec2; 2]) -> Vec<Vec<DVec2>> {
    const CUT: f64 = 1.0;
    let is_near = |part: &&Part| meet(part.mesh.bounds(), [low - 1.0, high + 1.0]);
    let parts =
        contents.parts.iter().filter(is_near).filter(|part| !matches!(part.class, Class::Opening | Class::Terrain));
    let cut = parts.clone().filter(|part| (part.mesh.low.z..part.mesh.high.z).contains(&(elevation + CUT)));
    let mut lines: Vec<Vec<DVec2>> = cut.flat_map(|part| part.mesh.section(elevation + CUT)).map(Vec::from).collect();
    let steps = parts.filter(|part| part.class == Class::Stair).flat_map(|part| &part.mesh.triangles);
    let steps = steps.filter(|[a, ..]| (-2.0 * CUT..CUT).contains(&(a.z - elevation)));
    // A riser is a line in plan.
    let risers = steps.filter(|[a, b, c]| (*b - *a).xy().perp_dot((*c - *a).xy()).abs() < 1e-6);
    lines.extend(risers.map(|corners| corners.iter().map(|corner| corner.xy()).collect()));
    lines
}
