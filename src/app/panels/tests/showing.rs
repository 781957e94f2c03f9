//! Cameras, two runs side by side, the start screen and the tour.

use bevy_egui::egui::{Key, Pos2, Rect, vec2};
use egui_kittest::kittest::Queryable;
use throng_engine::{Level, Simulation};

use super::Window;
use crate::app::frame::Ending;
use crate::app::run::tests::hall;
use crate::app::run::{Rival, Script};
use crate::app::stage::Stage;
use crate::app::view::{Dimensions, Section, Station};

fn time_alone(level: &Level) -> Option<Ending> {
    Simulation::new(level).unwrap().run().evacuation_time.map(Ending::Evacuated)
}

impl Window {
    fn play_both(&mut self) -> [Option<Ending>; 2] {
        self.stage().playback.set_speed(crate::app::run::Speed::Unlimited);
        self.stage().playback.set_playing(true);
        self.settle();
        let status = self.status();
        [&status.frame, &status.beside.as_ref().unwrap().frame].map(|frame| frame.ending)
    }

    /// Where three points of the level are on the screen, once the camera has come to rest.
    fn sight(&mut self) -> [Pos2; 3] {
        let Stage { playback, view } = self.stage();
        let rect = Rect::from_min_size(Pos2::ZERO, vec2(900.0, 600.0));
        let lens = view.pictures_at_rest(&playback.panes(), rect)[0].lens;
        [[0.0, 0.0, 0.0], [3.0, 1.0, 0.0], [0.0, 2.0, 1.0]].map(|point| lens.screen_from_world(point.into()).unwrap().0)
    }
}

#[test]
fn one_click_plays_avoidance_beside_none_and_each_ends_as_it_would_alone() {
    let mut window = Window::new();
    window.stage().playback.set_speed(crate::app::run::Speed::Unlimited);
    window.click(&["Avoidance on and off, side by side"]);
    let alone = [hall(), hall().with("simulation.avoidance", false)].map(|level| time_alone(&level));
    assert!(alone[0] != alone[1] && alone[0].is_some());
    assert_eq!(window.play_both(), alone);
    assert_eq!(window.status().beside.as_ref().unwrap().names, ["Avoidance on", "Avoidance off"]);

    window.stage().playback.seek(50);
    window.settle();
    let status = window.status();
    assert_eq!([status.frame.time, status.beside.as_ref().unwrap().frame.time], [2.5; 2]);
    window.press(&[Key::V]);
    assert_eq!(
        window.status().beside.as_ref().unwrap().names,
        ["Avoidance off since 2.5 s", "Avoidance on since 2.5 s"]
    );
    window.click(&["Next"]);
    assert!(window.status().record.seed == 2 && window.status().beside.is_some());
    window.click(&["Back to one run"]);
    assert!(window.status().beside.is_none());
}

#[test]
fn a_slower_rival_runs_on_to_its_own_end_and_a_film_would_make_the_same_runs() {
    let mut window = Window::new();
    let slow = hall().with("crowd.guests.speed", 0.4);
    let morse = window.status().setup.models.iter().find(|(name, _)| name.as_str() == "morse").unwrap().0;
    for (rival, level) in
        [(Rival::Design(slow.clone()), slow), (Rival::Model(morse), hall().with("simulation.model", "morse"))]
    {
        window.stage().playback.compare(rival);
        assert_eq!(window.play_both(), [time_alone(&hall()), time_alone(&level)]);
        let last = window.status().last_tick();
        window.stage().playback.seek(0);
        window.stage().playback.seek(last - 1);
        window.settle();
        let status = window.status();
        assert!(
            (status.frame.time.max(status.beside.as_ref().unwrap().frame.time) - status.record.time_of(last - 1)).abs()
                < 0.01
        );
    }

    window.stage().playback.seek(40);
    window.press(&[Key::V]);
    let (earlier, first) = (window.status().earlier[0].clone(), time_alone(&hall()));
    window.stage().playback.compare(Rival::Earlier(earlier));
    let [branch, beside] = window.play_both();
    assert!(beside == first && branch != first);
    let filmed = |script: &Script| script.begin().unwrap().run().evacuation_time.map(Ending::Evacuated);
    assert_eq!(filmed(&window.status().record.script), branch);
    window.click(&["How run 2 differs from it"]);
    assert!(window.shows("Only run 2: avoidance off at 2.0 s"));
}

#[test]
fn a_camera_is_kept_in_the_level_and_gone_back_to_and_the_finished_run_stays() {
    let mut window = Window::new();
    let results = window.finish();
    let settings = &mut window.stage().view.settings;
    (settings.dimensions, settings.is_see_through) = (Dimensions::Three, true);
    settings.section = Some(Section { bearing: 90.0, offset: 2.0 });
    let sight = window.sight();
    window.click(&["View"]);
    window.0.state_mut().panels.camera_name = "The \"front\"".to_owned();
    window.settle();
    window.0.get_by_label("Keep").click();
    window
        .wait_for(|session| !session.is_busy() && !session.stage.as_ref().unwrap().playback.status.cameras.is_empty());
    let status = window.status();
    assert_eq!(
        (status.record.number, status.record.safe_time(), status.record.changes.len()),
        (1, results.safe_time, 0)
    );
    assert!(window.0.state().editor.work.as_ref().unwrap().is_unsaved() && status.frame.ending.is_some());

    let (stations, view) = (Station::all(&status.plan, &status.cameras), &mut window.stage().view);
    view.go_to_station(stations.iter().find(|station| station.name == "From low down").unwrap(), &status.plan);
    (view.settings.is_see_through, view.settings.section) = (false, None);
    assert!(window.sight()[1].distance(sight[1]) > 5.0);
    window.click(&["Go to a camera", "The \"front\""]);
    assert!(window.sight().iter().zip(sight).all(|(now, then)| now.distance(then) < 1.0));
    let settings = &window.stage().view.settings;
    assert_eq!(
        (settings.is_see_through, settings.section.map(|it| (it.bearing, it.offset.round()))),
        (true, Some((90.0, 2.0)))
    );
}

#[test]
fn the_start_screen_leads_through_the_tour_and_to_a_level() {
    let mut window = Window::new();
    window.stage().playback.set_speed(crate::app::run::Speed::Unlimited);
    window.click(&["throng", "Take the tour"]);
    assert!(window.status().beside.is_some() && window.shows("1 of 3"));
    window.click(&["Next step"]);
    assert!(window.status().beside.is_none() && window.stage().view.settings.is_following());
    window.click(&["Next step", "Finish"]);
    assert!(window.0.state().editor.is_shown && !window.shows("3 of 3"));
    window.click(&["Watch", "throng", "Open two-crowds"]);
    assert_eq!(window.status().plan.name, "Two crowds");
}

#[test]
fn full_screen_hides_the_panels_until_escape() {
    let mut window = Window::new();
    window.press(&[Key::F11]);
    assert!(!window.shows("Collision avoidance"));
    window.press(&[Key::Escape]);
    assert!(window.shows("Collision avoidance"));
}

#[test]
fn every_model_has_a_line_on_what_it_is() {
    for model in Simulation::new(&hall()).unwrap().model_names() {
        assert!(super::super::model::MODELS.iter().any(|(name, _)| *name == model.as_str()), "{model:?}");
    }
}

#[test]
fn the_person_tab_gives_the_true_distance_to_somebody_who_is_ahead_and_aside() {
    let text = "floor = [{ walkable = { rect = [0, 0, 20, 4] } }]
        exit = [{ shape = { rect = [19, 0, 20, 4] } }]
        crowd = [{ positions = [[2, 2], [2.5, 2.3]], speed = 0.1 }]";
    let mut window = Window::reading(|| Level::from_text("pair", text));
    window.stage().playback.seek(0);
    window.stage().view.settings.selected = Some(1);
    window.press(&[Key::ArrowRight; 3]);
    let status = window.status();
    let apart = status.frame.people[0].feet(0.0).distance(status.frame.people[1].feet(0.0));
    assert!(status.inspected.as_ref().unwrap().perception.leader.unwrap().distance > apart + 0.05);
    assert!(window.shows(&format!("somebody at {apart:.2} m")));
}
