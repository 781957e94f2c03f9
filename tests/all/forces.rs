//! What the tests of `social-force` and `morse` share.

use bevy::math::DVec2;
use throng::{Command, Level, PersonState, Simulation, Summary};

use crate::common::{hall, parted_hall, start};

/// A level of `levels/papers`.
pub fn paper(name: &str) -> Level {
    Level::load(format!("{}/levels/papers/{name}.toml", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

pub fn seeded(level: &Level, seeds: u64) -> impl Iterator<Item = Level> {
    (1..=seeds).map(|seed| level.clone().with("simulation.seed", seed))
}

/// The least distance between two centres, if that is under a metre.
pub fn closest(people: &[PersonState]) -> f64 {
    let mut places: Vec<_> = people.iter().map(|person| person.position).collect();
    places.sort_by(|a, b| a.x.total_cmp(&b.x));
    let mut least: f64 = 1.0;
    for (index, one) in places.iter().enumerate() {
        let reach = one.x + least;
        let near = places[index + 1..].iter().take_while(|other| other.x < reach);
        least = near.map(|other| one.distance(*other)).fold(least, f64::min);
    }
    least
}

/// Runs to the end, and shows `look` everybody at the start and after every `seconds`.
pub fn sample(level: &Level, seconds: f64, mut look: impl FnMut(f64, &[PersonState])) -> Summary {
    let mut simulation = start(level);
    let period = (seconds / simulation.time_step()).round().max(1.0) as u64;
    while !simulation.is_over() {
        if simulation.tick().is_multiple_of(period) {
            look(simulation.time(), &simulation.people());
        }
        simulation.step();
    }
    simulation.summary()
}

pub fn centre(people: &[PersonState]) -> DVec2 {
    people.iter().map(|person| person.position.truncate()).sum::<DVec2>() / people.len() as f64
}

pub fn refusal(level: &Level) -> String {
    Simulation::new(level).err().expect("the level should be refused").to_string()
}

/// A jam that another model has packed is taken over at the longest step, and a copy of it runs on alike.
pub fn takes_over_a_jam(model: &str) {
    let level = parted_hall(1.0, "[[crowd]]\nshape = { rect = [5, 0, 9.5, 10] }\ncount = 80\nexit = \"east\"")
        .with("simulation.time_step", 0.1)
        .with("simulation.time_limit", 150);
    let mut simulation = start(&level);
    simulation.send_at(80, Command::SetModel(simulation.model_named(model).unwrap()));
    (0..120).for_each(|_| simulation.step());
    let (copied, summary) = (simulation.clone().run(), simulation.run());
    assert_eq!((simulation.model(), summary.evacuated), (model, 80));
    assert_eq!(copied, summary);
}

pub fn is_the_same_on_one_thread(model: &str) {
    let level = paper("social-force-obstacles").with("simulation.model", model).with("crowd.walkers.count", 600);
    let [one, many] = [false, true].map(|is_parallel| {
        let mut simulation = start(&level);
        simulation.set_parallel(is_parallel);
        (0..100).for_each(|_| simulation.step());
        simulation
    });
    assert!(one.people() == many.people());
}

/// Two who meet exactly head on get past each other, and go straight through with avoidance off.
pub fn parts_a_head_on_pair(model: &str) {
    let crowds = "[[crowd]]\npositions = [[6, 5]]\nspeed = 1.3\nexit = \"east\"\n\
        [[crowd]]\npositions = [[14, 5]]\nspeed = 1.3\nexit = \"west\"";
    let [avoiding, ignoring] = [true, false].map(|avoidance| {
        let level = hall(crowds).with("simulation.model", model).with("simulation.avoidance", avoidance);
        let mut least: f64 = 1.0;
        let summary = sample(&level.with("simulation.time_limit", 20), 0.0, |_, all| least = least.min(closest(all)));
        assert_eq!(summary.evacuated, 2);
        least
    });
    assert!(avoiding > 0.3 && ignoring < 0.1, "{avoiding} m avoiding, {ignoring} m ignoring");
}

pub fn parts_ten_on_one_spot(model: &str) {
    let level = hall(&format!("[[crowd]]\npositions = [{}]\nspeed = 1.3", ["[8, 5]"; 10].join(", ")));
    let summary = sample(&level.with("simulation.model", model).with("simulation.time_limit", 30), 0.1, |time, all| {
        assert!(time < 2.0 || closest(all) > 0.3, "{} m apart at {time} s", closest(all));
    });
    assert_eq!(summary.evacuated, 10);
}

/// The slowest walker is not held back by the posts of a door that is barely wider than they are.
pub fn lets_a_slow_walker_through_a_tight_door(model: &str) {
    let level = parted_hall(0.5, "[[crowd]]\npositions = [[8, 3]]\nspeed = 0.5\nexit = \"east\"");
    assert_eq!(start(&level.with("simulation.model", model).with("simulation.time_limit", 40)).run().evacuated, 1);
}

pub fn empties_the_school(model: &str) {
    let summary = start(&Level::load("school").unwrap().with("simulation.model", model)).run();
    println!("{model} empties the school in {:?} s", summary.evacuation_time);
    assert!(summary.evacuation_time.is_some_and(|time| time < 300.0), "{:?}", summary.left_inside);
}
