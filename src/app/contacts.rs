//! Finds who touches whom in a frame. The engine's own grid is of the moment before the last move.

use bevy::math::Vec2;

use super::frame::Figure;

/// People further apart in height than this many metres are above one another, not side by side.
const SAME_LEVEL: f32 = 1.0;

pub(super) fn mark_contacts(people: &mut [Figure]) {
    let reach = 2.0 * people.iter().map(|person| person.radius).fold(0.0, f32::max);
    // In rows one reach deep, each from west to east, so that a pair is in one row or in two that adjoin.
    let place = |(index, person): (usize, &Figure)| ((person.point[1] / reach).floor() as i64, person.point[0], index);
    let mut sorted: Vec<(i64, f32, usize)> = people.iter().enumerate().map(place).collect();
    sorted.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));

    let mut next_row_start = 0;
    for (rank, &(row, x, one)) in sorted.iter().enumerate() {
        while sorted.get(next_row_start).is_some_and(|other| (other.0, other.1) < (row + 1, x - reach)) {
            next_row_start += 1;
        }
        let run = |start: usize, row: i64| {
            sorted[start..].iter().take_while(move |other| other.0 == row && other.1 <= x + reach)
        };
        for &(.., other) in run(rank + 1, row).chain(run(next_row_start, row + 1)) {
            if are_touching(&people[one], &people[other]) {
                people[one].in_contact = 1;
                people[other].in_contact = 1;
            }
        }
    }
}

fn are_touching(one: &Figure, other: &Figure) -> bool {
    Vec2::from(one.point).distance_squared(other.point.into()) < (one.radius + other.radius).powi(2)
        && (one.height - other.height).abs() < SAME_LEVEL
        && one.floors.iter().any(|floor| other.floors.contains(floor))
}

#[cfg(test)]
mod tests {
    use bytemuck::Zeroable;

    use super::*;
    use crate::random::{Purpose, Random};

    #[test]
    fn marks_the_same_people_as_trying_every_pair() {
        for count in 0..120 {
            let mut random = Random::new(count, Purpose::Placement, 0, 0);
            let figure = |_| {
                let [x, y, radius] =
                    [(-4.0, 4.0), (-4.0, 4.0), (0.1, 0.35)].map(|(low, high)| random.between(low, high) as f32);
                Figure { point: [x, y], radius, floors: [random.index(2) as u32; 2], ..Figure::zeroed() }
            };
            let mut people: Vec<Figure> = (0..count).map(figure).collect();
            mark_contacts(&mut people);
            for (index, one) in people.iter().enumerate() {
                let touches = people.iter().enumerate().any(|(at, other)| at != index && are_touching(one, other));
                assert_eq!(one.in_contact, u32::from(touches));
            }
        }
    }
}
