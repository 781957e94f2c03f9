//! Every built-in level but the largest gives the very trajectories that it gave when they were pinned.
//!
//! A change that is meant to alter how people move renews them in its own commit:
//! `THRONG_RENEW=1 cargo test --release pinned`.

use std::fmt::Write;

use throng::{Level, Models, Simulation};

use crate::common::{start, throng};

const LARGEST: &str = "stadium";
/// A run is followed to its end, or for this many steps, or this many of all its people together.
const MOST_STEPS: u64 = 1500;
const MOST_PERSON_STEPS: usize = 400_000;

/// Fowler, Noll and Vo's FNV-1a, by words. Unlike the standard library's hashes, it is the same in every release.
fn add(hash: &mut u64, word: u64) {
    *hash = (*hash ^ word).wrapping_mul(0x100_0000_01b3).rotate_left(23);
}

fn hash_of(mut run: Simulation) -> u64 {
    let (mut hash, mut person_steps) = (0xcbf2_9ce4_8422_2325, 0);
    while !run.is_over() && run.tick() < MOST_STEPS && person_steps < MOST_PERSON_STEPS {
        run.step();
        for person in run.people() {
            person_steps += 1;
            person.position.to_array().into_iter().for_each(|metres| add(&mut hash, metres.to_bits()));
            let labels = person.behaviour.name().bytes().chain(person.role.name().bytes()).map(u32::from);
            labels.chain([person.id, person.group.id()]).for_each(|word| add(&mut hash, word.into()));
        }
    }
    hash
}

fn holds_under(model: &str) {
    let listing = String::from_utf8(throng(".".as_ref(), &["levels"]).stdout).unwrap();
    let mut found = String::new();
    for name in listing.lines().filter_map(|line| line.split(' ').next()).filter(|name| *name != LARGEST) {
        let level = Level::load(name).unwrap().with("simulation.model", model);
        writeln!(found, "{:016x} {name}", hash_of(start(&level))).unwrap();
    }
    let path = format!("{}/tests/pinned/{model}.txt", env!("CARGO_MANIFEST_DIR"));
    if std::env::var_os("THRONG_RENEW").is_some() {
        std::fs::write(&path, &found).unwrap();
    }
    assert_eq!(found, std::fs::read_to_string(&path).unwrap().replace('\r', ""), "under {model}");
}

/// A test for each model, so that they run side by side.
macro_rules! pinned {
    ($($test:ident: $model:literal),*) => {
        $(#[test]
        fn $test() {
            holds_under($model);
        })*

        #[test]
        fn every_model_is_pinned() {
            assert!(Models::default().names().eq([$($model),*]));
        }
    };
}

pinned!(fuzzy: "fuzzy", social_force: "social-force", morse: "morse", steering: "steering", fuzzy_ant: "fuzzy-ant");
