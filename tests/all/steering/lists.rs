//! Each of the sixteen behaviours, from a level. The level is on a map, far from its own origin.

use bevy::math::{DVec2, dvec2};
use throng::Level;

use crate::common::{level, mean, start};

const MIDDLE: DVec2 = DVec2::new(500_000.0, 5_268_000.0);

/// A point, so many metres from the middle of the park, as the level writes it.
fn at(x: f64, y: f64) -> String {
    format!("[{}, {}]", MIDDLE.x + x, MIDDLE.y + y)
}

fn square(half: f64) -> String {
    format!("[{}, {}, {}, {}]", at(-half, -half), at(half, -half), at(half, half), at(-half, half))
}

/// One behaviour of a list.
fn does(name: &str, settings: &str) -> String {
    format!("{{ behaviour = \"{name}\"{}{settings} }},", if settings.is_empty() { "" } else { ", " })
}

/// Walks with a field that is the same everywhere.
fn drifts(x: f64, y: f64) -> String {
    does("flow-field-following", &format!("field = [{{ at = {}, velocity = [{x}, {y}] }}]", at(0.0, 0.0)))
}

fn crowd(id: &str, places: &[(f64, f64)], list: &str) -> String {
    let places: Vec<String> = places.iter().map(|(x, y)| at(*x, *y)).collect();
    format!(
        "[[crowd]]\nid = \"{id}\"\npositions = [{}]\nspeed = 1\ngoal = \"wander\"\n\
         [[models.steering.crowd]]\nid = \"{id}\"\nbehaviours = [{list}]\n",
        places.join(", ")
    )
}

fn park(crowds: &[String]) -> Level {
    let floor = format!("[[floor]]\nid = \"park\"\nwalkable = {}\n", square(25.0));
    level(&(floor + &crowds.concat())).with("simulation.model", "steering")
}

/// Everybody's place from the middle of the park, at every step.
fn film(level: &Level, seconds: f64) -> Vec<Vec<DVec2>> {
    let (mut simulation, mut frames) = (start(level), Vec::new());
    while simulation.time() < seconds {
        simulation.step();
        frames.push(simulation.people().iter().map(|person| person.position.truncate() - MIDDLE).collect());
    }
    frames
}

fn end(level: &Level, seconds: f64) -> Vec<DVec2> {
    film(level, seconds).pop().unwrap()
}

/// The track of somebody who starts in the middle.
fn alone(list: &str, seconds: f64) -> Vec<DVec2> {
    film(&park(&[crowd("one", &[(0.0, 0.0)], list)]), seconds).concat()
}

fn least(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(f64::INFINITY, f64::min)
}

fn nearest(track: &[DVec2], point: DVec2) -> f64 {
    least(track.iter().map(|place| place.distance(point)))
}

#[track_caller]
fn assert_at(place: DVec2, x: f64, y: f64, tolerance: f64) {
    assert!(place.distance(dvec2(x, y)) < tolerance, "{place} is not at ({x}, {y})");
}

#[test]
fn seek_overshoots_a_point() {
    let track = alone(&does("seek", &format!("target = {}", at(3.0, 4.0))), 10.0);
    assert!(track.iter().any(|place| place.length() > 5.03));
    assert_at(track[track.len() - 1], 3.0, 4.0, 0.3);
}

#[test]
fn flee_leaves_a_point_behind() {
    let track = alone(&does("flee", &format!("target = {}, range = 50", at(3.0, 4.0))), 10.0);
    assert_at(track[track.len() - 1], -6.0, -8.0, 0.5);
}

#[test]
fn arrive_stops_on_a_point() {
    let track = alone(&does("arrive", &format!("target = {}", at(3.0, 4.0))), 15.0);
    assert!(track.iter().all(|place| place.length() < 5.001));
    assert_at(track[track.len() - 1], 3.0, 4.0, 0.01);
}

#[test]
fn pursue_cuts_off_the_nearest_of_another_crowd() {
    let caught = |behaviour| {
        let dog = crowd("dog", &[(0.0, 0.0)], &does(behaviour, "target = \"cats\""));
        let frames = film(&park(&[dog, crowd("cats", &[(6.0, -3.0), (-1.0, -20.0)], &drifts(0.0, 0.8))]), 20.0);
        frames.iter().position(|all| all[0].distance(all[1]) < 0.5).unwrap()
    };
    assert!(10 * caught("pursue") < 9 * caught("seek"));
}

#[test]
fn evade_keeps_away_from_another_crowd() {
    let cat = crowd("cat", &[(0.0, 0.0)], &does("evade", "target = \"dog\", range = 3"));
    let frames = film(&park(&[cat, crowd("dog", &[(-6.0, 0.2)], &drifts(0.9, 0.0))]), 15.0);
    assert_at(frames[40][0], 0.0, 0.0, 0.001);
    assert!(least(frames.iter().map(|all| all[0].distance(all[1]))) > 2.5);
}

#[test]
fn offset_pursuit_walks_beside_another_crowd() {
    let guard = crowd("guard", &[(0.0, 0.0)], &does("offset-pursuit", "target = \"guest\", offset = [0, 2]"));
    let all = end(&park(&[guard, crowd("guest", &[(5.0, 0.0)], &drifts(0.0, 0.5))]), 20.0);
    assert_at(all[0] - all[1], -2.0, 0.0, 0.1);
}

#[test]
fn leader_following_falls_in_behind() {
    let pupil = crowd("pupil", &[(0.0, 0.0)], &does("leader-following", "target = \"guide\", distance = 2"));
    let frames = film(&park(&[pupil, crowd("guide", &[(0.0, -3.0)], &drifts(0.0, 0.5))]), 20.0);
    assert!(least(frames.iter().map(|all| all[0].distance(all[1]))) > 0.4);
    assert_at(frames[399][0] - frames[399][1], 0.0, -2.0, 0.1);
}

#[test]
fn wander_curves_both_ways_and_differs_by_seed() {
    let level = park(&[crowd("one", &[(0.0, 0.0)], &does("wander", ""))]);
    let tracks = [1, 2, 3].map(|seed| film(&level.clone().with("simulation.seed", seed), 24.0).concat());
    for track in &tracks {
        let turns: Vec<f64> = track[20..].windows(3).map(|p| (p[1] - p[0]).angle_to(p[2] - p[1])).collect();
        assert!(turns.iter().any(|turn| *turn > 0.02) && turns.iter().any(|turn| *turn < -0.02));
        assert!(mean(turns.windows(2).map(|pair| f64::from(pair[0] * pair[1] > 0.0))) > 0.8, "turns are sustained");
    }
    assert!(tracks[0][400].distance(tracks[1][400]) > 1.0);
}

#[test]
fn obstacle_avoidance_keeps_shoulders_off_a_pillar() {
    let clearance = |weight: f64| {
        let list = drifts(1.0, 0.0) + &does("obstacle-avoidance", &format!("foresight = 2, weight = {weight}"));
        let pillar = format!("[{{ circle = [{}, {}, 0.5] }}]", MIDDLE.x + 5.0, MIDDLE.y + 0.2);
        let track =
            film(&park(&[crowd("one", &[(0.0, 0.0)], &list)]).with("floor.park.obstacles", pillar), 12.0).concat();
        assert!(track[track.len() - 1].x > 7.0);
        nearest(&track, dvec2(5.0, 0.2)) - 0.5
    };
    assert!(clearance(0.0) < 0.14 && clearance(3.0) > 0.18, "{} {}", clearance(0.0), clearance(3.0));
}

#[test]
fn path_following_goes_round_a_closed_path_again() {
    let corners = [(2.0, 0.0), (8.0, 0.0), (8.0, 6.0), (2.0, 6.0), (2.0, 0.0)];
    let track =
        alone(&does("path-following", &format!("path = [{}]", corners.map(|(x, y)| at(x, y)).join(", "))), 55.0);
    let middles = corners.windows(2).map(|leg| DVec2::from(leg[0]).midpoint(leg[1].into()));
    middles.for_each(|middle| assert!(nearest(&track[520..], middle) < 0.55, "{middle} is outside the path's radius"));
    assert!(nearest(&track, dvec2(5.0, 3.0)) > 2.4);
}

#[test]
fn containment_holds_a_wanderer_in_a_shape() {
    let furthest = |weight: f64| {
        let list = does("wander", "") + &does("containment", &format!("shape = {}, weight = {weight}", square(3.0)));
        alone(&list, 60.0).iter().map(|place| place.abs().max_element()).fold(0.0, f64::max)
    };
    assert!((2.0..3.1).contains(&furthest(3.0)) && furthest(0.0) > 5.0, "{} {}", furthest(3.0), furthest(0.0));
}

#[test]
fn flow_field_following_takes_the_nearest_arrow() {
    let arrows =
        format!("{{ at = {}, velocity = [1, 0] }}, {{ at = {}, velocity = [0, 0.5] }}", at(0.0, 0.0), at(8.0, 0.0));
    let track = alone(&does("flow-field-following", &format!("field = [{arrows}]")), 14.0);
    assert_at(track[track.len() - 1], 4.0, 5.0, 0.4);
}

#[test]
fn unaligned_collision_avoidance_parts_crossing_walkers_unless_avoidance_is_off() {
    let avoids = does("unaligned-collision-avoidance", "weight = 2");
    let east = crowd("east", &[(-5.0, 0.0)], &(drifts(1.0, 0.0) + &avoids));
    let level = park(&[east, crowd("north", &[(0.0, -5.0)], &(drifts(0.0, 1.0) + &avoids))]);
    let gap = |level: &Level| least(film(level, 10.0).iter().map(|all| all[0].distance(all[1])));
    assert!(gap(&level) > 0.4, "{}", gap(&level));
    assert!(gap(&level.with("simulation.avoidance", false)) < 0.1);
}

/// Where somebody who walks east under `list` is after 6 s, with somebody standing at `place`.
fn passing(place: (f64, f64), list: &str, more: impl Fn(Level) -> Level) -> DVec2 {
    let still = crowd("still", &[place], &drifts(0.0, 0.0));
    end(&more(park(&[crowd("one", &[(0.0, 0.0)], &(drifts(1.0, 0.0) + list)), still])), 6.0)[0]
}

#[test]
fn separation_moves_off_a_neighbour_but_not_through_a_wall() {
    let (list, wall) = (does("separation", ""), format!("[{{ points = [{}, {}] }}]", at(-5.0, 0.35), at(5.0, 0.35)));
    assert!(passing((1.0, 0.7), &list, |level| level).y < -0.1);
    assert_eq!(passing((1.0, 0.7), &list, |level| level.with("floor.park.walls", &wall)).y, 0.0);
}

#[test]
fn cohesion_draws_towards_those_in_the_ellipse_only() {
    let pull = |place| passing(place, &does("cohesion", "weight = 0.2"), |level| level).y;
    assert!(pull((8.0, 0.5)) > 0.01 && pull((5.0, -1.1)) < -0.01);
    // Too far ahead, and too far aside.
    assert_eq!([pull((10.5, 0.5)), pull((5.0, 1.3))], [0.0; 2]);
    let ahead = crowd("one", &[(0.0, 0.0)], &(drifts(0.5, 0.0) + &does("cohesion", "weight = 0.2")));
    let all = end(&park(&[ahead, crowd("behind", &[(-6.0, 0.5)], &drifts(1.0, 0.0))]), 11.0);
    assert!(all[0].distance(all[1]) < 1.0 && all[0].y == 0.0, "somebody close behind is outside the angle: {all:?}");
}

#[test]
fn alignment_takes_up_the_pace_of_a_passing_stream() {
    let stream = crowd("stream", &[(-2.0, 0.7), (0.0, 0.7), (2.0, 0.7), (0.0, -0.7)], &drifts(0.5, 0.0));
    let frames = film(&park(&[crowd("one", &[(0.0, 0.0)], &does("alignment", "")), stream]), 6.0);
    assert_at(frames[119][0] - frames[99][0], 0.5, 0.0, 0.01);
}
