//! Small pages for a notebook to show in a frame: a level's plans, and a run's replay.

use bevy::math::{DVec2, Vec3Swizzles};
use maud::{DOCTYPE, Markup, PreEscaped, html};
use throng_engine::level::Level;
use throng_engine::simulation::{Simulation, Survey};
use throng_engine::venue::Venue;

use super::page::STYLE;
use super::plan::Sheet;
use super::replay;
use crate::findings::Replay;

const DOOR: &str = "#e69f00";
const PERSON: &str = "#0072b2";
const MOST_PEOPLE: usize = 3000;
const OWN_STYLE: &str = "html { background: #fff; } body { margin: 0; padding: 6px; border: 0; box-shadow: none; }
    .plan { max-height: 88vh; } .plan path[stroke] { stroke-width: 45; stroke-linecap: round; } #replay canvas { height: 70vh; }";

fn page(body: &Markup) -> String {
    let head = html! { meta charset="utf-8"; style { (PreEscaped(STYLE)) (PreEscaped(OWN_STYLE)) } };
    html! { (DOCTYPE) html lang="en" { head { (head) } body { (body) } } }.into_string()
}

/// Each storey, with its people if the level can run. `None` if it has no floor that can be built.
pub fn plans(level: &Level) -> Option<String> {
    let run = Simulation::new(level).ok();
    let venue = &*run.as_ref().map(Survey::of_run).or_else(|| Survey::of_level(level))?.venue;
    let people = run.as_ref().map(Simulation::people).unwrap_or_default();
    let marks_on = |sheet: &Sheet| -> Vec<([DVec2; 2], &str, String)> {
        let doors = venue.own_doors().iter().filter(|door| sheet.owns(door.line.surface));
        let doors = doors.map(|door| {
            ([door.line.edge.from, door.line.edge.to].map(|end| venue.on_map(end)), DOOR, door.line.id.clone())
        });
        let floors: Vec<&str> =
            (0..).zip(&venue.surfaces).filter(|(index, _)| sheet.owns(*index)).map(|(_, it)| &*it.id).collect();
        let shown = people.iter().step_by(people.len().div_ceil(MOST_PEOPLE).max(1));
        let here = shown.filter(|person| floors.contains(&person.floor));
        doors.chain(here.map(|person| ([person.position.xy(); 2], PERSON, person.crowd.to_owned()))).collect()
    };
    let sheets = Sheet::all(venue);
    (!sheets.is_empty()).then(|| {
        page(&html! {
            @for (number, sheet) in sheets.iter().enumerate() {
                h4 { (sheet.title()) }
                (sheet.draw_walls(&marks_on(sheet), &[], &format!("plan-{number}")))
            }
        })
    })
}

pub fn replay(replay: &Replay, venue: &Venue) -> String {
    page(&html! { (replay::section(replay, venue)) script { (PreEscaped(replay::SCRIPT)) } })
}
