//! Changes to the level in mid-run.

mod sequences;

use throng::{Command, Level, Simulation};

use crate::common::{assert_near, at, hall, level, parted_hall, run_until, start};

const WALKERS: &str = "[[crowd]]\nid = 'walkers'\nshape = { rect = [1, 1, 9, 9] }\ncount = 60\n";
/// A shape that mends the exit of `exit-on-wall`.
const WHOLE_WALL: &str = "{ rect = [9.5, 0, 10, 10] }";

fn through_the_door(width: f64) -> Level {
    parted_hall(width, &format!("{WALKERS}exit = 'east'")).with("simulation.time_limit", 150)
}

#[test]
fn a_widened_door_gains_time_and_keeps_its_count() {
    let mut simulation = at(10.0, &through_the_door(0.7));
    let narrow = simulation.clone().run();
    simulation.edit(&through_the_door(3.0)).unwrap();
    let wide = simulation.run();
    assert!(wide.evacuation_time.unwrap() < 0.7 * narrow.evacuation_time.unwrap());
    assert_eq!((wide.doors["door"].count, wide.doors["door"].first), (60, narrow.doors["door"].first));
}

#[test]
fn those_who_are_shut_or_walled_in_are_trapped_until_it_is_undone() {
    let open = through_the_door(1.0);
    let shut = open.clone().with("door.door.closes_at", 0);
    for (edited, reason) in
        [(shut, "trapped: door `door` is shut"), (through_the_door(0.1), "trapped: no way to an exit")]
    {
        let mut simulation = at(10.0, &open);
        simulation.edit(&edited).unwrap();
        run_until(40.0, &mut simulation);
        let left = simulation.summary().left_inside;
        assert!(left.len() > 20 && left.iter().all(|person| person.reason == reason), "{left:?}");
        simulation.edit(&open).unwrap();
        assert_eq!(simulation.run().evacuated, 60);
    }
}

#[test]
fn somebody_under_a_new_obstacle_steps_clear_on_their_own_side_of_the_wall() {
    let sitter = parted_hall(1.0, "[[crowd]]\npositions = [[9.7, 1.5], [9.7, 8]]\npremovement = 100");
    for (west, south_end) in [(8.5, 3.0), (3.0, 4.0)] {
        let mut simulation = at(1.0, &sitter);
        let obstacle = format!("[{{ rect = [{west}, 0, 10, {south_end}] }}]");
        simulation.edit(&sitter.clone().with("floor.ground.obstacles", obstacle)).unwrap();
        let [moved, untouched] = [0, 1].map(|index| simulation.people()[index].position);
        assert!(moved.x < 9.9 && (moved.x < west - 0.13 || moved.y > south_end + 0.13), "{moved}");
        assert!(moved.x > 6.0, "{moved}");
        assert_near(untouched.x, 9.7, 1e-4);
    }
}

#[test]
fn exits_and_floors_may_change_their_order_and_extent() {
    let mut simulation = at(4.0, &hall(WALKERS));
    let (out, places) =
        (simulation.evacuated(), simulation.people().iter().map(|one| one.position).collect::<Vec<_>>());
    let annexed = format!(
        "floor = [{{ id = 'annex', walkable = {{ rect = [500, 0, 510, 9] }} }}, {{ id = 'ground', walkable = {{ rect = [0, 0, 40, 10] }} }}]
         exit = [{{ id = 'new', floor = 'ground', shape = {{ rect = [39, 0, 40, 10] }} }},
                 {{ id = 'west', floor = 'ground', shape = {{ rect = [0, 0, 0.5, 10] }}, closes_at = 0 }}]
         {WALKERS}floor = 'ground'"
    );
    simulation.edit(&level(&annexed)).unwrap();
    assert!(simulation.people().iter().map(|one| one.position).eq(places));
    let summary = simulation.run();
    assert!(out > 0);
    assert_eq!([summary.exits["west"].count, summary.exits["new"].count], [out, 60 - out]);
    assert_eq!(simulation.restarted().run(), start(&hall(WALKERS)).run());
}

#[test]
fn crowds_grow_shrink_come_and_go_and_nobody_vanishes() {
    let arriving =
        |count: u32| format!("[[crowd]]\nid = 'late'\nshape = {{ rect = [9, 1, 11, 9] }}\nrate = 1\ncount = {count}\n");
    let mut simulation = at(2.0, &hall(WALKERS));
    simulation.edit(&hall(&format!("{}{WALKERS}", arriving(20))).with("crowd.walkers.count", 70)).unwrap();
    assert_eq!(simulation.head_count(), 90);
    run_until(6.5, &mut simulation);
    let late = |simulation: &Simulation| simulation.people().iter().filter(|one| one.crowd == "late").count();
    assert_eq!(late(&simulation), 5);

    let edit = simulation.editor().prepare(&hall(&arriving(8))).unwrap();
    assert!(edit.warnings().to_string().contains("crowd `walkers` has 60 more people"), "{}", edit.warnings());
    simulation.send(Command::Edit(edit));
    assert_eq!(simulation.head_count(), 78);
    assert_eq!(simulation.run().evacuated, 78);
}

#[test]
fn a_changed_crowd_reacts() {
    let waiting = hall(&format!("{WALKERS}premovement = 1000\nexit = 'west'\ngroups = {{ size = 3 }}"));
    let mut simulation = at(2.0, &waiting);
    simulation.edit(&waiting.with("crowd.walkers.premovement", 0).with("crowd.walkers.exit", "east")).unwrap();
    let summary = simulation.run();
    assert!(summary.exits["east"].count == 60 && summary.simulated_time < 60.0, "{summary:?}");
}

#[test]
fn a_floor_with_people_on_it_cannot_be_removed_but_can_be_renamed() {
    let two = |upper: &str| {
        level(&format!(
            "floor = [{{ id = 'ground', walkable = {{ rect = [0, 0, 9, 9] }} }}, {upper}]
             crowd = [{{ id = 'a', floor = 'ground', positions = [[1, 1]], goal = 'wander' }}]"
        ))
    };
    let upper = |id: &str| format!("{{ id = '{id}', elevation = 3, walkable = {{ rect = [0, 0, 9, 9] }} }}");
    let mut simulation = at(1.0, &two(&upper("first")).with("crowd.a.floor", "first"));
    let mut untouched = simulation.clone();
    let refusal = simulation.edit(&two("")).unwrap_err().to_string();
    assert!(refusal.contains("on `first` has nowhere to step to"), "{refusal}");
    for each in [&mut simulation, &mut untouched] {
        run_until(5.0, each);
    }
    assert_eq!(simulation.people(), untouched.people());
    simulation.edit(&two(&upper("renamed"))).unwrap();
    assert_eq!(simulation.people()[0].floor, "renamed");
}

#[test]
fn edits_that_were_prepared_together_follow_each_other() {
    let mut simulation = at(1.0, &hall(WALKERS));
    let editor = simulation.editor();
    for (tick, count) in [(30, 70), (40, 75)] {
        let edit = editor.prepare(&hall(WALKERS).with("crowd.walkers.count", count)).unwrap();
        simulation.send_at(tick, Command::Edit(edit));
    }
    assert_eq!(simulation.run().evacuated, 75);
}

#[test]
fn parameters_change_and_a_switch_that_the_edit_leaves_alone_stays() {
    let mut simulation = at(1.0, &hall(WALKERS));
    simulation.send(Command::SetAvoidance(false));
    let edited = hall(WALKERS).with("simulation.model", "morse").with("simulation.time_limit", 3);
    simulation.edit(&edited).unwrap();
    assert_eq!((simulation.model(), simulation.has_avoidance()), ("morse", false));
    assert_eq!(simulation.run().simulated_time, 3.0);
}

#[test]
fn an_edit_does_not_silence_the_warnings_of_the_level_that_the_run_began_with() {
    let level = crate::common::fault("exit-on-wall");
    let mut simulation = at(1.0, &level);
    let given: Vec<String> = simulation.warnings().iter().map(|warning| warning.in_words()).collect();
    simulation.edit(&level.with("exit.x.shape", WHOLE_WALL)).unwrap();
    let kept = simulation.summary().warnings;
    assert!(!given.is_empty() && given.iter().all(|own| kept.iter().any(|it| it.ends_with(own))), "{kept:?}");
}

#[test]
fn an_exit_that_an_edit_gets_wrong_is_warned_of_as_before_a_run() {
    let narrowed = crate::common::fault("exit-on-wall");
    let sound = narrowed.clone().with("exit.x.shape", WHOLE_WALL);
    let added = sound.clone().with("exit.y", "{ shape = { rect = [2, 2, 6, 6] } }");
    for (slip, words) in [(narrowed, "exit `x` is a shape against a wall"), (added, "exit `y` lies under a crowd")] {
        let mut simulation = at(1.0, &sound);
        assert!(simulation.summary().warnings.is_empty());
        simulation.edit(&slip).unwrap();
        let warnings = simulation.summary().warnings;
        assert!(warnings.iter().any(|warning| warning.contains(words)), "{warnings:?}");
    }
}

#[test]
fn so_are_helpers_who_are_too_few_and_an_urgency_that_the_model_lacks() {
    let sound = hall(
        "[[crowd]]\nid = 'bed'\npositions = [[10, 5]]\nneeds_help = { helpers = 1 }
        [[crowd]]\nid = 'staff'\npositions = [[5, 5]]\nassists = ['bed']",
    )
    .with("simulation.model", "steering");
    for (key, value, words) in
        [("crowd.bed.needs_help.helpers", "2", "it takes 2 to move"), ("simulation.urgency", "eager", "no urgencies")]
    {
        let mut simulation = at(1.0, &sound);
        assert!(simulation.summary().warnings.is_empty());
        simulation.edit(&sound.clone().with(key, value)).unwrap();
        let warnings = simulation.summary().warnings;
        assert!(warnings.iter().any(|warning| warning.contains(words)), "{warnings:?}");
    }
}

#[test]
fn somebody_who_was_added_and_stopped_stays_stopped_when_their_crowd_changes() {
    let level = hall("[[crowd]]\nid = 'all'\nshape = { rect = [1, 1, 9, 9] }\ncount = 0\ngroups = { size = 2 }");
    let mut simulation = start(&level);
    let position = bevy::math::DVec2::new(10.0, 5.0);
    simulation.try_send(Command::AddPerson { crowd: "all".into(), floor: "ground".into(), position }).unwrap();
    simulation.try_send(Command::ScaleSpeed(1, 0.0)).unwrap();
    simulation.edit(&level.with("crowd.all.profile", "elderly")).unwrap();
    run_until(3.0, &mut simulation);
    assert_near(simulation.people()[0].position.x, 10.0, 0.01);
}

#[test]
fn somebody_who_is_sent_wandering_keeps_to_the_level_as_it_has_been_edited() {
    let crowd = |goal: &str| format!("[[crowd]]\npositions = [[9, 5]]\n{goal}");
    let mut simulation = at(
        0.5,
        &hall(&crowd("goal = 'wander'"))
            .with("floor.ground.walkable", "{ rect = [0, 0, 200, 200] }")
            .with("floor.ground.obstacles", "[{ rect = [30, 30, 150, 150] }]"),
    );
    simulation.edit(&hall(&crowd(""))).unwrap();
    simulation.try_send(Command::SetGoal(1, throng::Goal::Wander)).unwrap();
    let before = simulation.people()[0].position;
    run_until(5.0, &mut simulation);
    assert!(simulation.people()[0].position.distance(before) > 0.5);
}
