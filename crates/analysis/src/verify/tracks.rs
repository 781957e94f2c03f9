//! Where everybody was at each step of a run, and what can be measured from that.
//!
//! Lines and areas are the level's own, by id. What cannot be measured is not a number, which fails every criterion.

use std::ops::Range;
use std::sync::Arc;

use bevy::ecs::query::Allow;
use bevy::math::{Vec2, Vec3};
use throng_engine::crowd::{Body, Carried, Person, Position, Roster, Site};
use throng_engine::fire::Exposures;
use throng_engine::geometry::Segment;
use throng_engine::simulation::Simulation;
use throng_engine::venue::{Region, Venue};

use super::statistics::{least, most};

/// The part of a run that is kept: its first seconds, between two values of the level's x.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Window {
    pub seconds: f64,
    pub x: [f64; 2],
}

/// A place in the venue's coordinates, with its height.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub tick: u32,
    pub place: Vec3,
}

pub(super) struct Track {
    pub crowd: usize,
    /// What they were given, to hold the measurements to.
    pub body: Body,
    /// When a dose made them fall, in seconds.
    pub fell_at: Option<f64>,
    /// Never empty.
    pub frames: Vec<Frame>,
}

pub(super) struct Run {
    pub venue: Arc<Venue>,
    pub crowds: Vec<String>,
    pub step: f64,
    pub duration: f64,
    /// In order of id.
    pub tracks: Vec<Track>,
}

/// Edie's averages over an area and a time.
#[derive(Clone, Copy)]
pub(super) struct Traffic {
    /// People a square metre of plan.
    pub density: f64,
    /// Along x in plan, in m/s.
    pub speed: f64,
}

impl Track {
    /// Each step, from frame to frame.
    pub fn moves(&self) -> impl Iterator<Item = (Frame, Frame)> {
        self.frames.windows(2).map(|pair| (pair[0], pair[1])).filter(|(from, to)| to.tick == from.tick + 1)
    }
}

impl Frame {
    pub fn point(self) -> Vec2 {
        self.place.truncate()
    }
}

impl Run {
    /// `None` if it was stopped.
    pub fn record(simulation: &mut Simulation, window: Option<Window>, is_stopped: &dyn Fn() -> bool) -> Option<Self> {
        let venue = Arc::clone(&simulation.world().resource::<Site>().0);
        let [west, east] = window.map_or([f32::MIN, f32::MAX], |window| window.x.map(|x| (x - venue.origin.x) as f32));
        let mut tracks: Vec<Option<Track>> = (0..=simulation.head_count()).map(|_| None).collect();
        while !is_stopped() {
            let (world, tick) = (simulation.world(), simulation.tick() as u32);
            if let Some(mut people) =
                world.try_query_filtered::<(&Person, &Position, &Body, Option<&Carried>), Allow<Carried>>()
            {
                for (person, position, body, carried) in
                    people.iter(world).filter(|who| (west..east).contains(&who.1.point.x))
                {
                    let on_floor = || venue.surface(position.surface).height(position.point);
                    let place = position.point.extend(carried.map_or_else(on_floor, Carried::height));
                    let new = || Track { crowd: person.crowd as usize, body: *body, fell_at: None, frames: Vec::new() };
                    tracks[person.id as usize].get_or_insert_with(new).frames.push(Frame { tick, place });
                }
            }
            if simulation.is_over() || window.is_some_and(|window| simulation.time() >= window.seconds) {
                let crowds = world.resource::<Roster>().cohorts.iter().map(|cohort| cohort.crowd.id.clone()).collect();
                let (step, duration) = (simulation.time_step(), simulation.time());
                for (id, track) in (0..).zip(&mut tracks).filter_map(|(id, track)| Some((id, track.as_mut()?))) {
                    track.fell_at = world.resource::<Exposures>().of(id).and_then(|own| own.fell_at);
                }
                return Some(Self { venue, crowds, step, duration, tracks: tracks.into_iter().flatten().collect() });
            }
            simulation.step();
        }
        None
    }

    pub fn time(&self, frame: Frame) -> f64 {
        f64::from(frame.tick) * self.step
    }

    pub fn crowd(&self, id: &str) -> impl Iterator<Item = &Track> {
        self.tracks.iter().filter(move |track| self.crowds[track.crowd] == id)
    }

    /// A door's edge will do as well as a line's.
    fn line(&self, id: &str) -> Option<Segment> {
        let mut lines = self.venue.lines.iter().chain(self.venue.doors.iter().map(|door| &door.line));
        lines.find(|line| line.id == id).map(|line| line.edge)
    }

    pub fn area(&self, id: &str) -> Option<&Region> {
        self.venue.areas().find(|area| area.id == id).map(|area| &area.region)
    }

    /// The time of somebody's first frame beyond a line.
    pub fn crossing(&self, track: &Track, line: &str) -> Option<f64> {
        let line = self.line(line)?;
        let crossing = track.moves().find(|(from, to)| line.is_crossed_by(Segment::new(from.point(), to.point())));
        crossing.map(|(_, to)| self.time(to))
    }

    /// As [`Self::crossing`], for somebody who must cross.
    pub fn arrival(&self, track: &Track, line: &str) -> f64 {
        self.crossing(track, line).unwrap_or(f64::NAN)
    }

    pub fn crossings(&self, line: &str) -> Vec<f64> {
        self.tracks.iter().filter_map(|track| self.crossing(track, line)).collect()
    }

    /// When the last has crossed one of these lines, as everybody must.
    pub fn last_across(&self, lines: &[&str]) -> f64 {
        let first = |track| lines.iter().find_map(|line| self.crossing(track, line)).unwrap_or(f64::NAN);
        most(self.tracks.iter().map(first))
    }

    /// People a second, from the first crossing to the last.
    pub fn flow(&self, line: &str) -> f64 {
        let times = self.crossings(line);
        (times.len() as f64 - 1.0) / (most(times.iter().copied()) - least(times))
    }

    /// The times of somebody's frames inside an area.
    pub fn times_in(&self, track: &Track, area: &str) -> impl Iterator<Item = f64> {
        let area = self.area(area);
        let inside = track.frames.iter().filter(move |frame| area.is_some_and(|area| area.contains(frame.point())));
        inside.map(|frame| self.time(*frame))
    }

    /// When an area is empty for good.
    pub fn cleared(&self, area: &str) -> f64 {
        most(self.tracks.iter().flat_map(|track| self.times_in(track, area))) + self.step
    }

    pub fn traffic(&self, area: &str, during: Range<f64>) -> Traffic {
        let Some(area) = self.area(area) else { return Traffic { density: f64::NAN, speed: f64::NAN } };
        let [first, end] = [during.start, during.end.min(self.duration)].map(|time| (time / self.step).round() as u32);
        let (mut steps, mut metres) = (0.0, 0.0);
        for track in &self.tracks {
            let frames = &track.frames[track.frames.partition_point(|frame| frame.tick < first)..];
            for pair in frames.windows(2).take_while(|pair| pair[0].tick < end) {
                if pair[1].tick == pair[0].tick + 1 && area.contains(pair[0].point()) {
                    (steps, metres) = (steps + 1.0, metres + f64::from(pair[1].place.x - pair[0].place.x));
                }
            }
        }
        let ticks = f64::from(end.saturating_sub(first));
        Traffic { density: steps / (ticks * area.area()), speed: metres / (steps * self.step) }
    }

    /// The traffic in each whole period of so many seconds.
    pub fn traffic_by_period(&self, area: &str, seconds: f64) -> Vec<Traffic> {
        let starts = (0..(self.duration / seconds) as u32).map(|period| f64::from(period) * seconds);
        starts.map(|start| self.traffic(area, start..start + seconds)).collect()
    }

    /// The least distance between a hard core and a wall of the first floor, at a frame or between two.
    pub fn least_clearance(&self) -> f64 {
        let walls: Vec<Segment> = self.venue.surfaces[0].region.sides().collect();
        let clearances = self.tracks.iter().flat_map(|track| {
            let paths = track.moves().map(|(from, to)| Segment::new(from.point(), to.point()));
            paths.flat_map(|path| walls.iter().map(move |wall| distance(path, *wall))).map(|to| to - track.body.core())
        });
        least(clearances.map(f64::from))
    }

    /// How many times somebody gets past the next person along x, or is passed by them.
    pub fn overtakings(&self) -> f64 {
        let mut file: Vec<&Track> = self.tracks.iter().filter(|track| track.frames[0].tick == 0).collect();
        file.sort_by(|one, other| one.frames[0].place.x.total_cmp(&other.frames[0].place.x));
        let has_passed = |pair: &&[&Track]| {
            let mut moments = pair[0].frames.iter().zip(&pair[1].frames);
            moments.any(|(behind, ahead)| behind.tick == ahead.tick && behind.place.x > ahead.place.x)
        };
        file.windows(2).filter(has_passed).count() as f64
    }
}

fn distance(one: Segment, other: Segment) -> f32 {
    if one.is_crossed_by(other) {
        return 0.0;
    }
    one.distance(other.from).min(one.distance(other.to)).min(other.distance(one.from)).min(other.distance(one.to))
}

#[cfg(test)]
mod tests {
    use throng_engine::level::Level;

    use super::*;

    /// The level's venue, with people who take these places at ticks 0, 1, 2 and so on.
    fn staged(level: &str, paths: &[Vec<[f64; 2]>]) -> Run {
        let level = Level::load(level).unwrap().with("simulation.time_limit", 0);
        let mut run = Run::record(&mut Simulation::new(&level).unwrap(), None, &|| false).unwrap();
        let (body, origin) = (run.tracks[0].body, run.venue.origin);
        let frame = |(tick, at): (u32, &[f64; 2])| Frame {
            tick,
            place: (bevy::math::DVec2::from(*at) - origin).as_vec2().extend(0.0),
        };
        run.tracks = paths
            .iter()
            .map(|path| Track { crowd: 0, body, fell_at: None, frames: (0..).zip(path).map(frame).collect() })
            .collect();
        run.duration = run.step * (paths[0].len() - 1) as f64;
        run
    }

    #[test]
    fn a_step_that_cuts_a_corner_is_seen_though_both_its_frames_are_clear() {
        let clearance = |path: [[f64; 2]; 2]| staged("rimea-6", &[path.to_vec()]).least_clearance();
        assert!((clearance([[9.0, 1.5], [10.5, 1.5]]) - 0.37).abs() < 1e-4);
        assert!((clearance([[9.5, 1.8], [10.2, 2.5]]) + 0.13).abs() < 1e-4);
    }

    #[test]
    fn known_paths_give_their_flow_density_speed_and_overtakings() {
        let walk = |from: f64, speed: f64| (0..=100).map(|tick| [from + speed * 0.1 * f64::from(tick), 1.0]).collect();
        let run = staged("iso-13", &[walk(28.05, 1.0), walk(26.05, 1.0), walk(21.025, 1.5)]);
        let traffic = run.traffic("zone", 0.0..10.0);
        assert!((traffic.density - 3.0 / 40.0).abs() < 1e-6 && (traffic.speed - 3.5 / 3.0).abs() < 1e-4);
        assert!((run.flow("halfway") - 2.0 / 4.0).abs() < 1e-6 && (run.last_across(&["halfway"]) - 6.0).abs() < 1e-6);
        assert!(run.last_across(&["b"]).is_nan() && run.flow("nowhere").is_nan());
        assert_eq!(
            [run.overtakings(), staged("iso-13", &[walk(28.0, 1.0), walk(26.0, 1.5)]).overtakings()],
            [0.0, 1.0]
        );
    }
}
