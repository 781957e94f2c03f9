//! What comes first: how long, how sure, and where it jams.

use std::collections::BTreeMap;

use maud::{Markup, html};
use throng_engine::measure::CONGESTED_DENSITY;

use super::page::{Tone, card, notice};
use super::table::Cell;
use super::words::{counted, grouped, minutes, percent, seconds};
use super::{Subject, jams};
use crate::findings::{FEWEST_RUNS, Variant, WANTED_PRECISION, beyond_95};

pub(super) fn answer(subject: &Subject) -> Markup {
    let findings = subject.findings;
    let unfinished = findings.runs().filter(|run| run.stranded > 0).count();
    html! {
        (super::verdict::title_block(findings))
        @if findings.missing_runs > 0 {
            @let more = format!("It lacks {}, so every figure may change.", counted(findings.missing_runs, "run"));
            (notice(Tone::Doubtful, "This study is not complete.", &more))
        }
        @if let Some(run) = findings.runs().find(|run| run.was_interrupted) {
            @let more = format!("It tells only of the first {}.", seconds(run.simulated_time));
            (notice(Tone::Doubtful, "This run was interrupted.", &more))
        } @else if unfinished > 0 {
            @let headline = match findings.runs().count() {
                1 => "The run ended with people still inside.".to_owned(),
                all => format!("People were left inside in {unfinished} of {all} runs."),
            };
            (notice(Tone::Bad, &headline, "Such a run has no evacuation time. Section 1 says who was left, and why."))
        }
        @if let Some(most) = findings.runs().map(|run| run.in_refuge()).max().filter(|most| *most > 0) {
            @let up_to = if subject.has_many_runs() { "Up to " } else { "" };
            @let headline = format!("{up_to}{} stayed in a refuge.", counted(most as usize, "person"));
            (notice(Tone::Doubtful, &headline, "They count as safe, and no time here includes getting them out."))
        }
        (warnings(subject))
        (super::search::answer(subject))
        (super::verdict::verdict(subject))
        (super::fire::answer(subject))
        div.cards.two { (how_long(subject)) (how_sure(subject)) (super::governs::answer(subject)) (where_it_jams(subject)) }
    }
}

/// They stand before the time, since they may mean that it is wrong.
fn warnings(subject: &Subject) -> Markup {
    const MOST: usize = 20;
    let (level, results) = (subject.findings.warnings(), subject.findings.doubts());
    html! {
        @for (headline, all) in [("Warning on the level:", level), ("Warning on the results:", results)] {
            @for warning in all.iter().take(MOST) { (notice(Tone::Doubtful, headline, &format!("{warning}."))) }
            @if all.len() > MOST { (notice(Tone::Doubtful, headline, &format!("and {} more.", all.len() - MOST))) }
        }
    }
}

/// The time that 95% of a variant's runs do not exceed, or what is known of it.
fn time_95(variant: &Variant) -> String {
    variant.statistics.time_95.map_or_else(|| format!("over {}", minutes(ran_until(variant).floor())), minutes)
}

/// How long the runs that left people inside went on.
pub(super) fn ran_until(variant: &Variant) -> f64 {
    variant.runs.iter().map(|run| run.simulated_time).fold(0.0, f64::max)
}

fn how_long(subject: &Subject) -> Markup {
    const QUESTION: &str = "How long";
    let (quickest, slowest) = (subject.quickest(), subject.slowest());
    let (times, run) = (&slowest.statistics, &slowest.runs[0]);
    if subject.findings.runs().all(|run| run.time().is_none() && run.stranded == 0) {
        return card(
            QUESTION,
            "No evacuation",
            Tone::Plain,
            &html! { p { "Nobody in this level heads for an exit." } },
        );
    }
    let has_unfinished = subject.findings.runs().any(|run| run.stranded > 0);
    let people = counted((run.evacuated + run.in_refuge() + run.stranded) as usize, "person");
    let safe = if slowest.runs.iter().any(|run| run.sheltered.is_some()) { "out or in a refuge" } else { "out" };
    let reasons = html! {
        @if subject.findings.variants.len() > 1 {
            p { "The slowest variant’s " (subject.findings.name_of_time()) ": " (subject.named(slowest)) "." }
            @if quickest.statistics.time_95.is_some() {
                p { "The quickest takes " strong { (time_95(quickest)) } ": " (subject.named(quickest)) "." }
            }
        } @else if let Some(time) = times.time_95 {
            p {
                "Everybody who wanted to leave, " (people) ", was " (safe) " within " (seconds(time))
                @if slowest.has_95_percent_time() { " in " (times.runs - beyond_95(times.runs)) " of the " (times.runs) " runs." }
                @else if times.runs > 1 { " in each of the " (times.runs) " runs. So few say little of slower ones." }
                @else { "." }
            }
            @if let Some(mean) = times.mean.filter(|_| times.runs > 1) { p { "The mean is " (seconds(mean)) "." } }
        } @else {
            @let most = slowest.runs.iter().map(|run| run.stranded).max().unwrap_or_default();
            p { @if times.runs > 1 { "Up to " } (grouped(most as usize)) " of " (people) " had not left by then." }
        }
        p { "By SFPE’s hand calculation: " (super::fire::with_names(&slowest.setup.hand_calculation.in_words())) "." }
    };
    card(QUESTION, &time_95(slowest), if has_unfinished { Tone::Bad } else { Tone::Plain }, &reasons)
}

fn how_sure(subject: &Subject) -> Markup {
    const QUESTION: &str = "How sure";
    let all = || subject.findings.variants.iter().map(|variant| &variant.statistics);
    if !subject.has_many_runs() {
        let reasons = html! {
            p { "Another seed gives another result. RiMEA asks for at least " (FEWEST_RUNS) " runs." }
        };
        return card(QUESTION, "One run only", Tone::Doubtful, &reasons);
    }
    let Some(margin) = all().map(|times| times.margin()).try_fold(0.0, |most: f64, margin| Some(most.max(margin?)))
    else {
        let reasons = html! { p { "A mean needs two or more runs, each with an evacuation time." } };
        return card(QUESTION, "Not known", Tone::Doubtful, &reasons);
    };
    let needed = all().filter(|times| times.needs_more_runs == Some(true)).filter_map(|times| times.runs_needed).max();
    let (times, has_many) = (&subject.slowest().statistics, all().count() > 1);
    let reasons = html! {
        p { @if has_many { "Each variant’s mean" } @else { "The mean" } " is known this closely, with 95% confidence." }
        @match needed {
            Some(needed) => p {
                strong { "More runs are needed:" } " about " (needed) @if has_many { " of each" } ", to have at least "
                (FEWEST_RUNS) " and a mean within " (percent(WANTED_PRECISION)) "."
            },
            None => p { strong { "There are enough runs." } },
        }
        @if let Some(bound) = times.time_95_at_most {
            p { "As surely, the 95% time is at most " (seconds(bound)) "." }
        } @else {
            p { "To bound the 95% time as surely takes 59 runs." }
        }
    };
    card(
        QUESTION,
        &format!("± {}", seconds(margin)),
        if needed.is_some() { Tone::Doubtful } else { Tone::Good },
        &reasons,
    )
}

fn where_it_jams(subject: &Subject) -> Markup {
    const QUESTION: &str = "Where it jams";
    let worst_of_each =
        subject.findings.variants.iter().filter_map(|variant| Some((variant, variant.hotspots.first()?)));
    let worst =
        worst_of_each.max_by(|(_, a), (_, b)| a.congested.total_cmp(&b.congested).then(a.peak.total_cmp(&b.peak)));
    let Some((variant, spot)) = worst else {
        return card(QUESTION, "Nowhere", Tone::Good, &html! { p { "No place reaches Fruin’s level of service E." } });
    };
    let share = jams::share(variant, spot.congested);
    let reasons = html! {
        p {
            (subject.chip(variant)) " "
            @if let Some(cause) = &spot.cause { "People there queue for " (cause) ". " }
            "Density peaks at "
            (format!("{:.1}", spot.peak)) " people a m²"
            @if spot.congested > 0.0 {
                " and is above " (CONGESTED_DENSITY) " for " (seconds(spot.congested.into())) ", "
                (percent(share)) " of the time"
            } "."
        }
        p { strong {
            @if jams::is_significant(share) { "By IMO’s rule that is significant congestion." }
            @else if variant.statistics.unfinished > 0 { "It may get worse: not everybody was out." }
            @else { "By IMO’s rule there is no significant congestion." }
        } }
        (jams::crush_warning(spot.peak))
    };
    let tone = if jams::is_significant(share) { Tone::Bad } else { Tone::Plain };
    card(QUESTION, &spot.place, tone, &reasons)
}

pub(super) fn left_inside(subject: &Subject) -> Option<Markup> {
    let columns = match subject.has_many_runs() {
        true => &["On", "Why", "Most people", "Such as at (x, y)", "With seed", "Runs"][..],
        false => &["On", "Why", "People", "Such as at (x, y)"],
    };
    let mut table = subject.table(columns).at_most(10 * subject.shown.len());
    for variant in &subject.findings.variants {
        let mut alike = BTreeMap::new();
        for (run, left) in variant.runs.iter().flat_map(|run| run.left_inside.iter().map(move |left| (run, left))) {
            let (runs, worst) = alike.entry((&left.floor, &left.reason)).or_insert((0, (left, run.seed)));
            *runs += 1;
            *worst = if left.count > worst.0.count { (left, run.seed) } else { *worst };
        }
        let mut alike: Vec<_> = alike.into_values().collect();
        alike.sort_by_key(|(_, (left, _))| std::cmp::Reverse(left.count));
        for (runs, (left, seed)) in alike {
            let cells = [
                Cell::text(&left.floor),
                Cell::text(&left.reason),
                Cell::figure(grouped(left.count as usize)),
                Cell::figure(format!("{:.1}, {:.1}", left.position[0], left.position[1])),
                Cell::figure(seed),
                Cell::figure(format!("{runs} of {}", variant.runs.len())),
            ];
            subject.row(&mut table, variant, cells.into_iter().take(columns.len()));
        }
    }
    (!table.is_empty()).then(|| html! { p { "These people were still trying to leave when their run ended." } (table) })
}
