//! Every exit, door and flight, as the runs had it.

use std::collections::BTreeMap;

use throng_engine::level::DesignFlows;
use throng_engine::level::content::{Control, StairKind};
use throng_engine::venue::{DoorRole, Venue};

use super::table::{Cell, Table};
use crate::findings::{Setup, Variant};

/// The code that flows are held against: the level's own, or else SFPE's.
pub(super) fn code(setup: &Setup) -> DesignFlows {
    setup.flows.unwrap_or(DesignFlows::Sfpe)
}

/// In people a second. `None` for what has no width, as an exit that is a shape.
pub(super) fn capacity(setup: &Setup, kind: &str, id: &str) -> Option<f64> {
    let (venue, code) = (&*setup.venue, code(setup));
    let held = |rate: f64, control: &Control| control.max_flow.map_or(rate, |most| most.min(rate));
    let of_doorways =
        |edges: &mut dyn Iterator<Item = f32>| edges.map(|width| code.door(width.into())).reduce(|a, b| a + b);
    match kind {
        "Exit" => {
            let exit = venue.exits.iter().find(|exit| exit.id == id)?;
            Some(held(of_doorways(&mut exit.doorways.iter().map(|edge| edge.length()))?, &exit.control))
        }
        "Door" => {
            let door = venue.own_doors().iter().find(|door| door.line.id == id)?;
            let served = door.control.service_time.map(|time| time.mean().recip());
            Some(held(served.unwrap_or(code.door(door.line.edge.length().into())), &door.control))
        }
        "Stair" => {
            let flight = venue.surfaces.iter().find(|surface| surface.id == id)?.flight.as_ref();
            flight.filter(|flight| flight.belt.is_none()).map(|flight| flight.design_flow(code, false))
        }
        _ => None,
    }
}

fn hours(control: &Control) -> String {
    let period = |&[from, until]: &[f64; 2]| match (from, until) {
        (0.0, f64::INFINITY) => "always".to_owned(),
        (from, f64::INFINITY) => format!("from {from} s"),
        (0.0, until) => format!("until {until} s"),
        (from, until) => format!("{from} to {until} s"),
    };
    const MOST_PERIODS: usize = 4;
    let Some(periods) = &control.open else { return "always".to_owned() };
    let periods: Vec<String> = periods.iter().filter(|[from, until]| from < until).map(period).collect();
    match periods.len() {
        0 => "never".to_owned(),
        1..=MOST_PERIODS => periods.join(", "),
        count => format!("{}, and {} more times", periods[..MOST_PERIODS].join(", "), count - MOST_PERIODS),
    }
}

fn rules(control: &Control, setup: &Setup) -> String {
    let only = control.only.as_ref().map(|crowds| {
        let ids: Vec<&str> = crowds.iter().filter_map(|crowd| Some(setup.crowds.get(*crowd)?.id.as_str())).collect();
        if ids.is_empty() { "nobody gets on here".to_owned() } else { format!("only for {}", ids.join(", ")) }
    });
    let all = [
        control.is_one_way.then(|| "one way".to_owned()),
        control.max_flow.filter(|_| setup.flows.is_none()).map(|most| format!("at most {most:.2} people/s")),
        control.service_time.map(|time| format!("service {} s", super::inputs::quantity(time))),
        only,
    ];
    all.into_iter().flatten().collect::<Vec<_>>().join("; ")
}

/// Its kind, its id, its floor, and then its width, when it is open, and its rules.
type Opening<'a> = (&'static str, &'a str, &'a str, [String; 3]);

fn openings(setup: &Setup) -> Vec<Opening<'_>> {
    let venue: &Venue = &setup.venue;
    let facts = |width: Option<f32>, control: &Control| {
        [
            width.map_or_else(|| "an area".to_owned(), |width| format!("{width:.2}")),
            hours(control),
            rules(control, setup),
        ]
    };
    let exits = venue.exits.iter().map(|exit| {
        let width = exit.doorways.iter().map(|edge| edge.length()).reduce(|a, b| a + b);
        ("Exit", exit.id.as_str(), venue.surface(exit.surface).id.as_str(), facts(width, &exit.control))
    });
    let doors = venue.own_doors().iter().map(|door| {
        (
            "Door",
            door.line.id.as_str(),
            venue.surface(door.line.surface).id.as_str(),
            facts(Some(door.line.edge.length()), &door.control),
        )
    });
    let flights = venue.surfaces.iter().filter_map(|surface| {
        let (flight, usual) = (surface.flight.as_ref()?, Control::default());
        let entry = venue.doors.iter().find(|door| door.role == DoorRole::StairEntry && door.line.id == surface.id);
        let kind = match (flight.kind, flight.belt.is_some()) {
            (StairKind::Stair, false) => "Stair",
            (StairKind::Stair, true) => "Escalator",
            (_, false) => "Ramp",
            (_, true) => "Walkway",
        };
        let width = flight.ends[0].edge.length().min(flight.ends[1].edge.length());
        Some((
            kind,
            surface.id.as_str(),
            venue.surface(flight.ends[0].floor).id.as_str(),
            facts(Some(width), entry.map_or(&usual, |door| &door.control)),
        ))
    });
    exits.chain(doors).chain(flights).collect()
}

/// Each is an id, a floor, and facts. Those whose facts are alike and whose ids differ only in their last number, as on
/// repeated floors, share a line.
pub(super) fn merged<F: Ord + Clone>(all: impl Iterator<Item = (String, String, F)>) -> Vec<([String; 2], F)> {
    let (mut alike, mut order) = (BTreeMap::<_, Vec<[String; 2]>>::new(), Vec::new());
    for (id, floor, facts) in all {
        let key = (id.trim_end_matches(|letter: char| letter.is_ascii_digit()).to_owned(), facts);
        order.extend((!alike.contains_key(&key)).then(|| key.clone()));
        alike.entry(key).or_default().push([id, floor]);
    }
    let line = |key: (String, F)| {
        let all = &alike[&key];
        let (first, last) = (&all[0], &all[all.len() - 1]);
        let [name, floor] = [0, 1]
            .map(|at| if first[at] == last[at] { first[at].clone() } else { format!("{} to {}", first[at], last[at]) });
        ([if all.len() > 1 { format!("each of {}, {name}", all.len()) } else { name }, floor], key.1)
    };
    order.into_iter().map(line).collect()
}

pub(super) fn table(variant: &Variant) -> Table {
    let all = openings(&variant.setup)
        .into_iter()
        .map(|(kind, id, floor, facts)| (id.to_owned(), floor.to_owned(), (kind, facts)));
    let mut table = Table::new(["Kind", "Name", "On", "Clear width (m)", "Open", "Rules"]).at_most(2000);
    for ([name, floor], (kind, [width, hours, rules])) in merged(all) {
        table.row([
            Cell::text(kind),
            Cell::text(name),
            Cell::text(floor),
            Cell::figure(width),
            Cell::text(hours),
            Cell::text(rules),
        ]);
    }
    table
}
