//! A bad level is refused, with the place, the cause and the remedy.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use throng::{Problem, Simulation};

use crate::common::{level, start};

const GOOD: &str = r#"version = 1
[simulation]
time_limit = 2
[[floor]]
id = "ground"
walkable = { rect = [0, 0, 20, 10] }
walls = [{ points = [[10, 0], [10, 10]], thickness = 0.2 }]
[[floor]]
id = "first"
elevation = 3
walkable = "POLYGON ((25 0, 30 0, 30 10, 25 10, 25 0))"
[[stair]]
lower = { floor = "ground", edge = [[20, 2], [20, 4]] }
upper = { floor = "first", edge = [[25, 2], [25, 4]] }
[[door]]
floor = "ground"
edge = [[10, 3], [10, 4.2]]
[[exit]]
id = "main"
floor = "ground"
shape = { rect = [0, 4, 0.5, 6] }
[[crowd]]
id = "pupils"
floor = "first"
shape = { rect = [26, 1, 29, 9] }
count = 30
speed = { normal = [1.34, 0.26] }
exit = "main"
"#;

fn problems(changes: &[(&str, &str)]) -> Vec<Problem> {
    let text = changes.iter().fold(GOOD.to_owned(), |text, (old, new)| {
        assert!(text.contains(old), "{old}");
        text.replacen(old, new, 1)
    });
    Simulation::new(&level(&text)).err().unwrap_or_else(|| panic!("{changes:?} was accepted")).iter().cloned().collect()
}

#[test]
fn each_mistake_gives_one_problem_with_its_line_cause_and_remedy() {
    let cases = [
        ("count = 30", "cuont = 30", 26, "unknown key `cuont`", "did you mean `count`?"),
        ("thickness", "thicknes", 7, "unknown key `thicknes`", "`thickness`"),
        ("count = 30", "count = \"30\"", 26, "expected a whole number", "100"),
        ("count = 30", "count = -3", 26, "out of range", "from 0 to 5000000"),
        ("count = 30", "count = 3000", 26, "does not fit", "lower `count` to"),
        ("elevation = 3", "elevation = nan", 10, "not a finite number", "from -10000"),
        ("elevation = 3", "elevation = 3,5", 10, "not valid TOML", "not a comma"),
        ("elevation = 3", "elevation = -3", 12, "below its lower end", "swap"),
        ("30 0, 30 10", "30 10, 30 0", 11, "crosses itself at (27.50, 5.00)", "in order"),
        ("30 0, 30 10, 25 10", "27 4, 31 12, 31 0, 27 4, 25 6", 11, "crosses itself at (27.00, 4.00)", "in order"),
        ("30 0, 30 10", "NaN 0, 30 10", 11, "`walkable` of floor `first`", ""),
        ("25 0))", "25 0)) POLYGON ((0 0, 1 0, 1 1, 0 0))", 11, "more after", "POLYGON"),
        ("[0, 0, 20, 10]", "[0, 0, 20000000, 10]", 6, "km across", "metres"),
        ("floor = \"first\"\nshape", "floor = \"frist\"\nshape", 24, "no floor `frist`", "`first`"),
        ("floor = \"first\"\nshape", "shape", 22, "has no `floor`", "add floor"),
        ("exit = \"main\"", "exit = [\"main\", \"side\"]", 28, "no exit `side`", "main"),
        ("[10, 4.2]", "[10, 3.3]", 25, "crowd `pupils` is walled in", "at least 0.40 m"),
        ("[0, 4, 0.5, 6]", "[0, 4, 0.1, 6]", 21, "close along a wall", "0.23 m"),
        ("[0, 4, 0.5, 6]", "[-5, 4, -4, 6]", 21, "does not lie on", "move it"),
        ("[26, 1, 29, 9]", "[0, 1, 9, 9]", 25, "does not lie on", "another `floor`"),
        ("[[25, 2], [25, 4]]", "[[24, 2], [24, 4]]", 14, "does not meet floor `first`", "put the edge"),
        ("shape = { rect = [26, 1, 29, 9] }\ncount = 30", "positions = [[26, 1],\n[40, 1]]", 26, "(40, 1)", "move it"),
        ("0.26", "-1", 27, "out of range", "from 0"),
        ("version = 1", "version = 2", 1, "newer", "install"),
        ("time_limit = 2", "model = \"fuzy\"", 3, "`fuzy`", "`fuzzy`"),
        ("time_limit = 2", "[models.fuzzy]\nswerve = 500", 4, "out of range", "from 0 to 80"),
    ];
    for (old, new, line, cause, remedy) in cases {
        // A warning may come with it, and say more of the cause.
        let found: Vec<Problem> = problems(&[(old, new)]).into_iter().filter(|it| !it.is_warning).collect();
        let is_right = |problem: &Problem| {
            (problem.file.as_str(), problem.line) == ("test.toml", Some(line))
                && problem.cause.contains(cause)
                && problem.remedy.contains(remedy)
        };
        assert!(matches!(&found[..], [only] if is_right(only)), "{new}: {found:#?}");
    }
}

#[test]
fn mistakes_of_every_stage_are_reported_together() {
    let more = "exit = \"main\"\n[[crowd]]\nfloor = \"nowhere\"\npositions = [[1, 1]]\nspeed = inf\n[[line]]\nfloor = \"first\"\nedge = [[0, 0], [1, 1]]";
    let found = problems(&[("time_limit", "timelimit"), ("count = 30", "count = 3000"), ("exit = \"main\"", more)]);
    assert_eq!(found.iter().map(|problem| problem.line.unwrap()).collect::<Vec<_>>(), [3, 26, 30, 32, 35]);
}

#[test]
fn the_head_count_that_an_error_offers_does_fit() {
    let remedy = &problems(&[("count = 30", "count = 3000")])[0].remedy;
    let most: usize = remedy.split([' ', ',']).find_map(|word| word.parse().ok()).unwrap();
    assert!(most >= 6 * 24);
    assert_eq!(start(&level(GOOD).with("crowd.pupils.count", most)).people().len(), most);
}

#[test]
fn no_mutation_of_a_level_panics() {
    const NUMBERS: [&str; 14] =
        ["0", "-1", "1e-9", "0.011", "0.3", "1e7", "-1e300", "nan", "20", "25", "10", "4", "\"\"", "[]"];
    let numbers: Vec<_> = GOOD.match_indices(|c: char| c.is_ascii_digit()).map(|(at, _)| at).collect();
    let mut ran = 0;
    for seed in 0..600 {
        let (mut random, mut text) = (Xoshiro256PlusPlus::seed_from_u64(seed), GOOD.to_owned());
        let at = numbers[random.random_range(0..numbers.len())];
        let is_part = |c: char| c.is_ascii_digit() || c == '.';
        let number =
            GOOD[..at].trim_end_matches(is_part).len()..GOOD.len() - GOOD[at..].trim_start_matches(is_part).len();
        text.replace_range(number, NUMBERS[random.random_range(0..NUMBERS.len())]);
        if random.random_bool(0.2) {
            text.remove(random.random_range(0..text.len()));
        }
        match Simulation::new(&level(&text)) {
            Ok(mut simulation) => {
                (0..20).for_each(|_| simulation.step());
                assert!(simulation.people().iter().all(|person| person.position.is_finite()), "{text}");
                ran += 1;
            }
            Err(problems) => assert!(problems.has_errors(), "{text}"),
        }
    }
    assert!(ran > 100);
}

#[test]
fn one_line_that_is_at_fault_in_many_rooms_is_told_in_a_few_words() {
    let rooms = ('a'..='f')
        .zip(0..)
        .map(|(id, at)| format!("{{ id = '{id}', shape = {{ rect = [{}, 0, {}, 4] }} }}", 4 * at, 4 * at + 4));
    let text = format!(
        "floor = [{{ id = 'up', elevation = 3, walkable = {{ rect = [0, 0, 24, 4] }} }}, {{ id = 'down', walkable = {{ rect = [0, 0, 24, 4] }} }}]
        exit = [{{ floor = 'down', edge = [[0, 1], [0, 2]] }}]
        room = [{}]
        crowd = [{{ floor = 'up', every_room = true, density = 0.2 }}]",
        rooms.collect::<Vec<_>>().join(", ").replace("id =", "floor = 'up', id =")
    );
    let problems = throng::Simulation::new(&throng::Level::from_text("level", &text)).err().unwrap();
    let said = problems.to_string();
    assert_eq!(problems.iter().filter(|problem| !problem.is_warning).count(), 6, "{said}");
    assert!(said.matches("is walled in").count() == 3 && said.contains("and 3 more on that line"), "{said}");
}
