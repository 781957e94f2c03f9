//! The least value, or the cheapest set of values, that meets the criteria. It takes more of each to be no worse.

use super::Sought;
use super::answer::{CostPoint, Found};
use super::bench::{Bench, Candidate, Halt};

pub(super) fn search(bench: &mut Bench, sought: &[Sought]) -> Result<Found, Halt> {
    let ends = sound_ends(bench, sought);
    let mut found = Found::new(ends.clone());
    let mut corners = vec![vec![0; sought.len()]];
    if sought.len() > 1 {
        bench.stage = "Finding what gains most for its cost";
        corners = cheapest_gains(bench, sought, &ends)?;
        let seeds = bench.first_seeds(0, CURVE_SEEDS);
        let point = |corner: &Candidate| CostPoint {
            cost: cost(sought, corner),
            time: bench.score(corner, seeds.clone()),
            candidate: corner.clone(),
        };
        found.curve = corners.iter().map(point).filter(|point| point.time.is_finite()).collect();
    }
    corners.push(ends.clone());
    let path = path_through(&corners);
    let mut chosen = if bench.criteria.is_empty() { None } else { first_that_meets(bench, &path)? };
    if chosen.is_none() && !bench.criteria.is_empty() {
        // More need not be better after all: a stair can grow until it crowds its floor.
        bench.stage = "Looking over the whole range";
        let mut spread: Vec<Candidate> =
            (0..=SPREAD).map(|part| path[part * (path.len() - 1) / SPREAD].clone()).collect();
        spread.dedup();
        spread.retain(|candidate| bench.is_sound(candidate));
        let seeds = bench.first_seeds(0, 2);
        bench.run(&spread, seeds.clone())?;
        bench.rank(&mut spread, &seeds);
        found.candidate = spread.into_iter().next().unwrap_or(found.candidate);
        if bench.meets(&found.candidate, 0)? {
            let up_to = path.iter().position(|candidate| *candidate == found.candidate).unwrap_or(0);
            chosen = first_that_meets(bench, &path[..=up_to])?;
        }
    }
    // The path may have more of one value than the others leave any need for. The dearest is cut first.
    let mut keys: Vec<usize> = (0..sought.len()).filter(|_| sought.len() > 1).collect();
    keys.sort_by(|a, b| step_cost(&sought[*b]).total_cmp(&step_cost(&sought[*a])));
    for key in keys {
        let Some(best) = &chosen else { break };
        let mut least = best.clone();
        least[key] = 0;
        chosen = first_that_meets(bench, &path_through(&[least, best.clone()]))?.or(chosen);
    }

    bench.stage = "Confirming it on fresh seeds";
    let onwards = chosen.into_iter().flat_map(|chosen| {
        let beyond = corners.iter().filter(|corner| corner.iter().zip(&chosen).all(|(corner, own)| corner >= own));
        path_through(&[&chosen].into_iter().chain(beyond).cloned().collect::<Vec<_>>())
    });
    for (set, candidate) in (1..).zip(onwards) {
        found.set = set;
        if bench.meets(&candidate, set)? {
            return Ok(Found { candidate, meets: Some(true), ..found });
        }
    }
    if bench.criteria.is_empty() {
        // With nothing to meet, the answer is the cheapest that is about as quick as any.
        let quickest = found.curve.iter().map(|point| point.time).fold(f64::INFINITY, f64::min);
        let cheapest = found.curve.iter().find(|point| point.time <= quickest * (1.0 + NO_GAIN));
        (found.candidate, found.set) = (cheapest.map_or(ends, |point| point.candidate.clone()), 1);
    }
    bench.stage = "Finding what governs";
    bench.run(std::slice::from_ref(&found.candidate), bench.seeds(found.set))?;
    Ok(Found { meets: (!bench.criteria.is_empty()).then_some(false), ..found })
}

/// The runs that each point of the curve of cost against time has.
const CURVE_SEEDS: u64 = 4;
/// The parts that a path is cut into, for a look at all of it.
const SPREAD: usize = 6;
/// A time that is shorter by less than this share is no shorter.
const NO_GAIN: f64 = 0.01;

fn cost(sought: &[Sought], candidate: &Candidate) -> f64 {
    sought.iter().zip(candidate).map(|(sought, index)| sought.cost * sought.number(*index)).sum()
}

fn step_cost(sought: &Sought) -> f64 {
    (sought.cost * (sought.number(1) - sought.number(0))).abs()
}

/// The easiest value of each key with which the level can be run at all: a door can be too wide for its wall.
fn sound_ends(bench: &mut Bench, sought: &[Sought]) -> Candidate {
    let at_share =
        |share: f64| sought.iter().map(|it| (share * (it.values.len() - 1) as f64) as usize).collect::<Candidate>();
    let mut ends =
        [1.0, 0.75, 0.5, 0.25, 0.0].map(at_share).into_iter().find(|it| bench.is_sound(it)).unwrap_or(at_share(0.0));
    for (key, sought) in sought.iter().enumerate() {
        let further: Vec<usize> = (ends[key] + 1..sought.values.len()).collect();
        let mut tried = ends.clone();
        ends[key] += further.partition_point(|index| {
            tried[key] = *index;
            bench.is_sound(&tried)
        });
    }
    ends
}

/// From each corner to the next, with no key going up by more than one step at a time.
fn path_through(corners: &[Candidate]) -> Vec<Candidate> {
    let mut path = vec![corners[0].clone()];
    for pair in corners.windows(2) {
        let steps = pair[0].iter().zip(&pair[1]).map(|(from, to)| to - from).max().unwrap_or(0);
        let at = |step: usize| {
            pair[0].iter().zip(&pair[1]).map(|(from, to)| from + ((to - from) * step).div_ceil(steps)).collect()
        };
        path.extend((1..=steps).map(at));
    }
    path
}

/// From the cheapest candidate, each time by the stride that saves most time for its cost, until none saves any.
fn cheapest_gains(bench: &mut Bench, sought: &[Sought], ends: &Candidate) -> Result<Vec<Candidate>, Halt> {
    const STRIDES: usize = 6;
    let (mut corners, seeds) = (vec![vec![0; sought.len()]], bench.first_seeds(0, CURVE_SEEDS));
    loop {
        let here = corners[corners.len() - 1].clone();
        let stride = |is_moved: &dyn Fn(usize) -> bool| -> Candidate {
            (0..here.len())
                .map(|key| (here[key] + usize::from(is_moved(key)) * ends[key].div_ceil(STRIDES)).min(ends[key]))
                .collect()
        };
        // Where two things each hold the time up, neither gains anything alone.
        let mut tried: Vec<Candidate> =
            (0..here.len()).map(|key| stride(&|it| it == key)).chain([stride(&|_| true), here.clone()]).collect();
        tried.sort();
        tried.dedup();
        let furthest = tried[tried.len() - 1].clone();
        tried.retain(|candidate| bench.is_sound(candidate));
        bench.run(&tried, seeds.clone())?;
        let before = bench.score(&here, seeds.clone());
        let saved = |candidate: &Candidate| before - bench.score(candidate, seeds.clone());
        let worth = |candidate: &Candidate| saved(candidate) / (cost(sought, candidate) - cost(sought, &here)).abs();
        let gains = tried.into_iter().filter(|candidate| saved(candidate) > NO_GAIN * before);
        match gains.max_by(|a, b| worth(a).total_cmp(&worth(b))) {
            Some(best) => corners.push(best),
            None if here == furthest => return Ok(corners),
            None => corners.push(furthest),
        }
    }
}

/// It first halves the path on two seeds, which is cheap, and then tests in full near where that ends.
fn first_that_meets(bench: &mut Bench, path: &[Candidate]) -> Result<Option<Candidate>, Halt> {
    bench.stage = "Narrowing the range";
    let (mut low, mut high) = (0, path.len() - 1);
    while low < high {
        let middle = low.midpoint(high);
        (low, high) = if bench.seems_to_meet(&path[middle])? { (low, middle) } else { (middle + 1, high) };
    }
    bench.stage = "Testing on every seed";
    let (mut fails, mut meets, mut tried, mut stride) = (None, None, low, 1);
    loop {
        *if bench.meets(&path[tried], 0)? { &mut meets } else { &mut fails } = Some(tried);
        tried = match (fails, meets) {
            (Some(fails), Some(meets)) if meets > fails + 1 => fails.midpoint(meets),
            (None, Some(meets @ 1..)) => meets.saturating_sub(stride),
            (Some(fails), None) if fails + 1 < path.len() => (fails + stride).min(path.len() - 1),
            _ => return Ok(meets.map(|index| path[index].clone())),
        };
        stride *= 2;
    }
}
