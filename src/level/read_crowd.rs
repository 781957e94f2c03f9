//! Reads crowds.

use std::ops::RangeInclusive;

use super::content::{Crowd, Goal, Leaning, Profile, Seating, StairSpeed, Start};
use super::document::Node;
use super::fields::Fields;
use super::quantity::Quantity;
use super::read::{LONGEST_TIME, Names, elements, one_or_more};
use super::shape::{self, Shape};

pub(crate) const MOST_PEOPLE: u64 = 5_000_000;
/// Running in panic, in m/s (Chennoufi et al. 2018).
pub(crate) const TOP_SPEED: f64 = 4.0;
pub(crate) const LARGEST_RADIUS: f64 = 0.5;

pub(super) fn crowds(top: &mut Fields, names: &Names, waypoint_ids: &[String]) -> Vec<Crowd> {
    let crowds = elements(top, "crowd", |fields, id| crowd(fields, id, names, waypoint_ids));
    if crowds.ids.is_empty() && crowds.all_sound {
        let remedy = format!("add a [[crowd]] with shape = {} and count = 100", shape::EXAMPLE);
        top.report.error(top.place.fault("the level has no crowd", remedy));
    }
    let people: u64 = crowds.sound.iter().map(|crowd| u64::from(crowd.count())).sum();
    if people > MOST_PEOPLE {
        top.refuse("crowd", format!("there are {people} people in all"), format!("keep to {MOST_PEOPLE} or fewer"));
        return Vec::new();
    }
    crowds.sound
}

fn crowd(fields: &mut Fields, id: String, names: &Names, waypoint_ids: &[String]) -> Option<Crowd> {
    let (surface, start) = match fields.node("stand") {
        Some(_) => seating(fields, names).map(|seating| (seating.stands[0], Start::Seated(seating))).unzip(),
        None => (names.surface(fields), start(fields)),
    };
    let goal = goal(fields, names);
    let leaning = leaning(fields, names, goal.as_ref());
    let via = super::read_journeys::via(fields, waypoint_ids);
    if !via.is_empty() && goal == Some(Goal::Wander) {
        fields.refuse("via", "a crowd that wanders has no way out to visit them on", "remove `via` or `goal`");
    }
    let rate = fields.number("rate", 0.0001..=100_000.0);
    let profile = fields.optional("profile", |node| node.choice(&[("rimea", Profile::Rimea), ("imo", Profile::Imo)]));
    let speed = quantity(fields, "speed", 0.0..=TOP_SPEED).map(|speed| speed.cut_to(0.5..=2.2));
    let speeds = speeds(fields).into();
    let age = quantity(fields, "age", 1.0..=110.0);
    let stair_speed = stair_speed(fields).unwrap_or_default();
    let ramp_speed = quantity(fields, "ramp_speed", 0.01..=TOP_SPEED).map(|speed| speed.cut_to(0.3..=2.2));
    let premovement = quantity(fields, "premovement", 0.0..=100.0 * LONGEST_TIME).unwrap_or(Quantity::fixed(0.0));
    let radius = quantity(fields, "radius", 0.1..=LARGEST_RADIUS).map(|radius| radius.cut_to(0.2..=0.2));
    let stress = quantity(fields, "stress", 0.0..=1.0).unwrap_or(Quantity::fixed(0.0));
    let mobility = quantity(fields, "mobility", 0.0..=1.0).unwrap_or(Quantity::fixed(1.0));
    let groups = super::read_groups::grouping(fields);
    Some(Crowd {
        id,
        surface: surface?,
        start: start?,
        goal: goal?,
        leaning,
        via,
        rate,
        profile,
        speed,
        speeds,
        age,
        stair_speed,
        ramp_speed,
        premovement,
        radius: radius.unwrap_or(Quantity::fixed(0.2)),
        stress,
        mobility,
        groups,
        place: fields.place.clone(),
    })
}

fn quantity(fields: &mut Fields, key: &'static str, allowed: RangeInclusive<f64>) -> Option<Quantity> {
    fields.optional(key, |node| Quantity::read(node, allowed))
}

fn start(fields: &mut Fields) -> Option<Start> {
    if fields.node("positions").is_none() {
        let shape = fields.required("shape", shape::EXAMPLE, Shape::read);
        let count = fields.required("count", "100", |node| node.whole(0..=MOST_PEOPLE));
        return Some(Start::Spread { shape: shape?, count: count? as u32, count_place: fields.place_of("count") });
    }
    for key in ["shape", "count"] {
        if fields.node(key).is_some() {
            fields.refuse(key, "the crowd also has `positions`", "give either `positions`, or `shape` and `count`");
        }
    }
    Some(Start::Given(fields.each("positions", "[[2, 5], [3, 5]]", |node| Ok((node.point()?, node.place.clone())))))
}

fn seating(fields: &mut Fields, names: &Names) -> Option<Seating> {
    for key in ["floor", "positions", "rate"] {
        if fields.node(key).is_some() {
            fields.refuse(key, "a crowd with a `stand` starts in its seats", format!("remove `{key}` or `stand`"));
        }
    }
    let ids: Vec<String> = names.stands.iter().map(|(id, _)| id.clone()).collect();
    let stands = fields.optional("stand", |node| one_or_more(node, "stand", &ids));
    let (shape, read_count) = (fields.optional("shape", Shape::read), |node: &Node| node.whole(0..=MOST_PEOPLE));
    let count = match fields.node("shape").or(fields.node("count")) {
        Some(_) => fields.required("count", "100", read_count)?,
        None => stands.iter().flatten().map(|stand| names.stands[*stand].1 as u64).sum(),
    };
    let stands = stands?.into_iter().map(|stand| names.floor_count + stand).collect();
    Some(Seating { stands, shape, count: count as u32, count_place: fields.place_of("count") })
}

fn goal(fields: &mut Fields, names: &Names) -> Option<Goal> {
    let wanders = match fields.node("goal") {
        Some(_) => fields.optional("goal", |node| node.choice(&[("exit", false), ("wander", true)])),
        None => Some(false),
    };
    let is_assigned = fields.node("exit").is_some();
    let assigned = fields.optional("exit", |node| one_or_more(node, "exit", &names.exits));
    if wanders? {
        if is_assigned {
            fields.refuse("exit", "a crowd that wanders takes no exit", "remove `exit` or `goal`");
        }
        return Some(Goal::Wander);
    }
    if !is_assigned && names.exits.is_empty() {
        fields.refuse("exit", "the level has no exit to leave by", "add an [[exit]], or give it goal = \"wander\"");
    }
    Some(Goal::Exits(assigned.unwrap_or_else(|| (0..names.exits.len()).collect())))
}

fn leaning(fields: &mut Fields, names: &Names, goal: Option<&Goal>) -> Option<Leaning> {
    /// At 1, any way at all would seem to take no time.
    const STRONGEST: f64 = 0.95;
    let familiar = fields.optional("familiar", |node| one_or_more(node, "exit", &names.exits)).unwrap_or_default();
    let [familiarity, herding, indecision] = [("familiarity", STRONGEST), ("herding", STRONGEST), ("indecision", 10.0)]
        .map(|(key, most)| fields.number(key, 0.0..=most).map(|share| share as f32));
    if familiarity.is_some() && fields.node("familiar").is_none() {
        fields.refuse("familiarity", "no exit is familiar", "name some with `familiar`, or remove `familiarity`");
    }
    // Wanderers have no exit to choose.
    let Goal::Exits(exits) = goal? else { return None };
    if let Some(barred) = familiar.iter().find(|exit| !exits.contains(exit)) {
        let cause = format!("the crowd may not use exit `{}`", names.exits[*barred]);
        fields.refuse("familiar", cause, "add it to `exit`, or take it out of `familiar`");
    }
    let familiarity = if familiar.is_empty() { 0.0 } else { familiarity.unwrap_or(0.5) };
    let (herding, indecision) = (herding.unwrap_or(0.0), indecision.unwrap_or(0.0));
    (familiarity + herding + indecision > 0.0).then_some(Leaning { familiar, familiarity, herding, indecision })
}

fn speeds(fields: &mut Fields) -> Vec<f64> {
    let speeds = fields.each("speeds", "[1.25, 0.5]", |node| node.number(0.0..=TOP_SPEED));
    let mut length = |key| fields.node(key).and_then(|node| node.list("").ok()).map(<[Node]>::len);
    match (length("speeds"), length("positions")) {
        (None, _) => {}
        _ if fields.node("speed").is_some() => {
            fields.refuse("speeds", "the crowd also has `speed`", "give one of the two")
        }
        (_, None) => fields.refuse("speeds", "the crowd has no `positions`", "give those, or one `speed` for all"),
        (Some(given), Some(wanted)) if given != wanted => {
            fields.refuse(
                "speeds",
                format!("it lists {given}, and `positions` {wanted}"),
                "give one for each position",
            );
        }
        _ => {}
    }
    speeds
}

fn stair_speed(fields: &mut Fields) -> Option<StairSpeed> {
    let node = fields.node("stair_speed")?;
    let mut fields = Fields::new(node, format!("`stair_speed` of {}", fields.what), fields.report)?;
    let [up, down] =
        ["up", "down"].map(|key| quantity(&mut fields, key, 0.01..=TOP_SPEED).map(|speed| speed.cut_to(0.3..=1.2)));
    fields.finish()?;
    Some(StairSpeed { up, down })
}
