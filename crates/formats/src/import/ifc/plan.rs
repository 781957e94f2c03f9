//! One level in plan: its ground, what stands on it, and which of it is indoors.

use bevy::math::DVec2;
use geo::{Area, BooleanOps, Intersects, MultiLineString, MultiPolygon, Polygon};

use super::class::Class;
use super::doorways::Doorway;
use super::flights::Slope;
use super::levels::{Level, STEP};
use super::parts::Contents;
use super::solids::{self, HEADROOM, Solid};
use super::treads::Stairs;
use crate::import::areas::{self, grown, holds, share_in, union};
use crate::import::paths;

/// All that has been found in a model, for its levels to draw on.
pub(super) struct Found<'a> {
    pub contents: &'a Contents,
    pub stairs: Stairs<'a>,
    pub slopes: Vec<Slope<'a>>,
    pub doorways: Vec<Doorway<'a>>,
}

pub(super) struct Plan {
    pub ground: MultiPolygon,
    pub solids: Vec<Polygon>,
    /// All that its outer walls go round.
    pub shell: MultiPolygon,
    /// The pieces of free ground that are in the open air.
    pub outdoors: Vec<Polygon>,
    /// What walls and railings go round, with no gap that a body could pass.
    fenced: MultiPolygon,
    railings: MultiPolygon,
    /// The doorways that a wall other than their own stands in.
    pub walled_up: Vec<usize>,
}

/// All that the walls at a height go round.
pub(super) fn shell(solids: &[Solid]) -> MultiPolygon {
    /// A façade may have joints of twice this many metres.
    const JOINT: f64 = 0.2;
    let walls = union(solids.iter().filter(|solid| solid.class == Class::Wall).map(|solid| &solid.area));
    areas::without_holes(&areas::closed(&walls, JOINT))
}

/// Half the width of a body, in metres.
const BODY: f64 = 0.19;

/// A cavity wall may have a door in each of its leaves.
fn is_walled_up(doorway: &Doorway, solids: &[Solid], found: &Found) -> bool {
    let passage = doorway.passage(0.03);
    let is_its_own = |solid: &Solid| {
        let hosts = found
            .doorways
            .iter()
            .filter(|other| other.level == doorway.level && other.threshold.polygon().intersects(&passage));
        hosts.map(|other| solids::element_of(other, found.contents)).any(|host| host == solid.element)
    };
    let mut walls = solids.iter().filter(|solid| solid.class == Class::Wall && solid.area.intersects(&passage));
    doorway.part.fills.is_some() && walls.any(|wall| !is_its_own(wall))
}

impl Plan {
    /// Ground with nothing on it.
    pub fn bare(ground: MultiPolygon) -> Self {
        let [shell, fenced, railings] = [(); 3].map(|()| MultiPolygon::empty());
        Self { ground, solids: Vec::new(), shell, outdoors: Vec::new(), fenced, railings, walled_up: Vec::new() }
    }

    pub fn new(index: usize, level: &Level, found: &Found) -> Self {
        /// Gaps of twice this many metres are bridged: the wall between two spaces, or a joint between two slabs.
        const BRIDGED: f64 = 0.22;
        let [low, high] = areas::bounds(&level.ground);
        let reach = if level.is_landing { 0.5 } else { f64::INFINITY };
        let all = solids::on_level(found.contents, &found.doorways, level.elevation, [low - reach, high + reach]);
        let mut shell = shell(&all);
        let railings = union(all.iter().filter(|solid| solid.class == Class::Barrier).map(|solid| &solid.area));
        let fenced = areas::without_holes(&grown(&railings.union(&shell), BODY));
        let walled_up = (0..found.doorways.len()).filter(|door| found.doorways[*door].level == Some(index));
        let walled_up = walled_up.filter(|door| is_walled_up(&found.doorways[*door], &all, found)).collect();

        let own = found.slopes.iter().filter(|slope| slope.ends.iter().any(|end| end.level == Some(index)));
        let ends = || own.clone().flat_map(|slope| slope.ends).filter(|end| end.level == Some(index));
        let flights = union(&own.clone().map(Slope::footprint).collect::<Vec<_>>());
        let approaches =
            grown(&flights, 0.01).union(&union(&ends().map(|end| end.apron(end.gap + 0.3)).collect::<Vec<_>>()));
        let rooms =
            union(level.spaces.iter().filter(|(space, _)| space.class == Class::Space).flat_map(|(_, area)| area));
        // The walls of a stairwell touch only its stair.
        let landings =
            found.stairs.landings.iter().filter(|landing| (landing.height - level.elevation).abs() < 2.0 * HEADROOM);
        let landings = union(landings.filter(|_| !level.is_landing).flat_map(|landing| &landing.area));
        let around = grown(&level.ground.union(&flights).union(&landings), BRIDGED);
        let roofs = union(all.iter().filter(|solid| solid.class == Class::Roof).map(|solid| &solid.area));
        // Rafters go as their roof does.
        let passable = approaches.union(&grown(&roofs, 0.6).intersection(&rooms));
        let standing = |Solid { class, area, .. }: Solid| match class {
            Class::Wall | Class::Lift => vec![(class, area)],
            // A landing lies among the treads of its own stair.
            Class::Stair | Class::Ramp if level.is_landing => Vec::new(),
            Class::Roof => {
                areas::opened(&area.difference(&rooms), 0.05).into_iter().map(|area| (class, area)).collect()
            }
            _ => areas::opened(&area.difference(&passable), 0.004).into_iter().map(|area| (class, area)).collect(),
        };
        let solids: Vec<(Class, Polygon)> =
            all.into_iter().filter(|solid| around.intersects(&solid.area)).flat_map(standing).collect();
        let walls = union(solids.iter().filter(|(class, _)| *class == Class::Wall).map(|(_, area)| area));

        let thresholds = found.doorways.iter().filter(|doorway| doorway.level == Some(index));
        let thresholds = union(&thresholds.map(|doorway| doorway.threshold.polygon()).collect::<Vec<_>>());
        let mut ground = level.ground.union(&thresholds);
        if !level.is_landing {
            ground = areas::closed(&ground.union(&walls), BRIDGED);
            // A wall that sticks out of the building is no floor.
            ground = ground
                .intersection(&grown(&areas::opened(&areas::without_holes(&ground), BRIDGED), 1e-4))
                .union(&thresholds);
            ground = ground.difference(&wells(level, found).difference(&flights).difference(&walls));
        }
        let aprons = ends().filter(|end| end.gap > 0.05).map(|end| end.apron(end.gap + 0.05));
        let ground = areas::closed(&ground.union(&union(&aprons.collect::<Vec<_>>())), 0.01);

        let on_the_ground = |(_, area): (Class, Polygon)| match share_in(&area, &ground) {
            0.999.. => area.into(),
            _ => areas::opened(&area.intersection(&ground), 0.004),
        };
        let solids: Vec<Polygon> = solids.into_iter().flat_map(on_the_ground).collect();
        let free = areas::opened(&ground.difference(&union(&solids)), 0.05);
        let by_walls = grown(&walls.union(&flights), 0.1);
        let is_outdoors = |piece: &Polygon| {
            // A façade with a piece missing goes round nothing, but most of its floor's edge is still walled.
            let bare = by_walls.clip(&MultiLineString(vec![piece.exterior().clone()]), true);
            let bare: f64 = bare.iter().map(|line| paths::length(&areas::path(line))).sum();
            let is_bare = bare > 0.15 * paths::length(&areas::path(piece.exterior()));
            is_bare && share_in(piece, &shell) < 0.5 && share_in(piece, &rooms) < 0.5
        };
        let (outdoors, indoors): (Vec<Polygon>, Vec<Polygon>) = free.into_iter().partition(is_outdoors);
        shell = areas::without_holes(&shell.union(&grown(&MultiPolygon(indoors), 0.01)));
        Self { ground, solids, shell, outdoors, fenced, railings, walled_up }
    }

    /// A point outside a door that leads out of the building.
    pub fn outside_of(&self, doorway: &Doorway) -> Option<DVec2> {
        let [one, other] = doorway.sides();
        let is_inside = |point| holds(&self.shell, point) && !self.is_outdoors(point);
        // Cladding with no opening of its own may lie over it.
        let beyond = |from: DVec2, side: DVec2| side + (side - from).normalize_or_zero() * 0.25;
        let tries = [[one, other], [beyond(other, one), beyond(one, other)]];
        let (inside, outside) = tries.into_iter().find_map(|[one, other]| match [one, other].map(is_inside) {
            [true, false] => Some((one, other)),
            [false, true] => Some((other, one)),
            _ => None,
        })?;
        // A balcony has a railing round it, or right across its door.
        let further = outside + (outside - inside).normalize_or_zero() * 2.0 * BODY;
        (!holds(&self.fenced, further) && !self.railings.intersects(&doorway.passage(2.0 * BODY))).then_some(outside)
    }

    /// Whether there is room to stand on both sides of a door, or a flight begins there.
    pub fn has_room_at(&self, doorway: &Doorway, flights: &[Slope]) -> bool {
        /// From the middle of its wall, in metres.
        const DEPTH: f64 = 0.52;
        let middle = paths::middle(doorway.edge());
        let is_free = |point: DVec2| {
            holds(&self.ground, point) && !self.solids.iter().any(|solid| holds(solid, point))
                || flights.iter().any(|flight| holds(&flight.footprint(), point))
        };
        let further = |side: DVec2| middle + (side - middle).clamp_length_min(DEPTH);
        doorway.sides().into_iter().all(|side| is_free(side) && is_free(further(side)))
    }

    pub fn is_outdoors(&self, point: DVec2) -> bool {
        self.outdoors.iter().any(|piece| holds(piece, point))
    }

    /// Takes these pieces of outdoor ground away, and what stands on them alone.
    pub fn leave_out(&mut self, is_left_out: impl Fn(&Polygon) -> bool) {
        let gone: MultiPolygon = self.outdoors.extract_if(.., |piece| is_left_out(piece)).collect();
        if !gone.0.is_empty() {
            let gone = areas::without_holes(&grown(&gone, 0.06)).difference(&self.shell);
            self.ground = self.ground.difference(&gone).into_iter().filter(|part| part.unsigned_area() > 1.0).collect();
            let inner = grown(&self.ground, -0.005);
            self.solids.retain(|solid| inner.intersects(solid));
        }
    }
}

/// Where a floor must have a hole for the stairs beneath it, though the model may have none.
fn wells(level: &Level, found: &Found) -> MultiPolygon {
    /// That of a storey, in metres.
    const DEEPEST: f64 = 5.0;
    let depths = STEP..if level.is_of_spaces { DEEPEST } else { HEADROOM };
    let treads = found.stairs.treads.iter().chain(&found.stairs.landings);
    let beneath = treads.filter(|tread| depths.contains(&(level.elevation - tread.height)));
    areas::closed(&union(beneath.flat_map(|tread| &tread.area)), 0.25)
}
