//! Stands: seats, rows, aisles and tunnels.

use std::collections::BTreeMap;

use bevy::math::DVec3;
use throng::{Level, Simulation};

use crate::common::{assert_near, evacuation_time, level, run, start, watch};

/// Two blocks of 10 rows of 20 seats, facing north, with aisles at x = 0 to 1.2, 11.2 to 12.4 and 22.4 to 23.6.
const STAND: &str = r#"
[[floor]]
id = "ground"
walkable = { rect = [-5, -25, 30, 8] }

[[stand]]
id = "south"
front = [[0, 0], [23.6, 0]]
rows = 10
seats = 20
front_floor = "ground"

[[exit]]
id = "pitch"
shape = { rect = [-5, 7, 30, 8] }

[[crowd]]
id = "fans"
stand = "south"
"#;

/// From one row to the next, at the default 25° and 0.8 m.
const RISE: f64 = 0.373;

fn stand() -> Level {
    level(STAND)
}

/// The same, but left only through two tunnels behind the fourth row.
fn with_tunnels() -> Level {
    level(&STAND.replace("front_floor = \"ground\"", "tunnels = { floor = \"ground\", after_row = 4 }"))
        .with("exit.pitch.shape", "{ rect = [-5, -25, 30, -24] }")
}

/// How far `place` is from the nearest aisle. Below zero in it.
fn from_aisle(place: DVec3) -> f64 {
    [0.6, 11.8, 23.0].map(|middle| (place.x - middle).abs() - 0.6).into_iter().fold(f64::MAX, f64::min)
}

fn row_of(place: DVec3) -> i32 {
    (-place.y / 0.8).floor() as i32
}

fn error(level: &Level) -> String {
    let problems = Simulation::new(level).err().expect("the level is refused");
    assert_eq!(problems.iter().filter(|problem| !problem.is_warning).count(), 1, "{problems}");
    problems.to_string()
}

#[test]
fn a_full_stand_files_along_its_rows_and_down_the_aisles() {
    let (summary, tracks) = watch(&stand());
    assert_eq!((summary.people, summary.evacuated), (400, 400));
    for (id, track) in &tracks {
        let seat = track.places[0];
        assert_near(seat.z, RISE * f64::from(row_of(seat)), 0.002);
        assert!(track.headings[0].y > 0.99, "{id} does not face the pitch");
        for place in track.places.iter().filter(|place| place.y < 0.0) {
            assert!(from_aisle(*place) < 0.4 || row_of(*place) == row_of(seat), "{id} left their row at {place}");
            assert!((place.x - seat.x).abs() < 6.6, "{id} took the further aisle");
            assert_near(place.z, (-place.y / 0.8 - 0.25).clamp(0.0, 9.0) * RISE, 0.19);
        }
    }
    // The middle aisle takes half of them.
    let most_in_aisle = (0..1000).step_by(10).map(|tick| {
        let places = tracks.values().filter_map(|track| track.places.get(tick));
        places.filter(|place| (11.2..12.4).contains(&place.x) && place.y < 0.0).count()
    });
    let density = most_in_aisle.max().unwrap() as f64 / (1.2 * 8.0);
    assert!((2.0..4.5).contains(&density), "{density} people/m² in the aisle");
}

#[test]
fn an_aisle_is_taken_at_stair_speed() {
    let top_corner = stand().with("crowd.fans.shape", "{ rect = [11.2, -8, 13, -7.2] }").with("crowd.fans.count", 1);
    let (_, tracks) = watch(&top_corner.with("crowd.fans.stair_speed", "{ down = 0.6 }"));
    let passes = |y: f64| tracks[&1].places.iter().position(|place| place.y > y).unwrap() as f64 * crate::common::STEP;
    let along_slope = 5.0 / 25f64.to_radians().cos();
    assert_near(along_slope / (passes(-1.0) - passes(-6.0)), 0.6, 0.03);
}

#[test]
fn tunnels_lead_down_to_a_floor_under_the_rows() {
    let (summary, tracks) = watch(&with_tunnels().with("stand.south.rows", 14).with("crowd.fans.count", 200));
    assert_eq!(summary.evacuated, 200);
    for (id, track) in &tracks {
        let mouth = track.places.iter().rfind(|place| place.y > -5.0).unwrap();
        assert!([6.2, 17.4].iter().any(|middle| (mouth.x - middle).abs() < 1.2), "{id} left the gangway at {mouth}");
        assert_near(mouth.z, 4.0 * RISE, 0.01);
        assert!(track.places.iter().any(|place| place.z == 0.0 && place.y > -12.0), "{id} was never under the stand");
    }
}

#[test]
fn groups_sit_side_by_side_and_crowds_share_the_seats() {
    let both = level(&format!(
        "{STAND}count = 300\ngroups = {{ size = {{ uniform = [2, 5] }} }}\n[[crowd]]\nstand = 'south'\ncount = 100"
    ));
    let simulation = start(&both);
    let (mut groups, mut seats) = (BTreeMap::<u32, Vec<DVec3>>::new(), std::collections::BTreeSet::new());
    for person in simulation.people() {
        groups.entry(person.group.id()).or_default().push(person.position);
        assert!(seats.insert(((person.position.x * 10.0) as i32, row_of(person.position))), "a seat is taken twice");
    }
    assert_eq!(seats.len(), 400);
    for pair in groups.values().flat_map(|seats| seats.windows(2)) {
        assert_near(pair[0].distance(pair[1]), 0.5, 0.001);
        assert!(from_aisle(pair[0]) < from_aisle(pair[1]), "the leader is not nearest the aisle");
    }
}

#[test]
fn a_crowd_is_spread_over_all_the_stands_that_it_names() {
    let north = "[[stand]]\nid = 'north'\nfront = [[0, 20], [23.6, 20]]\nfacing = [0, 0]\nrows = 5\nseats = 20\nback_floor = 'ground'";
    let two = level(&format!("{STAND}{north}")).with("floor.ground.walkable", "{ rect = [-5, -25, 30, 35] }");
    let (summary, tracks) = watch(&two.with("crowd.fans.stand", "['north', 'south']").with("crowd.fans.count", 150));
    assert_eq!(summary.evacuated, 150);
    let in_north = tracks.values().filter(|track| track.places[0].y > 20.0 && track.headings[0].y < -0.99);
    assert_near(in_north.count() as f64, 50.0, 15.0);
}

#[test]
fn rows_turn_to_the_other_aisle_when_theirs_is_shut() {
    let door = "[[door]]\nid = 'foot'\nfloor = 'south'\nedge = [[11.2, -0.05], [12.4, -0.05]]\ncloses_at = 0";
    let summary = run(&level(&format!("{STAND}count = 80\n{door}")).with("simulation.time_limit", 200));
    assert_eq!((summary.evacuated, summary.doors["foot"].count), (80, 0), "{:?}", summary.left_inside.first());
}

#[test]
fn every_model_empties_a_stand() {
    for model in ["steering", "social-force", "morse", "fuzzy-ant"] {
        let few = with_tunnels().with("crowd.fans.count", 60).with("simulation.time_limit", 400);
        println!("{model}: {} s", evacuation_time(&few.with("simulation.model", model)));
    }
}

#[test]
fn a_bad_stand_gets_one_error_that_says_what_to_do() {
    let closed = level(&STAND.replace("front_floor = \"ground\"", ""));
    let short_floor = level(&STAND.replace("-25, 30, 8", "-25, 30, 0.5").replace("7, 30, 8", "-25, 30, -24"));
    for (level, wanted) in [
        (stand().with("crowd.fans.count", 401), "free seats for 400 people, not 401"),
        (stand().with("crowd.fans.stand", "suoth"), "did you mean `south`?"),
        (stand().with("crowd.fans.rate", 2), "remove `rate` or `stand`"),
        (stand().with("crowd.fans.radius", 0.45), "keep its `radius` to 0.37"),
        (stand().with("stand.south.radius", 5), "make `radius` at least 11.8"),
        (stand().with("stand.south.front", "[[0, 0], [2, 0]]"), "two aisles run into each other"),
        (stand().with("stand.south.front", "[[0, 0], [20, 0], [0, 3]]"), "turns by more than 120°"),
        (stand().with("stand.south.rake", 60), "from 0 to 45"),
        (with_tunnels().with("stand.south.tunnels.width", 10), "does not fit in block 1"),
        (with_tunnels().with("stand.south.tunnels.after_row", 10), "from 0 to 9"),
        (closed, "give the stand `tunnels`"),
        (short_floor, "`south-front-1` comes out at (0.6, 1.0)"),
    ] {
        assert!(error(&level).contains(wanted), "{}", error(&level));
    }
}

#[test]
fn a_stand_works_at_map_coordinates() {
    let far = stand()
        .with("floor.ground.walkable", "{ rect = [499995, 5267975, 500030, 5268008] }")
        .with("stand.south.front", "[[500000, 5268000], [500023.6, 5268000]]")
        .with("exit.pitch.shape", "{ rect = [499995, 5268007, 500030, 5268008] }");
    assert_eq!(start(&far).head_count(), 400);
    assert_eq!(run(&far.with("crowd.fans.count", 40)).evacuated, 40);
}

#[test]
fn spectators_wait_for_the_last_phase_of_an_alarm_for_the_whole_building() {
    let mut simulation = start(&level(&format!("{STAND}[[alarm]]\nat = 10\nevery = 5")));
    crate::common::run_until(9.0, &mut simulation);
    assert!(simulation.people().iter().all(|person| person.velocity.length() < 0.05));
    crate::common::run_until(12.0, &mut simulation);
    assert!(simulation.people().iter().any(|person| person.velocity.length() > 0.3));
}
