//! The `fuzzy` model, after Chennoufi, Bendella and Bouzid 2018: fuzzy rules set speed and deviation.

pub mod book;
mod controller;
pub(super) mod explain;
mod feel;
mod inference;
mod manner;
mod rule_base;
mod steer;
mod table;

use std::sync::Arc;

use bevy::ecs::schedule::ScheduleConfigs;
use bevy::ecs::system::ScheduleSystem;
use bevy::prelude::*;

use self::controller::Controller;
use self::manner::Manners;
use self::rule_base::RuleBase;
use super::ModelPlugin;
use crate::crowd::Locomotion;
use crate::crowd::Senses;
use crate::level::{Node, Parameters, TableReader, parameters};
use crate::routing::RoutingParameters;

const RULES: &str = include_str!("rules/default.toml");

const PAPER_RULES: &str = include_str!("rules/paper.toml");

/// Holds the text of a rule base that takes the place of the preset's.
const RULES_KEY: &str = "rule_base";

parameters! {
    /// The `[models.fuzzy]` table of a level.
    FuzzyParameters {
        /// How far people look, in metres.
        view_distance = 2.0 in 1.5..=5.0,
        /// The cone's full angle α, in degrees.
        view_angle = 220.0 in 30.0..=350.0,
        /// RID: one stops this far behind somebody who stands, in metres between centres.
        risk_distance = 0.275 in 0.2..=2.0,
        /// COD: from this far behind somebody one walks freely, in metres between centres.
        comfort_distance = 1.29 in 0.4..=5.0,
        /// The share of free speed that one adds behind somebody who is walking on.
        trust = 0.245 in 0.0..=0.33,
        /// One walks behind whoever is less than this far to the side, in metres.
        lane_width = 0.51 in 0.1..=0.8,
        /// How much closer one follows at the edge of that lane than in its middle, in lane widths.
        stagger = 4.3 in 0.0..=10.0,
        /// The bearing at which a neighbour is stepped away from most, in degrees.
        sidestep_bearing = 11.0 in 5.0..=100.0,
        /// Up to this many people a square metre, the crowd slows nobody.
        sparse_density = 1.05 in 0.0..=6.0,
        /// At this density people walk at two thirds of their free speed.
        busy_density = 1.5 in 0.1..=6.5,
        /// At this density people walk at a third of their free speed.
        dense_density = 2.25 in 0.2..=6.9,
        /// At this density people shuffle, at a sixth of their free speed.
        packed_density = 2.7 in 0.25..=11.9,
        /// At this density people stand. The default is Weidmann's.
        jam_density = 5.4 in 0.3..=12.0,
        /// A crowd that draws away this much faster than oneself hardly slows one, in m/s.
        opening_speed = 0.16 in 0.05..=5.0,
        /// The share of free speed that a dense crowd allows when it is two streams in lanes.
        lane_speed = 0.48 in 0.0..=1.0,
        /// Neighbours nearer than this are stepped away from, in metres between centres.
        personal_distance = 0.62 in 0.3..=1.5,
        /// The largest deviation from a neighbour, in degrees.
        sidestep = 58.0 in 0.0..=80.0,
        /// The room between shoulder and wall when walking freely, in metres. Slow walkers want less.
        wall_margin = 0.17 in 0.0..=0.25,
        /// How far ahead collisions are foreseen, in seconds.
        foresight = 2.5 in 0.2..=10.0,
        /// The room one wants between shoulders when passing, in metres.
        passing_margin = 0.3 in 0.0..=1.0,
        /// β: the largest deviation from somebody on a collision course, in degrees.
        swerve = 80.0 in 0.0..=80.0,
        /// The largest deviation to the right of an oncoming stream, in degrees.
        keep_right = 25.0 in 0.0..=80.0,
        /// How keenly people look for a way past those who hold them up, from 0 to 1.
        eagerness = 0.6 in 0.0..=1.0,
        /// One edges up to somebody who is in the way, but not ahead in the queue, this fast, in m/s.
        creep_speed = 0.6 in 0.02..=1.0,
        /// How much further off others feel where routes converge on an opening, as a share. Calm people do not compete.
        rivalry = 0.5 in 0.0..=5.0,
        /// How much nearer and denser others feel right against a wall, as a share.
        wall_crowding = 1.08 in 0.0..=3.0,
        /// The share of a swerve that one makes in a crowd, round somebody who goes the same way.
        queue_jumping = 0.0 in 0.0..=1.0,
        /// The same for eager people.
        eager_jumping = 0.42 in 0.0..=1.0,
        /// What calm people add to the time gap behind the person ahead, as a share of that of brisk adults.
        calm_gap = 0.85 in 0.0..=3.0,
        /// The share of a crowd's density that they feel. Their time gap slows them before it does.
        calm_density = 0.92 in 0.1..=2.0,
        /// In place of `wall_crowding` for them.
        calm_wall_crowding = 0.55 in 0.0..=3.0,
        /// The share of the routes' `crowded_wall_cost` that they reckon with. They hardly slip past each other.
        calm_wall_cost = 0.5 in 0.0..=1.0,
        /// In a queue, they stop this far from anybody in front whose turn comes first, in metres between centres.
        calm_distance = 0.61 in 0.0..=1.0,
        /// How much nearer to others eager people stop, in metres.
        eager_press = 0.05 in 0.0..=0.1,
        /// What children add to the time gap, as a share of that of brisk adults.
        child_gap = 0.45 in -0.5..=3.0,
        /// The same for elderly people.
        elderly_gap = 0.9 in 0.0..=3.0,
        /// In place of `calm_distance`, for all but eager people while they wait for a door or an exit to open.
        waiting_distance = 0.85 in 0.0..=1.0,
        /// How long it takes to reach a higher speed, in seconds. Slowing takes half as long.
        relaxation_time = 0.45 in 0.01..=5.0,
        /// How long it takes to come round to a new direction, in seconds: the paper's β/4 a step.
        turning_time = 0.4 in 0.01..=2.0,
    }
}

impl FuzzyParameters {
    /// The paper's own values, none of our additions, and no part of the calibration.
    fn of_paper() -> Self {
        Self {
            view_angle: 120.0,
            comfort_distance: 1.0,
            swerve: 80.0,
            risk_distance: 0.31,
            lane_width: 0.46,
            stagger: 5.3,
            personal_distance: 0.95,
            wall_margin: 0.14,
            passing_margin: 0.28,
            eagerness: 0.25,
            creep_speed: 0.45,
            turning_time: 0.35,
            rivalry: 0.0,
            wall_crowding: 0.0,
            queue_jumping: 1.0,
            ..Self::default()
        }
        .all_alike()
    }

    /// Moves the densities that a level leaves `unset` out of the way of those that it gives, so that they still rise.
    fn with_rising_densities(mut self, unset: &Self) -> Self {
        /// In people a square metre.
        const LEAST_STEP: f32 = 0.001;
        let [defaults, given] = [unset, &self].map(|each| {
            [each.sparse_density, each.busy_density, each.dense_density, each.packed_density, each.jam_density]
        });
        let is_given = |index: &usize| given[*index] != defaults[*index];
        [self.sparse_density, self.busy_density, self.dense_density, self.packed_density, self.jam_density] =
            std::array::from_fn(|own| {
                let others = (0..given.len()).filter(|other| !is_given(&own) && is_given(other));
                others.fold(given[own], |density, other| {
                    let limit = given[other] + (own as f32 - other as f32) * LEAST_STEP;
                    if other < own { density.max(limit) } else { density.min(limit) }
                })
            });
        self
    }
}

#[derive(Resource, Clone)]
pub(super) struct Fuzzy {
    parameters: FuzzyParameters,
    manners: Manners,
    controller: Arc<Controller>,
    rule_text: Arc<str>,
}

impl ModelPlugin for Fuzzy {
    const NAME: &'static str = "fuzzy";
    /// People react no faster than this, and the parameters are fitted at it.
    const TIME_STEP: f64 = 0.1;

    fn routing() -> RoutingParameters {
        RoutingParameters::default()
    }

    fn locomotion(&self) -> Locomotion {
        Locomotion { calm_wall_cost: self.parameters.calm_wall_cost, ..default() }
    }

    fn read(fields: &mut TableReader, _: &[&str]) -> Option<Self> {
        let presets =
            [("default", (RULES, FuzzyParameters::default())), ("paper", (PAPER_RULES, FuzzyParameters::of_paper()))];
        let (rules, parameters) =
            fields.pick("preset", "The rule base, and the values that the parameters start from.", &presets);
        let own_rules = fields.optional(RULES_KEY, Node::text);
        let rule_text = own_rules.unwrap_or(rules);
        let parameters = parameters.read(fields).with_rising_densities(&parameters);
        let rules = RuleBase::read(rule_text, &parameters.values()).map_err(|cause| {
            if own_rules.is_some() {
                let remedy = "write each set as NAME = PEAK with the peaks rising, and each rule as \"if INPUT is SET then OUTPUT is SET\"";
                return fields.place_of(RULES_KEY).fault(format!("in the rule base, {cause}"), remedy);
            }
            let remedy =
                "keep risk_distance below comfort_distance, and the sparse, busy, dense, packed and jam densities rising";
            fields.place.fault(format!("with these parameters, {cause}"), remedy)
        });
        let rules = fields.report.keep(rules)?;
        Some(Self {
            parameters,
            manners: Manners::new(&parameters),
            controller: Controller::shared(&rules),
            rule_text: rule_text.into(),
        })
    }

    fn systems() -> ScheduleConfigs<ScheduleSystem> {
        steer::steer.into_configs()
    }

    fn rules(&self) -> Option<&dyn explain::Rules> {
        Some(self)
    }

    fn senses(&self) -> Senses {
        let given = &self.parameters;
        let mut senses = Senses::new(given.view_distance, given.view_angle).with_lane(given.lane_width, given.stagger);
        senses.breadth_in_a_crowd = given.personal_distance;
        senses.with_foresight(given.foresight, given.passing_margin, given.eagerness)
    }
}
