//! What must hold in any building.

use std::fmt::Write;

use bevy::math::DVec2;
use throng::{Level, Site};
use throng_engine::random::{Purpose, Random};

use crate::common::{level, mean, run, seeds_of_buildings, start};

/// A grid of rooms with doors between, turned by any angle. Its one way out is in the east wall.
struct Building {
    /// The middle lines of its walls.
    xs: Vec<f64>,
    ys: Vec<f64>,
    thickness: f64,
    turn: DVec2,
    doors: Vec<[DVec2; 2]>,
    /// How far north the way out begins and ends.
    way_out: [f64; 2],
    counts: Vec<u32>,
}

#[derive(Clone, Copy, Debug)]
enum WayOut {
    Edge,
    ThroughDoor,
    ShapeOnDoor,
    ShapeInGap,
    NarrowedInGap,
    DoorAndYard,
}

impl Building {
    fn new(seed: u64) -> Self {
        let mut random = Random::new(seed, Purpose::Placement, 0, 0);
        let mut lines = |rooms: u32| {
            (0..rooms).fold(vec![0.0], |mut all, _| {
                all.push(all[all.len() - 1] + random.between(4.5, 8.0));
                all
            })
        };
        let (xs, ys) = (lines(2 + seed as u32 % 2), lines(1 + seed as u32 / 2 % 3));
        let span = |random: &mut Random, ends: &[f64], widths: [f64; 2]| {
            let width = random.between(widths[0], widths[1]);
            let from = random.between(ends[0] + 1.2, ends[1] - 1.2 - width);
            [from, from + width]
        };
        let mut doors = Vec::new();
        for (column, row) in (1..xs.len()).flat_map(|column| (1..ys.len()).map(move |row| (column, row))) {
            let is_last = column + 1 == xs.len();
            if !is_last {
                doors.push(span(&mut random, &ys[row - 1..], [0.9, 1.8]).map(|y| DVec2::new(xs[column], y)));
            }
            if row + 1 < ys.len() && (is_last || random.between(0.0, 1.0) < 0.5) {
                doors.push(span(&mut random, &xs[column - 1..], [0.9, 1.8]).map(|x| DVec2::new(x, ys[row])));
            }
        }
        let rooms = (xs.len() - 1) * (ys.len() - 1);
        Self {
            thickness: random.between(0.1, 0.3),
            turn: DVec2::from_angle(if seed.is_multiple_of(3) {
                0.0
            } else {
                random.between(0.0, std::f64::consts::TAU)
            }),
            way_out: span(&mut random, &ys, [0.8, 1.3]),
            counts: (0..rooms).map(|_| (random.between(50.0, 110.0) / rooms as f64) as u32).collect(),
            xs,
            ys,
            doors,
        }
    }

    fn points(&self, points: &[[f64; 2]]) -> String {
        format!("{:.4?}", points.iter().map(|point| self.turn.rotate((*point).into()).to_array()).collect::<Vec<_>>())
    }

    fn rectangle(&self, [west, south, east, north]: [f64; 4]) -> String {
        self.points(&[[west, south], [east, south], [east, north], [west, north]])
    }

    fn level(&self, way_out: WayOut) -> Level {
        let (east, north, [low, high]) = (self.xs[self.xs.len() - 1], self.ys[self.ys.len() - 1], self.way_out);
        let (gap, yard) = match way_out {
            WayOut::Edge | WayOut::ThroughDoor => (None, 0.0),
            WayOut::ShapeOnDoor => (None, 1.0),
            WayOut::ShapeInGap => (Some([low, high]), 0.6),
            WayOut::NarrowedInGap => (Some([low - 0.7, high + 0.4]), 4.0),
            WayOut::DoorAndYard => (None, 6.0),
        };
        let mut walls: Vec<_> = self.ys.iter().map(|y| [[0.0, *y], [east, *y]]).collect();
        walls.extend(self.xs.iter().filter(|x| **x < east || gap.is_none()).map(|x| [[*x, 0.0], [*x, north]]));
        walls.extend(gap.iter().flat_map(|[low, high]| [[[east, 0.0], [east, *low]], [[east, *high], [east, north]]]));
        let mut text = format!("[[floor]]\nwalkable = {}\nwalls = [\n", self.rectangle([0.0, 0.0, east + yard, north]));
        walls.iter().for_each(|wall| {
            _ = writeln!(text, "{{ points = {}, thickness = {} }},", self.points(wall), self.thickness)
        });
        text += "]\n";
        self.doors
            .iter()
            .for_each(|door| _ = writeln!(text, "[[door]]\nedge = {}", self.points(&door.map(|end| end.to_array()))));
        let edge = format!("edge = {}", self.points(&[[east, low], [east, high]]));
        let (door, exit) = (format!("[[door]]\nid = 'out'\n{edge}\n"), "[[exit]]\nid = 'x'\n");
        let shape = |corners| format!("shape = {}", self.rectangle(corners));
        text += &match way_out {
            WayOut::Edge | WayOut::NarrowedInGap => format!("{exit}{edge}"),
            WayOut::ThroughDoor => format!("{door}{exit}door = 'out'"),
            WayOut::ShapeOnDoor => format!("{door}{exit}{}", shape([east - 0.3, low, east + 0.3, high])),
            WayOut::ShapeInGap => format!("{exit}{}", shape([east, low, east + 0.6, high])),
            WayOut::DoorAndYard => format!("{door}{exit}{}", shape([east + 5.0, 0.0, east + 6.0, north])),
        };
        for (room, count) in self.counts.iter().enumerate() {
            let (x, y) = (&self.xs[room % (self.xs.len() - 1)..], &self.ys[room / (self.xs.len() - 1)..]);
            write!(text, "\n[[crowd]]\ncount = {count}\n{}", shape([x[0] + 0.4, y[0] + 0.4, x[1] - 0.4, y[1] - 0.4]))
                .unwrap();
        }
        level(&text)
    }
}

#[test]
fn those_counted_through_a_room_s_openings_are_those_who_started_in_it() {
    for seed in seeds_of_buildings(16) {
        let building = Building::new(seed);
        let mut simulation = start(&building.level(WayOut::ThroughDoor).with("simulation.seed", seed));
        let venue = simulation.world().resource::<Site>().0.clone();
        assert_eq!(
            (venue.rooms.len(), venue.openings.len()),
            (building.counts.len(), building.doors.len() + 1),
            "seed {seed}"
        );
        let mut inside = vec![0_i64; venue.rooms.len()];
        for person in simulation.people() {
            inside[venue.room_at(0, (person.position.truncate() - venue.origin).as_vec2()).unwrap()] += 1;
        }
        let summary = simulation.run();
        assert!(summary.evacuation_time.is_some() && summary.warnings.is_empty(), "seed {seed}: {summary:?}");
        for opening in &venue.openings {
            let count = summary.doors[&venue.doors[opening.door.unwrap() as usize].line.id];
            for (room, sign) in opening.rooms.into_iter().zip([1, -1]) {
                room.into_iter().for_each(|room| {
                    inside[room as usize] += sign * (i64::from(count.forward) - i64::from(count.backward))
                });
            }
        }
        assert!(inside.iter().all(|left| *left == 0), "seed {seed}: {inside:?}");
    }
}

#[test]
fn a_time_does_not_depend_on_how_the_same_doorway_was_drawn() {
    const DRAWINGS: [WayOut; 5] =
        [WayOut::Edge, WayOut::ThroughDoor, WayOut::ShapeOnDoor, WayOut::ShapeInGap, WayOut::NarrowedInGap];
    let mut ratios = vec![Vec::new(); DRAWINGS.len()];
    for seed in seeds_of_buildings(6) {
        let building = Building::new(seed);
        let last_through = |way_out, runs| {
            mean((1..=runs).map(|run_seed| {
                let summary = run(&building.level(way_out).with("simulation.seed", run_seed));
                assert!(
                    summary.evacuation_time.is_some() && summary.warnings.is_empty(),
                    "seed {seed}, {way_out:?}: {summary:?}"
                );
                summary.doors.get("out").unwrap_or(&summary.exits["x"]).last.unwrap()
            }))
        };
        let wanted = last_through(WayOut::DoorAndYard, 2);
        for (way_out, ratios) in DRAWINGS.into_iter().zip(&mut ratios) {
            // The last person's time differs by about 5% between runs that part ways, and a wrong doorway by 30% or more.
            let mut ratio = last_through(way_out, 2) / wanted;
            // Chance adds to where the routes' cells fall in the doorway. Ten runs leave only the latter.
            if (ratio - 1.0).abs() >= 0.15 {
                ratio = last_through(way_out, 10) / last_through(WayOut::DoorAndYard, 10);
                println!("seed {seed}, {way_out:?}: {ratio:.3} in ten runs");
            }
            ratios.push(ratio);
            assert!((ratio - 1.0).abs() < 0.15, "seed {seed}, {way_out:?}: {ratios:?}");
        }
    }
    let means: Vec<f64> = ratios.into_iter().map(mean).collect();
    println!("Against a door with a yard, {DRAWINGS:?} take {means:.3?}");
    assert!(means.iter().all(|ratio| (ratio - 1.0).abs() < 0.04), "{means:?}");
}
