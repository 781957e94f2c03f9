//! Counts as messages and reports write them.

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
        (_, "entity") => format!("{} entities", grouped(count)),
        (_, "person") => format!("{} people", grouped(count)),
        _ => format!("{} {thing}s", grouped(count)),
    }
}
