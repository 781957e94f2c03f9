//! `[[crowd]]`: people, where they start and where they go.

mod doubts;
mod goal;
mod groups;
mod help;
mod population;
mod start;
mod timetable;

use bevy::math::DVec2;
use bevy::prelude::App;

use self::goal::Aim;
use self::help::{HelpOrder, NeedsHelp};
use self::population::Shares;
pub use self::timetable::GIVEN_BY_A_TRAIN;
use self::timetable::{Arrivals, Rates};
use super::{Builder, Element, ElementKind, Parts};
use crate::level::content::{self, Goal, Profile, StairSpeed, Use};
use crate::level::{
    At, Form, Grouping, InOrder, LARGEST_RADIUS, LONGEST_TIME, Leg, MOST_PEOPLE, Names, OnFloor, One, ProblemKind,
    Quantity, SHAPE_EXAMPLE, Several, Shape, TOP_SPEED, TableReader, Urgency,
};

/// At 1, any way at all would seem to take no time.
const STRONGEST_BIAS: f64 = 0.95;

crate::fields! {
    /// A `[[crowd]]` table.
    pub struct Crowd {
        /// Where they start. They are spread at random over its walkable part, at up to 6 people/m².
        #[field(otherwise = "required")]
        shape: Option<Shape>,
        /// How many there are.
        #[field(label = "People", range = 0.0..=MOST_PEOPLE as f64, otherwise = "required")]
        count: Option<u32>,
        /// In place of `count`: so many for each walkable square metre, rounded up.
        #[field(unit = "/m²", range = 0.0..=6.0, otherwise = "by count", rare)]
        density: Option<f64>,
        /// In place of `count`: as many as a building code reckons with for this use.
        #[field(otherwise = "by count", rare)]
        r#use: Option<Use>,
        /// In place of `shape`: the rooms that they fill. A `count` is then for each room.
        #[field(label = "Rooms", of = "room", otherwise = "none")]
        room: Option<Several>,
        /// In place of `shape`: they fill every room of their `floor`, or with none given, of the building.
        #[field(rare)]
        every_room: bool = false,
        /// In place of `shape` and `count`. They are kept, and people who overlap step apart.
        #[field(example = "[[2, 5], [3, 5]]")]
        positions: Option<Vec<At<DVec2>>>,
        /// The floor, the stand or the stair that they start on.
        #[field(otherwise = "the only floor")]
        floor: Option<OnFloor>,
        /// How long each stands before they move, from when they enter.
        #[field(label = "Start after", unit = "s", range = 0.0..=100.0 * LONGEST_TIME)]
        premovement: Quantity = 0,
        /// On the level, with nobody in the way. It overrides `age` and `profile`.
        #[field(unit = "m/s", range = 0.0..=TOP_SPEED, otherwise = "1.34 ± 0.26")]
        speed: Option<Quantity>,
        /// They pick among these by expected time, and never take another.
        #[field(label = "Exits", of = "exit", otherwise = "any")]
        exit: Option<Several>,
        /// The waypoints to visit before they leave, in order.
        #[field(label = "Visit first", form = Form::Sequence, of = "waypoint", otherwise = "nothing",
            example = "[\"desk\", [\"gate-1\", \"gate-2\"]]")]
        via: Vec<Leg>,
        /// In place of `floor`: the stands in whose seats they start.
        #[field(label = "Seated in", of = "stand", otherwise = "no stand")]
        stand: Option<Several>,
        /// Who walks with whom.
        groups: Option<Grouping>,
        /// People a second who enter there. With no room they wait outside, in order.
        #[field(label = "Arrive at", unit = "/s", range = 0.0001..=100_000.0, otherwise = "all at once", rare)]
        rate: Option<f64>,
        /// In place of `rate`: from each time after `start`, so many a second. If it ends with 0, it can give the `count`.
        #[field(label = "Rates over time", otherwise = "none", rare)]
        rates: Option<Rates>,
        /// Whether those who enter at a rate come evenly, or as a Poisson process.
        #[field(rare)]
        arrivals: Arrivals = "even",
        /// When they begin to enter.
        #[field(label = "Enter from", unit = "s", range = 0.0..=LONGEST_TIME, rare)]
        start: f64 = 0,
        /// With `times`: `count` people come again at this interval.
        #[field(label = "Again every", unit = "s", range = 0.1..=LONGEST_TIME, otherwise = "once only", rare)]
        every: Option<f64>,
        /// How often they come in all.
        #[field(range = 1.0..=100_000.0, otherwise = "1", rare)]
        times: Option<u32>,
        /// In place of `shape`: `count` people get off each of these trains.
        #[field(label = "Get off", of = "train", otherwise = "no train")]
        alights_from: Option<One>,
        /// In place of `exit`: they leave by one of these trains.
        #[field(label = "Board", of = "train", otherwise = "no train")]
        boards: Option<Several>,
        /// Whether they can take stairs and escalators. Those who cannot go to a refuge if they have no way out.
        #[field(label = "Can take stairs", otherwise = "unless on wheels", rare)]
        stairs: Option<bool>,
        /// The share who may take a lift. In a `mix` it is about those on foot.
        #[field(label = "Share for lifts", range = 0.0..=1.0, otherwise = "those who take no stairs", rare)]
        lifts: Option<f64>,
        /// How long those who could take the stairs wait for a lift.
        #[field(label = "Wait for a lift", unit = "s", range = 0.0..=LONGEST_TIME, rare)]
        lift_patience: Quantity = 300,
        /// They wait until they are fetched. In a `mix`, only those on wheels do.
        needs_help: Option<NeedsHelp>,
        /// The crowds that they fetch, before they leave themselves.
        #[field(of = "crowd", otherwise = "nobody", rare)]
        assists: Option<InOrder>,
        /// Whom they fetch next: whoever is nearest to walk to, or the next in the order of `assists` and of `positions`.
        #[field(label = "Assist first", rare)]
        help_order: HelpOrder = "nearest",
        /// Those who wander walk to random places, and never leave.
        #[field(rare)]
        goal: Aim = "exit",
        /// How hard they press on.
        #[field(otherwise = "the level's", rare)]
        urgency: Option<Urgency>,
        /// A kind of occupant, with its body, speed and time gap; or that standard's population, with its ages and its
        /// speeds on the level and on stairs.
        #[field(label = "Population", otherwise = "adult")]
        profile: Option<Profile>,
        /// In place of `profile`: several kinds of occupant. Their shares sum to 1.
        mix: Option<Shares>,
        /// Sets the speed by Weidmann's curve, ± 18%.
        #[field(unit = "years", range = 1.0..=110.0, otherwise = "none", rare)]
        age: Option<Quantity>,
        /// Their speeds on stairs.
        stair_speed: Option<StairSpeeds>,
        /// Along the slope of any ramp, up or down, but never above the person's speed on the level.
        #[field(label = "Speed on ramps", unit = "m/s", range = 0.01..=TOP_SPEED, otherwise = "by their grade", rare)]
        ramp_speed: Option<Quantity>,
        /// In place of `speed`: one for each of the `positions`.
        #[field(label = "Speed of each", unit = "m/s", range = 0.0..=TOP_SPEED, otherwise = "as speed",
            example = "[1.25, 0.5]", rare)]
        speeds: Vec<f64>,
        /// The exits that they know well.
        #[field(label = "Familiar exits", of = "exit", otherwise = "none", rare)]
        familiar: Option<Several>,
        /// The way to a familiar exit seems shorter by this share.
        #[field(range = 0.0..=STRONGEST_BIAS, rare)]
        familiarity: f64 = 0.5,
        /// A way seems shorter by this share if all others take it, and in proportion if some do. Others are the
        /// nearest eight who walk in plain sight within 5 m.
        #[field(range = 0.0..=STRONGEST_BIAS, rare)]
        herding: f64 = 0,
        /// Each way seems longer by a share between 0 and this, drawn once for each person and exit. Above 0, somebody
        /// between two equal exits takes either.
        #[field(range = 0.0..=10.0, rare)]
        indecision: f64 = 0,
        /// Multiplies every speed by 1 + stress, up to 4 m/s.
        #[field(range = 0.0..=1.0, rare)]
        stress: Quantity = 0,
        /// Multiplies every speed.
        #[field(range = 0.0..=1.0, rare)]
        mobility: Quantity = 1,
        /// Half the shoulders' width.
        #[field(label = "Body radius", unit = "m", range = 0.1..=LARGEST_RADIUS, otherwise = "the profile's", rare)]
        radius: Option<Quantity>,
    }
}

crate::fields! {
    /// A crowd's `stair_speed`.
    pub struct StairSpeeds {
        /// Along the slope.
        #[field(label = "Speed up stairs", unit = "m/s", range = 0.01..=TOP_SPEED, otherwise = "0.5 of speed", rare)]
        up: Option<Quantity>,
        /// Along the slope.
        #[field(label = "Speed down stairs", unit = "m/s", range = 0.01..=TOP_SPEED, otherwise = "0.63 of speed", rare)]
        down: Option<Quantity>,
    }
}

impl Element for Crowd {
    const KIND: ElementKind = ElementKind::new::<Self>("crowd", "Crowd", "People, and where they start.").runs_on_gpu();
    type State = ();

    fn add(mut self, level: &mut Builder) {
        let goal = self.goal(level);
        let exit_bias = self.exit_bias(&goal, level);
        if !self.via.is_empty() && goal == Goal::Wander {
            level.refuse("via", "a crowd that wanders has no way out to visit them on", "remove `via` or `goal`");
        }
        check_speeds(level);
        self.doubt_traits(level);
        let (profile, filling) = (self.population(level), self.filling(level));
        level.own.with_own_urgency.extend(self.urgency.map(|_| level.id.clone()));
        let (needs_help, duty) = (self.help(profile, level), self.duty(level));
        let Some((rate, timetable)) = self.timetable(level) else { return };
        let Some((surface, start)) = self.start(filling.as_ref(), level) else { return };
        let on_stairs = |speed: Option<Quantity>| speed.map(|speed| speed.cut_to(0.3..=1.2));
        let stair_speed =
            self.stair_speed.map(|both| StairSpeed { up: on_stairs(both.up), down: on_stairs(both.down) });
        let mut crowd = content::Crowd {
            id: level.id.clone(),
            place_in_file: Some(goal::place_in_file(level)),
            surface,
            start,
            filling,
            access: goal::access(level),
            goal,
            exit_bias,
            via: self.via,
            rate,
            timetable,
            stairs: self.stairs,
            lifts: self.lifts,
            has_lifts: !level.earlier.lifts.is_empty(),
            lift_patience: self.lift_patience,
            needs_help,
            duty,
            urgency: self.urgency.unwrap_or_default(),
            profile,
            speed: self.speed.map(|speed| speed.cut_to(0.5..=2.2)),
            speeds: self.speeds.into(),
            age: self.age,
            stair_speed: stair_speed.unwrap_or_default(),
            ramp_speed: self.ramp_speed.map(|speed| speed.cut_to(0.3..=2.2)),
            premovement: self.premovement,
            radius: self.radius.map_or(Quantity::fixed(0.2), |radius| radius.cut_to(0.2..=0.2)),
            has_usual_radius: self.radius.is_none(),
            stress: self.stress,
            mobility: self.mobility,
            groups: self.groups,
            place: level.table.place.clone(),
        };
        if crowd.has_usual_radius {
            crowd.radius = population::usual_radii(&crowd);
        }
        level.own.crowds.push(crowd);
    }

    fn plugin(app: &mut App) {
        super::assistance::plugin(app);
    }

    fn conclude(parts: &mut Parts, names: &mut Names, top: &mut TableReader) {
        let is_list = top.node("crowd").is_none_or(|list| list.list("").is_ok());
        if names.of("crowd").is_empty() && is_list {
            let remedy = format!("add a [[crowd]] with shape = {SHAPE_EXAMPLE} and count = 100");
            top.report.error(top.place.fault("the level has no crowd", remedy).of_kind(ProblemKind::MissingKey));
        }
        timetable::share_train_doors(&mut parts.crowds);
        let people: u64 = parts.crowds.iter().map(|crowd| u64::from(crowd.count())).sum();
        if people > MOST_PEOPLE {
            let (cause, remedy) =
                (format!("there are {people} people in all"), format!("keep to {MOST_PEOPLE} or fewer"));
            let fault = top.place_of("crowd").fault(cause, remedy);
            top.fail("crowd", fault.of_kind(ProblemKind::TooLarge));
            parts.crowds.clear();
        }
    }
}

fn check_speeds(level: &mut Builder) {
    let mut length = |key| level.table.node(key).and_then(|node| node.list("").ok()).map(<[_]>::len);
    match (length("speeds"), length("positions")) {
        (None, _) => {}
        _ if level.has("speed") => level.refuse("speeds", "the crowd also has `speed`", "give one of the two"),
        (_, None) => level.refuse("speeds", "the crowd has no `positions`", "give those, or one `speed` for all"),
        (Some(given), Some(wanted)) if given != wanted => {
            let cause = format!("it lists {given}, and `positions` {wanted}");
            level.refuse("speeds", cause, "give one for each position");
        }
        _ => {}
    }
}
