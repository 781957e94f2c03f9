//! Simulated against measured, as Markdown tables and plots.

use std::fmt::Write;

use super::measure::{Figures, errors, real_speed};
use super::plot::{Axis, Series, scatter};
use super::rigs::{DENSITIES, Rig, SPEEDS};

pub type Results<'a> = &'a [(&'a Rig, Figures)];

fn verdict(errors: &[f64]) -> String {
    let mean = errors.iter().map(|error| error.abs()).sum::<f64>() / errors.len() as f64;
    let worst = errors.iter().map(|error| error.abs()).fold(0.0, f64::max);
    format!("Mean error {:.1}%, worst {:.0}%, over {} figures.", 100.0 * mean, 100.0 * worst, errors.len())
}

pub fn table(title: &str, results: Results) -> Result<String, std::fmt::Error> {
    if results.is_empty() {
        return Ok(String::new());
    }
    let mut text = format!("### {title}\n\n| Rig | Figure | Measured | Simulated | Error |\n|---|---|--:|--:|--:|\n");
    for (rig, figures) in results {
        let speed =
            if rig.real_speed.is_some() { "speed".to_owned() } else { format!("speed at {:.1}/m²", figures.density) };
        for (name, ours, real) in
            [("flow", figures.flow, rig.real_flow), (&speed, figures.speed, real_speed(rig, *figures))]
        {
            if let Some(real) = real {
                writeln!(
                    text,
                    "| {} | {name} | {real:.2} | {ours:.2} | {:+.0}% |",
                    rig.name,
                    100.0 * (ours / real - 1.0)
                )?;
            }
        }
    }
    let all: Vec<f64> = results.iter().flat_map(|(rig, figures)| errors(rig, *figures)).collect();
    let left: u32 = results.iter().map(|(_, figures)| figures.left_inside).sum();
    writeln!(text, "\n{} People left inside: {left}.\n", verdict(&all))?;
    Ok(text)
}

pub fn flow_plot(fitted: Results) -> String {
    let series = |label, colour, is_kind: &dyn Fn(&Rig) -> bool| {
        let points =
            fitted.iter().filter(|(rig, _)| is_kind(rig)).filter_map(|(rig, ours)| Some((rig.real_flow?, ours.flow)));
        Series { label, points: points.collect(), is_line: false, colour }
    };
    let axis = |label| Axis { label, top: 12.0, step: 2.0 };
    let all = [
        Series { label: "equal", points: vec![(0.0, 0.0), (12.0, 12.0)], is_line: true, colour: 3 },
        series("bottleneck", 2, &|rig| rig.window.is_none()),
        series("one-way", 0, &|rig| rig.window.is_some() && !rig.is_two_way),
        series("two-way", 1, &|rig| rig.is_two_way),
    ];
    scatter(&axis("measured flow (people/s)"), &axis("simulated flow (people/s)"), &all)
}

pub fn speed_plot(results: Results) -> String {
    let mut all = Vec::new();
    for (colour, labels) in [["one-way, measured", "one-way, simulated"], ["two-way, measured", "two-way, simulated"]]
        .into_iter()
        .enumerate()
    {
        let ours = results.iter().filter(|(rig, _)| rig.window.is_some() && usize::from(rig.is_two_way) == colour);
        all.push(Series {
            label: labels[0],
            points: DENSITIES.into_iter().zip(SPEEDS[colour]).collect(),
            is_line: true,
            colour,
        });
        all.push(Series {
            label: labels[1],
            points: ours.map(|(_, ours)| (ours.density, ours.speed)).collect(),
            is_line: false,
            colour,
        });
    }
    scatter(
        &Axis { label: "density (people/m²)", top: 4.0, step: 1.0 },
        &Axis { label: "speed (m/s)", top: 1.75, step: 0.25 },
        &all,
    )
}
