//! Which cases there are.

mod behaviour;
mod bottlenecks;
mod building;
mod diagrams;
mod exits;
mod fire;
mod population;
mod stairs;
mod transport;
mod walking;

use throng_engine::level::{printable, suggest};

use super::bench::Bench;
use super::sheet::Sheet;

/// Judges a case, once its runs are done.
pub(super) type Judge = Box<dyn FnOnce(&mut Sheet)>;
/// Orders a case's runs.
pub(super) type Plan = fn(&mut Bench) -> Judge;

pub struct Case {
    /// Also that of its level.
    pub name: &'static str,
    pub title: &'static str,
    pub(super) plan: Plan,
}

const fn case(name: &'static str, title: &'static str, plan: Plan) -> Case {
    Case { name, title, plan }
}

static CASES: &[Case] = &[
    case("rimea-1", "Speed in a corridor", walking::rimea_1),
    case("rimea-2", "Speed up a stair", |bench| stairs::rimea_alone(bench, "rimea-2", 0.5)),
    case("rimea-3", "Speed down a stair", |bench| stairs::rimea_alone(bench, "rimea-3", 0.65)),
    case("rimea-4", "Speed and flow against density", diagrams::rimea_4),
    case("rimea-5", "Pre-movement time", |bench| population::delays(bench, "rimea-5")),
    case("rimea-6", "Round a corner", |bench| walking::corner(bench, "rimea-6")),
    case("rimea-7", "Speeds by age", population::rimea_7),
    case("rimea-8", "A study of parameters", building::rimea_8),
    case("rimea-9", "Four doors, then two", exits::rimea_9),
    case("rimea-10", "Assigned exits", |bench| exits::assigned(bench, "rimea-10")),
    case("rimea-11", "Choosing an exit in a jam", exits::rimea_11),
    case("rimea-12a", "The goal’s place behind a bottleneck", bottlenecks::rimea_12a),
    case("rimea-12b", "A bottleneck’s length", bottlenecks::rimea_12b),
    case("rimea-12c", "Two bottlenecks in a row", bottlenecks::rimea_12c),
    case("rimea-12d", "A bottleneck’s width", bottlenecks::rimea_12d),
    case("rimea-13", "Speed and density on a stair", stairs::rimea_13),
    case("rimea-14", "A route across storeys", building::rimea_14),
    case("rimea-15", "A large crowd round a corner", walking::rimea_15),
    case("rimea-16", "Speed against density in single file", diagrams::rimea_16),
    case("imo-1", "Speed in a corridor", walking::imo_1),
    case("imo-2", "Speed up a stair", |bench| stairs::imo_alone(bench, "imo-2")),
    case("imo-3", "Speed down a stair", |bench| stairs::imo_alone(bench, "imo-3")),
    case("imo-4", "Flow through an exit", bottlenecks::imo_4),
    case("imo-5", "Response time", |bench| population::delays(bench, "imo-5")),
    case("imo-6", "Round a corner", |bench| walking::corner(bench, "imo-6")),
    case("imo-7", "Speeds of a population", population::imo_7),
    case("imo-8", "Counterflow", walking::imo_8),
    case("imo-9", "Four doors, then two", exits::imo_9),
    case("imo-10", "Assigned exits", |bench| exits::assigned(bench, "imo-10")),
    case("imo-11", "Queues at a stair", stairs::imo_11),
    case("imo-12", "Flow against density", diagrams::imo_12),
    case("iso-7", "A wide, slow person on a ramp", behaviour::iso_7),
    case("iso-9", "An exit closes", behaviour::iso_9),
    case("iso-12", "Flow on a stair", stairs::iso_12),
    case("iso-13", "Flow in a corridor", diagrams::iso_13),
    case("iso-14", "A group", behaviour::iso_14),
    case("iso-15", "Social influence", behaviour::iso_15),
    case("iso-16", "A familiar exit", behaviour::iso_16),
    case("iso-18", "Smoke slows walking", fire::iso_18),
    case("iso-19", "Incapacitation", fire::iso_19),
    case("iso-20", "A lift", transport::iso_20),
    case("iso-21", "An escalator", transport::iso_21),
];

/// ISO's other cases are variants of these.
const ALIKE: [(&str, &str); 10] = [
    ("iso-1", "imo-5"),
    ("iso-2", "imo-1"),
    ("iso-3", "imo-2"),
    ("iso-4", "imo-6"),
    ("iso-5", "imo-7"),
    ("iso-6", "imo-8"),
    ("iso-8", "imo-10"),
    ("iso-10", "imo-11"),
    ("iso-11", "imo-4"),
    ("iso-17", "rimea-14"),
];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Standard {
    Rimea,
    Imo,
    Iso,
}

impl Standard {
    pub const ALL: [Self; 3] = [Self::Rimea, Self::Imo, Self::Iso];

    pub fn title(self) -> &'static str {
        match self {
            Self::Rimea => "After RiMEA 4.1.1",
            Self::Imo => "After IMO MSC.1/Circ.1533",
            Self::Iso => "After ISO 20414",
        }
    }
}

impl Case {
    pub(super) fn standard(&self) -> Standard {
        match self.names()[0] {
            "rimea" => Standard::Rimea,
            "imo" => Standard::Imo,
            _ => Standard::Iso,
        }
    }

    /// All that it answers to: `rimea`, `rimea-12` and `rimea-12a`.
    fn names(&self) -> [&'static str; 3] {
        let standard = self.name.split('-').next().unwrap_or_default();
        [standard, self.name.trim_end_matches(|end: char| end.is_ascii_lowercase()), self.name]
    }
}

/// A name that no case has.
pub struct Unknown {
    pub cause: String,
    pub remedy: String,
}

/// The cases of these names, each once and in their usual order. With no names, all.
pub fn select(names: &[String]) -> Result<Vec<&'static Case>, Unknown> {
    let is_named = |case: &Case, name: &str| case.names().iter().any(|own| own.eq_ignore_ascii_case(name.trim()));
    if let Some(name) = names.iter().find(|name| !CASES.iter().any(|case| is_named(case, name))) {
        let remedy = match ALIKE.iter().find(|(variant, _)| variant.eq_ignore_ascii_case(name.trim())) {
            Some((_, like)) => format!("it is a variant of `{like}`, so run that"),
            None => {
                let standards = ["rimea", "imo", "iso"].into_iter();
                suggest(name, standards.chain(CASES.iter().map(|case| case.name)))
            }
        };
        return Err(Unknown { cause: format!("there is no case `{}`", printable(name)), remedy });
    }
    Ok(CASES.iter().filter(|case| names.is_empty() || names.iter().any(|name| is_named(case, name))).collect())
}

/// A shape for a setting.
fn rect([x0, y0, x1, y1]: [f64; 4]) -> String {
    format!("{{ rect = [{x0}, {y0}, {x1}, {y1}] }}")
}

#[cfg(test)]
mod tests {
    use throng_engine::level::VERIFICATION;

    use super::*;

    #[test]
    fn every_case_has_a_level_of_its_name() {
        assert!(CASES.iter().map(|case| case.name).eq(VERIFICATION.iter().map(|level| level.name)));
    }

    #[test]
    fn cases_that_are_the_same_share_their_runs() {
        let runs = |names: &[&str]| {
            let (cases, mut bench) = (CASES.iter().filter(|case| names.contains(&case.name)), Bench::default());
            cases.for_each(|case| drop((case.plan)(&mut bench)));
            bench.jobs.len()
        };
        assert_eq!([runs(&["imo-12"]), runs(&["rimea-4"]), runs(&["rimea-4", "imo-12"])], [2, 16, 16]);
    }
}
