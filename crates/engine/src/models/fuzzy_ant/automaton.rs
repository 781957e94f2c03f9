//! A tick of the automaton: all who have reached their cell choose at once, conflicts are settled, and all glide on.

use bevy::ecs::schedule::ScheduleConfigs;
use bevy::ecs::system::ScheduleSystem;
use bevy::prelude::*;

use super::ant::{Ant, Claim, Shoved};
use super::choice::{AntContext, Bid, Outcome, Turn};
use super::lattice::{Ground, Lattice};
use super::shove::{self, Bystander, Shoving};
use super::{FuzzyAnt, pheromone};
use crate::crowd::progress::HELD_UP;
use crate::crowd::{
    Behaviour, Body, Heading, Intent, Person, Position, Route, Seed, Site, Snapshot, Switches, Velocity, Wayfinder,
};
use crate::level::TOP_SPEED;
use crate::routing::Router;
use crate::tick::{Clock, Threads};
use crate::venue::Gates;

pub(super) fn systems() -> ScheduleConfigs<ScheduleSystem> {
    (lay_pheromone, admit_newcomers, take_turns, keep_files_apart, glide).chain()
}

/// Those who stand look for a cell this often, all in the same tick, in seconds.
const LOOKING_PERIOD: f64 = 0.1;
/// Somebody is on a spot when they are within this many metres of it.
const ARRIVED: f32 = 0.002;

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

type Walking<'a> = (&'a Person, &'a Position, &'a Velocity, &'a Intent, &'a Body, &'a Route, &'a Behaviour);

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
    let wayfinder = Wayfinder { venue: &site.0, gates: &gates, router: &router };
    let mut turns = Vec::new();
    for walker in &people {
        let ant = &mut model.colony[walker.0.id];
        ant.turn = None;
        turns.extend(catch_up(ant, walker, lattice, clock, is_looking));
    }
    let mut insistent: Vec<&Turn> = turns.iter().filter(|turn| turn.is_insistent).collect();
    if !insistent.is_empty() && (switches.avoidance || switches.has_contact()) {
        let order = |turn: &Turn| (model.colony[turn.id].remaining.to_bits(), turn.id);
        insistent.sort_unstable_by_key(|turn| order(turn));
        let shoving =
            Shoving { people: &bystanders(&people), lattice, wayfinder, snapshot: &snapshot, clock, seed: seed.0 };
        insistent.into_iter().for_each(|turn| shoving.shove(&mut model.colony, turn));
        turns.retain(|turn| model.colony[turn.id].shoved.is_none());
    }
    (0..).zip(&turns).for_each(|(index, turn)| model.colony[turn.id].turn = Some(index));
    let context = AntContext {
        model,
        lattice,
        wayfinder,
        snapshot: &snapshot,
        switches: *switches,
        longest_step: TOP_SPEED as f32 * clock.seconds(),
        seed: seed.0,
        tick: clock.tick,
    };
    threads.for_each_in(&mut turns, WEIGHT, |_, turn| turn.outcome = context.choose(turn));

    for turn in &turns {
        if let Some(bid) = turn.outcome.bid.filter(|bid| wins(turn, bid, &turns)) {
            model.colony[turn.id].claim = Some(bid.claim);
        }
    }
}

fn bystanders<'a>(people: &'a Query<Walking>) -> Vec<Option<Bystander<'a>>> {
    let mut by_id = vec![None; people.iter().map(|(person, ..)| person.id as usize + 1).max().unwrap_or(0)];
    for (person, position, _, _, body, _, behaviour) in people {
        by_id[person.id as usize] =
            Some(Bystander { surface: position.surface, body, is_waiting: *behaviour == Behaviour::Wait });
    }
    by_id
}

/// Brings `ant` up to date with where its person really is, and gives them a turn if one is due.
fn catch_up(ant: &mut Ant, walker: Walking, lattice: Lattice, clock: Clock, is_looking: bool) -> Option<Turn> {
    let (person, position, velocity, intent, body, route, behaviour) = walker;
    let stands = *behaviour == Behaviour::Wait || route.direction == Vec2::ZERO;
    (ant.course, ant.remaining) = if stands { (Vec2::ZERO, f32::INFINITY) } else { (route.direction, route.remaining) };
    ant.via = None;
    // In a file every step is checked, so also the last.
    let step = if ant.shoved.is_some() { ARRIVED } else { route.speed * clock.seconds() };
    let goes_on = ant.shoved.map_or(route.speed > 0.0, |shoved| clock.tick < shoved.lapses_at);
    let claim = ant.claim.as_mut()?;
    let (was_moving, spot) = (claim.is_moving(), claim.path.to);
    // A door has taken the move back, or has shut.
    let is_stopped = velocity.0.length_squared() < 0.1 * intent.0.length_squared();
    // A belt or a lift has carried them off.
    let is_carried_off = spot.distance(position.point) > lattice.longest_move() + step;
    if was_moving && !is_stopped && !is_carried_off && goes_on {
        if spot.distance(position.point) > step {
            claim.path.from = position.point;
            return None;
        }
        ant.via = Some(spot);
    }
    let from = ant.via.unwrap_or(position.point);
    *claim = Claim::new(lattice, from, from, body.core());
    ant.shoved = None;
    (route.speed > 0.0 && !stands && (was_moving || is_looking)).then(|| Turn {
        id: person.id,
        surface: position.surface,
        body: *body,
        from,
        course: ant.course,
        is_nearly_there: route.is_near_exit && route.remaining < lattice.cell_size,
        has_overshot: velocity.0.dot(ant.course) < 0.0,
        is_insistent: route.progress < HELD_UP,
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

/// Each in a file waits until there is room for their next step.
fn keep_files_apart(
    people: Query<(&Person, &Position, &Body, &Route)>,
    mut model: ResMut<FuzzyAnt>,
    (site, gates, router, snapshot): (Res<Site>, Res<Gates>, Res<Router>, Res<Snapshot>),
    clock: Res<Clock>,
) {
    let (lattice, colony) = (model.lattice(), &mut model.colony);
    let wayfinder = Wayfinder { venue: &site.0, gates: &gates, router: &router };
    for (&Person { id, .. }, &Position { surface, point: from, .. }, body, route) in &people {
        let Ant { shoved: Some(shoved), claim: Some(claim), via: None, .. } = colony[id] else { continue };
        let next = from.move_towards(claim.path.to, Shoved::speed(route.speed) * clock.seconds());
        let (step, ground) =
            (Claim::new(lattice, from, next, claim.core), Ground { lattice, wayfinder, body, surface, from });
        let is_held = shove::is_held(id, &step, &ground, (colony, &snapshot));
        colony[id].shoved = Some(Shoved { is_held, ..shoved });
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
        let speed =
            ant.shoved.map_or(route.speed, |shoved| if shoved.is_held { 0.0 } else { Shoved::speed(route.speed) });
        let left = (speed * seconds - via.distance(point)).max(0.0);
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
            let (course, outcome) = ((to - from).normalize(), Outcome { bid, rivals });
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
