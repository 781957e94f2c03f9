//! The run played again in the page: a plan for each storey, and people who move on it. replay.js draws them.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use bevy::math::Vec2;
use geo::{MultiPolygon, Simplify};
use maud::{Markup, html};
use serde_json::{Value, json};
use throng_engine::geometry::{Segment, from_coord, rings};
use throng_engine::venue::Venue;

use crate::findings::replay::{GRAIN, Replay, TOP_DENSITY, TOP_SPEED};
use crate::stack::Stack;

pub(super) const SCRIPT: &str = include_str!("replay.js");

pub(super) fn section(replay: &Replay, venue: &Venue) -> Markup {
    let stack = Stack::new(venue);
    let storeys = stack.storeys();
    let shown_with = |storey: &u32| -> Vec<u32> {
        (0..venue.surfaces.len() as u32).filter(|surface| stack.plan_shows(*storey, *surface)).collect()
    };
    let (low, high) = venue.bounds();
    let scene = json!({
        "grain": GRAIN,
        "bounds": [low.x, low.y, high.x, high.y],
        "surfaces": (0..venue.surfaces.len() as u32).map(|index| surface(venue, &stack, index)).collect::<Value>(),
        "plans": storeys.iter().map(shown_with).collect::<Vec<_>>(),
        "times": replay.frames.iter().map(|frame| (100.0 * frame.time).round() / 100.0).collect::<Vec<_>>(),
        "inside": replay.frames.iter().map(|frame| frame.inside).collect::<Vec<_>>(),
    });
    let legs = format!("data:;base64,{}", BASE64_STANDARD.encode(replay.legs()));
    let gap = replay.frames.get(1).map_or(0.0, |second| second.time);
    html! {
        #replay data-scene=(scene.to_string()) data-legs=(legs) {
            .controls {
                select #replay-floor aria-label="Floor" hidden[storeys.len() < 2] {
                    @for (number, storey) in storeys.iter().enumerate().rev() {
                        option value=(number) selected[*storey == stack.first_storey()] { (venue.surface(*storey).id) }
                    }
                }
                select #replay-colour aria-label="Colour by" {
                    option value="speed" data-top={ (TOP_SPEED) " m/s" } { "Colour by speed" }
                    option value="density" data-top={ (TOP_DENSITY) " people/m²" } { "Colour by density" }
                }
                span.ramp { "0" span #replay-ramp {} span #replay-top {} }
                button #replay-out type="button" aria-label="Zoom out" { "−" }
                button #replay-in type="button" aria-label="Zoom in" { "+" }
                button #replay-all type="button" { "Whole plan" }
            }
            canvas #replay-plan role="img" aria-label="People on the plan" {}
            .controls {
                button #replay-play type="button" { "Play" }
                input #replay-time type="range" min="0" step="any" value="0" aria-label="Time";
                output #replay-clock {}
                select #replay-speed aria-label="Speed" {
                    @for times in [1, 2, 5, 10, 20, 60] { option value=(times) { (times) "×" } }
                }
            }
        }
        noscript { p { "The replay needs a browser that runs scripts." } }
        p.note.on-screen {
            "Drag to move the plan. To zoom, use the buttons, or the wheel with Ctrl. "
            "Places were kept every " (format!("{gap:.1}")) " s, and people move straight between them."
            @if replay.stride > 1 {
                strong { " To keep this file small, it shows one person in " (replay.stride) "." }
                " The count and the density are those of everybody."
            }
        }
        p.note.on-paper { "Open this report in a browser to play the run." }
    }
}

fn surface(venue: &Venue, stack: &Stack, index: u32) -> Value {
    let own = venue.surface(index);
    let doors = venue.own_doors().iter().filter(|door| door.line.surface == index).map(|door| door.line.edge);
    let lifts = venue.lifts.iter().filter(|lift| lift.stops.iter().any(|stop| stop.place.surface == index));
    let cars = lifts.flat_map(|lift| &lift.cabins).flat_map(|cabin| cabin.symbol());
    let exits = venue.exits.iter().filter(|exit| exit.surface == index);
    json!({
        "layer": stack.layer_of(index),
        "kind": if own.flight.is_some() { "flight" } else if own.rake.is_some() { "stand" } else { "floor" },
        "ground": outlines(&own.region.polygons),
        "exits": exits.map(|exit| outlines(&exit.mark.polygons)).collect::<String>(),
        "lines": doors.chain(cars).map(line).collect::<String>(),
    })
}

/// An SVG path's point, in centimetres.
fn point(at: Vec2) -> String {
    format!("{:.0} {:.0}", 100.0 * at.x, 100.0 * at.y)
}

fn line(segment: Segment) -> String {
    format!("M{} {}", point(segment.from), point(segment.to))
}

fn outlines(area: &MultiPolygon) -> String {
    /// In metres.
    const UNSEEN: f64 = 0.02;
    let mut path = String::new();
    for polygon in area.iter().map(|polygon| polygon.simplify(UNSEEN)) {
        for ring in rings(&polygon) {
            let corners: Vec<String> = ring.coords().skip(1).map(|corner| point(from_coord(*corner))).collect();
            path += &format!("M{}z", corners.join(" "));
        }
    }
    path
}
