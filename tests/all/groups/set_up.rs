//! How groups are read, placed, let in and copied.

use std::collections::BTreeSet;

use throng::{Behaviour, Level, PersonState, Simulation};

use super::{by_group, mean_spread};
use crate::common::{STEP, assert_near, hall, parted_hall, start, watch};

#[test]
fn members_start_side_by_side_and_at_the_same_moment() {
    // Loose enough to scatter, and so tight that it takes a lattice.
    for count in [60, 800] {
        let crowd = format!(
            "[[crowd]]\nshape = {{ rect = [1, 0, 19, 10] }}\ncount = {count}\npremovement = {{ uniform = [0, 3] }}
             groups = {{ size = {{ uniform = [2, 5] }} }}"
        );
        let mut simulation = start(&parted_hall(1.0, &crowd));
        let groups: Vec<usize> = by_group(&simulation.people()).iter().map(Vec::len).collect();
        assert_eq!(groups[..groups.len() - 1].iter().collect::<BTreeSet<_>>(), [2, 3, 4, 5].iter().collect());
        assert!(mean_spread(&simulation.people()) < 0.6);
        (0..15).for_each(|_| simulation.step());
        let waits = |group: &Vec<PersonState>| -> BTreeSet<bool> {
            group.iter().map(|person| person.behaviour == Behaviour::Wait).collect()
        };
        let waiting: BTreeSet<_> = by_group(&simulation.people()).iter().map(waits).collect();
        assert_eq!(waiting, [[false].into(), [true].into()].into());
    }
}

#[test]
fn a_group_that_enters_long_after_the_start_keeps_together() {
    let crowd = "[[crowd]]\npositions = [[3, 4], [3, 5], [3, 4], [3, 5]]\nspeeds = [0.6, 1.6, 0.6, 1.6]\n\
        rate = 0.05\nexit = 'east'\ngroups = { size = 2 }";
    let (_, tracks) = watch(&hall(crowd));
    let [slow, quick] = [3, 4].map(|id| tracks[&id].places.len() as f64 * STEP);
    // Alone, the quick one would be out 17 s sooner.
    assert_near(quick, slow, 5.0);
}

#[test]
fn a_group_enters_as_one_at_the_crowds_rate() {
    let crowd =
        "[[crowd]]\nshape = { rect = [1, 0, 6, 10] }\ncount = 40\nrate = 2\nexit = 'east'\ngroups = { size = 4 }";
    let (summary, tracks) = watch(&hall(crowd));
    assert_eq!(summary.evacuated, 40);
    let (tracks, step): (Vec<_>, _) = (tracks.values().collect(), start(&hall(crowd)).time_step());
    for (number, group) in tracks.chunks(4).enumerate() {
        for track in group {
            assert_near(track.first_tick as f64 * step, 2.0 * number as f64, 0.3);
            assert!(track.places[0].distance(group[0].places[0]) < 2.4);
        }
    }
}

#[test]
fn a_copy_runs_on_the_same_on_any_number_of_threads() {
    let level = Level::load("groups").unwrap().with("crowd.families.count", 800).with("crowd.tours.groups.inter", 0.7);
    let mut simulation = start(&level.with("crowd.families.groups.size", 2).with("crowd.class.rate", 1));
    (0..203).for_each(|_| simulation.step());
    let mut copy = simulation.clone();
    copy.set_parallel(false);
    for _ in 0..200 {
        simulation.step();
        copy.step();
    }
    assert_eq!(simulation.people(), copy.people());
}

#[test]
fn the_built_in_level_lets_out_all_but_the_tours() {
    assert_eq!(watch(&Level::load("groups").unwrap()).0.evacuated, 82);
}

#[test]
fn bad_groups_are_refused_with_a_remedy() {
    for (groups, said) in [
        ("4", "expected a table"),
        ("{ intra = 1 }", "add size = 4"),
        ("{ size = 0 }", "from 1 to 200"),
        ("{ size = 2.5 }", "a whole number"),
        ("{ size = 3, intra = 1.5 }", "from 0 to 1"),
        ("{ size = 3, structure = 'liner' }", "linear"),
        ("{ size = 3, structure = [[0, 0], [1, 0]] }", "larger than the 2 rows"),
        ("{ structure = [[0, 0], [1]] }", "not square"),
        ("{ size = 3, inter = [] }", "at least one row"),
        ("{ size = 3, inter = [[0, 2], [0, 0]] }", "from 0 to 1"),
        ("{ size = 3, intre = 1 }", "unknown key `intre`"),
    ] {
        let level = hall(&format!("[[crowd]]\npositions = [[5, 5]]\ngroups = {groups}"));
        let problems = Simulation::new(&level).err().expect(groups).to_string();
        assert!(problems.contains(said) && problems.contains("test.toml"), "{groups}: {problems}");
    }
}
