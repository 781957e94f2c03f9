//! `[[smoke]]`: air that the level sets, in a shape or spreading from it.

use super::{Builder, Element, ElementKind};
use crate::level::fire::{self, Series};
use crate::level::{LONGEST_TIME, OnFloor, Shape};

crate::fields! {
    /// A `[[smoke]]` table.
    pub struct Smoke {
        /// The floor, the stand or the stair that it is on.
        #[field(otherwise = "the only floor")]
        floor: OnFloor,
        /// It fills this from the floor to the ceiling.
        shape: Shape,
        /// How thick it is. People see 3 m at 1 /m, and 10 m at 0.3 /m.
        #[field(unit = "/m", range = 0.0..=100.0)]
        extinction: Series = 0,
        /// Of the air.
        #[field(unit = "°C", range = -50.0..=1500.0)]
        temperature: Series = 20,
        /// Carbon monoxide.
        #[field(label = "CO", unit = "ppm", range = 0.0..=1e6)]
        co: Series = 0,
        /// Carbon dioxide.
        #[field(label = "CO2", unit = "%", range = 0.0..=30.0, rare)]
        co2: Series = 0,
        /// Oxygen.
        #[field(label = "O2", unit = "%", range = 0.0..=100.0, rare)]
        o2: Series = 20.9,
        /// Hydrogen cyanide.
        #[field(label = "HCN", unit = "ppm", range = 0.0..=1e6, rare)]
        hcn: Series = 0,
        /// The air is clear until then, and the times in the lists above count from then.
        #[field(unit = "s", range = 0.0..=LONGEST_TIME)]
        starts_at: f64 = 0,
        /// It spreads this fast, through open doors and up stairs. That is a scenario that you set, and no prediction.
        #[field(label = "Spreads at", unit = "m/s", range = 0.001..=20.0, otherwise = "it stays")]
        spread: Option<f64>,
    }
}

impl Element for Smoke {
    const KIND: ElementKind = ElementKind::new::<Self>(
        "smoke",
        "Smoke",
        "Smoke, heat and gases that you set. People slow down in it, turn back from it, and take on a dose.",
    )
    .coloured([0x5A, 0x50, 0x4A]);
    type State = ();

    fn add(self, level: &mut Builder) {
        if ["extinction", "temperature", "co", "co2", "o2", "hcn"].into_iter().all(|key| !level.has(key)) {
            level.warn("extinction", "it is left out, so the air stays clear", "give it a value, such as 1");
        }
        // A share where a percentage is meant would leave gases harmless, or no oxygen at all.
        let is_a_share = |series: &Series, usual: f64| series.0.iter().all(|[_, value]| *value > 0.0 && *value < usual);
        for (key, series, usual, unit) in
            [("o2", &self.o2, 0.3, "per cent"), ("co", &self.co, 1.0, "ppm"), ("hcn", &self.hcn, 0.01, "ppm")]
        {
            if is_a_share(series, usual) {
                level.warn(key, "it looks like a share or a percentage of another scale", format!("give it in {unit}"));
            }
        }
        let Self { floor, shape, extinction, temperature, co, co2, o2, hcn, starts_at, spread } = self;
        level.zone(floor, &shape, 1.0);
        let (area, values) = (level.area(floor, shape), [extinction, temperature, co, co2, o2, hcn]);
        level.own.smokes.push(fire::Smoke { area, values, starts_at, spread });
    }
}
