//! A lift that lists its `stops`. Landing doors that lie above one another are one edge of its figure.

use bevy::math::DVec2;
use throng_engine::level::Node;
use toml_edit::Item;

use super::draft::Draft;
use super::figure::{Figure, Form, Ring, Run};
use super::kind::{Key, Kind};
use super::{notation, tree};

pub(super) fn stops(lift: &Node) -> &[Node] {
    lift.get("stops").map_or(&[], Node::items)
}

pub(super) fn figure_of_stops(lift: &Node) -> Figure {
    let edges = stops(lift).iter().filter_map(|stop| stop.get("edge")?.points().ok()).filter(|ends| ends.len() == 2);
    let mut rings: Vec<Ring> = Vec::new();
    for ring in edges.map(|points| Ring { run: Run::Open, points }) {
        if !rings.contains(&ring) {
            rings.push(ring);
        }
    }
    Figure { form: Form::Edge, rings }
}

/// `figure` has the edges of [`figure_of_stops`], each in its new place.
pub(super) fn write_stops(lift: &mut Item, figure: &Figure) {
    let mut distinct: Vec<[DVec2; 2]> = Vec::new();
    for index in 0..tree::items(lift.get("stops")).count() {
        let Some(stop) = tree::get_mut(lift, "stops").and_then(|stops| stops.get_mut(index)) else { continue };
        let Some(was) = notation::ends_of(stop.get("edge")) else { continue };
        let place = distinct.iter().position(|edge| *edge == was).unwrap_or_else(|| {
            distinct.push(was);
            distinct.len() - 1
        });
        if let Some(ends) = figure.sides().nth(place) {
            notation::move_edge(stop, ["edge", "lobby"], ends);
        }
    }
}

impl Draft {
    /// Puts the floor of every stop through `renamed`, and drops the stops that it gives none for.
    pub(super) fn rename_in_stops(&mut self, renamed: &dyn Fn(&str) -> Option<String>) {
        for key in (0..self.ids(Kind::Lift).len()).map(|index| Key::listed(Kind::Lift, index)) {
            let Some(stops) = tree::element_mut(self.root(), key).and_then(|lift| tree::get_mut(lift, "stops")) else {
                continue;
            };
            for index in (0..tree::items(Some(stops)).count()).rev() {
                let floor = stops.get_mut(index).and_then(|stop| tree::get_mut(stop, "floor")?.as_value_mut());
                if floor.is_some_and(|floor| !super::names::rename_all(floor, renamed)) {
                    tree::remove(stops, index);
                }
            }
        }
    }
}
