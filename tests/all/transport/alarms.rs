//! Alarms and phases.

use std::collections::BTreeMap;

use throng::Level;

use crate::common::{assert_says, level, start};

/// Five floors over the ground. Each has a person with 5 s of pre-movement in its hall, and another in its office.
fn tower(alarms: &str) -> Level {
    level(&format!(
        "floor = [{{ id = 'ground', walkable = {{ rect = [0, 0, 16, 10] }} }},
                  {{ id = 'up', elevation = 3, repeat = {{ count = 5, rise = 3 }}, walkable = {{ rect = [0, 0, 16, 10] }}, walls = [{{ points = [[12, 0], [12, 10]] }}] }}]
         door = [{{ floor = 'up', edge = [[12, 1], [12, 2]] }}]
         room = [{{ id = 'office', floor = 'up', point = [14, 5] }}]
         exit = [{{ floor = 'ground', edge = [[0, 1], [0, 2]] }}]
         stairwell = [{{ axis = [[5, 3], [5, 6]] }}]
         crowd = [{{ id = 'hall', floor = 'up', positions = [[9, 2]], premovement = 5 }}, {{ id = 'desk', floor = 'up', positions = [[14, 8]], premovement = 5 }}]
         alarm = [{alarms}]"
    ))
}

/// The whole second in which each of a crowd first moves, from the lowest floor up.
fn starts(alarms: &str, crowd: &str) -> Vec<u32> {
    let (mut simulation, mut times) = (start(&tower(alarms)), BTreeMap::new());
    while !simulation.is_over() {
        simulation.step();
        for person in simulation
            .people()
            .iter()
            .filter(|person| person.crowd.starts_with(crowd) && person.velocity.length() > 0.05)
        {
            times.entry(person.id).or_insert(simulation.time() as u32);
        }
    }
    times.into_values().collect()
}

#[test]
fn pre_movement_counts_from_the_first_alarm_that_reaches_somebody() {
    assert_eq!(starts("{ at = 30 }", "hall"), [35; 5]);
    assert_eq!(starts("{ at = 30 }, { at = 10, floors = 'up-2' }", "hall"), [35, 15, 35, 35, 35]);
    let in_one_room = "{ at = 30 }, { at = 10, rooms = 'office-4' }";
    assert_eq!([starts(in_one_room, "desk"), starts(in_one_room, "hall")], [[35, 35, 35, 15, 35], [35; 5]]);
}

#[test]
fn one_table_gives_a_phased_evacuation() {
    assert_eq!(starts("{ floors = 'up', every = 20 }", "hall"), [85, 65, 45, 25, 5]);
    let as_in_england = "{ floors = 'up', every = 20, first = ['up-2', 'up-3'], together = 2, order = 'upwards' }";
    assert_eq!(starts(as_in_england, "hall"), [45, 5, 5, 25, 25]);
}

#[test]
fn a_crowd_that_no_alarm_reaches_is_warned_of() {
    let all_but_one = tower("{ floors = ['up-1', 'up-2', 'up-3', 'up-4'] }, { rooms = 'office-5' }");
    assert_says(&all_but_one, &["warning", "no alarm reaches crowd `hall-5`"]);
}
