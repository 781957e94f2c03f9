//! Lifts and escalators.

use std::collections::BTreeMap;

use super::Judge;
use crate::report::plot::Mark;
use crate::verify::bench::{Bench, Trial};
use crate::verify::chart::Chart;
use crate::verify::statistics::{least, most};
use crate::verify::tracks::{Frame, Run, Track};

/// The frames in which somebody is between the two floors of `iso-20`.
fn riding(track: &Track) -> impl Iterator<Item = Frame> {
    track.frames.iter().copied().filter(|frame| (0.001..3.499).contains(&frame.place.z))
}

/// For each of the two lifts, how many rode in it, and the most who did at one time.
fn loads(run: &Run) -> [f64; 4] {
    let [south, north] = [true, false].map(|is_south| {
        let is_own = |frame: &Frame| (f64::from(frame.place.y) + run.venue.origin.y < 3.0) == is_south;
        let mut by_tick = BTreeMap::<u32, f64>::new();
        run.tracks.iter().flat_map(riding).filter(is_own).for_each(|at| *by_tick.entry(at.tick).or_default() += 1.0);
        let riders = run.tracks.iter().filter(|track| riding(track).any(|frame| is_own(&frame)));
        [riders.count() as f64, most(by_tick.into_values())]
    });
    [south[0], north[0], south[1], north[1]]
}

pub(super) fn iso_20(bench: &mut Bench) -> Judge {
    /// 3.5 m at 1 m/s, and a second lost in speeding up and slowing down at 1 m/s².
    const RIDE: f64 = 4.5;
    const CROWD: f64 = 20.0;
    let alone = bench.order(Trial::of("iso-20").once(), |run| {
        let track = &run.tracks[0];
        let times = || riding(track).map(|frame| run.time(frame));
        let heights: Vec<(f64, f64)> = track.frames.iter().map(|at| (run.time(*at), at.place.z.into())).collect();
        ([least(times()), most(times()), run.duration], heights)
    });
    let crowd = Trial::of("iso-20").set("crowd.more.count", CROWD - 1.0).set("lift.north.mode", "evacuation");
    let crowd = bench.order(crowd, loads);
    Box::new(move |sheet| {
        let (times @ [down, landed, _], heights) = alone.first();
        let holds = times.is_sorted_by(|earlier, later| earlier < later);
        let pattern = "rides from #.# to #.# s, and is out at #.# s";
        sheet.require("The person boards, rides, alights and leaves", holds, pattern, times);
        // Neither its first nor its last millimetre is seen, each of which takes up to a step.
        let criterion = format!("The ride takes {RIDE} s, to within 0.3 s");
        sheet.expect(&criterion, (landed - down - RIDE).abs() <= 0.3, "#.# s", &[landed - down]);
        let is_shared = |[south, north, ..]: &[f64; 4]| south.min(*north) > 0.0 && south + north == CROWD;
        let criterion = "Two lifts that are each too small for 20 people carry them all";
        sheet.require(criterion, crowd.all().all(is_shared), "#.# and #.# people", &crowd.means()[..2]);
        let fullest = most(crowd.all().flat_map(|[_, _, south, north]| [*south, *north]));
        sheet.expect("No car holds more than its 4", fullest <= 4.0, "# at most", &[fullest]);
        let chart = Chart::new("Time (s)", "Height (m)").series("The person", &[Mark::Line], heights.iter().copied());
        chart.add_to(sheet, "The ride", "of the one person.");
    })
}

/// Along the slope, between a tenth and nine tenths of the way up, in m/s.
fn speed_on_belt(run: &Run) -> f64 {
    let moves = run.tracks[0].moves().filter(|(from, _)| (0.3..2.7).contains(&from.place.z.abs()));
    let metres: Vec<f64> = moves.map(|(from, to)| f64::from((to.place - from.place).with_y(0.0).length())).collect();
    metres.iter().sum::<f64>() / (metres.len() as f64 * run.step)
}

pub(super) fn iso_21(bench: &mut Bench) -> Judge {
    const BELT: f64 = 0.5;
    let down = Trial::of("iso-21")
        .set("floor.beyond.elevation", -3)
        .set("stair.flight.upper", "{ floor = \"room\", edge = [[0, 0], [0, 2]] }")
        .set("stair.flight.lower", "{ floor = \"beyond\", edge = [[3, 0], [3, 2]] }")
        .set("stair.flight.one_way", "down");
    let runs = [("Walking at 1 m/s", 1.0), ("Standing", 0.0)].map(|(manner, own)| {
        let trials = [Trial::of("iso-21"), down.clone()].map(|trial| trial.set("stair.flight.walking", own).once());
        (manner, own + BELT, trials.map(|trial| bench.order(trial, speed_on_belt)))
    });
    Box::new(move |sheet| {
        for (manner, wanted, runs) in runs {
            let speeds = runs.map(|run| run.mean());
            let criterion =
                format!("{manner} on a belt of {BELT} m/s makes {wanted} m/s along the slope, to within 3%");
            let holds = speeds.iter().all(|speed| (speed / wanted - 1.0).abs() <= 0.03);
            sheet.require(&criterion, holds, "#.## m/s up and #.## m/s down", &speeds);
        }
    })
}
