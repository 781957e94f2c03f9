//! Picks the planes of an FDS case that lie near head height over a level's floors.

use std::collections::BTreeSet;
use std::sync::Arc;

use bevy::math::DVec2;

use super::index::{Entry, Index, Mesh};
use super::plane::{Axis, OVERHANG, Plane, layers};
use super::quantity::Quantity;
use super::slice::{Slice, damage};
use crate::fire::scenario::{Height, Scenario};
use crate::fire::source::Flaw;
use crate::level::fire::Fire;
use crate::level::printable;
use crate::venue::Venue;

/// What one surface wants of a case, in the case's own coordinates.
pub(super) struct Wish {
    low: DVec2,
    high: DVec2,
    /// From and to: at head height, and at that of the maps.
    heights: [[f64; 2]; 2],
    /// How far from those a plane may lie, in metres.
    pub reach: f64,
}

impl Wish {
    /// By surface.
    pub fn all(fire: &Fire, venue: &Venue, scenario: &Scenario) -> Vec<Self> {
        /// A stair has only the planes of the floors at its ends, so it takes those from further off.
        const REACH: [f64; 2] = [1.0, 2.5];
        let mut grounds = vec![[f64::INFINITY, f64::NEG_INFINITY]; venue.surfaces.len()];
        for cell in &scenario.grid.cells {
            let [low, high] = &mut grounds[cell.surface as usize];
            (*low, *high) = (low.min(cell.ground.into()), high.max(cell.ground.into()));
        }
        let wish = |(surface, ground): (&crate::venue::Surface, [f64; 2])| Self {
            low: venue.on_map(surface.region.low) - fire.offset,
            high: venue.on_map(surface.region.high) - fire.offset,
            heights: [Height::Head, Height::Map]
                .map(|height| ground.map(|end| end + f64::from(scenario.above_floor(height)) - fire.elevation)),
            reach: REACH[usize::from(!surface.is_floor())],
        };
        venue.surfaces.iter().zip(grounds).map(wish).collect()
    }

    pub fn meets(&self, mesh: &Mesh) -> bool {
        let [[west, east], [south, north], [bottom, top]] = [0, 1, 2].map(|axis| mesh.span(axis));
        self.low.cmple(DVec2::new(east, north) + OVERHANG).all()
            && self.high.cmpge(DVec2::new(west, south) - OVERHANG).all()
            && self.heights.iter().any(|[low, high]| bottom <= high + self.reach && top >= low - self.reach)
    }

    /// The places among `layers` of those that are the nearest to some height that it wants.
    fn picks<'a>(&'a self, layers: &'a [(usize, f64)]) -> impl Iterator<Item = usize> + 'a {
        self.heights.iter().flat_map(move |&[low, high]| {
            let off = move |at: &usize, z: f64| (layers[*at].1 - z).abs();
            let nearest = |z: f64| (0..layers.len()).min_by(|a, b| off(a, z).total_cmp(&off(b, z))).unwrap_or_default();
            let is_in_reach = move |at: &usize| (low - self.reach..=high + self.reach).contains(&layers[*at].1);
            (nearest(low)..=nearest(high)).filter(is_in_reach)
        })
    }
}

pub(super) struct Choice<'a> {
    pub fire: &'a Fire,
    pub index: &'a Index,
    pub wishes: &'a [Wish],
}

impl Choice<'_> {
    /// By mesh, with the most direct quantities first.
    pub fn planes(&self, doubts: &mut Vec<Flaw>) -> Result<Vec<Vec<Plane>>, Flaw> {
        let mut planes: Vec<Vec<Plane>> = self.index.meshes.iter().map(|_| Vec::new()).collect();
        let (mut absent, mut cut_off) = (Vec::new(), Vec::new());
        for entry in &self.index.slices {
            let (mesh, path) = (&self.index.meshes[entry.mesh], self.fire.path.with_file_name(&entry.file));
            let Some(quantity) = Quantity::named(&entry.quantity) else { continue };
            if entry.bounds.is_some_and(|bounds| mesh.holds(bounds) && self.wanted(entry, bounds).is_empty()) {
                continue;
            }
            if !path.is_file() {
                absent.push(printable(&entry.file));
                continue;
            }
            let mut slice = Slice::open(path)?;
            let is_another = Quantity::named(&slice.quantity).is_some_and(|own| own != quantity);
            if is_another || !mesh.holds(slice.bounds) || entry.bounds.is_some_and(|bounds| bounds != slice.bounds) {
                return Err(damage(&slice.path, format!("is not the slice that {} lists", self.fire.file)));
            }
            let wanted = self.wanted(entry, slice.bounds);
            if !wanted.is_empty() {
                slice.list_frames()?;
                cut_off.extend(slice.is_cut_off.then(|| (printable(&entry.file), slice.ends_at())));
                let axes = Arc::new([0, 1].map(|axis| Axis::new(mesh, axis, &slice, entry.is_cell_centred)));
                let slice = Arc::new(slice);
                planes[entry.mesh].extend(wanted.into_iter().map(|layer| Plane::new(quantity, layer, &slice, &axes)));
            }
        }
        let and_more = |count: usize| if count > 1 { format!(", and {} more", count - 1) } else { String::new() };
        if let Some(first) = absent.first() {
            let cause = format!(
                "{} lists a slice file that is not beside it: {first}{}",
                self.fire.file,
                and_more(absent.len())
            );
            let flaw = Flaw::new(cause, "copy the .sf files into its folder");
            if planes.iter().all(Vec::is_empty) {
                return Err(flaw);
            }
            doubts.push(flaw);
        }
        if let Some((first, end)) = cut_off.first() {
            let cause = format!("half a frame is left out after {end:.1} s of {first}{}", and_more(cut_off.len()));
            doubts.push(Flaw::new(cause, "wait until FDS has ended, or copy the files again"));
        }
        planes.iter_mut().for_each(|own| own.sort_by_key(|plane| plane.quantity));
        Ok(planes)
    }

    /// The planes of a slice that some surface wants. An upright slice has none.
    fn wanted(&self, entry: &Entry, bounds: [[usize; 2]; 3]) -> Vec<(usize, f64)> {
        let mesh = &self.index.meshes[entry.mesh];
        if bounds[..2].iter().any(|[first, last]| first == last) {
            return Vec::new();
        }
        let layers = layers(mesh, bounds[2], entry.is_cell_centred);
        let wishes = self.wishes.iter().filter(|wish| wish.meets(mesh));
        let picked: BTreeSet<usize> = wishes.flat_map(|wish| wish.picks(&layers)).collect();
        picked.into_iter().map(|at| layers[at]).collect()
    }

    /// Why there is no plane to take.
    pub fn lack(&self, venue: &Venue) -> Flaw {
        let Self { fire, index, wishes } = *self;
        if !index.meshes.iter().any(|mesh| wishes.iter().any(|wish| wish.meets(mesh))) {
            let [[west, east], [south, north], [bottom, top]] = [0, 1, 2].map(|axis| {
                let ends = index.meshes.iter().flat_map(|mesh| mesh.span(axis));
                let shift = fire.offset.extend(fire.elevation)[axis];
                [ends.clone().fold(f64::MAX, f64::min) + shift, ends.fold(f64::MIN, f64::max) + shift]
            });
            let cause = format!(
                "the meshes of {} span x = {west:.1} to {east:.1}, y = {south:.1} to {north:.1} and z = {bottom:.1} to \
                 {top:.1}, where the level has no floor: one is at {}",
                fire.file,
                venue.describe(0, venue.surfaces[0].region.low)
            );
            return Flaw::new(cause, "move the case with `offset` and `elevation`");
        }
        let lie = |entry: &Entry| {
            let (mesh, quantity) = (&index.meshes[entry.mesh], Quantity::named(&entry.quantity)?.name());
            Some(match entry.bounds.filter(|bounds| mesh.holds(*bounds)) {
                Some(bounds) if bounds[..2].iter().all(|[first, last]| first < last) => {
                    format!("{quantity} at z = {:.2} m", layers(mesh, bounds[2], entry.is_cell_centred).first()?.1)
                }
                _ => format!("{quantity} upright"),
            })
        };
        let draped =
            index.has_draped_slices.then(|| "slices on terrain or geometry (SLCT, BNDS), which are not read".into());
        let others: BTreeSet<String> = index.slices.iter().filter_map(lie).chain(draped).collect();
        let others = if others.is_empty() { "none at all".to_owned() } else { Vec::from_iter(others).join(", ") };
        Flaw::new(
            format!("{} has no level slice of smoke, heat or gas near head height: it has {others}", fire.file),
            "check `elevation`, or add a line like &SLCF PBZ=1.6, QUANTITY='EXTINCTION COEFFICIENT' / to the FDS case",
        )
    }
}
