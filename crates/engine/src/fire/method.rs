//! The laws, the limits and the sources of a scenario in words, since no margin can be judged without them.

use super::air::{Hazard, SIGN_CONSTANT};
use super::scenario::Scenario;
use crate::level::fire::{Hazards, HeatLaw, SpeedLaw, ToxicLaw};
use crate::venue::Venue;

impl Scenario {
    /// Sentences: one for each source, and then the laws and the limits.
    pub fn method(&self, venue: &Venue) -> Vec<String> {
        self.provenance(venue).into_iter().chain(self.hazards.in_words(self.grid.side)).collect()
    }

    /// A sentence for each source.
    pub fn provenance(&self, venue: &Venue) -> Vec<String> {
        let fires = self.sources.iter().map(|source| {
            let (fire, missing) = (&source.given, source.missing());
            let lack = if missing.is_empty() { String::new() } else { format!(" It has no {}.", missing.join(", ")) };
            let outside = if fire.is_clear_outside { " The air outside it is taken to stay clear." } else { "" };
            let (contents, end) = (source.contents(venue), source.ends_at());
            format!("Fire `{}` is {}: {contents}, until {end:.0} s of the run.{lack}{outside}", fire.id, fire.file)
        });
        let zones = self.zones.iter().map(|zone| {
            let (id, from) = (&zone.given.area.id, zone.given.starts_at);
            let spread = zone.given.spread.map(|speed| format!(", and spreads at {speed} m/s")).unwrap_or_default();
            format!("Smoke `{id}` starts at {from} s{spread}. It is a scenario that the level sets, and no prediction.")
        });
        fires.chain(zones).collect()
    }

    /// The files that its fires read.
    pub fn files(&self) -> impl Iterator<Item = &std::path::Path> {
        self.sources.iter().flat_map(|source| source.files())
    }

    /// Whether anything says what gases there are. Smoke that the level sets has none but those that it gives.
    pub fn has_gases(&self) -> bool {
        let has_any = |source: &super::source::Source| Hazard::ALL.into_iter().any(|it| it.is_gas() && source.has(it));
        !self.zones.is_empty() || self.sources.is_empty() || self.sources.iter().any(has_any)
    }
}

impl Hazards {
    fn in_words(&self, side: f64) -> [String; 3] {
        let Self { temperature_limit, dose_limit, head_height, map_height, aversion, .. } = self;
        let speed = match self.speed_law {
            SpeedLaw::FrantzichNilsson => "Frantzich and Nilsson's law",
            SpeedLaw::Fridolf => "Fridolf's law",
            SpeedLaw::Jin => "Jin's law for mild smoke",
            SpeedLaw::JinIrritant => "Jin's law for irritant smoke",
        };
        let toxic = if self.toxic_law == ToxicLaw::Fds { "Purser's law as FDS has it" } else { "ISO 13571" };
        let heat = match self.heat_law {
            HeatLaw::LightClothes => "ISO 13571 for light clothes",
            HeatLaw::Clothed => "ISO 13571 for clothed people",
            HeatLaw::Purser => "Purser's law of tolerance",
        };
        let knowledge =
            if self.known_to_all { "know of all smoke at once" } else { "learn of smoke by meeting it or being told" };
        let extinction = self.most_extinction();
        let visibility = f64::from(SIGN_CONSTANT) / extinction;
        [
            format!(
                "People breathe at {head_height} m. Smoke slows them by {speed}. The toxic dose follows {toxic}, and the \
                 heat dose {heat}. At a dose of 1 they fall."
            ),
            format!("They {knowledge}, and would walk {aversion} m more to keep out of one metre of smoke of 1 /m."),
            format!(
                "A square of {side:.1} m is untenable once, {map_height} m above its floor, visibility is down to \
                 {visibility:.1} m (extinction {extinction:.2} /m), the air has {temperature_limit} °C, or somebody who \
                 stayed there would have a dose of {dose_limit}."
            ),
        ]
    }
}
