//! A tick of the automaton: all who have reached their cell choose at once, conflicts are settled, and all glide on.

use bevy::ecs::schedule::ScheduleConfigs;
use bevy::ecs::system::ScheduleSystem;
use bevy::prelude::*;

use super::ant::{Ant, Claim, Colony, Demand};
use super::choice::{AntContext, Bid, Outcome, Turn};
use super::lattice::Lattice;
use super::{FuzzyAnt, pheromone};
use crate::crowd::{
    Body, Heading, Intent, Person, Position, Route, Seed, Site, Snapshot, Switches, Velocity, Wayfinder,
};
use crate::level::TOP_SPEED;
use crate::routing::Router;
use crate::tick::{Clock, Threads};
use crate::venue::Gates;

pub(super) fn systems() -> ScheduleConfigs<ScheduleSystem> {
    (lay_pheromone, admit_newcomers, take_turns, glide).chain()
}

/// Those who stand look for a cell this often, all in the same tick, in seconds.
const LOOKING_PERIOD: f64 = 0.1;
/// Below this progress, somebody demands room of whoever is in the way.
const HELD_UP: f32 = 0.4;
/// A demand that cannot be met lapses after this many seconds.
const DEMAND_LASTS: f64 = 0.6;
/// Room that has been made is left free for this many seconds.
const ROOM_LASTS: f64 = 0.4;

impl FuzzyAnt {
    fn lattice(&self) -> Lattice {
        Lattice { cell_size: self.parameters.cell_size }
    }
}

fn lay_pheromone(people: Query<&Position>, mut model: ResMut<FuzzyAnt>, clock: Res<Clock>) {
    let periods = |tick| (clock.time_of(tick) / pheromone::PERIOD + 1e-6) as u64;
    if periods(clock.tick + 1) > periods(clock.tick) {
        let lattice = model.lattice();
        model.pheromone.update(people.iter().map(|position| (position.surface, lattice.cell(position.point))));
    }
}

/// Newcomers hold the cell that they stand in, even if others do too. Whoever was about to walk into one stops.
fn admit_newcomers(people: Query<(&Person, &Position, &Body)>, mut model: ResMut<FuzzyAnt>, snapshot: Res<Snapshot>) {
    let (lattice, colony) = (model.lattice(), &mut model.colony);
    for (person, position, body) in &people {
        if colony[person.id].claim.is_some() {
            continue;
        }
        let own = Claim::new(lattice, position.point, position.point, body.core());
        colony[person.id].claim = Some(own);
        let reach = lattice.longest_move() + body.radius + snapshot.largest_radius;
        for (slot, _) in snapshot.within(position.surface, position.point, reach) {
            if let Some(claim) = &mut colony[snapshot.id[slot]].claim
                && (claim.enters_cell_of(&own) || claim.brushes(&own))
            {
                *claim = Claim::new(lattice, snapshot.point(slot), snapshot.point(slot), claim.core);
            }
        }
    }
}

type Walking<'a> = (&'a Person, &'a Position, &'a Velocity, &'a Intent, &'a Body, &'a Route);

fn take_turns(
    people: Query<Walking>,
    mut model: ResMut<FuzzyAnt>,
    (site, gates, router, snapshot): (Res<Site>, Res<Gates>, Res<Router>, Res<Snapshot>),
    (clock, threads, switches, seed): (Res<Clock>, Res<Threads>, Res<Switches>, Res<Seed>),
) {
    /// A choice costs about as much as this many people cost the shared stages.
    const WEIGHT: usize = 4;
    let (model, clock) = (&mut *model, *clock);
    let (lattice, is_looking) = (model.lattice(), clock.tick.is_multiple_of(clock.ticks_in(LOOKING_PERIOD)));
    let mut turns = Vec::new();
    for walker in &people {
        let ant = &mut model.colony[walker.0.id];
        let turn = catch_up(ant, walker, lattice, clock, is_looking);
        ant.turn = turn.is_some().then_some(turns.len() as u32);
        turns.extend(turn);
    }
    let context = AntContext {
        model,
        lattice,
        wayfinder: Wayfinder { venue: &site.0, gates: &gates, router: &router },
        snapshot: &snapshot,
        switches: *switches,
        longest_step: TOP_SPEED as f32 * clock.seconds(),
        seed: seed.0,
        tick: clock.tick,
    };
    threads.for_each_in(&mut turns, WEIGHT, |_, turn| turn.outcome = context.choose(turn));

    for turn in &turns {
        if let Some(bid) = turn.outcome.bid.filter(|bid| wins(turn, bid, &turns)) {
            let ant = &mut model.colony[turn.id];
            ant.claim = Some(bid.claim);
            if ant.demand.take().is_some() {
                let walk = f64::from(bid.claim.path.length() / turn.body.free_speed);
                ant.rests_until = clock.tick + clock.ticks_in(walk.min(2.0) + ROOM_LASTS);
            }
        }
    }
    for turn in turns.iter().filter(|turn| turn.is_insistent) {
        demand_room(&mut model.colony, turn, clock);
    }
}

/// Brings `ant` up to date with where its person really is, and gives them a turn if one is due.
fn catch_up(ant: &mut Ant, walker: Walking, lattice: Lattice, clock: Clock, is_looking: bool) -> Option<Turn> {
    let (person, position, velocity, intent, body, route) = walker;
    ant.demand = ant.demand.filter(|demand| clock.tick < demand.lapses_at);
    (ant.course, ant.remaining) = match ant.demand {
        _ if route.speed == 0.0 => (Vec2::ZERO, route.remaining),
        Some(demand) => (demand.away, demand.remaining),
        None => (route.direction, route.remaining),
    };
    ant.via = None;
    let claim = ant.claim.as_mut()?;
    let (was_moving, spot) = (claim.is_moving(), claim.path.to);
    // A door has taken the move back, or has shut.
    let is_stopped = velocity.0.length_squared() < 0.1 * intent.0.length_squared();
    // A belt or a lift has carried them off.
    let is_carried_off = spot.distance(position.point) > lattice.longest_move() + route.speed * clock.seconds();
    if was_moving && !is_stopped && !is_carried_off && route.speed > 0.0 {
        if spot.distance(position.point) > route.speed * clock.seconds() {
            claim.path.from = position.point;
            return None;
        }
        ant.via = Some(spot);
    }
    let from = ant.via.unwrap_or(position.point);
    *claim = Claim::new(lattice, from, from, body.core());
    let is_resting = clock.tick < ant.rests_until && ant.demand.is_none();
    (ant.course != Vec2::ZERO && (was_moving || is_looking) && !is_resting).then(|| Turn {
        id: person.id,
        surface: position.surface,
        body: *body,
        from,
        course: ant.course,
        is_nearly_there: ant.demand.is_none() && route.is_near_exit && route.remaining < lattice.cell_size,
        has_overshot: velocity.0.dot(ant.course) < 0.0,
        is_insistent: ant.demand.is_some() || route.progress < HELD_UP,
        outcome: Outcome::default(),
    })
}

/// In a conflict the higher utility moves: Boulmakoul and Mandar 2011, "Conflicts Mitigation".
fn wins(turn: &Turn, bid: &Bid, turns: &[Turn]) -> bool {
    !turn.outcome.rivals.iter().map(|rival| &turns[*rival as usize]).any(|rival| {
        rival.outcome.bid.is_some_and(|Bid { claim, utility }| {
            (utility, turn.id) > (bid.utility, rival.id)
                && (bid.claim.enters_cell_of(&claim) || bid.claim.brushes(&claim) || claim.brushes(&bid.claim))
        })
    })
}

/// Makes whoever blocks `turn` back away, if they are further from their goal. Without it, two who meet in a
/// doorway would stand there for good.
fn demand_room(colony: &mut Colony, turn: &Turn, clock: Clock) {
    /// Somebody whose course is nearer than this cosine to straight away is only ahead in the queue.
    const LEAVING: f32 = 0.5;
    /// Added as a demand is passed on, so that it never comes back to its source. In metres.
    const HANDICAP: f32 = 0.001;
    let Some(id) = turn.outcome.blocker else { return };
    let remaining = colony[turn.id].remaining;
    let blocker = &mut colony[id];
    let Some(claim) = blocker.claim else { return };
    let away = (claim.path.to - turn.from).normalize_or(turn.course);
    if (remaining, turn.id) < (blocker.remaining, id) && blocker.course.dot(away) < LEAVING {
        let lapses_at = clock.tick + clock.ticks_in(DEMAND_LASTS);
        blocker.demand = Some(Demand { away, remaining: remaining + HANDICAP, lapses_at });
    }
}

/// What is left of a step on reaching one cell is spent on the way to the next, so that every speed holds.
fn glide(
    people: Query<(&Person, &Position, &Route, &mut Heading, &mut Intent)>,
    (model, clock, threads): (Res<FuzzyAnt>, Res<Clock>, Res<Threads>),
) {
    let (colony, seconds) = (&model.colony, clock.seconds());
    threads.for_each_person(people, |(person, position, route, heading, intent)| {
        let (ant, point) = (&colony[person.id], position.point);
        let (via, end) = (ant.via.unwrap_or(point), ant.claim.map_or(point, |claim| claim.path.to));
        let left = (route.speed * seconds - via.distance(point)).max(0.0);
        intent.0 = (via - point + (end - via).clamp_length_max(left)) / seconds;
        // On a lattice people turn exactly about, which has no halfway: turn by way of one side.
        if heading.0.dot(intent.0) < -0.9 * intent.0.length() {
            heading.0 = heading.0.perp();
        }
        heading.follow(intent.0, seconds);
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Who moves, of people who each bid to go from one cell to another with some utility.
    fn winners<const N: usize>(bids: [([i32; 2], [i32; 2], f64); N]) -> [bool; N] {
        let lattice = Lattice { cell_size: 0.4 };
        let body = Body {
            radius: 0.2,
            free_speed: 1.3,
            speed_up: 0.6,
            speed_down: 0.7,
            follows_pitch: [false; 2],
            urgency: Default::default(),
            occupant: Default::default(),
            means: crate::level::Means { stairs: true, lifts: false },
            stair_dread: 1,
            access: 0,
            speed_on_ramp: 0.0,
            is_warned: false,
            starts_at: 0,
        };
        let turn = |(id, (from, to, utility)): (u32, ([i32; 2], [i32; 2], f64))| {
            let [from, to] = [from, to].map(|cell| lattice.centre(cell.into()));
            let bid = Some(Bid { claim: Claim::new(lattice, from, to, body.core()), utility });
            let rivals = (0..N as u32).filter(|rival| *rival != id).collect();
            let (course, outcome) = ((to - from).normalize(), Outcome { bid, blocker: None, rivals });
            let (is_nearly_there, has_overshot, is_insistent) = (false, false, false);
            Turn { id, surface: 0, body, from, course, is_nearly_there, has_overshot, is_insistent, outcome }
        };
        let turns: Vec<Turn> = (0..).zip(bids).map(turn).collect();
        std::array::from_fn(|index| wins(&turns[index], &turns[index].outcome.bid.unwrap(), &turns))
    }

    #[test]
    fn the_higher_utility_wins_a_cell_or_a_crossing() {
        let cell = [1, 1];
        assert_eq!(winners([([0, 1], cell, 0.5), ([2, 1], cell, 0.7), ([1, 0], cell, 0.6)]), [false, true, false]);
        assert_eq!(winners([([0, 1], cell, 0.5), ([2, 1], cell, 0.5)]), [true, false]);
        assert_eq!(winners([([0, 0], cell, 0.5), ([0, 1], [1, 0], 0.6)]), [false, true]);
        assert_eq!(winners([([0, 0], cell, 0.5), ([1, 0], [2, 1], 0.6)]), [true, true]);
    }
}
