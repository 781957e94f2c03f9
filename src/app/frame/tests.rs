use bevy::math::Vec3;
use throng_engine::{Command, Level};

use super::*;
use crate::app::theme;
use crate::app::wanted::{Colouring, Overlays};

/// A room with a wall down the middle, open at its north end, and an exit behind that wall.
const ROOM: &str = r#"
version = 1
floor = [{ id = "room", walkable = { rect = [-10, -5, 10, 5] }, walls = [{ points = [[0, -5], [0, 3]] }] }]
exit = [{ id = "east", shape = { rect = [9, -5, 10, -3] } }, { id = "west", shape = { rect = [-10, 3, -9, 5] } }]
crowd = [
    { id = "pair", positions = [[-6, -4], [-7, -4]], exit = "east", groups = { size = 2 }, stress = 1 },
    { id = "alone", positions = [[5, 0]], exit = "west" },
]
"#;

fn after(ticks: u32, level: &Level, wanted: Wanted) -> Frame {
    let (mut simulation, mut framer) = (Simulation::new(level).unwrap(), Framer { wanted, ..Framer::default() });
    simulation.map_density();
    for _ in 0..ticks {
        simulation.step();
        framer.frame(&simulation, &[]);
    }
    framer.frame(&simulation, &[])
}

fn room() -> Level {
    Level::from_text("room", ROOM)
}

fn showing(overlay: Overlay) -> Wanted {
    Wanted { overlays: Overlays::of(&[overlay]), ..Wanted::default() }
}

fn figure(frame: &Frame, id: u32) -> &Figure {
    &frame.people[frame.ids.iter().position(|other| *other == id).unwrap()]
}

#[test]
fn a_figure_moves_from_where_it_was_to_where_it_is() {
    let [before, now] = [20, 21].map(|ticks| after(ticks, &room(), Wanted::default()));
    let (before, now) = (figure(&before, 3), figure(&now, 3));
    assert!(now.feet(0.0).distance(before.feet(1.0)) < 0.002);
    assert!(now.feet(1.0).distance(before.feet(1.0)) > 0.02);
}

#[test]
fn nothing_is_copied_for_an_overlay_that_is_off() {
    let frame = after(5, &room(), Wanted::default());
    assert!(frame.lines.is_empty() && frame.map.is_none());
}

#[test]
fn each_persons_colour_is_the_one_that_the_key_gives_them() {
    for (colouring, id, name) in [
        (Colouring::Crowd, 3, "alone"),
        (Colouring::Crowd, 1, "pair"),
        (Colouring::Exit, 3, "west"),
        (Colouring::Exit, 2, "east"),
        (Colouring::Role, 3, "alone"),
        (Colouring::Group, 2, "a colour each"),
        (Colouring::Behaviour, 3, "head for exit"),
    ] {
        let frame = after(20, &room(), Wanted { colouring, ..Wanted::default() });
        let Scale::Named(entries) = &frame.keys[0].scale else { panic!("{colouring:?} has names") };
        let entry = entries.iter().find(|(_, colours)| colours.contains(&figure(&frame, id).colour()));
        assert_eq!(entry.unwrap().0, name);
    }
    let frame = after(0, &room(), Wanted { colouring: Colouring::Stress, ..Wanted::default() });
    assert_eq!([1, 3].map(|id| figure(&frame, id).colour()), [theme::PLASMA[5], theme::PLASMA[0]]);
}

#[test]
fn the_selected_persons_route_goes_round_the_wall_to_their_exit() {
    let frame = after(1, &room(), Wanted { selected: Some(1), ..Wanted::default() });
    let ends: Vec<[Vec3; 2]> = frame.lines.iter().map(|line| line.ends.map(Vec3::from)).collect();
    assert_eq!(ends[0][0], figure(&frame, 1).feet(1.0));
    assert!(ends.windows(2).all(|pair| pair[0][1] == pair[1][0]));
    assert!(ends.iter().filter(|[from, to]| from.x < 0.0 && to.x >= 0.0).all(|[from, to]| from.y.max(to.y) > 3.0));
    let last = ends.last().unwrap()[1];
    assert!(last.x > 9.0 && last.y < -3.0, "{last}");
}

#[test]
fn routes_from_upper_floors_and_from_seats_reach_an_exit() {
    for name in ["school", "stadium"] {
        let (simulation, mut framer) = (Simulation::new(&Level::load(name).unwrap()).unwrap(), Framer::default());
        let exits = &simulation.world().resource::<Site>().0.exits;
        for id in (1..simulation.head_count()).step_by(simulation.head_count() as usize / 20) {
            framer.wanted.selected = Some(id);
            let end = Vec3::from(framer.frame(&simulation, &[]).lines.last().unwrap().ends[1]).truncate();
            assert!(exits.iter().any(|exit| exit.region.contains(end)), "{id} of {name} gets to {end}");
        }
    }
}

#[test]
fn a_link_joins_each_member_to_the_leader() {
    let frame = after(20, &room(), showing(Overlay::Links));
    let [link] = frame.lines[..] else { panic!("{} links", frame.lines.len()) };
    assert!([1, 2].iter().all(|id| link.ends.contains(&figure(&frame, *id).feet(1.0).into())));
}

#[test]
fn peak_density_stays_where_density_now_has_gone() {
    let start = Vec2::new(5.0, 0.0);
    let level_at = |overlay| after(120, &room(), showing(overlay)).map.unwrap().value_at(0, start).unwrap();
    assert_eq!(level_at(Overlay::DensityNow), 0.0);
    assert!(level_at(Overlay::DensityPeak) > 0.2);
}

#[test]
fn the_quadtree_has_small_squares_at_a_walls_end_and_large_ones_in_the_open() {
    let map = after(0, &room(), showing(Overlay::Quadtree)).map.unwrap();
    let [at_wall, in_the_open] = [[0.3, 3.1], [-5.0, 0.1]].map(|at| map.value_at(0, at.into()).unwrap());
    assert!(at_wall == 0.0 && in_the_open >= 4.0, "{at_wall} and {in_the_open}");
}

#[test]
fn the_field_is_that_of_the_model_that_runs() {
    let mut simulation = Simulation::new(&room()).unwrap();
    let mut framer = Framer { wanted: showing(Overlay::ModelField), ..Framer::default() };
    assert!(framer.frame(&simulation, &[]).map.unwrap().values.is_empty());
    let mut under = |model: &str| {
        simulation.send(Command::SetModel(simulation.model_named(model).unwrap()));
        (0..20).for_each(|_| simulation.step());
        framer.frame(&simulation, &[]);
        framer.frame(&simulation, &[]).map.unwrap()
    };
    // Most people are bound east, and the way there leads round the wall.
    let potential = under("morse");
    let heights = [[-1.5, -4.0], [-1.5, 4.0], [8.0, -4.0]].map(|at| potential.value_at(0, at.into()).unwrap());
    assert!(heights.is_sorted_by(|a, b| a > b), "{heights:?}");
    let pheromone = under("fuzzy-ant");
    assert!((3..30).contains(&pheromone.values.iter().filter(|laid| **laid > 0.0).count()));
}

#[test]
fn spectators_sit_while_they_wait_and_people_in_a_room_do_not() {
    let seated = |level: &Level, ticks| after(ticks, level, Wanted::default()).people.iter().all(Figure::is_seated);
    let few = Level::load("stadium").unwrap().with("crowd.fans.count", 20).with("crowd.families.count", 20);
    let waiting =
        |seconds: u32| few.clone().with("crowd.fans.premovement", seconds).with("crowd.families.premovement", 9);
    assert!(seated(&waiting(9), 2));
    assert!(!seated(&waiting(0), 2));
    assert!(
        !after(2, &room().with("crowd.alone.premovement", 9), Wanted::default()).people.iter().any(Figure::is_seated)
    );
}

#[test]
fn the_copies_of_a_crowd_on_a_repeated_floor_share_a_name_and_a_colour() {
    let names = |frame: &Frame| match &frame.keys[0].scale {
        Scale::Named(entries) => entries.iter().map(|(name, _)| name.clone()).collect::<Vec<_>>(),
        other => panic!("{other:?}"),
    };
    let tower = after(0, &Level::load("office-tower").unwrap(), Wanted::default());
    assert_eq!(names(&tower), ["staff", "wheelchair-users", "meetings", "visitors"]);
    assert_eq!(tower.people.iter().filter(|figure| figure.colour() == theme::CROWDS[0]).count(), 11 * 164);

    let numbered_by_hand = ROOM.replace("pair", "class-1").replace("alone", "class-2");
    let room = after(0, &Level::from_text("room", &numbered_by_hand), Wanted::default());
    assert_eq!(names(&room), ["class-1", "class-2"]);
}

#[test]
fn the_maps_of_use_tell_a_queue_from_a_walk_and_from_waiting_to_set_off() {
    let text = "floor = [{ walkable = { rect = [-10, -5, 10, 5] } }]
        exit = [{ shape = { rect = [9, -0.5, 10, 0.5] }, opens_at = 100 }]
        crowd = [{ shape = { rect = [-9, -2, -5, 2] }, count = 30, premovement = 10 }]";
    let level = Level::from_text("held", text);
    let ticks = (50.0 / Simulation::new(&level).unwrap().time_step()) as u32;
    let values = |overlay| {
        let map = after(ticks, &level, showing(overlay)).map.unwrap();
        [[-7.0, 0.0], [0.0, 0.0], [8.0, 0.0], [0.0, 4.8]].map(|place| map.value_at(0, place.into()))
    };
    let [_, way, exit, aside] = values(Overlay::Queueing);
    assert!(way.is_none() && aside.is_none() && exit.unwrap() > 0.5, "{way:?} {exit:?}");
    let [start, way, exit, aside] = values(Overlay::LastOccupied);
    assert!(aside.is_none() && start.unwrap() > 0.2 && start < way && way < exit && exit.unwrap() > 0.98);
    let ([_, mean, ..], [_, peak, ..]) = (values(Overlay::DensityMean), values(Overlay::DensityPeak));
    assert!(mean.unwrap() > 0.2 && mean.unwrap() < 0.8 * peak.unwrap());
}
