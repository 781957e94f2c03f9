//! The keys that doors, exits and stairs share: when they are open, and for whom.

use super::Builder;
use crate::level::content::Control;
use crate::level::{FieldValue, Form, Given, LONGEST_TIME, Several};

/// From when until when, in seconds.
#[derive(Clone)]
pub struct Periods(Vec<[f64; 2]>);

impl FieldValue for Periods {
    const FORM: Form = Form::Periods;
    const EXAMPLE: &'static str = "[[0, 60], [120, 180]]";

    fn read(given: Given) -> Option<Self> {
        given.with(|node| {
            let mut periods = Vec::new();
            for period in node.list(Self::EXAMPLE)? {
                let [from, until] = period.exactly("[[0, 60]], with brackets round each period")?;
                let (from, until) = (from.number(0.0..=LONGEST_TIME)?, until.number(0.0..=f64::INFINITY)?);
                if until <= from {
                    let cause = format!("a period from {from} s until {until} s has no length");
                    return Err(period.place.fault(cause, "write [from, until]"));
                }
                periods.push([from, until]);
            }
            Ok(Self(periods))
        })
    }
}

/// As a table gives them.
pub(super) struct ControlKeys {
    pub opens_at: Option<f64>,
    pub closes_at: Option<f64>,
    pub open: Option<Periods>,
    pub only: Option<Several>,
    pub max_flow: Option<f64>,
}

impl ControlKeys {
    pub fn checked(self, level: &mut Builder) -> Control {
        let Self { opens_at, closes_at, open, only, max_flow } = self;
        if opens_at.is_some() && opens_at == closes_at {
            level.refuse(
                "closes_at",
                "it opens and closes at the same time",
                "change one of the two, or leave one out",
            );
        }
        if open.is_some() && opens_at.or(closes_at).is_some() {
            level.refuse("open", "it also has `opens_at` or `closes_at`", "give all its times in `open`");
        }
        let periods = match (opens_at, closes_at) {
            (None, None) => open.map(|periods| periods.0),
            (Some(opens), Some(closes)) if closes < opens => Some(vec![[0.0, closes], [opens, f64::INFINITY]]),
            (opens, closes) => Some(vec![[opens.unwrap_or(0.0), closes.unwrap_or(f64::INFINITY)]]),
        };
        Control { open: periods.map(Into::into), max_flow, only: only.map(|only| only.0.into()), ..Control::default() }
    }
}
