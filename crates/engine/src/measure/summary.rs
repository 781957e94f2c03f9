//! The results of a run.

use std::collections::BTreeMap;

use bevy::prelude::*;
use serde::{Serialize, Serializer};

use super::{Counted, HandCalculation, Tallies};
use crate::crowd::{Collisions, Roster, Seed, Site};
use crate::fire::FireSafety;
use crate::level::Backend;
use crate::tick::Clock;

/// The results of a run so far. `throng run --json` prints this. Times are in seconds.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The level's name.
    pub name: String,
    /// Everybody in the level, those still to enter included.
    pub people: u32,
    /// Those who have left by an exit.
    pub evacuated: u32,
    /// When the last person left. `None` unless everybody has.
    pub evacuation_time: Option<f64>,
    /// Those who are in a refuge. They are safe, but not out, and so are also among `left_inside`.
    pub in_refuge: u32,
    /// When the last person left or came into a refuge. `None` unless everybody has.
    pub safe_time: Option<f64>,
    /// A second opinion on the evacuation time. It is worked out once the run is over.
    pub hand_calculation: HandCalculation,
    /// How far the run has gone.
    pub simulated_time: f64,
    /// The time that each person was inside, summed.
    pub person_seconds: f64,
    /// The model's name.
    pub model: String,
    /// What computed the last step: `cpu` or `gpu`.
    pub backend: &'static str,
    /// The seed of every random number.
    pub seed: u64,
    /// How many times two people came nearer than the sum of their radii.
    pub collisions: u64,
    /// By the exit's id.
    pub exits: BTreeMap<String, Count>,
    /// By the door's id.
    pub doors: BTreeMap<String, Count>,
    /// By the line's id.
    pub lines: BTreeMap<String, Count>,
    /// By the stair's id, at its lower end. It is empty for a run that has used the GPU, as are the next two.
    pub stairs: BTreeMap<String, Count>,
    /// By the id of each floor and stand.
    pub floors: BTreeMap<String, Cleared>,
    /// By the room's id.
    pub rooms: BTreeMap<String, Cleared>,
    /// By the area's id.
    pub areas: BTreeMap<String, AreaFigures>,
    /// What smoke, heat and gases have done. `None` for a level that has no smoke or fire.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fire: Option<FireSafety>,
    /// Those whom a command has taken out of the run. They are not among `people`.
    #[serde(skip_serializing_if = "is_zero")]
    pub removed: u32,
    /// What other kinds of element have to say: by a heading, then by id, then by the figure's name.
    /// In JSON each heading stands beside `exits`.
    #[serde(flatten, serialize_with = "with_whole_numbers")]
    pub figures: BTreeMap<String, Figures>,
    /// What is doubtful in the level and, once the run is over, in its results. Each has its cause and its remedy.
    pub warnings: Vec<String>,
    /// Everybody who has not left, by id.
    pub left_inside: Vec<LeftInside>,
}

/// By an element's id, and then by the figure's name.
pub type Figures = BTreeMap<String, BTreeMap<String, f64>>;

/// A count is printed as one.
fn with_whole_numbers<S: Serializer>(headings: &BTreeMap<String, Figures>, serializer: S) -> Result<S::Ok, S::Error> {
    #[derive(Serialize)]
    #[serde(untagged)]
    enum Number {
        Whole(i32),
        Decimal(f64),
    }
    fn each<T, U>(map: &BTreeMap<String, T>, change: impl Fn(&T) -> U) -> BTreeMap<String, U> {
        map.iter().map(|(key, value)| (key.clone(), change(value))).collect()
    }
    let number = |&value: &f64| {
        if f64::from(value as i32) == value { Number::Whole(value as i32) } else { Number::Decimal(value) }
    };
    each(headings, |figures| each(figures, |own| each(own, number))).serialize(serializer)
}

fn is_zero(count: &u32) -> bool {
    *count == 0
}

impl Summary {
    /// Adds one figure of the element with this `id`. The `heading` is its kind in the plural, such as `slow_zones`.
    /// A value that is not finite is left out.
    pub fn add_figure(&mut self, heading: &str, id: &str, name: &str, value: f64) {
        let own = self.figures.entry(heading.to_owned()).or_default().entry(id.to_owned()).or_default();
        // JSON has no other numbers.
        own.extend(value.is_finite().then(|| (name.to_owned(), value)));
    }
}

/// When a room or a floor was empty.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Cleared {
    /// When the last person left it: 0 if nobody was ever there, and `None` while somebody is.
    pub cleared: Option<f64>,
}

/// The people who passed an exit, a door, a line or a stair.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Count {
    /// How many passed. Each counts once, when they first do, here and in the next three.
    pub count: u32,
    /// When the first did.
    pub first: Option<f64>,
    /// When the last did.
    pub last: Option<f64>,
    /// People a second: (count − 1) / (last − first).
    pub flow: Option<f64>,
    /// How many times anybody passed forwards. Somebody who only sways over the line and back has not passed.
    pub forward: u32,
    /// The same the other way.
    pub backward: u32,
    /// Which way is forwards: `out`, `up`, or for a door or a line the nearest of `east`, `north`, `west` and `south`.
    pub forward_is: &'static str,
}

/// An area's figures, over the time that anybody was in it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct AreaFigures {
    /// People a square metre of its walkable part.
    pub mean_density: Option<f64>,
    /// The highest density at any one time.
    pub peak_density: f64,
    /// In plan, in m/s.
    pub mean_speed: Option<f64>,
}

/// Somebody who has not left.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LeftInside {
    /// The person's id.
    pub id: u32,
    /// The id of their crowd.
    pub crowd: String,
    /// The id of the floor or the stair that they are on, or of the lift that they are in.
    pub floor: String,
    /// In the level's own coordinates.
    pub position: [f64; 2],
    /// Why they are still there, in words.
    pub reason: String,
    /// False for somebody who only wanders, or is in a refuge.
    pub wants_to_leave: bool,
}

/// People a second, where `seconds` passed from the first of `count` to the last.
pub fn mean_flow(count: u32, seconds: f64) -> Option<f64> {
    (seconds > 0.0).then(|| f64::from(count - 1) / seconds)
}

pub(crate) fn summarise(
    world: &World,
    name: &str,
    model: &str,
    backend: Backend,
    left_inside: Vec<LeftInside>,
) -> Summary {
    let (tallies, clock, venue) =
        (world.resource::<Tallies>(), *world.resource::<Clock>(), &world.resource::<Site>().0);
    let people = world.resource::<Roster>().total();
    let count = |Counted { id, ways: [forward_is, _], counter, .. }: Counted| {
        let (count, ends) = (counter.firsts.len() as u32, [counter.firsts.first(), counter.firsts.last()]);
        let [forward, backward] =
            [true, false].map(|way| counter.passes().filter(|pass| pass.is_forward == way).count() as u32);
        let [first, last] = ends.map(|end| end.map(|(tick, _)| *tick));
        let flow = first.zip(last).and_then(|(first, last)| mean_flow(count, clock.time_of(last - first)));
        let [first, last] = [first, last].map(|tick| tick.map(|tick| clock.time_of(tick)));
        (id.to_owned(), Count { count, first, last, flow, forward, backward, forward_is })
    };
    let sheltered: Vec<f64> = crate::elements::refuge::guests(world).map(|(.., since)| since).collect();
    let counts = |kind| tallies.counted(venue).filter(|each| each.kind == kind).map(count).collect();
    let [rooms, floors] = tallies.clearance.as_ref().map(|clearance| clearance.times(world, venue)).unwrap_or_default();
    Summary {
        name: name.to_owned(),
        people,
        evacuated: tallies.evacuated,
        evacuation_time: (tallies.evacuated == people).then(|| clock.time_of(tallies.last_out)),
        in_refuge: sheltered.len() as u32,
        safe_time: (tallies.evacuated + sheltered.len() as u32 == people)
            .then(|| sheltered.into_iter().fold(clock.time_of(tallies.last_out), f64::max)),
        hand_calculation: HandCalculation::not_applicable("the run is not over"),
        simulated_time: clock.time(),
        person_seconds: clock.time_of(tallies.person_ticks),
        model: model.to_owned(),
        backend: backend.name(),
        seed: world.resource::<Seed>().0,
        collisions: world.resource::<Collisions>().count(),
        exits: counts("exit"),
        doors: counts("door"),
        lines: counts("line"),
        stairs: counts("stair"),
        floors,
        rooms,
        warnings: Vec::new(),
        areas: BTreeMap::new(),
        figures: BTreeMap::new(),
        fire: None,
        removed: world.resource::<Roster>().removed.len() as u32,
        left_inside,
    }
}
