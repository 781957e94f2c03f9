//! Where the parts of one venue are in another, by their ids.

use std::collections::{BTreeMap, VecDeque};

use super::Venue;

/// By the index in the one venue, the index in the other. `None` for what that does not have.
pub struct Renumbering {
    pub surfaces: Vec<Option<usize>>,
    pub doors: Vec<Option<usize>>,
    pub exits: Vec<Option<usize>>,
    pub waypoints: Vec<Option<usize>>,
}

impl Renumbering {
    pub fn between(one: &Venue, other: &Venue) -> Self {
        Self {
            surfaces: by_id(&one.surfaces, &other.surfaces, |surface| (surface.flight.is_some(), &surface.id)),
            doors: by_id(&one.doors, &other.doors, |door| (door.role, &door.line.id)),
            exits: by_id(&one.exits, &other.exits, |exit| &exit.id),
            waypoints: by_id(&one.waypoints, &other.waypoints, |waypoint| &waypoint.place.id),
        }
    }
}

fn by_id<'a, T, Id: Ord>(one: &'a [T], other: &'a [T], id: impl Fn(&'a T) -> Id) -> Vec<Option<usize>> {
    // Some share an id, as the two ends of a stair do, and go by their order.
    let mut indices: BTreeMap<Id, VecDeque<usize>> = BTreeMap::new();
    other.iter().zip(0..).for_each(|(part, index)| indices.entry(id(part)).or_default().push_back(index));
    one.iter().map(|part| indices.get_mut(&id(part))?.pop_front()).collect()
}

impl Venue {
    /// Whether the two differ in nothing that the routes' graph is made from. Timetables and ids may differ.
    pub fn has_geometry_of(&self, other: &Self) -> bool {
        fn outline(venue: &Venue) -> impl Iterator<Item = impl PartialEq> {
            let edges =
                venue.surfaces.iter().map(|surface| surface.routed().edges.all.iter().chain(&surface.edges.all));
            edges.zip(0..).flat_map(|(edges, index)| edges.map(move |edge| (index, edge.segment, edge.kind)))
        }
        fn targets(venue: &Venue) -> impl Iterator<Item = impl PartialEq> {
            venue.targets().map(|target| (target.surface, &target.rim, &target.region.polygons))
        }
        fn props(venue: &Venue) -> impl Iterator<Item = impl PartialEq> {
            venue.props.iter().map(|prop| (prop.surface, prop.home, &prop.shape.polygons))
        }
        fn zones(venue: &Venue) -> impl Iterator<Item = impl PartialEq> {
            venue.costly_zones().map(|zone| (zone.surface, &zone.region.polygons))
        }
        outline(self).eq(outline(other))
            && zones(self).eq(zones(other))
            && props(self).eq(props(other))
            && targets(self).eq(targets(other))
    }
}
