//! What each block of rules is asked about one person, so that the window can show which rules fire.

use bevy::prelude::*;
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

use super::Fuzzy;
use super::book::{Chapter, Inputs, RuleBook};
use super::feel::Feel;
use crate::crowd::{Behaviour, Body, Perception, Route, Switches};
use crate::level::Parameters;
use crate::simd::{Floats, LANES};

/// A model that runs on fuzzy rules.
pub trait Rules {
    fn book(&self) -> Result<RuleBook, String>;

    /// In the order of the blocks. Empty for somebody whom the rules do not steer now.
    fn questions(&self, person: EntityRef, world: &World) -> Vec<Question>;
}

/// One thing that a person sees, put to a block.
#[derive(Clone, Debug)]
pub struct Question {
    pub block: &'static str,
    pub subject: &'static str,
    pub inputs: Vec<(&'static str, f32)>,
}

impl Question {
    /// In the order in which `chapter` lists its inputs.
    pub fn inputs_for(&self, chapter: &Chapter) -> Inputs {
        let value = |name: &str| self.inputs.iter().find(|(known, _)| *known == name).map(|(_, value)| *value);
        std::array::from_fn(|input| chapter.inputs.get(input).and_then(|term| value(&term.name)).unwrap_or(0.0))
    }
}

impl Rules for Fuzzy {
    fn book(&self) -> Result<RuleBook, String> {
        RuleBook::read(&self.rule_text, self.parameters.values().into())
    }

    fn questions(&self, person: EntityRef, world: &World) -> Vec<Question> {
        let Ok((seen, route, body, behaviour)) = person.get_components::<(&Perception, &Route, &Body, &Behaviour)>()
        else {
            return Vec::new();
        };
        let mut all = Vec::new();
        if route.speed == 0.0 || !world.resource::<Switches>().avoidance {
            return all;
        }
        let mut ask = |block, subject, inputs: &[_]| all.push(Question { block, subject, inputs: inputs.to_vec() });
        let (seen_by_all, manners) = ([*seen; LANES], [self.manners.of(body, route); LANES]);
        let (distance, density) = dispatch!(Level::new(), simd => {
            let feel = Feel::new(simd, &self.parameters, &seen_by_all, &manners);
            (feel.distance(Floats::splat(simd, seen.distance_ahead().unwrap_or(0.0)))[0], feel.density[0])
        });
        if let Some(leader) = seen.leader {
            let pace = leader.speed / super::steer::pace(body, route);
            ask("following", "The person ahead", &[("distance", distance), ("pace", pace)]);
        }
        if let Some(threat) = Some(seen.threat).filter(|threat| threat.is_real() && *behaviour == Behaviour::Avoid) {
            let bearing = threat.bearing_sine.clamp(-1.0, 1.0).asin().to_degrees();
            ask(
                "avoiding",
                "A collision course",
                &[("time", threat.time), ("miss", threat.miss), ("bearing", bearing)],
            );
        }
        for offset in seen.neighbours.chunks(2).map(Vec2::from_slice).filter(|offset| *offset != Vec2::ZERO) {
            let subject = if offset.y > 0.0 { "The nearest on the left" } else { "The nearest on the right" };
            ask("spacing", subject, &[("distance", offset.length()), ("bearing", offset.to_angle().to_degrees())]);
        }
        let [left, right] = seen.oncoming;
        let crowd = [("density", density), ("gain", seen.gain), ("oncoming", left.midpoint(right))];
        ask("crowding", "The crowd in the cone", &crowd);
        if seen.oncoming != [0.0; 2] {
            ask("counterflow", "Oncoming people", &[("left", left), ("right", right)]);
        }
        all
    }
}
