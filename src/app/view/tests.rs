use bevy_egui::egui::{self, Event, PointerButton, Pos2, Ui, vec2};
use egui_kittest::Harness;
use throng_engine::{Level, Simulation};

use super::*;
use crate::app::frame::Framer;

/// Person 1 is upstairs, 2 is right under them, and 3 is outside.
const HOUSE: &str = r#"
version = 1
floor = [
    { id = "down", walkable = { rect = [0, -12, 30, 20] } },
    { id = "up", elevation = 3, walkable = { rect = [0, 0, 20, 20] } },
]
stair = [{ lower = { floor = "down", edge = [[26, 2], [26, 4]] }, upper = { floor = "up", edge = [[20, 2], [20, 4]] } }]
exit = [{ id = "out", floor = "down", shape = { rect = [0, -12, 1, -10] } }]
crowd = [
    { id = "above", floor = "up", positions = [[10, 14]] },
    { id = "below", floor = "down", positions = [[10, 14], [25, -8]] },
]
"#;

struct Window {
    simulation: Simulation,
    framer: Framer,
    plan: Plan,
    view: View,
}

fn window(dimensions: Dimensions) -> Harness<'static, Window> {
    let level = Level::from_text("house", HOUSE);
    let simulation = Simulation::new(&level).unwrap();
    let plan = Plan::new(&simulation);
    let mut window = Window { view: View::new(&plan), simulation, framer: Framer::default(), plan };
    window.view.settings.dimensions = dimensions;
    let show = |ui: &mut Ui, Window { simulation, framer, plan, view }: &mut Window| {
        framer.wanted = view.settings.wanted();
        view.show(ui, &[Pane::new(plan, &Arc::new(framer.frame(simulation, &[])))], false);
    };
    let mut harness = Harness::builder().with_size(vec2(1000.0, 700.0)).with_max_steps(40).build_ui_state(show, window);
    harness.run();
    harness
}

/// Where somebody's middle is on the screen, or would be if their floor were shown.
fn place_of(harness: &Harness<Window>, id: u32) -> Pos2 {
    let Window { simulation, plan, view, .. } = harness.state();
    let person = simulation.people().into_iter().find(|person| person.id == id).unwrap();
    let middle = (person.position - plan.venue.origin.extend(-0.9)).as_vec3();
    view.last.as_ref().unwrap().0.screen_from_world(middle).unwrap().0
}

fn press(harness: &mut Harness<Window>, pos: Pos2, pressed: bool) {
    harness.event(Event::PointerMoved(pos));
    harness.event(Event::PointerButton {
        pos,
        button: PointerButton::Primary,
        pressed,
        modifiers: egui::Modifiers::NONE,
    });
}

fn click_on(harness: &mut Harness<Window>, id: u32) -> Option<u32> {
    let place = place_of(harness, id);
    let button = |pressed| Event::PointerButton {
        pos: place,
        button: PointerButton::Primary,
        pressed,
        modifiers: Default::default(),
    };
    harness.input_mut().events.extend([Event::PointerMoved(place), button(true), button(false)]);
    harness.run();
    harness.state().view.settings.selected
}

fn drag(harness: &mut Harness<Window>, from: Pos2, by: egui::Vec2) {
    press(harness, from, true);
    press(harness, from + by, false);
    harness.run();
}

#[test]
fn a_click_on_a_plan_selects_whoever_is_on_the_storey_shown() {
    let mut harness = window(Dimensions::Two);
    assert_eq!(click_on(&mut harness, 2), Some(2));
    let Window { view, plan, .. } = harness.state_mut();
    view.climb(plan, 1);
    harness.run();
    assert_eq!(click_on(&mut harness, 2), Some(1));
    assert_eq!(click_on(&mut harness, 3), None);
}

#[test]
fn a_click_in_3d_does_not_reach_through_a_floor_until_that_is_cut_away() {
    let mut harness = window(Dimensions::Three);
    assert_eq!([1, 3, 2].map(|id| click_on(&mut harness, id)), [Some(1), Some(3), None]);
    harness.state_mut().view.settings.upper_floors = UpperFloors::CutAway;
    harness.run();
    assert_eq!(click_on(&mut harness, 2), Some(2));
}

#[test]
fn a_drag_takes_the_plan_along_unless_a_tool_has_the_button() {
    for (has_tool, moved) in [(false, vec2(80.0, -30.0)), (true, egui::Vec2::ZERO)] {
        let mut harness = window(Dimensions::Two);
        harness.state_mut().view.leaves_primary_button = has_tool;
        let before = place_of(&harness, 3);
        drag(&mut harness, before, vec2(80.0, -30.0));
        assert!(place_of(&harness, 3).distance(before + moved) < 0.5);
    }
}

#[test]
fn the_camera_follows_somebody_downstairs_and_stays_when_they_have_left() {
    for dimensions in [Dimensions::Two, Dimensions::Three] {
        let mut harness = window(dimensions);
        harness.state_mut().view.settings.selected = Some(1);
        harness.state_mut().view.settings.set_following(true);
        let mut storeys = Vec::new();
        while harness.state().simulation.people().iter().any(|person| person.id == 1) {
            harness.run();
            assert!(place_of(&harness, 1).distance(Pos2::new(500.0, 350.0)) < 25.0);
            storeys.push(harness.state().view.floor);
            (0..40).for_each(|_| harness.state_mut().simulation.step());
        }
        storeys.dedup();
        assert_eq!(storeys, [1, 0]);
        let eye = harness.state().view.last.as_ref().unwrap().0.eye;
        harness.run();
        let view = &harness.state().view;
        assert!(!view.settings.is_following() && view.last.as_ref().unwrap().0.eye == eye);
    }
}

#[test]
fn annotations_come_back_as_they_were() {
    use crate::app::wanted::Overlay;
    let mut settings = Settings::default();
    settings.overlays.set(Overlay::Trails, true);
    settings.overlays.set(Overlay::DensityNow, true);
    let before = settings.overlays;
    settings.switch_annotations();
    assert!(!settings.overlays.has(Overlay::Trails) && settings.overlays.has(Overlay::DensityNow));
    settings.switch_annotations();
    assert_eq!(settings.overlays, before);
}

#[test]
fn the_deepest_zoom_stops_above_the_floor_under_the_pointer() {
    let mut harness = window(Dimensions::Three);
    let pointer = place_of(&harness, 1);
    for _ in 0..30 {
        harness.input_mut().events.extend([Event::PointerMoved(pointer), Event::Zoom(1.5)]);
        harness.step();
    }
    let above_upper_floor = harness.state().view.last.as_ref().unwrap().0.eye.z - 3.0;
    assert!((2.0..6.0).contains(&above_upper_floor), "{above_upper_floor}");
}

#[test]
fn a_framed_level_keeps_clear_of_two_keys() {
    let mut harness = window(Dimensions::Two);
    harness.state_mut().view.settings.overlays.set(crate::app::wanted::Overlay::Quadtree, true);
    harness.run();
    let Window { view, plan, .. } = harness.state();
    let lens = view.last.as_ref().unwrap().0;
    let (south_edge, _) = lens.screen_from_world(plan.venue.bounds().0.extend(0.0)).unwrap();
    assert!(view.legend_height > 60.0 && south_edge.y < lens.rect.bottom() - view.legend_height);
}
