//! Numbers as a reader wants them.

/// Such as `30,000`.
pub(crate) fn grouped(count: usize) -> String {
    match count {
        ..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}

/// Such as `1 run`, `20 runs` or `560 people`.
pub(crate) fn counted(count: usize, thing: &str) -> String {
    match (count, thing) {
        (1, _) => format!("1 {thing}"),
        (_, "person") => format!("{} people", grouped(count)),
        _ => format!("{} {thing}s", grouped(count)),
    }
}

/// A dash where there is no value.
pub(crate) fn decimal(value: impl Into<Option<f64>>, decimals: usize) -> String {
    value.into().map_or_else(|| "–".to_owned(), |value| format!("{value:.decimals$}"))
}

pub(crate) fn seconds(time: f64) -> String {
    format!("{time:.1}\u{a0}s")
}

/// Such as `2 min 21 s`, rounded up, since a time to safety must not be understated.
pub(crate) fn minutes(time: f64) -> String {
    match time.ceil() as u64 {
        whole @ ..60 => format!("{whole}\u{a0}s"),
        whole => format!("{}\u{a0}min {}\u{a0}s", whole / 60, whole % 60),
    }
}

pub(crate) fn percent(share: f64) -> String {
    let rounded = if share < 0.105 { (1000.0 * share).round() / 10.0 } else { (100.0 * share).round() };
    format!("{rounded}%")
}
