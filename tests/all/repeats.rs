//! A floor that is written once and repeated.

use throng::{Level, Simulation};

use crate::common::{assert_near, level, start, watch};

/// Three storeys over a ground floor, with one dog-leg stair at the east end.
const TOWER: &str = r#"
floor = [
    { id = "ground", walkable = { rect = [0, 0, 10, 3] } },
    { id = "office", elevation = 3, repeat = { count = 3, rise = 3 }, walkable = { rect = [0, 0, 10, 3] } },
    { id = "landing", elevation = 1.5, repeat = { count = 3, rise = 3 }, walkable = { rect = [13, 0, 14.5, 3] } },
]
stair = [
    { lower = { floor = "ground", edge = [[10, 0], [10, 1.4]] }, upper = { floor = "landing", edge = [[13, 0], [13, 1.4]] } },
    { lower = { floor = "office", edge = [[10, 0], [10, 1.4]] }, upper = { floor = "landing", edge = [[13, 0], [13, 1.4]] } },
    { id = "up", lower = { floor = "landing", edge = [[13, 1.6], [13, 3]] }, upper = { floor = "office", edge = [[10, 1.6], [10, 3]] } },
]
door = [{ id = "lobby", floor = "office", edge = [[7, 0], [7, 3]] }]
line = [{ id = "flight", floor = "up", edge = [[11.5, 1.6], [11.5, 3]] }]
exit = [{ floor = "ground", shape = { rect = [0, 0, 1, 3] } }]
crowd = [{ id = "staff", floor = "office", shape = { rect = [0, 0, 6, 3] }, count = 10 }]
"#;

#[test]
fn every_copy_has_its_own_doors_stairs_lines_and_crowd() {
    let tower = level(TOWER).with("crowd.staff.count", 6);
    for person in start(&tower).people() {
        let storey = person.id.div_ceil(6);
        assert_eq!((person.floor, person.crowd), (&*format!("office-{storey}"), &*format!("staff-{storey}")));
        assert_near(person.position.z, 3.0 * f64::from(storey), 1e-6);
    }
    let (summary, _) = watch(&tower);
    assert_eq!(summary.evacuated, 18);
    assert_eq!(["lobby-1", "lobby-2", "lobby-3"].map(|door| summary.doors[door].count), [6; 3]);
    assert_eq!(["flight-1", "flight-2", "flight-3"].map(|line| summary.lines[line].count), [18, 12, 6]);
}

#[test]
fn one_copy_can_be_named_and_a_repeated_exit_stands_for_all_its_copies() {
    let refuges =
        TOWER.replace("exit = [", "exit = [{ id = 'refuge', floor = 'office', shape = { rect = [8, 0, 9, 1] } }, ");
    let summary = start(&level(&refuges).with("crowd.staff.exit", "refuge")).run();
    assert_eq!(["refuge-1", "refuge-2", "refuge-3", "exit-2"].map(|exit| summary.exits[exit].count), [10, 10, 10, 0]);
    let one = start(&level(TOWER).with("crowd.staff.floor", "office-2"));
    assert!(one.head_count() == 10 && one.people().iter().all(|person| person.floor == "office-2"));
}

#[test]
fn a_crowd_visits_the_waypoint_on_its_own_storey() {
    let desk = "waypoint = [{ id = 'desk', floor = 'office', shape = { rect = [0, 0, 1, 3] } }]";
    let (summary, tracks) =
        watch(&level(&format!("{TOWER}{desk}")).with("crowd.staff.via", "['desk']").with("crowd.staff.count", 2));
    assert_eq!(summary.evacuated, 6);
    for track in tracks.values() {
        assert!(track.places.iter().any(|place| place.x < 1.0 && place.z == track.places[0].z));
    }
}

#[test]
fn a_mistake_on_a_repeated_floor_is_reported_once() {
    for (old, new, wanted) in [
        ("count = 10", "count = 500", "does not fit"),
        ("[[7, 0], [7, 3]]", "[[7, 10], [7, 13]]", "does not lie on the walkable part"),
        ("elevation = 3, repeat = { count = 3", "elevation = 3, repeat = { count = 0", "from 1 to 200"),
    ] {
        let problems = Simulation::new(&level(&TOWER.replace(old, new))).err().unwrap();
        assert!(problems.iter().len() == 1 && problems.to_string().contains(wanted), "{problems}");
    }
}

#[test]
fn the_office_tower_has_twelve_storeys_of_people() {
    let tower = start(&Level::load("office-tower").unwrap());
    let storeys: std::collections::BTreeSet<&str> = tower.people().iter().map(|person| person.floor).collect();
    assert!(tower.head_count() >= 2000 && storeys.len() == 12);
}
