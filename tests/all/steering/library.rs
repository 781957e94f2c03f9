//! What each of the sixteen public functions does.

use bevy::math::{Vec2, vec2};
use throng::Neighbour;
use throng::steering::*;

const STEP: f32 = 0.05;

/// At the origin, going east at its top speed of 1 m/s.
fn eastbound() -> Vehicle {
    Vehicle::new(Vec2::ZERO, Vec2::X, 1.0)
}

/// Each state of an [`eastbound`] vehicle under `steer`, which is also given the time.
fn drive(seconds: f32, mut steer: impl FnMut(&Vehicle, f32) -> Vec2) -> Vec<Vehicle> {
    let mut vehicle = eastbound();
    let step = |tick| {
        vehicle.advance(steer(&vehicle, tick as f32 * STEP), STEP);
        vehicle
    };
    (0..(seconds / STEP).round() as u32).map(step).collect()
}

fn last(states: &[Vehicle]) -> Vehicle {
    states[states.len() - 1]
}

fn other(offset: Vec2, velocity: Vec2) -> Neighbour {
    Neighbour::new(offset, velocity, 0.2)
}

fn walker(start: Vec2, velocity: Vec2, time: f32) -> Vehicle {
    Vehicle::new(start + velocity * time, velocity, velocity.length())
}

#[test]
fn a_vehicle_keeps_to_its_limits() {
    let states = drive(3.0, |_, _| vec2(-1e3, 1e3));
    assert!(states.iter().all(|state| state.velocity.length() < 1.0001));
    assert!(states.windows(2).all(|pair| pair[0].velocity.distance(pair[1].velocity) < 5.0001 * STEP));
    assert!(last(&states).forward.abs_diff_eq(vec2(-1.0, 1.0).normalize(), 1e-3));
}

#[test]
fn seek_runs_through_its_target_and_comes_back() {
    let states = drive(8.0, |me, _| seek(me, vec2(4.0, 0.0)));
    assert!(states.iter().any(|state| state.position.x > 4.0 && state.velocity.x > 0.9));
    assert!(last(&states).position.distance(vec2(4.0, 0.0)) < 0.3);
}

#[test]
fn flee_turns_away_only_within_range() {
    assert!(last(&drive(3.0, |me, _| flee(me, Vec2::X, 10.0))).velocity.abs_diff_eq(-Vec2::X, 0.01));
    assert_eq!(flee(&eastbound(), vec2(11.0, 0.0), 10.0), Vec2::ZERO);
}

#[test]
fn pursue_catches_a_crossing_quarry_sooner_than_seek() {
    let quarry = |time| walker(vec2(6.0, -3.0), vec2(0.0, 0.8), time);
    let caught = |states: Vec<Vehicle>| {
        (1..)
            .zip(states)
            .position(|(tick, me)| me.position.distance(quarry(tick as f32 * STEP).position) < 0.3)
            .unwrap()
    };
    let pursuing = caught(drive(40.0, |me, time| pursue(me, &quarry(time), 10.0)));
    let seeking = caught(drive(40.0, |me, time| seek(me, quarry(time).position)));
    assert!(10 * pursuing < 9 * seeking, "{pursuing} against {seeking} steps");
}

#[test]
fn evade_flees_where_the_pursuer_will_be_and_never_runs_at_them() {
    let me = Vehicle::new(Vec2::ZERO, Vec2::ZERO, 1.0);
    assert!(evade(&me, &walker(vec2(3.0, 0.0), Vec2::Y, 0.0), 3.0, 5.0).y < -0.3);
    assert!(evade(&me, &walker(Vec2::X, vec2(-4.0, 0.0), 0.0), 3.0, 5.0).x < -0.9);
    assert_eq!(evade(&me, &walker(vec2(6.0, 0.0), Vec2::Y, 0.0), 3.0, 5.0), Vec2::ZERO);
}

#[test]
fn arrive_stops_on_its_target_without_passing_it() {
    let states = drive(15.0, |me, _| arrive(me, vec2(4.0, 0.0), 1.5));
    assert!(states.iter().all(|state| state.position.x <= 4.0));
    assert!(last(&states).position.x > 3.99 && last(&states).velocity.length() < 0.01);
}

#[test]
fn offset_pursuit_keeps_its_place_beside_the_quarry() {
    let states =
        drive(30.0, |me, time| offset_pursuit(me, &walker(vec2(5.0, 0.0), 0.5 * Vec2::Y, time), vec2(1.0, 2.0)));
    assert!(last(&states).position.distance(vec2(3.0, 16.0)) < 0.05);
}

#[test]
fn wander_keeps_turning_the_way_that_its_spot_was_nudged() {
    let mut spot = Vec2::X;
    let states = drive(3.0, |me, time| wander(me, &mut spot, if time < 0.5 { 0.1 * Vec2::Y } else { Vec2::ZERO }, 0.2));
    assert!(states.windows(2).all(|pair| (0.001..0.05).contains(&pair[0].forward.perp_dot(pair[1].forward))));
    assert!(last(&states).velocity.length() > 0.99);
}

#[test]
fn obstacle_avoidance_clears_what_is_ahead_and_ignores_what_is_beside() {
    let (centre, ahead) = (vec2(5.0, 0.1), Obstacle::circle(vec2(5.0, 0.1), 0.5));
    let states = drive(10.0, |me, _| obstacle_avoidance(me, [ahead], 3.0));
    assert!(states.iter().all(|state| state.position.distance(centre) > 0.68) && last(&states).position.x > 8.0);
    let (beside, behind) = (Obstacle::wall(vec2(-5.0, 0.3), vec2(5.0, 0.3)), Obstacle::circle(-Vec2::X, 0.5));
    assert_eq!(obstacle_avoidance(&eastbound(), [beside, behind], 3.0), Vec2::ZERO);
    let ending_on_the_left = Obstacle::wall(vec2(1.0, -5.0), vec2(1.0, 0.1));
    assert!(obstacle_avoidance(&eastbound(), [ending_on_the_left], 3.0).y > 0.5);
}

#[test]
fn path_following_takes_corners_and_stops_at_the_end() {
    let spine = [vec2(0.0, 2.0), vec2(6.0, 2.0), vec2(6.0, 2.0), vec2(6.0, 6.0), vec2(0.0, 6.0)];
    let states = drive(40.0, |me, _| path_following(me, spine, 0.3, 0.6));
    let passes = |point: Vec2| states.iter().any(|state| state.position.distance(point) < 0.35);
    assert!([vec2(4.0, 2.0), vec2(6.0, 4.0), vec2(3.0, 6.0)].into_iter().all(passes));
    assert!(last(&states).position.distance(spine[4]) < 0.1);
    assert_eq!(path_following(&eastbound(), [Vec2::ONE], 0.3, 0.6), Vec2::ZERO);
}

#[test]
fn containment_turns_back_only_near_the_boundary() {
    let corners = [vec2(-2.0, -3.0), vec2(5.0, 0.5), vec2(-2.0, 3.0)];
    let sides = [0, 1, 2].map(|side| [corners[side], corners[(side + 1) % 3]]);
    assert_eq!(containment(&eastbound(), sides, 1.0), Vec2::ZERO);
    let states = drive(60.0, |me, _| containment(me, sides, 1.0));
    assert!(states.iter().all(|me| sides.iter().all(|[from, to]| (to - from).perp_dot(me.position - from) > 0.0)));
}

#[test]
fn flow_field_following_circles_in_a_vortex() {
    let centre = vec2(0.0, 3.0);
    let states = drive(20.0, |me, _| flow_field_following(me, |point| (point - centre).perp(), 0.25));
    assert!(states.iter().all(|state| (state.position.distance(centre) - 3.0).abs() < 0.3));
    assert!(states.iter().any(|state| state.position.y > 5.5));
}

#[test]
fn unaligned_collision_avoidance_heeds_only_a_collision_course() {
    let avoid = |offset, velocity| unaligned_collision_avoidance(&eastbound(), [other(offset, velocity)], 3.0, 0.2);
    assert!(avoid(vec2(3.0, 0.0), -Vec2::X).y < -0.3, "head-on: to the right");
    assert!(avoid(vec2(2.0, -1.7), Vec2::Y).x < 0.0, "later at the crossing: slower");
    assert!(avoid(vec2(1.7, -2.0), Vec2::Y).x > 0.0, "earlier at the crossing: faster");
    assert_eq!(avoid(vec2(3.0, 1.0), -Vec2::X), Vec2::ZERO);
    assert_eq!(avoid(vec2(0.5, 0.0), Vec2::X), Vec2::ZERO);
}

#[test]
fn separation_pushes_harder_the_nearer_somebody_is() {
    let push = |distance| separation(&eastbound(), [other(Vec2::Y * distance, Vec2::ZERO)], 0.8);
    assert!(push(0.4).abs_diff_eq(-Vec2::Y, 1e-5) && push(0.8).abs_diff_eq(-0.25 * Vec2::Y, 1e-5));
    assert_eq!([push(1.3), push(0.0)], [Vec2::ZERO; 2]);
}

#[test]
fn cohesion_heads_for_the_middle_of_the_neighbours() {
    let pair = [other(vec2(-1.0, 2.0), Vec2::X), other(vec2(1.0, 4.0), Vec2::X)];
    assert_eq!(Vec2::X + cohesion(&eastbound(), pair), Vec2::Y);
    assert_eq!(cohesion(&eastbound(), []), Vec2::ZERO);
}

#[test]
fn alignment_takes_the_mean_velocity() {
    let pair = [other(Vec2::X, vec2(-0.6, 0.2)), other(Vec2::Y, vec2(0.2, 0.8))];
    assert!(last(&drive(3.0, |me, _| alignment(me, pair))).velocity.abs_diff_eq(vec2(-0.2, 0.5), 1e-3));
    assert_eq!(alignment(&eastbound(), []), Vec2::ZERO);
}

#[test]
fn leader_following_lets_the_leader_by_and_falls_in_behind() {
    let leader = |time| walker(vec2(0.0, -3.0), 0.6 * Vec2::Y, time);
    let states = drive(30.0, |me, time| leader_following(me, &leader(time), 1.0));
    assert!((1..).zip(&states).all(|(tick, me)| me.position.distance(leader(tick as f32 * STEP).position) > 0.4));
    assert!(last(&states).position.distance(vec2(0.0, 14.0)) < 0.05);
}
