//! Keeps neighbours on the floor neighbours in memory, as a large crowd mixes and thins.

use bevy::prelude::*;

use super::snapshot::Snapshot;
use crate::crowd::LARGE_CROWD;
use crate::crowd::components::Position;
use crate::crowd::deciding::congestion::Rerouting;
use crate::tick::{Clock, Stage, Tick};

pub(crate) fn plugin(app: &mut App) {
    app.add_systems(Tick, tidy.run_if(is_due).in_set(Stage::Spawn).before(Rerouting));
}

fn is_due(people: Query<&Position>, clock: Res<Clock>) -> bool {
    const SECONDS_BETWEEN_LOOKS: f64 = 10.0;
    clock.tick.is_multiple_of(clock.ticks_in(SECONDS_BETWEEN_LOOKS)) && people.count() >= LARGE_CROWD
}

/// Bevy cannot sort a table. But whoever gets this leaves theirs, the last in it takes their row, and they come back
/// last. So each person stays the entity that they were, with whatever else has been put on it.
#[derive(Component)]
struct Aside;

fn tidy(world: &mut World, people: &mut QueryState<(Entity, &Position)>) {
    let snapshot = world.resource::<Snapshot>();
    let tables = people.query(world).contiguous_iter_inner().expect("no part of a person is stored sparsely");
    let to_swap = |(entities, positions): (&[Entity], &[Position])| {
        let swaps = better_order(positions, snapshot).map(|order| swaps_with_last(&order)).unwrap_or_default();
        swaps.into_iter().map(|row| entities[row as usize]).collect::<Vec<_>>()
    };
    for person in tables.flat_map(to_swap).collect::<Vec<_>>() {
        world.entity_mut(person).insert(Aside).remove::<Aside>();
    }
}

/// The rows in order of place, if that is worth its cost, which is that of about three ticks.
fn better_order(positions: &[Position], snapshot: &Snapshot) -> Option<Vec<u32>> {
    /// It has to save a leap in every this many rows.
    const WORTH_WHILE: usize = 10;
    let (now, least_gain) = (leaps(positions.iter()), positions.len() / WORTH_WHILE);
    if now <= least_gain {
        return None;
    }
    let mut order: Vec<u32> = (0..positions.len() as u32).collect();
    order.sort_by_cached_key(|row| snapshot.rank_of_place(&positions[*row as usize]));
    (leaps(order.iter().map(|row| &positions[*row as usize])) + least_gain < now).then_some(order)
}

/// How often the next person is too far off to share neighbours, walls or routes with the last.
fn leaps<'a>(positions: impl Iterator<Item = &'a Position> + Clone) -> usize {
    /// In metres.
    const FAR: f32 = 8.0;
    let is_leap = |(a, b): &(&Position, &Position)| a.surface != b.surface || a.point.distance(b.point) > FAR;
    positions.clone().zip(positions.skip(1)).filter(is_leap).count()
}

/// Who is to change places with whoever is last then, one after another, so that all come to stand in `order`.
/// Each is known by the row that they have now.
fn swaps_with_last(order: &[u32]) -> Vec<u32> {
    let (mut homes, mut swaps) = (vec![0; order.len()], Vec::new());
    (0..).zip(order).for_each(|(home, person)| homes[*person as usize] = home);
    let (mut rows, last): (Vec<u32>, _) = ((0..order.len() as u32).collect(), order.len().saturating_sub(1));
    for stray in 0..last {
        while rows[stray] != order[stray] {
            let home = homes[rows[last] as usize];
            let row = if home == last { stray } else { home };
            swaps.push(rows[row]);
            rows.swap(row, last);
        }
    }
    swaps
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::{Purpose, Random};
    use crate::{Level, Simulation};

    #[derive(Component)]
    struct Hat;

    #[test]
    fn every_table_comes_into_order_and_each_entity_keeps_its_own() {
        let simulation = Simulation::new(&Level::load("school").unwrap()).unwrap();
        let snapshot = simulation.world().resource::<Snapshot>();
        for seed in 0..20 {
            let (mut world, mut random) = (World::new(), Random::new(seed, Purpose::Placement, 0, 0));
            world.insert_resource(snapshot.clone());
            let mut spawn = |number: u32| {
                let point = Vec2::new(random.between(-40.0, 40.0) as f32, random.between(-4.0, 4.0) as f32);
                let position = Position::at(random.index(2) as u32, point);
                let person =
                    if number.is_multiple_of(3) { world.spawn((position, Hat)) } else { world.spawn(position) };
                (person.id(), position)
            };
            let people: Vec<_> = (0..900).map(&mut spawn).collect();
            world.run_system_cached(tidy).unwrap();

            for (number, (entity, position)) in people.into_iter().enumerate() {
                let person = world.entity(entity);
                assert_eq!((person.get(), person.contains::<Hat>()), (Some(&position), number.is_multiple_of(3)));
            }
            for table in world.query::<&Position>().query(&world).contiguous_iter_inner().unwrap() {
                assert!(table.is_sorted_by_key(|position| snapshot.rank_of_place(position)), "seed {seed}");
                assert_eq!(better_order(table, snapshot), None);
            }
        }
    }
}
