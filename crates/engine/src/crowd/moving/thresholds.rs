//! Lets people through doors and out of exits, or holds them back where the flow is capped.

use std::sync::{Mutex, PoisonError};

use bevy::prelude::*;

use super::leavers::Leavers;
use crate::crowd::components::{Position, Velocity};
use crate::crowd::{Seed, Site};
use crate::random::{Purpose, Random};
use crate::tick::{Clock, Stage, Tick};
use crate::venue::{Gate, Gates};

pub(crate) fn plugin(app: &mut App) {
    app.init_resource::<Attempts>().init_resource::<Passed>().add_systems(Tick, let_through.in_set(Stage::Leave));
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Threshold {
    Door(u32),
    Line(u32),
    Exit(u32),
    /// Either end of the flight that is this surface. Forwards is on to it.
    Flight(u32),
    /// From a floor into a car.
    Lift,
}

/// Somebody's step across a threshold.
#[derive(Clone, Copy, Debug)]
pub struct Crossing {
    pub id: u32,
    pub threshold: Threshold,
    pub is_forward: bool,
    /// The surface and the point that they stepped from. The GPU does not tell.
    pub from: Option<(u32, Vec2)>,
}

/// A crossing that may yet be taken back.
pub(crate) struct Attempt {
    pub entity: Entity,
    pub progress: f32,
    pub crossing: Crossing,
}

#[derive(Resource, Default)]
pub(crate) struct Attempts(Mutex<Vec<Attempt>>);

impl Attempts {
    pub fn add(&self, attempt: Attempt) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push(attempt);
    }
}

/// Every crossing of this tick.
#[derive(Resource, Default)]
pub(crate) struct Passed(pub Vec<Crossing>);

fn gate(gates: &mut Gates, crossing: Crossing) -> Option<&mut Gate> {
    match crossing.threshold {
        // Anybody may always get off a stair.
        Threshold::Door(door) => gates.doors.get_mut(door as usize).filter(|gate| gate.has_leaf || crossing.is_forward),
        Threshold::Exit(exit) => gates.exits.get_mut(exit as usize),
        Threshold::Line(_) | Threshold::Flight(_) | Threshold::Lift => None,
    }
}

/// Calls `verdict` with each person's attempts, and whether they may make them all.
pub(crate) fn judge(
    attempts: &mut Vec<Attempt>,
    gates: &mut Gates,
    (time, seed): (f64, Seed),
    mut verdict: impl FnMut(&[Attempt], bool),
) {
    let key = |attempt: &Attempt| (attempt.crossing.id, attempt.crossing.threshold);
    // Threads added them in any order. Whoever has stood longest goes first.
    attempts.sort_by(|a, b| a.progress.total_cmp(&b.progress).then(key(a).cmp(&key(b))));
    attempts.dedup_by_key(|attempt| key(attempt));
    for own in attempts.chunk_by(|a, b| a.crossing.id == b.crossing.id) {
        let (id, crossings) = (own[0].crossing.id, own.iter().map(|attempt| attempt.crossing));
        for crossing in crossings.clone() {
            if let Threshold::Door(door) = crossing.threshold {
                gates.doors[door as usize].serve(id, time, || Random::new(seed.0, Purpose::Service, id, door.into()));
            }
        }
        let may_pass = crossings.clone().all(|at| gate(gates, at).is_none_or(|gate| gate.has_turn(id, time)));
        for crossing in crossings.filter(|_| may_pass) {
            gate(gates, crossing).into_iter().for_each(|gate| gate.take_turn(id, time));
        }
        verdict(own, may_pass);
    }
}

pub(crate) fn let_through(
    mut people: Query<(&mut Position, &mut Velocity)>,
    (mut attempts, mut passed, mut gates): (ResMut<Attempts>, ResMut<Passed>, ResMut<Gates>),
    (site, clock, seed, mut leavers): (Res<Site>, Res<Clock>, Res<Seed>, ResMut<Leavers>),
    mut commands: Commands,
) {
    let attempts = attempts.0.get_mut().unwrap_or_else(PoisonError::into_inner);
    let is_exit = |attempt: &Attempt| matches!(attempt.crossing.threshold, Threshold::Exit(_));
    passed.0.clear();
    for attempt in
        attempts.extract_if(.., |attempt| is_exit(attempt) && leavers.has(attempt.crossing.id)).collect::<Vec<_>>()
    {
        leavers.call_away(attempt.crossing.id);
    }
    judge(attempts, &mut gates, (clock.time(), *seed), |own, may_pass| {
        if may_pass {
            let is_doorway = |attempt: &Attempt| matches!(attempt.crossing.threshold, Threshold::Door(door) if site.0.doors[door as usize].way_out.is_some());
            // Nobody leaves twice, even where two exits meet.
            let exit = own.iter().find(|attempt| is_exit(attempt));
            match exit {
                Some(&Attempt { crossing: Crossing { id, threshold: Threshold::Exit(exit), .. }, .. })
                    if own.iter().any(is_doorway) =>
                {
                    leavers.add(id, site.0.exits[exit as usize].surface, *clock);
                }
                Some(exit) => commands.entity(exit.entity).despawn(),
                None => {}
            }
            passed.0.extend(own.iter().filter(|attempt| !is_exit(attempt)).chain(exit).map(|attempt| attempt.crossing));
        } else if let Ok((mut position, mut velocity)) = people.get_mut(own[0].entity) {
            let (position, velocity) = (position.bypass_change_detection(), velocity.bypass_change_detection());
            // Nobody else can have taken the place: everybody keeps to their own share of each gap.
            let surface = own[0].crossing.from.map_or(position.surface, |(surface, _)| surface);
            (position.point, position.surface, velocity.0) = (position.previous, surface, Vec2::ZERO);
        }
    });
    attempts.clear();
}
