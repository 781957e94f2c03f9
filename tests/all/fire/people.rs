//! What smoke does to people.

use throng::{Behaviour, Level};

use super::{ALL_OVER, corridor, exposure, staying_at, three_rooms};
use crate::common::{assert_near, assert_says, at, evacuation_time, hall, level, run, run_until, start, watch};

const MODELS: [&str; 3] = ["fuzzy", "social-force", "morse"];
/// Across the corridor, 5 to 9 m from its west end.
const PLUG: &str = "[[smoke]]\nid = 'plug'\nshape = { rect = [5, 0, 9, 3] }\nextinction = 3\n";

fn walker(x: f64) -> String {
    format!("[[crowd]]\npositions = [[{x}, 1.5]]\nspeed = 1.25\n")
}

#[test]
fn smoke_slows_people_by_the_law_that_the_level_names_under_any_model() {
    let level = corridor(&format!("{}exit = 'east'\n{PLUG}", walker(10.0)))
        .with("smoke.plug.shape", "{ rect = [0, 0, 60, 3] }");
    for (law, speed) in [("frantzich-nilsson", 0.947), ("fridolf", 0.457), ("jin", 0.3), ("jin-irritant", 0.3)] {
        for model in MODELS {
            let level = level.clone().with("hazards.speed_law", law).with("simulation.model", model);
            let [early, late] = [10.0, 30.0].map(|time| at(time, &level).people()[0].position.x);
            assert_near((late - early) / 20.0, speed, 0.02 * speed);
        }
    }
}

#[test]
fn smoke_that_nobody_comes_near_changes_nothing() {
    let crowd = "[[crowd]]\nshape = { rect = [35, 0, 55, 3] }\ncount = 60\ngroups = { size = 2 }\n";
    let places = |more: &str| {
        at(12.0, &corridor(&format!("{crowd}{more}"))).people().iter().map(|it| it.position).collect::<Vec<_>>()
    };
    assert_eq!(places(PLUG), places(""));
}

#[test]
fn they_turn_back_from_smoke_when_they_meet_it_or_at_once_if_all_know_of_it() {
    let level = corridor(&format!("{}{PLUG}", walker(22.0)));
    let westmost = |level: &Level| {
        let (summary, tracks) = watch(level);
        (summary.exits["east"].count, tracks[&1].places.iter().map(|place| place.x).fold(f64::MAX, f64::min))
    };
    let (met, known) = (westmost(&level), westmost(&level.clone().with("hazards.known_to_all", true)));
    assert!(met.0 == 1 && (9.0..11.5).contains(&met.1) && known.0 == 1 && known.1 > 21.5, "{met:?} {known:?}");
    for (key, value) in [("hazards.aversion", 0.0), ("smoke.plug.extinction", 0.15), ("exit.east.closes_at", 0.0)] {
        assert_eq!(run(&level.clone().with(key, value)).exits["west"].count, 1, "{key}");
    }
}

#[test]
fn whoever_has_turned_back_tells_those_whom_they_meet() {
    let level = corridor(&format!("{}{}premovement = 11\n{PLUG}", walker(14.0), walker(27.0)));
    let (summary, tracks) = watch(&level);
    let westmost = tracks[&2].places.iter().map(|place| place.x).fold(f64::MAX, f64::min);
    assert!(summary.exits["east"].count == 2 && westmost > 20.0, "{westmost}");
}

#[test]
fn the_only_way_is_taken_however_long_and_thick_its_smoke() {
    let tunnel = "floor = [{ walkable = { rect = [0, 0, 600, 3] } }]\nexit = [{ edge = [[600, 0], [600, 3]] }]
        smoke = [{ shape = { rect = [0, 0, 600, 3] }, extinction = 3 }]\nhazards = { aversion = 100 }\n";
    assert_near(evacuation_time(&level(&format!("{tunnel}{}", walker(1.0)))), 599.0 / 0.947, 3.0);
}

#[test]
fn a_group_waits_for_a_slow_member_only_while_it_can_see_them() {
    let pair =
        "[[crowd]]\npositions = [[12, 1.5], [8, 1.5]]\nspeeds = [1.4, 0.5]\ngroups = { size = 2 }\nexit = 'east'\n";
    let level = corridor(&format!("{pair}{PLUG}")).with("smoke.plug.shape", "{ rect = [0, 0, 60, 3] }");
    let apart = |extinction: f64| {
        let out = run(&level.clone().with("smoke.plug.extinction", extinction)).exits["east"];
        out.last.unwrap() - out.first.unwrap()
    };
    assert!(apart(0.2) < 10.0 && apart(2.0) > 50.0, "{} {}", apart(0.2), apart(2.0));
}

#[test]
fn an_unfamiliar_exit_is_taken_only_if_it_can_be_seen() {
    let level = hall(&format!("[[crowd]]\npositions = [[5, 5]]\nfamiliar = 'east'\nfamiliarity = 0.3\n{ALL_OVER}"));
    let pair = level.clone().with("crowd.0.positions", "[[5, 5], [5, 5.7]]").with("crowd.0.groups", "{ size = 2 }");
    for (level, all) in [(level, 1), (pair, 2)] {
        let by_the_nearer =
            |extinction: f64| run(&level.clone().with("smoke.0.extinction", extinction)).exits["west"].count;
        assert_eq!([0.0, 0.3, 1.5].map(by_the_nearer), [all, all, 0]);
    }
}

#[test]
fn a_dose_is_summed_along_the_way() {
    // Pathfinder's check: 40 s in each of three mixtures.
    let mixtures = [(0, 1023.0, 0.6511, 13.4315), (20, 768.0, 0.4984, 15.2632), (40, 512.0, 0.3455, 17.0985)];
    let zone = |(x, co, co2, o2): (u32, f64, f64, f64)| {
        format!("[[smoke]]\nshape = {{ rect = [{x}, 0, {}, 3] }}\nco = {co}\nco2 = {co2}\no2 = {o2}\n", x + 20)
    };
    let level =
        corridor(&format!("{}exit = 'east'\n{}", walker(0.25), mixtures.map(zone).concat())).with("crowd.0.speed", 0.5);
    assert_near(run(&level).fire.unwrap().highest_fed.unwrap(), 0.07896, 0.001);
}

#[test]
fn at_a_dose_of_one_they_fall_for_good_and_others_go_round_them() {
    let gas = "[[smoke]]\nshape = { circle = [10, 5, 0.3] }\nco = 5000\nco2 = 2\no2 = 18\n";
    let other = "[[crowd]]\npositions = [[12, 5]]\npremovement = 230\nexit = 'west'\n";
    for model in MODELS {
        let level = staying_at([10.0, 5.0], &format!("{other}{gas}"))
            .with("crowd.0.premovement", 215)
            .with("simulation.model", model);
        let mut simulation = at(220.0, &level);
        assert_near(exposure(&simulation, 1).fell_at.unwrap(), 208.7, 0.15);
        simulation.edit(&level.with("crowd.0.speed", 2).with("smoke", "[]")).unwrap();
        let (mut twin, summary) = (simulation.clone(), simulation.run());
        let (fallen, fire) = (&simulation.people()[0], summary.fire.as_ref().unwrap());
        assert!(fallen.position.truncate().distance([10.0, 5.0].into()) < 0.01 && fallen.behaviour == Behaviour::Wait);
        assert_eq!((summary.evacuated, summary.safe_time, &*summary.left_inside[0].reason), (1, None, "incapacitated"));
        assert!(fire.incapacitated == 1 && fire.is_safe == Some(false) && summary.simulated_time < 260.0, "{fire:?}");
        assert_eq!(twin.run(), summary);
    }
}

#[test]
fn when_a_helper_falls_the_next_takes_over() {
    let people = "[[crowd]]\nid = 'patient'\npositions = [[25, 1]]\nneeds_help = { preparation = 2 }
        [[crowd]]\npositions = [[15, 3]]\nassists = 'patient'\npremovement = 1
        [[crowd]]\npositions = [[2, 3]]\nassists = 'patient'\npremovement = 30
        [[smoke]]\nshape = { rect = [16, 0, 19, 6] }\ntemperature = [[10, 900], [10, 20]]\n";
    let summary = run(&three_rooms(people));
    assert_eq!((summary.evacuated, summary.left_inside.len(), summary.left_inside[0].id), (2, 1, 2));
}

#[test]
fn smoke_sets_off_the_alarm_of_its_room_or_of_all_that_its_detectors_serve() {
    let more = "[[crowd]]\npositions = [[5, 1], [15, 1]]\npremovement = 4
        [[smoke]]\nshape = { rect = [0, 4, 2, 6] }\nextinction = [[0, 0], [100, 0.5]]\n[[alarm]]\nat = 5\n";
    let moving = |keys: &str| {
        let mut simulation = at(28.8, &three_rooms(&format!("{more}{keys}")));
        let count = |run: &throng::Simulation| run.people().iter().filter(|it| it.behaviour != Behaviour::Wait).count();
        let before = count(&simulation);
        run_until(29.3, &mut simulation);
        [before, count(&simulation)]
    };
    assert_eq!(moving("on_smoke = true"), [0, 2]);
    assert_eq!(moving("on_smoke = true\nrooms = ['a', 'b']"), [0, 1]);
    assert_eq!(moving("detectors = 'a'\nrooms = ['a', 'b']"), [0, 2]);
    let deaf = three_rooms(&format!("{more}detectors = 'c'"));
    assert_says(&deaf, &["never sounds"]);
    assert_eq!(start(&deaf.with("simulation.time_limit", 100)).run().evacuated, 0);
}

#[test]
fn slips_in_a_zone_are_named() {
    let with = |keys: &str| staying_at([5.0, 5.0], &format!("{ALL_OVER}{keys}"));
    assert_says(&with(""), &["the air stays clear"]);
    assert_says(&with("o2 = 0.18"), &["`o2`", "per cent"]);
    assert_says(&with("extinction = [[60, 1], [30, 2]]"), &["30 s comes after 60 s"]);
    assert_says(&with("extinction = [[60, -1]]"), &["out of range"]);
    assert_says(&with("extinction = 1\n[hazards]\nspeed_law = 'jim'"), &["did you mean `jin`?"]);
    assert_says(&with("extinction = 1").with("smoke.0.shape", "{ rect = [30, 0, 40, 5] }"), &["does not lie on"]);
}
