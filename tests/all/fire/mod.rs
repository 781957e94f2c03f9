//! Smoke, doses and the margin of safety.

mod case;
mod fds;
mod margins;
mod people;
mod results;
mod spreading;
mod tables;

use throng::{FireSafety, Level, Simulation};
use throng_engine::fire::{Exposure, Exposures};

use crate::common::{hall, level, run};

/// Over all of [`hall`], with more keys after it.
const ALL_OVER: &str = "[[smoke]]\nshape = { rect = [0, 0, 20, 10] }\n";

/// Somebody who stays there, in the hall.
fn staying_at([x, y]: [f64; 2], more: &str) -> Level {
    hall(&format!("[[crowd]]\npositions = [[{x}, {y}]]\npremovement = 9000\n{more}"))
}

/// 60 m long and 3 m wide, with a way out at each end.
fn corridor(more: &str) -> Level {
    level(&format!(
        "floor = [{{ walkable = {{ rect = [0, 0, 60, 3] }} }}]
         exit = [{{ id = 'west', edge = [[0, 0.5], [0, 2.5]] }}, {{ id = 'east', edge = [[60, 0.5], [60, 2.5]] }}]
         {more}"
    ))
}

/// Three rooms of 10 by 6 m in a row, `a` to `c`, with doors `ab` and `bc`. The way out is east of `c`.
fn three_rooms(more: &str) -> Level {
    level(&format!(
        "door = [{{ id = 'ab', edge = [[10, 2.5], [10, 3.5]] }}, {{ id = 'bc', edge = [[20, 2.5], [20, 3.5]] }}]
         room = [{{ id = 'a', point = [5, 3] }}, {{ id = 'b', point = [15, 3] }}, {{ id = 'c', point = [25, 3] }}]
         exit = [{{ id = 'out', edge = [[30, 2], [30, 4]] }}]
         [[floor]]
         walkable = {{ rect = [0, 0, 30, 6] }}
         walls = [{{ points = [[10, 0], [10, 6]] }}, {{ points = [[20, 0], [20, 6]] }}]
         {more}"
    ))
}

#[track_caller]
fn safety(level: &Level) -> FireSafety {
    run(level).fire.unwrap()
}

#[track_caller]
fn exposure(simulation: &Simulation, id: u32) -> Exposure {
    *simulation.world().resource::<Exposures>().of(id).unwrap()
}

/// When the square at a point of the first floor becomes untenable.
#[track_caller]
fn aset_at(simulation: &Simulation, point: [f64; 2]) -> f64 {
    let (fire, venue) = (simulation.fire().unwrap(), &simulation.world().resource::<throng::Site>().0);
    let cell = fire.grid.cell_at(venue, 0, (bevy::math::DVec2::from(point) - venue.origin).as_vec2());
    fire.tenability()[cell.unwrap()].fails_at
}
