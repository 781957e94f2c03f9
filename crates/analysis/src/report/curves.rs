//! Times: their spread over seeds, the evacuation curve, and people's delays.

use maud::{Markup, html};
use throng_engine::text::capitalised;

use super::page::{Tone, badge, figure};
use super::plot::{Axis, Mark, Plot};
use super::table::{Cell, Table};
use super::words::{decimal, seconds};
use super::{Subject, answer};
use crate::findings::{RunRecord, Variant, mean, quantile};

const INK: &str = "#1c2530";
/// As many rows of dots as fit a page.
const MOST_VARIANTS: usize = 60;

/// The statistics and the histogram. A lone run has neither.
pub(super) fn times(subject: &Subject) -> Option<Markup> {
    let has_times = subject.findings.runs().any(|run| run.time().is_some());
    (subject.findings.runs().count() > 1).then(|| {
        html! {
            @if subject.has_variants() { (variants(subject)) }
            (statistics(subject))
            @if has_times && (subject.shown.len() < subject.findings.variants.len() || !subject.has_many_runs()) {
                @let title = match subject.findings.variants.len() {
                    ..=MOST_VARIANTS => "Every variant.".to_owned(),
                    _ => format!("The first {MOST_VARIANTS} variants."),
                };
                (figure(&html! { (every_run(subject)) }, &title, "Each dot is a run that everybody left."))
            }
            @if has_times && subject.has_many_runs() {
                (histogram(subject))
            }
        }
    })
}

fn variants(subject: &Subject) -> Table {
    let (findings, first) = (subject.findings, &subject.findings.variants[0]);
    let difference = format!("Mean against V{} (s, ± with 95% confidence)", first.number);
    let time = format!("{} (s)", capitalised(findings.name_of_time()));
    let rest = ["People", &time, &difference, "Longest congestion (s)"];
    let mut table = subject.table(&findings.keys.iter().map(String::as_str).chain(rest).collect::<Vec<_>>());
    for variant in &findings.variants {
        let difference = match variant.longer_than(first).filter(|_| variant.number != first.number) {
            Some(longer) if longer.mean.abs() > longer.margin => {
                html! { strong { (format!("{:+.1}", longer.mean)) } " ± " (decimal(longer.margin, 1)) }
            }
            Some(longer) => {
                html! { small { "within chance " } (format!("{:+.1} ± {:.1}", longer.mean, longer.margin)) }
            }
            None => html! { "–" },
        };
        let rest = [
            Cell::figure(variant.runs[0].people),
            Cell::figure(html! { strong { (time_or_bound(variant, variant.statistics.time_95)) } }),
            Cell::figure(difference),
            Cell::number(variant.hotspots.first().map_or(0.0, |spot| f64::from(spot.congested)), 1),
        ];
        subject.row(&mut table, variant, variant.labels.iter().map(Cell::text).chain(rest));
    }
    table
}

/// A time that an unfinished run would decide is only known to be longer than that run.
fn time_or_bound(variant: &Variant, time: Option<f64>) -> String {
    match time {
        None if variant.statistics.unfinished > 0 => format!("over {}", answer::ran_until(variant).floor()),
        _ => decimal(time, 1),
    }
}

fn statistics(subject: &Subject) -> Table {
    let columns = ["Runs", "Least (s)", "Mean (s)", "Deviation (s)", "Greatest (s)", "95% time (s)"];
    // With few runs, it would only repeat the greatest.
    let has_95 = subject.findings.variants.iter().any(Variant::has_95_percent_time);
    let columns = &columns[..columns.len() - usize::from(!has_95)];
    let mut table = subject.table(&[columns, &["Mean lies in (s, 95% confidence)", "Enough runs?"]].concat());
    for variant in &subject.findings.variants {
        let times = &variant.statistics;
        let verdict = match (times.unfinished, times.runs_needed) {
            (0, Some(needed)) if needed > times.runs => badge(Tone::Doubtful, &format!("needs {needed}")),
            (0, Some(_)) => badge(Tone::Good, "yes"),
            (0, None) => html! { "–" },
            (unfinished, _) => badge(Tone::Bad, &format!("{unfinished} unfinished")),
        };
        let interval = times.mean_low.zip(times.mean_high).map(|(low, high)| format!("{low:.1} to {high:.1}"));
        let cells = [
            Cell::figure(times.runs),
            Cell::figure(time_or_bound(variant, times.least)),
            Cell::number(times.mean, 1),
            Cell::number(times.standard_deviation, 1),
            Cell::figure(time_or_bound(variant, times.greatest)),
            Cell::figure(html! { strong { (time_or_bound(variant, times.time_95)) } }),
            Cell::figure(interval.as_deref().unwrap_or("–")),
            Cell::figure(verdict),
        ];
        subject.row(
            &mut table,
            variant,
            cells.into_iter().enumerate().filter(|(at, _)| has_95 || *at != 5).map(|(_, cell)| cell),
        );
    }
    table
}

fn every_run(subject: &Subject) -> Plot {
    let variants = || subject.findings.variants.iter().take(MOST_VARIANTS);
    let rows = variants().map(|variant| format!("V{}", variant.number)).collect();
    let mut plot = Plot::new("Evacuation time (s)", "").without_x_zero().with_rows(rows, 16.0);
    for (row, variant) in (0..).map(f64::from).zip(variants()) {
        plot.add(Mark::Dots, subject.colour(variant), variant.runs.iter().filter_map(|run| Some((run.time()?, row))));
    }
    plot
}

fn histogram(subject: &Subject) -> Markup {
    let times = |variant: &Variant| variant.runs.iter().filter_map(RunRecord::time).collect::<Vec<f64>>();
    let all: Vec<Vec<f64>> = subject.shown.iter().map(|variant| times(variant)).collect();
    let ends = [f64::min, f64::max].map(|pick| all.iter().flatten().copied().reduce(pick).unwrap_or_default());
    let bins = Axis::round(ends[0], ends[1], (3.0 * (all.iter().flatten().count() as f64).sqrt()).min(50.0));
    let count = |times: &Vec<f64>| {
        let mut counts = vec![0.0; bins.steps()];
        for time in times {
            counts[(((time - bins.low) / bins.step + 1e-9) as usize).min(bins.steps() - 1)] += 1.0;
        }
        counts
    };
    let counts: Vec<Vec<f64>> = all.iter().map(count).collect();
    let most = counts.iter().flatten().copied().fold(1.0, f64::max);
    let mut plot = Plot::new("Evacuation time (s)", if subject.has_variants() { "" } else { "Runs" }).without_x_zero();
    if subject.has_variants() {
        plot = plot.with_rows(subject.shown.iter().map(|variant| format!("V{}", variant.number)).collect(), 64.0);
    }
    for ((row, variant), counts) in (0..).map(f64::from).zip(&subject.shown).zip(counts) {
        let height = |count: f64| if subject.has_variants() { row + 0.5 - 0.75 * count / most } else { count };
        let bar = |(bin, count)| [(bins.at(bin), height(0.0)), (bins.at(bin + 1), height(count))];
        plot.add(Mark::Bars, subject.colour(variant), counts.into_iter().enumerate().flat_map(bar));
        if let Some(time) = variant.statistics.time_95 {
            let ends = [
                (time, height(0.0)),
                (time, height(if subject.has_variants() { 1.25 * most } else { (1.25 * most).ceil() })),
            ];
            plot.add(
                Mark::Rule(format!("{}: {}", capitalised(subject.findings.name_of_time()), seconds(time))),
                INK,
                ends,
            );
        }
    }
    let caption = format!("Each bar counts the runs whose last person left in that span. The tallest holds {most}.");
    figure(&html! { (plot) }, "Histogram of evacuation times.", &caption)
}

/// Where plots over time end, if anybody got out. A run that traps people goes on to its limit, which would squash the rest.
pub(super) fn plotted_until(subject: &Subject) -> Option<f64> {
    /// Enough to show that the curve has gone flat.
    const BEYOND_THE_LAST: f64 = 1.25;
    let end_of = |run: &RunRecord| {
        let (last_out, _) = run.curve.last().filter(|_| run.evacuated > 0)?;
        Some(run.time().unwrap_or(run.simulated_time.min(BEYOND_THE_LAST * last_out)))
    };
    subject.shown.iter().flat_map(|variant| &variant.runs).filter_map(end_of).reduce(f64::max)
}

pub(super) fn emptying(subject: &Subject) -> Option<Markup> {
    const POINTS: u32 = 200;
    let end = plotted_until(subject)?;
    let (mut curve, mut flow) = (Plot::new("Time (s)", "People out"), Plot::new("Time (s)", "People a second"));
    let bins = Axis::round(0.0, end, 40.0);
    for variant in &subject.shown {
        let (colour, last) = (subject.colour(variant), answer::ran_until(variant));
        let times = (0..=POINTS).map(|point| last.min(end) * f64::from(point) / f64::from(POINTS));
        let spread = |time: f64| {
            let mut out: Vec<f64> = variant.runs.iter().map(|run| run.out_by(time + 1e-6)).collect();
            out.sort_by(f64::total_cmp);
            [0, 50, 100].map(|percent| (time, quantile(&out, percent).unwrap_or_default()))
        };
        let spreads: Vec<_> = times.map(spread).collect();
        curve.add(Mark::Band, colour, spreads.iter().map(|at| at[0]).chain(spreads.iter().rev().map(|at| at[2])));
        curve.add(Mark::Line, colour, spreads.iter().map(|at| at[1]));

        let span = |bin: usize| {
            let (from, to) = (bins.at(bin), bins.at(bin + 1));
            let rate = variant.mean_of(|run| Some((run.out_by(to) - run.out_by(from)) / bins.step)).unwrap_or_default();
            [(from, if subject.has_variants() { rate } else { 0.0 }), (to, rate)]
        };
        flow.add(
            if subject.has_variants() { Mark::Line } else { Mark::Bars },
            colour,
            (0..bins.steps()).flat_map(span),
        );
    }
    let (band, averaged) = match subject.has_many_runs() {
        true => (
            "The line is the median of the runs, and the band reaches from the slowest to the quickest.",
            ", as a mean of the runs",
        ),
        false => ("How many people have left by each moment.", ""),
    };
    Some(html! {
        (figure(&html! { (subject.legend()) (curve) }, "Evacuation curve.", band))
        @let caption = format!("When people leave, in spans of {} s{averaged}.", bins.step);
        (figure(&html! { (flow) }, "Flow through all exits.", &caption))
    })
}

pub(super) fn delays(subject: &Subject) -> Markup {
    let mut plot = Plot::new("Delay (s)", "People delayed longer (%)");
    let columns =
        ["Crowd", "People", "Pre-movement (mean, s)", "Distance (mean, m)", "Delay (mean, s)", "Delay (longest, s)"];
    let mut table = subject.table(&[&columns[..], &["Last out (s)"]].concat()).at_most(60);
    let mut rows = Vec::new();
    for variant in &subject.shown {
        let point = |percent: u8| {
            Some((variant.mean_of(|run| run.delays.get(usize::from(percent)).copied())?, f64::from(100 - percent)))
        };
        plot.add(Mark::Line, subject.colour(variant), (0..=100).filter_map(point));
        rows.extend(variant.setup.crowds.iter().enumerate().map(|(index, crowd)| (index, crowd, variant)));
    }
    rows.sort_by_key(|(index, ..)| *index);
    for (_, crowd, variant) in rows {
        let records = || variant.runs.iter().filter_map(|run| run.crowds.get(&crowd.id));
        let last_out: Option<Vec<f64>> = records().map(|record| record.last_out).collect();
        let means = [
            mean(records().filter_map(|record| record.mean_premovement)),
            mean(records().filter_map(|record| record.mean_distance)),
            mean(records().filter_map(|record| record.mean_delay)),
            mean(records().filter_map(|record| record.longest_delay)),
            last_out.and_then(mean),
        ];
        let names = [Cell::text(&crowd.id), Cell::figure(crowd.count())];
        subject.row(&mut table, variant, names.into_iter().chain(means.map(|value| Cell::number(value, 1))));
    }
    let caption = "A delay is the time that somebody loses after setting off, against walking their route unhindered.";
    html! {
        (figure(&html! { (subject.legend()) (plot) }, "Time lost in queues.", caption))
        (super::service::delay_percentiles(subject))
        (table)
        @if subject.has_many_runs() { p.note { "Each figure is a mean of the runs." } }
    }
}
