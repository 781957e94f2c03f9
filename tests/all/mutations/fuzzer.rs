//! Mutates inputs at random, and keeps each that gets a new kind of answer, to mutate further.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::mpsc;
use std::time::{Duration, Instant};

use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::{RngExt, SeedableRng};

/// Far longer than any of these small inputs takes on a busy machine.
pub const HANG: Duration = Duration::from_secs(60);

const NUMBERS: [&str; 24] = [
    "0",
    "-0",
    "1",
    "-1",
    "2",
    "3",
    "5",
    "10",
    "16",
    "90",
    "360",
    "0.01",
    "0.3",
    "1e-9",
    "1e-320",
    "1e4",
    "1e7",
    "-1e9",
    "1e300",
    "nan",
    "32767",
    "4294967296",
    "1,5",
    "",
];

pub struct Fuzzer {
    pub name: &'static str,
    pub inputs: Vec<Vec<u8>>,
    /// What means something in this format, parted by `|`.
    pub words: &'static str,
    /// As a test. With `FUZZ_SECONDS` set it goes on for that long, from the seed `FUZZ_SEED`.
    pub trials: u64,
    /// Gives the reader's answer, and panics if that is no way to answer.
    pub target: fn(&[u8]) -> String,
}

impl Fuzzer {
    pub fn run(mut self) {
        let setting = |name| std::env::var(name).ok().map(|value| value.parse::<u64>().unwrap());
        let end = setting("FUZZ_SECONDS").map(|seconds| Instant::now() + Duration::from_secs(seconds));
        let mut random = Random::seed_from_u64(setting("FUZZ_SEED").unwrap_or(1));
        let (mut answers, mut trials) = (BTreeSet::new(), 0);
        while end.map_or(trials < self.trials, |end| Instant::now() < end) {
            let mut input = self.inputs[random.random_range(0..self.inputs.len())].clone();
            for _ in 0..random.random_range(1..=3) {
                self.mutate(&mut input, &mut random);
            }
            let answer = self.try_one(&input);
            if answers.insert(kind(&answer)) && input.len() < 1 << 16 {
                // An input that is still accepted leads further in.
                self.inputs.extend(std::iter::repeat_n(input, if answer.contains("error") { 1 } else { 4 }));
            }
            trials += 1;
        }
        println!("{}: {trials} inputs, {} kinds of answer", self.name, answers.len());
        let accepted = answers.iter().filter(|answer| !answer.contains("error")).count();
        assert!(accepted > 0 && answers.len() > accepted + 5, "the mutations reach too little: {answers:#?}");
    }

    fn try_one(&self, input: &[u8]) -> String {
        let ((sender, receiver), target, copy) = (mpsc::channel(), self.target, input.to_vec());
        std::thread::spawn(move || sender.send(target(&copy)));
        receiver.recv_timeout(HANG + HANG / 10).unwrap_or_else(|fault| {
            let path = format!("{}/{}-failure", env!("CARGO_TARGET_TMPDIR"), self.name);
            std::fs::write(&path, input).unwrap();
            panic!(
                "{} on the input in {path}",
                if fault == mpsc::RecvTimeoutError::Timeout { "a hang" } else { "a panic" }
            )
        })
    }

    fn mutate(&self, input: &mut Vec<u8>, random: &mut Random) {
        let words: Vec<&str> = self.words.split('|').collect();
        let word = words[random.random_range(0..words.len())].as_bytes().to_vec();
        let other = &self.inputs[random.random_range(0..self.inputs.len())];
        let at = random.random_range(0..=input.len());
        let (place, new) = match random.random_range(0..16) {
            0..=3 => (number(input, at), NUMBERS[random.random_range(0..NUMBERS.len())].into()),
            4..=8 => (number(input, at), format!("{:.2}", random.random_range(-2.0..22.0)).into()),
            9 => (run_of(input, at, |byte| byte.is_ascii_alphabetic()), word),
            10 => (at..at, word),
            11 => (lines(input, at, random), Vec::new()),
            12 | 13 => {
                let copied = lines(other, random.random_range(0..=other.len()), random);
                let start = lines(input, at, random).start;
                (start..start, other[copied].to_vec())
            }
            14 => (at..input.len().min(at + 1), vec![random.random()]),
            _ => (at..input.len().min(at + random.random_range(1..40)), Vec::new()),
        };
        input.splice(place, new);
    }
}

/// The first run of such bytes from `at` on.
fn run_of(input: &[u8], at: usize, is_part: fn(&u8) -> bool) -> Range<usize> {
    let inside = at + input[at..].iter().take_while(|byte| !is_part(byte)).count();
    let before = input[..inside].iter().rev().take_while(|byte| is_part(byte)).count();
    inside - before..inside + input[inside..].iter().take_while(|byte| is_part(byte)).count()
}

/// A decimal if one is near, since the whole numbers of a DXF are mostly its group codes.
fn number(input: &[u8], at: usize) -> Range<usize> {
    let point = input[at..].iter().take(60).position(|byte| *byte == b'.');
    run_of(input, at + point.unwrap_or(0), |byte| byte.is_ascii_digit() || b".-".contains(byte))
}

/// An even number of whole lines, from the one that holds `at`.
fn lines(input: &[u8], at: usize, random: &mut Random) -> Range<usize> {
    let start = input[..at].iter().rposition(|byte| *byte == b'\n').map_or(0, |end| end + 1);
    let taken = input[start..].split_inclusive(|byte| *byte == b'\n').take(2 * random.random_range(1..8));
    start..start + taken.map(<[u8]>::len).sum::<usize>()
}

/// An answer without its numbers, names and quoted lines.
fn kind(answer: &str) -> String {
    let lines = answer.lines().filter(|line| !line.starts_with(' ')).take(3);
    lines
        .flat_map(|line| line.split(['`', '"']).step_by(2))
        .flat_map(str::chars)
        .filter(char::is_ascii_alphabetic)
        .collect()
}
