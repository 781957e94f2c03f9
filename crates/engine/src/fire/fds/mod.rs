//! The results of NIST's Fire Dynamics Simulator, versions 6.5 to 6.10. Times here are the case's own.

mod choice;
mod index;
mod plane;
mod quantity;
mod slice;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::OnceLock;

use bevy::math::{DVec2, DVec3};

use self::choice::{Choice, Wish};
use self::index::Index;
use self::plane::{Blend, OVERHANG, Plane};
use self::quantity::Quantity;
use super::air::{Air, Hazard};
use super::scenario::{Height, Scenario, Spot};
use super::source::{Flaw, read_text};
use super::tenability::{Limits, Tenability, Vigil};
use crate::level::fire::Fire;
use crate::venue::Venue;

pub(super) struct Case {
    version: String,
    /// Mesh after mesh.
    planes: Vec<Plane>,
    /// By surface: the meshes that it meets, and how far above or below a spot a plane may lie.
    surfaces: Vec<(Vec<Block>, f64)>,
    /// From the venue's coordinates to its own.
    shift: DVec3,
    /// The surface and the plane of each that some cell takes.
    taken: BTreeSet<(u32, usize)>,
    failure: OnceLock<String>,
}

/// A mesh.
#[derive(Clone)]
struct Block {
    low: DVec3,
    high: DVec3,
    planes: std::ops::Range<usize>,
}

/// By [`Hazard`]: the plane, and the index in it, that a spot takes its value from.
type Probe = [Option<(u32, u32)>; 6];

/// The case at one time. A plane is read only if it is asked for.
pub(super) struct Frames<'a> {
    case: &'a Case,
    time: f64,
    blends: Vec<OnceLock<Option<Blend>>>,
}

impl Case {
    pub fn open(
        fire: &Fire,
        text: &str,
        venue: &Venue,
        scenario: &Scenario,
        doubts: &mut Vec<Flaw>,
    ) -> Result<Self, Flaw> {
        let (index, wishes) = (Index::read(&fire.file, text)?, Wish::all(fire, venue, scenario));
        let choice = Choice { fire, index: &index, wishes: &wishes };
        let (mut planes, mut blocks) = (Vec::new(), Vec::new());
        for (mesh, own) in index.meshes.iter().zip(choice.planes(doubts)?) {
            let [low, high] = [0, 1].map(|end| DVec3::from([0, 1, 2].map(|axis| mesh.span(axis)[end])));
            blocks.push(Block { low, high, planes: planes.len()..planes.len() + own.len() });
            planes.extend(own);
        }
        let of_surface = |wish: &Wish| {
            let met = index.meshes.iter().zip(&blocks).filter(|(mesh, _)| wish.meets(mesh));
            (met.map(|(_, block)| block.clone()).collect(), wish.reach)
        };
        let mut case = Self {
            version: index.version.clone(),
            planes,
            surfaces: wishes.iter().map(of_surface).collect(),
            shift: (venue.origin - fire.offset).extend(-fire.elevation),
            taken: BTreeSet::new(),
            failure: OnceLock::new(),
        };
        let mut too_low = None;
        for spot in scenario.spots(Height::Head).chain(scenario.spots(Height::Map)) {
            /// Smoke gathers under the ceiling, so a plane that is this many metres low shows too little.
            const TOO_LOW: f64 = 0.5;
            for plane in case.probe(spot).into_iter().flatten().map(|(plane, _)| plane as usize) {
                case.taken.insert((spot.surface, plane));
                let below = case.point_of(spot).z - case.planes[plane].z;
                too_low = too_low
                    .or((below > TOO_LOW && venue.surface(spot.surface).is_floor()).then_some((spot, plane, below)));
            }
        }
        if let Some((spot, plane, below)) = too_low {
            let (name, floor) = (case.planes[plane].quantity.name(), &venue.surface(spot.surface).id);
            let cause =
                format!("the nearest slice of {name} is {below:.1} m too low for `{floor}`, and may show too little");
            doubts.push(Flaw::new(cause, "check `elevation`, or add slices at `head_height` and `map_height`"));
        }
        if case.taken.is_empty() { Err(choice.lack(venue)) } else { Ok(case) }
    }

    fn point_of(&self, spot: Spot) -> DVec3 {
        spot.point.extend(spot.elevation).as_dvec3() + self.shift
    }

    fn blocks_over(&self, surface: u32, point: DVec2) -> impl Iterator<Item = &Block> {
        self.surfaces[surface as usize].0.iter().filter(move |block| {
            point.cmpge(block.low.truncate() - OVERHANG).all() && point.cmple(block.high.truncate() + OVERHANG).all()
        })
    }

    /// The nearest plane of each hazard. Of two that are as near, the first: FDS too lets the earlier mesh rule.
    fn probe(&self, spot: Spot) -> Probe {
        let (point, reach) = (self.point_of(spot), self.surfaces[spot.surface as usize].1);
        let (mut probe, mut misses) = ([None; 6], [f64::INFINITY; 6]);
        for index in self.blocks_over(spot.surface, point.truncate()).flat_map(|block| block.planes.clone()) {
            let plane = &self.planes[index];
            let (hazard, off) = (plane.quantity.hazard() as usize, (plane.z - point.z).abs());
            if off <= reach + 1e-3 && off < misses[hazard] - 1e-6 {
                let (value, outside) = plane.locate(point.truncate());
                if outside <= OVERHANG && off + outside < misses[hazard] - 1e-6 {
                    (probe[hazard], misses[hazard]) = (Some((index as u32, value as u32)), off + outside);
                }
            }
        }
        probe
    }

    /// Whether it has the smoke at a spot. `None` outside its meshes.
    pub fn knows(&self, spot: Spot) -> Option<bool> {
        let (point, probe) = (self.point_of(spot), self.probe(spot));
        let mut blocks = self.blocks_over(spot.surface, point.truncate());
        let is_inside = probe != [None; 6] || blocks.any(|block| (block.low.z..=block.high.z).contains(&point.z));
        is_inside.then_some(probe[Hazard::Smoke as usize].is_some())
    }

    fn taken(&self) -> impl Iterator<Item = &Plane> {
        self.taken.iter().map(|(_, plane)| &self.planes[*plane])
    }

    /// The slices that it reads.
    pub fn files(&self) -> BTreeSet<&Path> {
        self.planes.iter().map(|plane| plane.slice.path.as_path()).collect()
    }

    pub fn has(&self, hazard: Hazard) -> bool {
        self.taken().any(|plane| plane.quantity.hazard() == hazard)
    }

    /// That of the slice that ends first.
    pub fn ends_at(&self) -> f64 {
        self.taken().map(|plane| plane.slice.ends_at()).fold(f64::INFINITY, f64::min)
    }

    pub fn failure(&self) -> Option<&str> {
        self.failure.get().map(String::as_str)
    }

    pub fn at(&self, time: f64) -> Frames<'_> {
        Frames { case: self, time, blends: self.planes.iter().map(|_| OnceLock::new()).collect() }
    }

    /// Goes through the frames once, for all spots together.
    pub fn tenability(&self, spots: impl Iterator<Item = Spot>, limits: Limits) -> Vec<Tenability> {
        let probes: Vec<Probe> = spots.map(|spot| self.probe(spot)).collect();
        let ends = |probe: &Probe| {
            let slices = probe.iter().flatten().map(|(plane, _)| &self.planes[*plane as usize].slice);
            Tenability {
                known_until: slices.map(|it| it.ends_at()).fold(f64::INFINITY, f64::min),
                ..Tenability::ALWAYS
            }
        };
        let mut all: Vec<Tenability> = probes.iter().map(ends).collect();
        let mut times: Vec<f64> = self.taken().flat_map(|plane| &plane.slice.frames).map(|(time, _)| *time).collect();
        times.sort_by(f64::total_cmp);
        times.dedup();
        let watched = (0..probes.len()).filter(|cell| probes[*cell] != [None; 6]);
        let (mut watched, mut last) = (Vec::from_iter(watched.map(|cell| (cell, Vigil::default()))), f64::NEG_INFINITY);
        for time in times {
            let frames = self.at(time);
            watched.retain_mut(|(cell, vigil)| {
                let (own, air) = (&mut all[*cell], frames.read(&probes[*cell]));
                if air.0.iter().any(|value| value.is_nan()) {
                    own.known_until = own.known_until.min(last);
                }
                own.fails_at = vigil.look(time, Air::CLEAR.or_worse(air), limits).unwrap_or(f64::INFINITY);
                own.fails_at.is_infinite()
            });
            last = time;
        }
        all
    }

    /// Such as "FDS 6.7.9: over `ground`, extinction 2.05 m up and temperature 2.05 m up".
    pub fn contents(&self, venue: &Venue) -> String {
        let mut by_floor: BTreeMap<u32, BTreeSet<(Quantity, i64)>> = BTreeMap::new();
        for &(surface, plane) in self.taken.iter().filter(|(surface, _)| venue.surface(*surface).flight.is_none()) {
            let Plane { quantity, z, .. } = self.planes[plane];
            let centimetres = 100.0 * (z - self.shift.z - f64::from(venue.surface(surface).elevation));
            by_floor.entry(surface).or_default().insert((quantity, centimetres.round() as i64));
        }
        let of_floor = |(surface, planes): (u32, BTreeSet<(Quantity, i64)>)| {
            let planes = Vec::from_iter(planes);
            let of_quantity = |own: &[(Quantity, i64)]| {
                let [low, high] = [own[0], own[own.len() - 1]].map(|(_, centimetres)| centimetres as f64 / 100.0);
                let heights = if low == high { format!("{low}") } else { format!("{low} to {high}") };
                format!("{} at {heights} m", own[0].0.name())
            };
            let all: Vec<String> = planes.chunk_by(|a, b| a.0 == b.0).map(of_quantity).collect();
            format!("{} above `{}`", all.join(", "), venue.surface(surface).id)
        };
        let floors: Vec<String> = by_floor.into_iter().map(of_floor).collect();
        format!("{}, with {}", format!("FDS {}", self.version).trim_end(), floors.join("; "))
    }
}

impl Frames<'_> {
    pub fn air(&self, spot: Spot) -> Air {
        self.read(&self.case.probe(spot))
    }

    /// What has no plane is as in clear air. What cannot be read is not a number.
    fn read(&self, probe: &Probe) -> Air {
        let value =
            |(plane, index): (u32, u32)| self.blend(plane as usize).map_or(f32::NAN, |it| it.value(index as usize));
        Air(Hazard::ALL.map(|hazard| probe[hazard as usize].map_or(Air::CLEAR[hazard], value)))
    }

    fn blend(&self, index: usize) -> Option<&Blend> {
        let plane = &self.case.planes[index];
        let fail = |error| self.case.failure.get_or_init(|| format!("{}: {error}", plane.slice.path.display()));
        self.blends[index].get_or_init(|| plane.at(self.time).map_err(fail).ok()).as_ref()
    }
}

/// A case as the editor draws it: boxes in its own coordinates, each from and to along x, y and z.
#[derive(Clone)]
pub struct Outline {
    pub id: String,
    pub elevation: f64,
    pub meshes: Vec<[[f64; 2]; 3]>,
    pub obstructions: Vec<[[f64; 2]; 3]>,
}

impl Outline {
    /// `None` for a table, or an index that cannot be read.
    pub(crate) fn of(fire: &Fire) -> Option<Self> {
        let index = Index::read(&fire.file, &read_text(Some(fire).filter(|fire| fire.is_fds)?).ok()?).ok()?;
        Some(Self {
            id: fire.id.clone(),
            elevation: fire.elevation,
            meshes: index.meshes.iter().map(|mesh| [0, 1, 2].map(|axis| mesh.span(axis))).collect(),
            obstructions: index.meshes.into_iter().flat_map(|mesh| mesh.obstructions).collect(),
        })
    }
}
