//! Finds the stairs between two drawn storeys by their treads: lines side by side, evenly spaced.

use bevy::math::DVec2;
use geo::{ConvexHull, Intersects, Polygon};

use super::Notes;
use super::areas::{holds, line_string};
use super::building::{Building, Flight, FlightKind, Ids, Storey};
use super::doubts::{GUESSED_CLIMB, LOOSE_END};
use super::floor::Floor;
use super::paths::{self, Side, SideIndex, direction, middle};

/// What one storey shows of stairs.
#[derive(Default)]
pub(super) struct Treads {
    pub lines: Vec<Side>,
    /// Where it says UP.
    pub feet: Vec<DVec2>,
}

/// A straight flight.
#[derive(Clone, Copy)]
struct Run {
    /// Its first and its last line.
    ends: [Side; 2],
    risers: usize,
}

impl Run {
    fn reversed(self) -> Self {
        Self { ends: [self.ends[1], self.ends[0]], ..self }
    }

    /// From its first end to its last.
    fn along(self) -> DVec2 {
        direction(self.ends.map(middle))
    }

    fn footprint(self) -> Polygon {
        Flight::new(FlightKind::Stair, (0, self.ends[0]), (0, self.ends[1])).footprint()
    }

    fn width(self) -> f64 {
        paths::length(&self.ends[0])
    }
}

fn runs(lines: &[Side]) -> Vec<Run> {
    /// In metres.
    const WIDTHS: std::ops::RangeInclusive<f64> = 0.55..=12.0;
    const GOINGS: std::ops::RangeInclusive<f64> = 0.18..=0.45;
    const MOST_LINES: usize = 5_000;
    let mut lines: Vec<Side> =
        lines.iter().copied().filter(|line| WIDTHS.contains(&paths::length(line))).take(MOST_LINES).collect();
    // A long line may be the edge of a landing, which two flights share.
    lines.sort_by(|a, b| paths::length(a).total_cmp(&paths::length(b)));
    let mut runs: Vec<Run> = Vec::new();
    for seed in &lines {
        if runs.iter().any(|run| {
            super::areas::grown(&run.footprint(), 0.1).intersects(&geo::Point::from(middle(*seed).to_array()))
        }) {
            continue;
        }
        let (along, width) = (direction(*seed), paths::length(seed));
        let abreast = lines.iter().filter(|line| direction(**line).dot(along).abs() > 0.9995).filter_map(|line| {
            let [from, to] = paths::extent(line.map(|end| end - seed[0]), along);
            (to.min(width) - from.max(0.0) > 0.7 * width).then_some((along.perp_dot(line[0] - seed[0]), from, to))
        });
        let mut abreast: Vec<(f64, f64, f64)> = abreast.collect();
        abreast.sort_by(|a, b| a.0.total_cmp(&b.0));
        // A nosing is a second line just beside its riser.
        abreast.dedup_by(|next, kept| next.0 - kept.0 < 0.08);
        let mut evenly = abreast.chunk_by(|a, b| GOINGS.contains(&(b.0 - a.0)));
        let Some(own) = evenly.find(|own| own.len() >= 3 && own.iter().any(|line| line.0.abs() < 0.08)) else {
            continue;
        };
        let median = |of: fn(&(f64, f64, f64)) -> f64| {
            let mut all: Vec<f64> = own.iter().map(of).collect();
            *all.select_nth_unstable_by(own.len() / 2, f64::total_cmp).1
        };
        let span = [median(|line| line.1), median(|line| line.2)];
        let ends = [own[0].0, own[own.len() - 1].0]
            .map(|offset| span.map(|far| seed[0] + along * far + along.perp() * offset));
        runs.push(Run { ends, risers: own.len() });
    }
    runs
}

/// The floor that a stair starts on.
struct Setting<'a> {
    floor: &'a Floor,
    walls: SideIndex,
    feet: &'a [DVec2],
}

impl Setting<'_> {
    /// How far the floor is free beyond the last end of a run, up to twice its width.
    fn depth_after(&self, run: Run) -> f64 {
        const STEP: f64 = 0.05;
        let is_free = |metres: &f64| {
            let point = middle(run.ends[1]) + run.along() * *metres;
            self.floor.is_free(point) && self.walls.near(point, STEP / 2.0).next().is_none()
        };
        let depths = (1..=(2.0 * run.width() / STEP) as u32).map(|step| f64::from(step) * STEP);
        depths.take_while(is_free).last().unwrap_or_default()
    }

    /// The landing by which `next` follows `run`, and how unlike a landing that is.
    fn landing(&self, run: Run, next: Run) -> Option<(f64, Polygon)> {
        /// Between two flights of one stair, in metres.
        const WIDEST_WELL: f64 = 1.0;
        let (head, foot, turn) = (run.ends[1], next.ends[0], run.along().dot(next.along()));
        let apart = head.iter().flat_map(|one| foot.map(|other| one.distance(other))).fold(f64::MAX, f64::min);
        let (ahead, aside) = [run.along(), run.along().perp()].map(|way| (middle(foot) - middle(head)).dot(way)).into();
        let depth = match () {
            () if turn > 0.98 && aside.abs() < 0.2 && (0.5..=2.0 * run.width().max(1.0)).contains(&ahead) => ahead,
            () if turn.abs() < 0.3 && apart < WIDEST_WELL && ahead > 0.0 => {
                paths::extent(foot.map(|end| end - head[0]), run.along())[1]
            }
            () if turn < -0.98 && apart < WIDEST_WELL && aside.abs() > 0.5 => {
                Some(self.depth_after(run)).filter(|depth| *depth < 1.9 * run.width()).unwrap_or(run.width())
            }
            () => return None,
        };
        let far =
            [head, foot].map(|edge| edge.map(|end| end + run.along() * (depth - (end - head[0]).dot(run.along()))));
        let landing = line_string(&[head, foot, far[0], far[1]].concat()).convex_hull();
        // Two flights side by side meet at both ends. That of the floor has the door, the word UP, or more room.
        let nearest = |points: &mut dyn Iterator<Item = DVec2>| {
            points.map(|at| at.distance(middle(head).midpoint(middle(foot)))).fold(6.0, f64::min)
        };
        let to_a_door = nearest(&mut self.floor.doors.iter().map(|door| middle(*door)));
        let unlikeness = self.depth_after(run) - to_a_door - 4.0 * nearest(&mut self.feet.iter().copied());
        (depth > 0.5).then_some((unlikeness, landing))
    }

    /// Takes one stair out of `runs`: its flights in order, from either end, and the landings between them.
    fn stair(&self, first: Run, runs: &mut Vec<Run>) -> (Vec<Run>, Vec<Polygon>) {
        let (mut flights, mut landings) = (vec![first], Vec::new());
        loop {
            let ends = [(false, flights[flights.len() - 1]), (true, flights[0].reversed())];
            let nexts = runs.iter().enumerate().flat_map(|(index, run)| [(index, *run), (index, run.reversed())]);
            let joints = nexts.flat_map(|(index, next)| {
                ends.into_iter()
                    .filter_map(move |(is_at_start, end)| Some((self.landing(end, next)?, is_at_start, index, next)))
            });
            let Some(((_, landing), is_at_start, index, next)) = joints.min_by(|a, b| a.0.0.total_cmp(&b.0.0)) else {
                return (flights, landings);
            };
            runs.remove(index);
            if is_at_start {
                flights = flights.into_iter().rev().map(Run::reversed).collect();
                landings.reverse();
            }
            flights.push(next);
            landings.push(landing);
        }
    }
}

/// Joins each storey of `building` to the next. `treads` are by storey.
pub(super) fn join(building: &mut Building, treads: &[Treads], notes: &mut Notes) {
    let (mut ids, mut arrivals, mut closed) = (Ids::default(), Vec::<Polygon>::new(), Vec::new());
    for (lower, pair) in treads.windows(2).enumerate() {
        // A plan cuts its own stair off part of the way up, and the next shows the rest.
        let (mut runs, mut risen) = (runs(&[&pair[0].lines[..], &pair[1].lines].concat()), Vec::new());
        let [below, above] = [lower, lower + 1].map(|storey| &building.storeys[storey]);
        let setting = Setting { floor: &below.floor, walls: SideIndex::new(&below.floor.walls), feet: &pair[0].feet };
        let mut stairs = Vec::new();
        while let Some(first) = runs.pop() {
            let (mut flights, mut landings) = setting.stair(first, &mut runs);
            let own: Vec<Polygon> = flights.iter().map(|run| run.footprint()).collect();
            let [is_below, is_above] =
                [0, 1].map(|at| pair[at].lines.iter().any(|line| own.iter().any(|area| holds(area, middle(*line)))));
            // One that only arrives here is drawn here, and no higher.
            if !is_below || !is_above && own.iter().any(|area| arrivals.iter().any(|other| other.intersects(area))) {
                continue;
            }
            let ends =
                [flights[0].reversed(), flights[flights.len() - 1]].map(|run| middle(run.ends[1]) + run.along() * 0.3);
            let fits = [0, 1].map(|foot| below.floor.is_free(ends[foot]) && above.floor.is_free(ends[1 - foot]));
            let to_a_word = ends.map(|end| pair[0].feet.iter().map(|word| word.distance(end)).fold(2.0, f64::min));
            let what = "a stair".to_owned();
            if fits == [false; 2] {
                notes.find(&LOOSE_END, ends[0].extend(below.elevation), what);
                continue;
            }
            if fits == [true; 2] && to_a_word[0] == to_a_word[1] {
                notes.find(&GUESSED_CLIMB, ends[0].extend(below.elevation), what);
            }
            if !fits[0] || fits[1] && to_a_word[1] < to_a_word[0] {
                flights = flights.into_iter().rev().map(Run::reversed).collect();
                landings.reverse();
            }
            risen.extend(own);
            stairs.push((flights, landings));
        }
        arrivals = risen;
        for (flights, landings) in stairs {
            closed.extend(add(building, lower, &flights, &landings, &mut ids));
        }
    }
    for (storey, area) in closed {
        let is_its_own = |flight: &Flight| {
            flight.ends.iter().any(|end| end.0 == storey) && super::areas::share_in(&area, &flight.footprint()) > 0.95
        };
        let obstacles = &mut building.storeys[storey].floor.obstacles;
        if !building.flights.iter().any(is_its_own)
            && !obstacles.iter().any(|other| super::areas::share_in(&area, other) > 0.99)
        {
            obstacles.push(area);
        }
    }
}

/// Returns what nobody can walk on any more, each with its storey.
fn add(
    building: &mut Building,
    lower: usize,
    flights: &[Run],
    landings: &[Polygon],
    ids: &mut Ids,
) -> Vec<(usize, Polygon)> {
    let [low, high] = [lower, lower + 1].map(|storey| building.storeys[storey].elevation);
    let (all, mut climbed, mut from) = (flights.iter().map(|run| run.risers).sum::<usize>(), 0, lower);
    for (index, run) in flights.iter().enumerate() {
        climbed += run.risers;
        let to = landings.get(index).map_or(lower + 1, |landing| {
            building.storeys.push(Storey {
                id: ids.numbered("landing"),
                elevation: low + (high - low) * climbed as f64 / all as f64,
                is_landing: true,
                floor: Floor { walkable: vec![landing.clone()], ..Floor::default() },
                ..Storey::default()
            });
            building.storeys.len() - 1
        });
        building.flights.push(Flight::new(FlightKind::Stair, (from, run.ends[0]), (to, run.ends[1])));
        from = to;
    }
    let areas = flights.iter().map(|run| run.footprint()).chain(landings.iter().cloned());
    areas.flat_map(|area| [(lower, area.clone()), (lower + 1, area)]).collect()
}
