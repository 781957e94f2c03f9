//! The ways in which a level may write a [`Quantity`].

use std::ops::RangeInclusive;
use std::sync::{Mutex, PoisonError};

use super::document::{Node, Value};
use super::problem::{Fault, ProblemKind, suggest};
use super::quantity::{Quantity, Spread};

const FORMS: [&str; 7] = ["normal", "uniform", "lognormal", "lognormal_mean", "exponential", "triangular", "tabulated"];
const ADJUSTMENTS: [&str; 3] = ["offset", "min", "max"];
const EXAMPLE: &str = "1.2 or { normal = [1.34, 0.26] }";

impl Quantity {
    pub(crate) fn read(node: &Node, allowed: RangeInclusive<f64>) -> Result<Self, Fault> {
        let entries = match &node.value {
            Value::Whole(_) | Value::Decimal(_) => return node.number(allowed).map(Self::fixed),
            Value::Table(entries) => entries,
            _ => return Err(node.expected("a number or a distribution", EXAMPLE)),
        };
        let keys = || FORMS.into_iter().chain(ADJUSTMENTS);
        if let Some(key) = entries.iter().map(|entry| &entry.key).find(|key| keys().all(|known| known != *key)) {
            let fault = node.place.fault(format!("unknown key `{key}`"), suggest(key, keys()));
            return Err(fault.of_kind(ProblemKind::UnknownKey));
        }
        let bare = ADJUSTMENTS.into_iter().fold(node.clone(), |table, key| table.without(key));
        let (form, numbers) = bare.form(&FORMS, EXAMPLE)?;
        let given = |key, allowed| node.get(key).map(|value| value.number(allowed)).transpose();
        let offset = given("offset", -*allowed.end()..=*allowed.end())?.unwrap_or_default();
        let [min, max] = [given("min", allowed.clone())?, given("max", allowed.clone())?];
        let spread = Form { node, numbers, allowed: allowed.clone(), offset }.read(form)?;

        let [least, most] = spread.ends().unwrap_or([*allowed.start(), *allowed.end()]);
        let [low, high] = [min.map_or(least, |min| min.max(least)), max.map_or(most, |max| max.min(most))];
        let [from, to] = spread.bulk();
        if low > high || low > to || high < from {
            let cause = format!("`min` and `max` leave hardly anything of values that run from {from:.2} to {to:.2}");
            return Err(node.place.fault(cause, "keep `min` below `max`; both apply after `offset` is added"));
        }
        Ok(Self { spread, low, high, is_limited: [min.is_some(), max.is_some()] })
    }
}

struct Form<'a> {
    node: &'a Node,
    numbers: &'a Node,
    allowed: RangeInclusive<f64>,
    offset: f64,
}

impl Form<'_> {
    fn read(&self, form: &str) -> Result<Spread, Fault> {
        let deviations = 0.0..=self.allowed.end() - self.allowed.start();
        let pair = || self.numbers.exactly::<2>("[1.34, 0.26]");
        match form {
            "normal" => {
                let [mean, deviation] = pair()?;
                Ok(Spread::Normal { mean: self.value(mean)?, deviation: deviation.number(deviations)? })
            }
            "uniform" => self.rising(pair()?, "[low, high]").map(|[low, high]| Spread::Uniform { low, high }),
            "triangular" => (self.rising(self.numbers.exactly("[10, 30, 120]")?, "[low, most likely, high]"))
                .map(|[low, mode, high]| Spread::Triangular { low, mode, high }),
            "exponential" => {
                let mean = if let [only] = self.numbers.items() { only } else { self.numbers };
                Ok(Spread::Exponential { mean: mean.number(1e-6..=*self.allowed.end())?, offset: self.offset })
            }
            "lognormal" => {
                let [mu, sigma] = pair()?;
                let (mu, sigma) = (mu.number(-50.0..=50.0)?, sigma.number(0.0..=5.0)?);
                self.log_normal(mu, sigma, "mu and sigma describe the logarithm of the value")
            }
            "lognormal_mean" => {
                let [mean, deviation] = pair()?;
                let mean = mean.number(1e-6..=*self.allowed.end())?;
                let variance = libm::log1p((deviation.number(deviations)? / mean).powi(2));
                self.log_normal(libm::log(mean) - variance / 2.0, variance.sqrt(), "write [mean, deviation]")
            }
            _ => self.table().map(Spread::Tabulated),
        }
    }

    fn value(&self, node: &Node) -> Result<f64, Fault> {
        Ok(self.offset + node.number(self.allowed.start() - self.offset..=self.allowed.end() - self.offset)?)
    }

    fn rising<const N: usize>(&self, nodes: &[Node; N], order: &str) -> Result<[f64; N], Fault> {
        let mut values = [0.0; N];
        for (value, node) in values.iter_mut().zip(nodes) {
            *value = self.value(node)?;
        }
        let Some(pair) = values.windows(2).find(|pair| pair[0] > pair[1]) else { return Ok(values) };
        let cause = format!("{} is above {}", pair[0] - self.offset, pair[1] - self.offset);
        Err(self.node.place.fault(cause, format!("write {order}")))
    }

    fn log_normal(&self, mu: f64, sigma: f64, remedy: &str) -> Result<Spread, Fault> {
        let spread = Spread::LogNormal { mu, sigma, offset: self.offset };
        if self.allowed.contains(&spread.median()) {
            return Ok(spread);
        }
        let (median, low, high) = (spread.median(), self.allowed.start(), self.allowed.end());
        Err(self.node.place.fault(format!("the median, e^mu = {median:.3}, is not within {low} to {high}"), remedy))
    }

    fn table(&self) -> Result<&'static [[f64; 2]], Fault> {
        const TABLE: &str = "[[10, 0], [30, 0.5], [120, 1]]";
        let remedy = format!("give each value with the share of people who have no more, such as {TABLE}");
        let mut rows: Vec<[f64; 2]> = Vec::new();
        for row in self.numbers.list(TABLE)? {
            let [value, share] = row.exactly("[30, 0.5]")?;
            let [value, share] = [self.value(value)?, share.number(0.0..=1.0)?];
            match rows.last() {
                Some([earlier, its_share]) if value < *earlier || share < *its_share => {
                    return Err(row.place.fault("this row falls below the one before it", remedy));
                }
                Some(_) => {}
                // That share of people have just the first value.
                None => rows.push([value, 0.0]),
            }
            rows.push([value, share]);
        }
        if rows.last().is_none_or(|[_, share]| *share < 1.0) {
            return Err(self.node.place.fault("the shares do not reach 1", remedy));
        }
        Ok(kept(rows))
    }
}

/// Each different table is kept for good, so that a quantity can be copied like a number.
fn kept(rows: Vec<[f64; 2]>) -> &'static [[f64; 2]] {
    static TABLES: Mutex<Vec<&'static [[f64; 2]]>> = Mutex::new(Vec::new());
    let mut tables = TABLES.lock().unwrap_or_else(PoisonError::into_inner);
    tables.iter().copied().find(|table| **table == rows).unwrap_or_else(|| {
        let table = &*rows.leak();
        tables.push(table);
        table
    })
}
