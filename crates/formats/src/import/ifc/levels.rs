//! The heights at which people can stand, and the ground at each. Storeys give only names: many are no floor at all.

use bevy::math::DVec2;
use geo::{Area, BooleanOps, Distance, Euclidean, MultiPolygon, Point};

use super::class::Class;
use super::parts::{Contents, Part};
use crate::import::areas::{self, share_in};

/// Surfaces this many metres apart are one floor, and whatever is lower is stepped over.
pub(super) const STEP: f64 = 0.22;
/// A slab may fall this much to its drain and still be level.
pub(super) const LEVEL_GRADE: f64 = 0.04;

pub(super) struct Level<'a> {
    pub elevation: f64,
    pub ground: MultiPolygon,
    pub spaces: Vec<(&'a Part, MultiPolygon)>,
    /// Those with no slab beneath them, where the others have one.
    pub voids: Vec<(&'a Part, MultiPolygon)>,
    /// The model has no slab here, so its ground is that of its spaces, and has no holes.
    pub is_of_spaces: bool,
    pub is_landing: bool,
}

impl Level<'_> {
    pub fn landing(elevation: f64, ground: MultiPolygon) -> Self {
        Self { elevation, ground, spaces: Vec::new(), voids: Vec::new(), is_of_spaces: false, is_landing: true }
    }

    pub fn is_near(&self, point: DVec2, reach: f64) -> bool {
        let point = Point::new(point.x, point.y);
        self.ground.iter().any(|part| Euclidean.distance(part, &point) <= reach)
    }
}

/// From the lowest up.
pub(super) fn find(contents: &Contents) -> Vec<Level<'_>> {
    let tops = contents.all(Class::Slab).flat_map(|slab| slab.mesh.upper_faces(LEVEL_GRADE));
    let tops = tops.map(|face| (face.heights[0].midpoint(face.heights[1]), face.area, None));
    let spaces = contents.all(Class::Space).chain(contents.all(Class::OutdoorSpace));
    let spaces = spaces.map(|space| {
        let bottom = space.mesh.low.z;
        (bottom, space.mesh.between([bottom + 0.05, bottom + 0.1]), Some(space))
    });
    let mut patches: Vec<_> =
        tops.chain(spaces).map(|(height, area, space)| (area.unsigned_area(), height, area, space)).collect();
    patches.retain(|(size, ..)| *size > 0.05);
    patches.sort_by(|a, b| b.0.total_cmp(&a.0));

    // The largest patch of each says which others belong to it.
    let mut levels: Vec<([f64; 2], Level)> = Vec::new();
    for (size, height, area, space) in patches {
        let known = levels.iter().position(|([_, first], _)| (first - height).abs() <= STEP);
        let index = known.unwrap_or_else(|| {
            levels.push(([size, height], Level { is_landing: false, ..Level::landing(height, MultiPolygon::empty()) }));
            levels.len() - 1
        });
        let ([largest, _], level) = &mut levels[index];
        match space {
            Some(space) => level.spaces.push((space, area)),
            None => {
                // A finish lies on its slab.
                if size > *largest / 2.0 {
                    level.elevation = level.elevation.max(height);
                }
                level.ground.0.extend(area);
            }
        }
    }
    let mut levels: Vec<Level> = levels.into_iter().map(|(_, level)| supported(level)).collect();
    levels.sort_by(|a, b| a.elevation.total_cmp(&b.elevation));
    levels
}

fn supported(mut level: Level) -> Level {
    const LEAST_SUPPORT: f64 = 0.15;
    level.spaces.sort_by_key(|(space, _)| space.number);
    let (slabs, rooms) = (areas::union(&level.ground), areas::union(level.spaces.iter().flat_map(|(_, area)| area)));
    level.is_of_spaces = !level.spaces.is_empty() && share_in(&rooms, &slabs) < 0.5;
    if level.is_of_spaces {
        level.ground = slabs.union(&rooms);
    } else {
        level.voids = level.spaces.extract_if(.., |(_, area)| share_in(area, &slabs) < LEAST_SUPPORT).collect();
        level.ground = slabs;
    }
    level
}

/// Makes it part of the floor that it adjoins, or else a level of its own.
pub(super) fn add_landing(levels: &mut Vec<Level>, elevation: f64, area: MultiPolygon) {
    let around = areas::grown(&area, 0.1);
    let adjoins =
        |level: &&mut Level| (level.elevation - elevation).abs() <= STEP && share_in(&around, &level.ground) > 0.0;
    match levels.iter_mut().find(adjoins) {
        Some(level) => level.ground = level.ground.union(&area),
        None => levels.push(Level::landing(elevation, area)),
    }
}
