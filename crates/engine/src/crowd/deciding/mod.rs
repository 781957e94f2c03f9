//! What each person does next, and which way and how fast they mean to go.

pub(crate) mod behaviour;
pub(crate) mod congestion;
mod demand;
mod exit_choice;
pub(crate) mod goals;
pub(crate) mod groups;
pub(crate) mod route;
mod rows;
mod waiting;
pub(crate) mod wander;
mod weaving;

use bevy::prelude::*;

use crate::tick::{Stage, Tick};

/// The parts of [`Stage::Route`], in order. Each may overrule what those before it wrote in a person's route.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum RouteStep {
    /// What a user's systems have written takes effect.
    Writes,
    Help,
    PlanPaths,
    FollowRoutes,
    Journeys,
    Members,
    /// Before any choice of exit, so that the first is made with the sight that the smoke leaves.
    Breathing,
    ChooseExits,
    Groups,
    Rows,
    Queues,
    Lobbies,
    Refuges,
    Smoke,
}

pub(super) fn plugin(app: &mut App) {
    use RouteStep::{
        Breathing, ChooseExits, FollowRoutes, Groups, Help, Journeys, Lobbies, Members, PlanPaths, Queues, Refuges,
        Rows, Smoke, Writes,
    };
    app.configure_sets(
        Tick,
        (
            Writes,
            Help,
            PlanPaths,
            FollowRoutes,
            Journeys,
            Members,
            Breathing,
            ChooseExits,
            Groups,
            Rows,
            Queues,
            Lobbies,
            Refuges,
            Smoke,
        )
            .chain()
            .in_set(Stage::Route),
    );
    app.add_plugins((
        congestion::plugin,
        behaviour::plugin,
        wander::plugin,
        route::plugin,
        goals::plugin,
        exit_choice::plugin,
        groups::plugin,
        rows::plugin,
    ));
}
