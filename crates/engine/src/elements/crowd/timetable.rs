//! When a crowd comes in: its `start`, `every`, `times`, `rates` and `arrivals`, or the train that it gets off.

use super::Crowd;
use crate::elements::Builder;
use crate::level::transport::Train;
use crate::level::{AT_ONCE, FieldValue, Form, Given, LONGEST_TIME, One, Repeats, Timetable, choices, content};

/// From when, in seconds, and how many a second.
#[derive(Clone)]
pub struct Rates(Vec<[f64; 2]>);

impl FieldValue for Rates {
    const FORM: Form = Form::Rates;
    const EXAMPLE: &'static str = "[[0, 0.5], [60, 2], [180, 0]]";

    fn read(given: Given) -> Option<Self> {
        given.with(|node| {
            let mut rows: Vec<[f64; 2]> = Vec::new();
            for row in node.list(Self::EXAMPLE)? {
                let [from, rate] = row.exactly("[60, 2], for 2 people a second from 60 s on")?;
                let from = from.number(0.0..=LONGEST_TIME)?;
                if rows.last().is_some_and(|[earlier, _]| from <= *earlier) {
                    return Err(row.place.fault("this row begins no later than the one before", "list them by time"));
                }
                rows.push([from, rate.number(0.0..=AT_ONCE)?]);
            }
            if rows.iter().all(|[_, rate]| *rate == 0.0) {
                return Err(node.expected("a rate above 0", Self::EXAMPLE));
            }
            Ok(Self(rows))
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Arrivals {
    Even,
    Random,
}

choices!(Arrivals { "even" => Arrivals::Even, "random" => Arrivals::Random });

/// A crowd that gets off a train has none of these keys.
pub const GIVEN_BY_A_TRAIN: [&str; 14] = [
    "shape",
    "positions",
    "stand",
    "floor",
    "room",
    "every_room",
    "density",
    "use",
    "rate",
    "rates",
    "arrivals",
    "start",
    "every",
    "times",
];

impl Crowd {
    /// With its rate, which is `None` if all are there from the start. `None` if its train is at fault.
    pub(super) fn timetable(&mut self, level: &mut Builder) -> Option<(Option<f64>, Timetable)> {
        if self.alights_from.is_some() {
            return self.by_train(level);
        }
        for (key, needed, example) in [("every", "times", "3"), ("times", "every", "180")] {
            if level.has(key) {
                level.table.require(needed, example);
            }
        }
        let rates = self.rates.take().map(|rates| rates.0).unwrap_or_default();
        self.check_rates(&rates, level);
        let timetable = Timetable {
            start: self.start,
            repeats: self.every.zip(self.times).map(|(every, times)| Repeats { every, times, batch: 0 }),
            rates: rates.into(),
            is_random: self.arrivals == Arrivals::Random,
            ..Timetable::default()
        };
        Some((self.rate.or(timetable.has_times().then_some(AT_ONCE)), timetable))
    }

    fn check_rates(&mut self, rates: &[[f64; 2]], level: &mut Builder) {
        if level.has("rates") && level.has("rate") {
            level.refuse("rates", "the crowd also has `rate`", "give one of the two");
        }
        if self.arrivals == Arrivals::Random && !level.has("rates") && !level.has("rate") {
            level.refuse("arrivals", "the crowd has no `rate` to arrive at", "give it one, or remove `arrivals`");
        }
        if rates.last().is_some_and(|[_, rate]| *rate == 0.0) && self.positions.is_none() {
            let brought: f64 = rates.windows(2).map(|pair| pair[0][1] * (pair[1][0] - pair[0][0])).sum();
            let brought = brought.round().min(content::MOST_PEOPLE as f64) as u32;
            if *self.count.get_or_insert(brought) > brought {
                let cause = format!("its `rates` bring only {brought} people");
                level.refuse("count", cause, "leave `count` out, or end `rates` with one above 0");
            }
        }
    }

    pub(super) fn train<'a>(&self, level: &Builder<'a, '_, '_>) -> Option<&'a Train> {
        let id = &level.names.of("train")[self.alights_from?.0];
        level.earlier.trains.iter().find(|train| train.line.id == *id)
    }

    fn by_train(&self, level: &mut Builder) -> Option<(Option<f64>, Timetable)> {
        if let Some(key) = GIVEN_BY_A_TRAIN.into_iter().find(|key| level.has(key)) {
            level.refuse(key, "the train says where and when they come", format!("remove `{key}` or `alights_from`"));
        }
        level.table.require("count", "100");
        let (Train { calls, doors, door_flow, .. }, One(index)) = (self.train(level)?, self.alights_from?);
        let repeats = Some(Repeats { every: calls.every, times: calls.times, batch: 0 });
        let timetable = Timetable { start: calls.first, repeats, train: Some(index), ..Timetable::default() };
        Some((Some(door_flow * doors.len() as f64), timetable))
    }
}

/// Crowds that get off one train share the flow of its doors, by their head counts.
pub(super) fn share_train_doors(crowds: &mut [content::Crowd]) {
    let aboard: Vec<(usize, u32)> =
        crowds.iter().filter_map(|crowd| Some((crowd.timetable.train?, crowd.count()))).collect();
    for crowd in crowds.iter_mut().filter(|crowd| crowd.count() > 0) {
        let all: f64 =
            aboard.iter().filter(|(train, _)| Some(*train) == crowd.timetable.train).map(|it| f64::from(it.1)).sum();
        if all > 0.0 {
            crowd.rate = crowd.rate.map(|rate| rate * f64::from(crowd.count()) / all);
        }
    }
}
