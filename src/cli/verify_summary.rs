//! The results of `verify` as text for people, as Markdown, and as JSON.

use serde_json::json;
use throng_analysis::report::words::counted;
use throng_analysis::verify::{Check, OWN_CRITERION, Outcome, Verdict, Verification};
use throng_engine::level::printable;

const HEADINGS: [&str; 4] = ["Case", "Criterion", "Measured", "Verdict"];

/// One for each check.
fn rows(verification: &Verification) -> impl Iterator<Item = [String; 4]> {
    verification.outcomes.iter().flat_map(|outcome| {
        outcome.checks.iter().map(|check| {
            let verdict = if check.verdict == Verdict::Fail { "FAIL" } else { check.verdict.name() };
            [outcome.case.name.to_owned(), check.marked(), check.measured.clone(), verdict.to_owned()]
        })
    })
}

fn footing(verification: &Verification) -> Vec<String> {
    let has_own = verification.outcomes.iter().flat_map(|outcome| &outcome.checks).any(|check| check.is_own);
    let (tally, runs) = (verification.tally(), counted(verification.runs, "run"));
    let total = printable(&format!("Cases: {tally}. {runs}, with {}.", verification.subject()));
    has_own.then(|| OWN_CRITERION.to_owned()).into_iter().chain([total]).collect()
}

fn wrapped(text: &str, width: usize) -> Vec<String> {
    text.split(' ').fold(Vec::new(), |mut lines: Vec<String>, word| {
        match lines.last_mut().filter(|line| line.chars().count() + word.chars().count() < width) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word.to_owned()),
        }
        lines
    })
}

pub(super) fn as_text(verification: &Verification) -> String {
    const WIDTHS: [usize; 4] = [9, 42, 31, 12];
    let mut lines = Vec::new();
    for row in [HEADINGS.map(str::to_owned)].into_iter().chain(rows(verification)) {
        let cells: Vec<Vec<String>> = row.iter().zip(WIDTHS).map(|(cell, width)| wrapped(cell, width)).collect();
        for line in 0..cells.iter().map(Vec::len).max().unwrap_or_default() {
            let part =
                |(cell, width): (&Vec<String>, usize)| format!("{:width$}  ", cell.get(line).map_or("", |part| part));
            lines.push(cells.iter().zip(WIDTHS).map(part).collect::<String>().trim_end().to_owned());
        }
    }
    format!("{}\n\n{}\n", lines.join("\n"), footing(verification).join("\n"))
}

pub(super) fn as_markdown(verification: &Verification) -> String {
    let head = [HEADINGS.map(str::to_owned), ["---"; 4].map(str::to_owned)];
    let table: String =
        head.into_iter().chain(rows(verification)).map(|row| format!("| {} |\n", row.join(" | "))).collect();
    format!("{table}\n{}\n", footing(verification).join("\n\n")).replace('*', "\\*")
}

pub(super) fn as_json(verification: &Verification) -> String {
    let check = |check: &Check| {
        let Check { criterion, is_own, measured, values, verdict } = check;
        json!({ "criterion": criterion, "own_criterion": is_own, "measured": measured, "values": values, "verdict": verdict.name() })
    };
    let case = |Outcome { case, verdict, runs, checks, .. }: &Outcome| {
        let checks: Vec<_> = checks.iter().map(check).collect();
        json!({ "case": case.name, "title": case.title, "verdict": verdict.name(), "runs": runs, "checks": checks })
    };
    let all = json!({
        "passed": verification.count(Verdict::Pass),
        "failed": verification.count(Verdict::Fail),
        "documented": verification.count(Verdict::Documented),
        // Every case is modelled, and programs that were written for earlier releases read this.
    "not_modelled": 0,
        "runs": verification.runs,
        "settings": verification.settings,
        "cases": verification.outcomes.iter().map(case).collect::<Vec<_>>(),
    });
    all.to_string() + "\n"
}
