//! `throng run`.

use std::io::{BufWriter, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use throng_analysis::report::RunReport;
use throng_engine::crowd::Site;
use throng_engine::measure::Summary;
use throng_engine::simulation::Simulation;
use throng_engine::text::shown;
use throng_formats::export::{Claims, Recorder, Unwritten};

use super::args::{Changes, Outputs};
use super::{Bar, DONE, Failure, INTERRUPTED, PEOPLE_LEFT_INSIDE, interrupt, note, print_results, start, summary};

pub(super) fn run(level: &Path, changes: &Changes, outputs: &Outputs) -> Result<u8, Failure> {
    let (requests, mut claims) = (outputs.requests(), inputs(level));
    outputs.claim(&mut claims.clone())?;
    let level = changes.load(level)?;
    let mut simulation = start(&level, changes)?;
    requests.claim_for(&simulation, outputs.report.as_deref(), &mut claims)?;
    let by_floor = requests.files_by_floor(&simulation);
    if requests.areas.is_some() && simulation.world().resource::<Site>().0.areas().next().is_none() {
        note("warning: the level has no [[area]], so the table of --areas has no rows");
    }

    if requests.margins.is_some() && simulation.fire().is_none() {
        note("warning: the level has no [[smoke]] or [[fire]], so the table of --margins has no rows");
    }

    let stop = interrupt::catch();
    let mut report = outputs.report.as_deref().map(|path| RunReport::start(path, &mut simulation)).transpose()?;
    let mut recorder = Recorder::start(&requests, &mut simulation)?;
    step_to_the_end(&mut simulation, &mut recorder, &mut report, stop)?;
    simulation.refresh();
    if let Some(failure) = simulation.failure() {
        return Err(failure.clone().into());
    }
    // Whatever fails now, the run is not lost with it.
    let written = recorder.finish(&simulation);
    let reported = report.map_or(Ok(()), |report| report.finish(&level, &mut simulation));
    let (doubts, is_interrupted) = (simulation.doubts(), !simulation.is_over());
    let results = simulation.into_summary();
    let printed =
        if outputs.json { print_json(&results, is_interrupted) } else { print_results(&summary::as_text(&results)) };
    doubts.iter().for_each(note);
    written.and(reported)?;
    printed?;

    if !by_floor.is_empty() {
        let names: Vec<String> = by_floor.iter().map(|file| shown(file)).collect();
        note(format!("Each floor has its own trajectories: {}", names.join(", ")));
    }
    if is_interrupted {
        note(format!("Interrupted at {:.1} s. The results are complete up to then.", results.simulated_time));
        return Ok(INTERRUPTED);
    }
    Ok(if results.left_inside.iter().any(|person| person.wants_to_leave) { PEOPLE_LEFT_INSIDE } else { DONE })
}

/// What no output may overwrite.
pub(super) fn inputs(level: &Path) -> Claims {
    let mut claims = Claims::default();
    claims.input(level, "the level");
    claims.input(Path::new("/dev/stdout"), "the summary that is sent there");
    claims
}

/// As it is made: with a million people inside, it is over 100 MB.
fn print_json(results: &Summary, interrupted: bool) -> Result<(), Failure> {
    #[derive(serde::Serialize)]
    struct Printed<'a> {
        #[serde(flatten)]
        results: &'a Summary,
        interrupted: bool,
    }
    let mut out = BufWriter::with_capacity(1 << 16, std::io::stdout().lock());
    let written = serde_json::to_writer(&mut out, &Printed { results, interrupted }).map_err(std::io::Error::from);
    written.and_then(|()| writeln!(out)).and_then(|()| out.flush()).map_err(|error| super::lost(&error))
}

fn step_to_the_end(
    simulation: &mut Simulation,
    recorder: &mut Recorder,
    report: &mut Option<RunReport>,
    stop: &AtomicBool,
) -> Result<(), Unwritten> {
    let bar = Bar::new();
    while !simulation.is_over() && !stop.load(Ordering::Relaxed) {
        simulation.advance();
        recorder.catch_up(simulation)?;
        report.iter_mut().for_each(|report| report.catch_up(simulation));
        bar.show(simulation.share_done(), || {
            format!("{:.0} s, {} of {} out", simulation.time(), simulation.evacuated(), simulation.head_count())
        });
    }
    Ok(())
}
