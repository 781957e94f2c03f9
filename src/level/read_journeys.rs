//! Reads waypoints, and the `via` of a crowd.

use super::content::Area;
use super::document::{Node, Value};
use super::fields::Fields;
use super::problem::{Fault, Place};
use super::quantity::Quantity;
use super::read::{Elements, LONGEST_TIME, Names, elements, one_or_more};
use super::read_building::area;

/// A place that people visit on their way out.
#[derive(Clone, Debug)]
pub(crate) struct Waypoint {
    pub area: Area,
    /// In seconds.
    pub wait: Quantity,
    /// How many may be there at once.
    pub capacity: Option<u32>,
}

/// One item of `via`.
#[derive(Clone, Debug)]
pub(crate) struct Leg {
    pub waypoints: Vec<usize>,
    /// How many of them to draw at random. `None` takes the one that promises the least time.
    pub visits: Option<Quantity>,
    pub place: Place,
}

const VIA_EXAMPLE: &str = "[\"desk\", [\"gate-1\", \"gate-2\"]]";

pub(super) fn waypoints(top: &mut Fields, names: &Names) -> Elements<Waypoint> {
    elements(top, "waypoint", |fields, id| {
        let area = area(fields, id, names);
        let wait = fields.optional("wait", |node| Quantity::read(node, 0.0..=LONGEST_TIME));
        let capacity = fields.optional("capacity", |node| node.whole(1..=1_000_000));
        Some(Waypoint {
            area: area?,
            wait: wait.unwrap_or(Quantity::fixed(0.0)),
            capacity: capacity.map(|people| people as u32),
        })
    })
}

pub(super) fn via(fields: &mut Fields, waypoint_ids: &[String]) -> Vec<Leg> {
    let items = fields.each("via", VIA_EXAMPLE, Ok);
    let leg = |item: &Node| {
        let place = item.place.clone();
        if !matches!(item.value, Value::Table(_)) {
            let about = |fault: Fault| fault.about(&format!("`via` of {}", fields.what));
            let waypoints = fields.report.keep(one_or_more(item, "waypoint", waypoint_ids).map_err(about))?;
            return Some(Leg { waypoints, visits: None, place });
        }
        let mut table = Fields::new(item, format!("`via` of {}", fields.what), fields.report)?;
        let waypoints =
            table.required("random", "[\"fruit\", \"bread\"]", |node| one_or_more(node, "waypoint", waypoint_ids));
        let most = waypoints.as_ref().map_or(f64::MAX, |waypoints| waypoints.len() as f64);
        let visits = table.optional("visits", |node| Quantity::read(node, 0.0..=most));
        table.finish()?;
        Some(Leg { waypoints: waypoints?, visits: visits.or(Some(Quantity::fixed(1.0))), place })
    };
    items.into_iter().filter_map(leg).collect()
}
