//! `throng run`.

use std::path::Path;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::args::{Changes, Outputs};
use super::{DONE, Failure, PEOPLE_LEFT_INSIDE, print, start, summary};
use crate::export::{TrajectoryFormat, TrajectoryWriter};
use crate::simulation::Simulation;

pub(super) fn run(level: &Path, changes: &Changes, outputs: &Outputs) -> Result<u8, Failure> {
    let target =
        outputs.trajectories.as_deref().map(|path| format_of(path, level).map(|format| (path, format))).transpose()?;
    let mut simulation = start(level, changes)?;
    match target {
        None => step_to_the_end(&mut simulation, |_| Ok(())).unwrap_or_default(),
        Some((path, format)) => TrajectoryWriter::create(path, format, outputs.fps)
            .and_then(|mut writer| {
                step_to_the_end(&mut simulation, |simulation| writer.catch_up(simulation))?;
                writer.finish()
            })
            .map_err(|error| {
                let remedy = "name a file in a folder that exists, can be written to and has room";
                Failure::Machine(format!("{} cannot be written: {error}", path.display()), remedy)
            })?,
    }

    let results = simulation.summary();
    if outputs.json {
        let json =
            serde_json::to_string(&results).map_err(|error| Failure::Machine(error.to_string(), "leave out --json"))?;
        print(&(json + "\n"))?;
    } else {
        print(&summary::as_text(&results))?;
    }
    Ok(if results.left_inside.iter().any(|person| person.wants_to_leave) { PEOPLE_LEFT_INSIDE } else { DONE })
}

fn format_of(path: &Path, level: &Path) -> Result<TrajectoryFormat, Failure> {
    let refuse = |cause: &str, remedy: &str| Failure::Usage(format!("{}: {cause}", path.display()), remedy.to_owned());
    if path.canonicalize().is_ok_and(|output| level.canonicalize().is_ok_and(|input| input == output)) {
        return Err(refuse("the trajectories would overwrite the level", "give them another name"));
    }
    TrajectoryFormat::of(path)
        .ok_or_else(|| refuse("the format of trajectories is not known", "end the name in .txt or .csv"))
}

fn step_to_the_end(
    simulation: &mut Simulation,
    mut record: impl FnMut(&Simulation) -> std::io::Result<()>,
) -> std::io::Result<()> {
    const STEPS: u64 = 1000;
    let style = ProgressStyle::with_template("{bar:32} {msg}").unwrap_or_else(|_| ProgressStyle::default_bar());
    // It draws on stderr, and only if that is a terminal.
    let bar = ProgressBar::new(STEPS).with_style(style).with_finish(ProgressFinish::AndClear);
    record(simulation)?;
    while !simulation.is_over() {
        simulation.step();
        record(simulation)?;
        if !bar.is_hidden() {
            let (out, all, time) = (simulation.evacuated(), simulation.head_count(), simulation.time());
            bar.set_position(
                (STEPS as f64 * (f64::from(out) / f64::from(all)).max(time / simulation.time_limit())) as u64,
            );
            bar.set_message(format!("{time:.0} s, {out} of {all} out"));
        }
    }
    Ok(())
}
