//! The best places for new exits, one after another. Every place gets one run, and the better it does the more it gets.

use throng_engine::level::printable;

use super::Place;
use super::answer::Found;
use super::bench::{Bench, Candidate, Halt};
use crate::study::StudyError;

/// The seeds of each round. The first is for every place, the second for the best fifth, and the last for the best two.
const ROUNDS: [u64; 3] = [1, 3, 8];

pub(super) fn search(bench: &mut Bench, count: usize, places: &[Place]) -> Result<Found, Halt> {
    let none = vec![0; count];
    let mut found = Found::new(none.clone());
    // An exit that brings a warning opens on nothing, or into something.
    bench.known_warnings = Some(bench.warnings_with(&none)?);
    bench.is_sound(&none);
    for exit in 0..count {
        bench.stage = "Trying each place";
        let before = found.candidate.clone();
        let is_free = |place: &Place| before[..exit].iter().all(|taken| !places[taken - 1].overlaps(place));
        let with = |number: usize| [&before[..exit], &[number], &before[exit + 1..]].concat();
        let mut field: Vec<Candidate> =
            (1..).zip(places).filter(|(_, place)| is_free(place)).map(|(number, _)| with(number)).collect();
        field.retain(|candidate| bench.is_sound(candidate));
        let entered = field.clone();
        for (seeds, kept) in ROUNDS.into_iter().zip([field.len().div_ceil(5).max(2), 2, 1]) {
            let seeds = bench.first_seeds(0, seeds);
            bench.run(&[&field[..], std::slice::from_ref(&before)].concat(), seeds.clone())?;
            bench.rank(&mut field, &seeds);
            field.truncate(kept);
            bench.stage = "Trying the best places again";
        }
        let seeds = bench.first_seeds(0, ROUNDS[ROUNDS.len() - 1]);
        let gain =
            |it: &Candidate| (it[exit] - 1, bench.score(&before, seeds.clone()) - bench.score(it, seeds.clone()));
        found.gains.push(entered.iter().map(gain).collect());
        match field.pop() {
            Some(best) => found.candidate = best,
            None if exit == 0 => {
                let trials = bench.course().trials;
                let why =
                    trials.iter().find(|trial| trial.candidate != none).map_or("", |trial| trial.standing.in_words());
                let cause = printable(&format!("the level takes an exit at none of the places. At the first, {why}"));
                return Err(StudyError::Refused(cause, "try a narrower exit, or other walls".to_owned()).into());
            }
            None => break,
        }
    }
    bench.stage = "Confirming it on fresh seeds";
    found.set = 1;
    bench.run(&[none.clone(), found.candidate.clone()], bench.seeds(1))?;
    found.gain = bench.gain(&found.candidate, &none, bench.seeds(1));
    found.time_before = Some(bench.score(&none, bench.seeds(1)));
    if !bench.criteria.is_empty() {
        found.meets = Some(bench.meets(&found.candidate, 1)?);
    }
    Ok(found)
}
