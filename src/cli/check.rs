//! `throng check`.

use std::path::Path;

use serde_json::{Map, Value, json};
use throng_analysis::study::scenario_setting;
use throng_engine::level::{Level, Problem, Problems, printable};
use throng_engine::simulation::Survey;
use throng_engine::text::counted;
use throng_engine::text::shown;
use throng_engine::{Simulation, Site};

use super::args::Changes;
use super::{DONE, Failure, note, print, start, summary};

pub(super) fn check(path: &Path, changes: &Changes, is_json: bool) -> Result<u8, Failure> {
    let level = changes.load(path).map_err(Failure::from);
    let (level, started) = match level {
        Ok(level) => (
            Some(level.clone()),
            start(&level, changes).and_then(|run| Ok((with_scenarios(&level, run.warnings())?, run))),
        ),
        Err(failure) => (None, Err(failure)),
    };
    match (&started, is_json) {
        (Ok((warnings, run)), true) => print(&as_json(warnings, Some(Survey::of_run(run))))?,
        (Err(Failure::Level(problems)), true) => print(&as_json(problems, level.as_ref().and_then(Survey::of_level)))?,
        (Ok((warnings, run)), false) => {
            let verdict = match warnings.iter().len() {
                0 => "ready to run,".to_owned(),
                count => format!("{}, which may make its time wrong; it can run", counted(count, "warning")),
            };
            let (file, people) = (shown(path), summary::people(run.head_count()));
            let sources = sources(run).iter().map(|source| printable(source) + "\n").collect::<String>();
            print(&format!("{file}: {verdict} with {people}\n{sources}"))?;
        }
        (Err(_), _) => {}
    }
    started.map(|_| DONE)
}

/// The level's `own` warnings, and any more that its scenarios have. It tells of those.
fn with_scenarios(level: &Level, own: &Problems) -> Result<Problems, Failure> {
    let mut all = own.clone();
    for id in level.ids_of("scenario").iter().filter(|_| level.scenario().is_none()) {
        let started = Simulation::new(&level.clone().with_setting(scenario_setting(id)));
        let (heading, known) = (format!("In scenario `{}`:", printable(id)), all.iter().len());
        all.add_new(started.inspect_err(|_| note(&heading))?.warnings());
        all.iter().skip(known).for_each(|warning| note(format!("{heading}\n{warning}")));
    }
    Ok(all)
}

/// What is taken of each fire.
fn sources(run: &Simulation) -> Vec<String> {
    run.fire().map(|fire| fire.provenance(&run.world().resource::<Site>().0)).unwrap_or_default()
}

fn as_json(problems: &Problems, survey: Option<Survey>) -> String {
    let listed = |are_warnings: bool| -> Vec<String> {
        let placed = |problem: &Problem| match problem.line {
            Some(line) => format!("{}:{line}: {}", problem.file, problem.in_words()),
            None => format!("{}: {}", problem.file, problem.in_words()),
        };
        problems.iter().filter(|problem| problem.is_warning == are_warnings).map(placed).collect()
    };
    let rounded = |value: f64| (value * 1000.0).round() / 1000.0;
    let (mut floors, mut rooms) = (Map::<String, Value>::new(), Map::new());
    if let Some(Survey { venue, head_counts, .. }) = survey {
        for (index, floor) in (0..).zip(&venue.surfaces).filter(|(_, surface)| surface.flight.is_none()) {
            let (elevation, area) = (rounded(floor.elevation.into()), rounded(venue.walkable_area(index)));
            floors.insert(floor.id.clone(), json!({ "elevation": elevation, "area": area }));
        }
        for (room, people) in venue.rooms.iter().zip(head_counts) {
            let (floor, point) = (&venue.surface(room.surface).id, venue.on_map(room.point).to_array().map(rounded));
            let (area, people) = (rounded(room.region.area()), people.round() as u64);
            rooms.insert(room.id.clone(), json!({ "floor": floor, "area": area, "point": point, "people": people }));
        }
    }
    json!({ "errors": listed(false), "warnings": listed(true), "floors": floors, "rooms": rooms }).to_string() + "\n"
}
