//! The inputs of a level, each made a fifth smaller and a fifth larger in turn.

use throng_engine::Declared;
use throng_engine::crowd::Site;
use throng_engine::elements::stairwell::Stairwell;
use throng_engine::level::content::{Crowd, Load, Use};
use throng_engine::level::{Level, Node, REMOVED, Report, Value};
use throng_engine::simulation::Simulation;

use super::StudyError;
use super::axes::{Axis, Case, NOTHING};
use crate::findings::CHANGED;

const FACTORS: [(f64, &str); 2] = [(0.8, "−20%"), (1.2, "+20%")];

/// An input's name, and the settings that multiply it by a factor.
type Input<'a> = (String, Box<dyn Fn(f64) -> Vec<String> + 'a>);

impl Axis {
    /// A change that the level would refuse is left out.
    pub fn of_sensitivity(level: &Level) -> Result<Self, StudyError> {
        let start =
            Simulation::on_cpu(level, None).map_err(|why| StudyError::Level(why, "nothing changed".to_owned()))?;
        let (values, venue) = (level.values(), &start.world().resource::<Site>().0);
        // As they are written: a run has a crowd for each room that one of these fills.
        let as_written = level.read(&mut Report::default()).map(|content| content.crowds).unwrap_or_default();
        let crowds: Vec<_> = as_written.iter().map(|crowd| &crowd.id).collect();
        let scaled = |key: String, factor: f64| {
            Some(format!("{key}={}", times(values.get(&key)?, factor, key.ends_with("count"))?))
        };
        let has_one_use = venue.rooms.iter().all(|room| room.purpose.is_none_or(|purpose| purpose == Use::None));
        let people = |crowd: &Crowd, factor: f64| -> Vec<String> {
            let key = |key: &str| format!("crowd.{}.{key}", crowd.id);
            match crowd.filling.as_ref().and_then(|filling| filling.load) {
                Some(Load::Use(purpose)) if has_one_use => {
                    vec![
                        format!("{}={REMOVED}", key("use")),
                        format!("{}={}", key("density"), purpose.density() * factor),
                    ]
                }
                _ => ["count", "density"].into_iter().filter_map(|own| scaled(key(own), factor)).collect(),
            }
        };
        let fixed: Vec<&str> = as_written.iter().filter(|it| people(it, 1.0).is_empty()).map(|it| &*it.id).collect();
        let but = if fixed.is_empty() { String::new() } else { format!(" (but for {})", fixed.join(", ")) };
        let delays =
            |factor| crowds.iter().filter_map(|id| scaled(format!("crowd.{id}.premovement"), factor)).collect();
        let width = |kind: &str, id: &str, factor: f64| {
            let door = venue.doors.iter().find(|door| door.line.id == id && door.role.noun() == kind);
            door.map(|door| format!("{kind}.{id}.width={:.3}", f64::from(door.line.edge.length()) * factor))
        };
        let written = level.ids_of("door");
        let mut inputs: Vec<Input> = vec![
            (format!("people{but}"), Box::new(|factor| as_written.iter().flat_map(|it| people(it, factor)).collect())),
            ("pre-movement".to_owned(), Box::new(delays)),
            // Nobody can be made quicker than their own free speed.
            (
                "walking speed".to_owned(),
                Box::new(|factor| {
                    let slower = |key: String| scaled(key.clone(), factor).unwrap_or_else(|| format!("{key}={factor}"));
                    crowds.iter().filter(|_| factor < 1.0).map(|id| slower(format!("crowd.{id}.mobility"))).collect()
                }),
            ),
        ];
        for (number, exit) in (0..).zip(&venue.exits) {
            let doors = venue.doors.iter().filter(move |door| door.way_out.is_some_and(|way| way.exit == number));
            let doors =
                doors.filter(|door| values.get(&format!("{}.{}.edge", door.role.noun(), door.line.id)).is_some());
            let widths =
                move |factor| doors.clone().filter_map(|door| width(door.role.noun(), &door.line.id, factor)).collect();
            inputs.push((format!("width of exit {}", exit.id), Box::new(widths)));
        }
        let usual_width = Stairwell::FIELDS
            .iter()
            .find(|field| field.key == "width")
            .and_then(|field| field.default.parse::<f64>().ok());
        for id in level.ids_of("stairwell") {
            let [key, doors] = ["width", "door_width"].map(|key| format!("stairwell.{id}.{key}"));
            let widths = move |factor: f64| {
                let usual = usual_width.map(|usual| format!("{key}={:.3}", usual * factor));
                scaled(key.clone(), factor).or(usual).into_iter().chain(scaled(doors.clone(), factor)).collect()
            };
            inputs.push((format!("width of stairwell {id} and its doors"), Box::new(widths)));
        }
        let inner = venue.own_doors().iter().filter(|door| door.way_out.is_none());
        // A door on a repeated floor goes by its id and its floor's number.
        let inner = inner.filter(|door| written.iter().any(|id| door.line.id.starts_with(id)));
        inputs.push((
            "width of all inner doors".to_owned(),
            Box::new(move |factor| inner.clone().filter_map(|door| width("door", &door.line.id, factor)).collect()),
        ));

        let cases = inputs.iter().flat_map(|(name, settings)| {
            FACTORS.map(|(factor, words)| Case::new(format!("{name} {words}"), settings(factor)))
        });
        let runs = |case: &Case| {
            Simulation::on_cpu(&case.settings.iter().cloned().fold(level.clone(), Level::with_setting), None).is_ok()
        };
        let cases = cases.filter(|case| !case.settings.is_empty() && runs(case));
        Ok(Self { name: CHANGED.to_owned(), cases: [Case::new(NOTHING, [])].into_iter().chain(cases).collect() })
    }
}

/// A number or a distribution, as TOML, with every value that it gives multiplied by `factor`.
fn times(quantity: &Node, factor: f64, is_whole: bool) -> Option<String> {
    let number = |node: &Node| match node.value {
        Value::Whole(number) => Some(number as f64),
        Value::Decimal(number) => Some(number),
        _ => None,
    };
    let list = |items: Option<Vec<String>>| Some(format!("[{}]", items?.join(", ")));
    match &quantity.value {
        Value::List(items) => list(items.iter().map(|item| times(item, factor, is_whole)).collect()),
        Value::Table(entries) => {
            let entries = entries.iter().map(|entry| {
                let pair = |pair: &Node, change: &dyn Fn(f64) -> f64| {
                    Some(format!("[{:?}, {:?}]", change(number(pair.items().first()?)?), number(pair.items().get(1)?)?))
                };
                let value = match entry.key.as_str() {
                    "lognormal" => pair(&entry.node, &|mu| mu + libm::log(factor)),
                    "tabulated" => {
                        list(entry.node.items().iter().map(|row| pair(row, &|value| value * factor)).collect())
                    }
                    _ => times(&entry.node, factor, is_whole),
                };
                Some(format!("{} = {}", entry.key, value?))
            });
            Some(format!("{{ {} }}", entries.collect::<Option<Vec<_>>>()?.join(", ")))
        }
        _ if is_whole => Some(format!("{}", (number(quantity)? * factor).round())),
        _ => Some(format!("{}", (1e4 * number(quantity)? * factor).round() / 1e4)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_distribution_is_stretched_and_its_shares_and_its_shape_stay() {
        let doubled =
            |text: &str| times(throng_engine::level::parse(&format!("q = {text}")).ok()?.get("q")?, 2.0, false);
        assert_eq!(doubled("{ uniform = [10, 60], max = 50 }").unwrap(), "{ uniform = [20, 120], max = 100 }");
        assert_eq!(
            doubled("{ tabulated = [[10, 0], [30, 1]] }").unwrap(),
            "{ tabulated = [[20.0, 0.0], [60.0, 1.0]] }"
        );
        assert_eq!(
            doubled("{ lognormal = [0, 0.5] }").unwrap(),
            format!("{{ lognormal = [{}, 0.5] }}", std::f64::consts::LN_2)
        );
    }
}
