//! Everybody's position, by id. A loop reads them after every step, so they are put in order without a sort.

use bevy::ecs::query::Allow;
use bevy::ecs::world::World;
use throng_engine::crowd::{Leavers, Roster};
use throng_engine::{Carried, Person, Position, Site};

/// The ids and the positions of `Simulation::people`.
pub fn by_id(world: &World) -> (Vec<i64>, Vec<[f64; 3]>) {
    let query = world.try_query_filtered::<(&Person, &Position, Option<&Carried>), Allow<Carried>>();
    let Some(mut query) = query else { return Default::default() };
    let (site, leavers) = (world.resource::<Site>(), world.resource::<Leavers>());
    let word_and_bit = |person: &Person| (person.id as usize / 64, 1_u64 << (person.id % 64));

    let mut inside = vec![0_u64; world.resource::<Roster>().first_free_id() as usize / 64 + 1];
    query.iter(world).filter(|(person, ..)| !leavers.has(person.id)).for_each(|(person, ..)| {
        let (word, bit) = word_and_bit(person);
        inside[word] |= bit;
    });
    let mut count = 0;
    let mut count_in = |word: &u64| {
        let before = count;
        count += word.count_ones() as usize;
        before
    };
    let first_rows: Vec<usize> = inside.iter().map(&mut count_in).collect();

    let (mut ids, mut places) = (vec![0; count], vec![[0.0; 3]; count]);
    query.iter(world).for_each(|(person, position, carried)| {
        let (word, bit) = word_and_bit(person);
        if inside[word] & bit != 0 {
            let row = first_rows[word] + (inside[word] & (bit - 1)).count_ones() as usize;
            let on_floor = site.locate(position);
            ids[row] = person.id.into();
            places[row] = carried.map_or(on_floor, |carried| on_floor.with_z(carried.height.into())).to_array();
        }
    });
    (ids, places)
}
