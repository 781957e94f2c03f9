//! A value that differs from person to person.

use std::ops::RangeInclusive;

use crate::random::{Purpose, Random};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Spread {
    Fixed(f64),
    Normal {
        mean: f64,
        deviation: f64,
    },
    Uniform {
        low: f64,
        high: f64,
    },
    /// `offset` is added to each draw.
    LogNormal {
        mu: f64,
        sigma: f64,
        offset: f64,
    },
    /// `offset` is added to each draw here too.
    Exponential {
        mean: f64,
        offset: f64,
    },
    Triangular {
        low: f64,
        mode: f64,
        high: f64,
    },
    /// Values, each with the share of people who have no more. The shares rise from 0 to 1, evenly between two rows.
    Tabulated(&'static [[f64; 2]]),
}

impl Spread {
    fn draw(self, random: &mut Random) -> f64 {
        match self {
            Self::Fixed(value) => value,
            Self::Normal { mean, deviation } => mean + deviation * random.normal(),
            Self::Uniform { low, high } => random.between(low, high),
            Self::LogNormal { mu, sigma, offset } => offset + libm::exp(mu + sigma * random.normal()),
            Self::Exponential { mean, offset } => offset + mean * random.exponential(),
            Self::Triangular { low, mode, high } => triangular([low, mode, high], random.unit()),
            Self::Tabulated(rows) => tabulated(rows, random.unit()),
        }
    }

    pub(crate) fn median(self) -> f64 {
        match self {
            Self::Fixed(middle) | Self::Normal { mean: middle, .. } => middle,
            Self::Uniform { low, high } => low.midpoint(high),
            Self::LogNormal { mu, offset, .. } => offset + libm::exp(mu),
            Self::Exponential { mean, offset } => offset + mean * std::f64::consts::LN_2,
            Self::Triangular { low, mode, high } => triangular([low, mode, high], 0.5),
            Self::Tabulated(rows) => tabulated(rows, 0.5),
        }
    }

    /// The least and the most. `None` if it has tails.
    pub(crate) fn ends(self) -> Option<[f64; 2]> {
        match self {
            Self::Fixed(value) => Some([value; 2]),
            Self::Uniform { low, high } | Self::Triangular { low, high, .. } => Some([low, high]),
            Self::Tabulated(rows) => Some([rows.first()?[0], rows.last()?[0]]),
            Self::Normal { .. } | Self::LogNormal { .. } | Self::Exponential { .. } => None,
        }
    }

    /// Between which all but about three draws in a thousand lie.
    pub(super) fn bulk(self) -> [f64; 2] {
        match self {
            Self::Normal { mean, deviation } => [-3.0, 3.0].map(|z| mean + z * deviation),
            Self::LogNormal { mu, sigma, offset } => [-3.0, 3.0].map(|z| offset + libm::exp(mu + z * sigma)),
            Self::Exponential { mean, offset } => [offset, offset + 5.8 * mean],
            _ => self.ends().unwrap_or_default(),
        }
    }
}

/// The value that this `share` of draws stay below.
fn triangular([low, mode, high]: [f64; 3], share: f64) -> f64 {
    if share * (high - low) < mode - low {
        low + (share * (high - low) * (mode - low)).sqrt()
    } else {
        high - ((1.0 - share) * (high - low) * (high - mode)).sqrt()
    }
}

fn tabulated(rows: &[[f64; 2]], share: f64) -> f64 {
    let above = rows.partition_point(|[_, below]| *below <= share).clamp(1, rows.len() - 1);
    let ([from, before], [to, after]) = (rows[above - 1], rows[above]);
    from + (to - from) * (share - before) / (after - before)
}

/// A number that differs from person to person: a distribution, cut to `low..=high`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Quantity {
    #[doc(hidden)]
    pub spread: Spread,
    /// The least that it can be.
    pub low: f64,
    /// The most that it can be.
    pub high: f64,
    /// Whether the level gives a `min`, and a `max`.
    #[doc(hidden)]
    pub is_limited: [bool; 2],
}

impl Quantity {
    #[doc(hidden)]
    pub const fn fixed(value: f64) -> Self {
        Self::new(Spread::Fixed(value), value, value)
    }

    pub(crate) const fn new(spread: Spread, low: f64, high: f64) -> Self {
        Self { spread, low, high, is_limited: [false; 2] }
    }

    pub(crate) const fn normal(mean: f64, deviation: f64, low: f64, high: f64) -> Self {
        Self::new(Spread::Normal { mean, deviation }, low, high)
    }

    pub(crate) fn median(&self) -> f64 {
        self.spread.median().clamp(self.low, self.high)
    }

    /// From a fixed sample, since a distribution that is cut has no simple mean.
    #[doc(hidden)]
    pub fn mean(&self) -> f64 {
        const DRAWS: u32 = 256;
        let mut random = Random::new(0, Purpose::Journey, 0, 0);
        (0..DRAWS).map(|_| self.draw(&mut random)).sum::<f64>() / f64::from(DRAWS)
    }

    /// Cuts the tails at `usual`, but never nearer the middle than three deviations, nor below a quarter of it.
    /// The level's own `min` and `max` stand.
    pub(crate) fn cut_to(self, usual: RangeInclusive<f64>) -> Self {
        if self.spread.ends().is_some() {
            return self;
        }
        let [low, high] = self.spread.bulk();
        let cuts = [low.min(*usual.start()).max(self.median() / 4.0), high.max(*usual.end())];
        let [low, high] = cuts.map(|cut| cut.clamp(self.low, self.high));
        let [has_min, has_max] = self.is_limited;
        Self { low: if has_min { self.low } else { low }, high: if has_max { self.high } else { high }, ..self }
    }

    /// Draws again when a value falls outside the cut, so that none pile up at its ends.
    #[doc(hidden)]
    pub fn draw(&self, random: &mut Random) -> f64 {
        const TRIES: usize = 200;
        let mut draws = (0..TRIES).map(|_| self.spread.draw(random));
        draws.find(|value| (self.low..=self.high).contains(value)).unwrap_or_else(|| self.median())
    }
}
