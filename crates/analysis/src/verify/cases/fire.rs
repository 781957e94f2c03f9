//! Smoke and doses. Each wanted value is worked out here from the published formula, and not by the engine.

use super::Judge;
use crate::report::plot::Mark;
use crate::verify::bench::{Bench, Trial};
use crate::verify::chart::Chart;
use crate::verify::statistics::most;
use crate::verify::tracks::Run;

/// Frantzich and Nilsson's law, as FDS+Evac has it, in m/s.
fn speed_in_smoke(clear: f64, extinction: f64) -> f64 {
    clear * (1.0 - 0.057 * extinction / 0.706).max(0.1)
}

pub(super) fn iso_18(bench: &mut Bench) -> Judge {
    const METRES: f64 = 100.0;
    const SPEEDS: [f64; 5] = [1.25, 1.0, 0.75, 0.5, 0.25];
    const EXTINCTIONS: [f64; 5] = [0.5, 1.0, 3.0, 7.5, 10.0];
    let runs = SPEEDS.map(|speed| {
        EXTINCTIONS.map(|extinction| {
            let trial = Trial::of("iso-18").set("crowd.person.speed", speed).set("smoke.smoke.extinction", extinction);
            bench.order(trial.once(), |run| run.last_across(&["end"]) - run.last_across(&["start"]))
        })
    });
    Box::new(move |sheet| {
        let times = runs.map(|row| row.map(|run| run.mean()));
        let by_hand = |speed: usize, smoke: usize| METRES / speed_in_smoke(SPEEDS[speed], EXTINCTIONS[smoke]);
        let miss = |speed: usize, smoke: usize| 100.0 * (times[speed][smoke] / by_hand(speed, smoke) - 1.0).abs();
        let criterion = format!("At 1.25 m/s and 1 /m, 100 m take {:.1} s as by hand, to within 1%", by_hand(0, 1));
        sheet.require(&criterion, miss(0, 1) <= 1.0, "#.# s", &[times[0][1]]);
        let worst = most((0..5).flat_map(|speed| (0..5).map(move |smoke| miss(speed, smoke))));
        sheet.require("So do 5 speeds, each in 5 thicknesses of smoke", worst <= 1.0, "#.##% off at most", &[worst]);
        let law = (0..=10).map(f64::from).map(|extinction| (extinction, speed_in_smoke(SPEEDS[0], extinction)));
        let measured = EXTINCTIONS.into_iter().zip(times[0].map(|time| METRES / time));
        let chart = Chart::new("Extinction (/m)", "Speed (m/s)").reference("The law", law);
        chart.series("Simulated", &[Mark::Dots], measured).add_to(sheet, "Speed in smoke", "at 1.25 m/s in clear air.");
    })
}

/// A key of the smoke, and its value.
type Setting = (&'static str, f64);

pub(super) fn iso_19(bench: &mut Bench) -> Judge {
    let co = |ppm: f64| 2.764e-5 * ppm.powf(1.036);
    let panting = |co2: f64| (0.1903 * co2 + 2.0004).exp() / 7.1;
    let lack = |o2: f64| 1.0 / (8.13 - 0.54 * (20.9 - o2)).exp();
    let hcn = |ppm: f64| ((ppm / 43.0).exp() - 1.0) / 220.0;
    // Each with the dose that it gives in a minute.
    let hazards: [(&str, &[Setting], f64); 6] = [
        ("1,000 ppm of CO", &[], co(1000.0)),
        ("the same with 3.43% of CO2", &[("co2", 3.43)], co(1000.0) * panting(3.43)),
        (
            "the same with 2% of CO2 and 15% of O2",
            &[("co2", 2.0), ("o2", 15.0)],
            co(1000.0) * panting(2.0) + lack(15.0),
        ),
        ("12% of O2", &[("co", 0.0), ("o2", 12.0)], lack(12.0)),
        ("150 ppm of HCN", &[("co", 0.0), ("hcn", 150.0)], hcn(150.0)),
        ("air of 100 °C", &[("co", 0.0), ("temperature", 100.0)], 100f64.powf(3.4) / 5e7),
    ];
    let runs = hazards.map(|(air, values, per_minute)| {
        let set = |trial: Trial, (key, value): &Setting| trial.set(&format!("smoke.air.{key}"), value);
        let fall = |run: &Run| run.tracks[0].fell_at.unwrap_or(f64::NAN);
        (air, 60.0 / per_minute, bench.order(values.iter().fold(Trial::of("iso-19").once(), set), fall))
    });
    Box::new(move |sheet| {
        for (air, by_hand, run) in runs {
            let criterion = format!("In {air} they fall after {by_hand:.1} s as by hand, to within 0.5 s");
            sheet.require(&criterion, (run.mean() - by_hand).abs() <= 0.5, "#.# s", &[run.mean()]);
        }
    })
}
