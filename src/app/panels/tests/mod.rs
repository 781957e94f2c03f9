//! The panels, clicked and typed at, over a level that really runs.

mod showing;

use std::path::Path;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use bevy_egui::egui::accesskit::Role;
use bevy_egui::egui::{Key, OutputCommand, Pos2, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use throng_engine::level::Setting;
use throng_engine::{Level, Simulation};

use crate::Summary;
use crate::app::levels::Source;
use crate::app::run::tests::hall;
use crate::app::run::{Speed, Status};
use crate::app::session::Session;
use crate::app::stage::Stage;
use crate::app::view::Dimensions;

struct Window(Harness<'static, Session>);

impl Window {
    fn reading(read: impl Fn() -> Level + Send + Sync + 'static) -> Self {
        let session = Session::new(Source::new(Path::new("hall.toml"), move || Ok(read())));
        let show = |ui: &mut _, session: &mut Session| {
            session.update();
            session.show_round(ui, |_, _| None);
        };
        // Tall enough that nothing in the sidebar has to be scrolled to.
        let mut window = Self(Harness::builder().with_size(vec2(1400.0, 2200.0)).build_ui_state(show, session));
        super::style::apply(&window.0.ctx);
        window.wait_for(|session| session.levels.loading.is_none());
        window
    }

    /// Paused at time 0.
    fn new() -> Self {
        let mut window = Self::reading(hall);
        window.stage().playback.seek(0);
        window.settle();
        window
    }

    fn wait_for(&mut self, is_done: impl Fn(&Session) -> bool) {
        let deadline = Instant::now() + Duration::from_secs(300);
        self.0.run_steps(2);
        while !is_done(self.0.state()) {
            assert!(Instant::now() < deadline);
            std::thread::sleep(Duration::from_millis(3));
            self.0.state_mut().update();
        }
        self.0.run_steps(3);
    }

    fn settle(&mut self) {
        self.wait_for(|session| !session.is_busy());
    }

    fn stage(&mut self) -> &mut Stage {
        self.0.state_mut().stage.as_mut().unwrap()
    }

    fn status(&mut self) -> Arc<Status> {
        Arc::clone(&self.stage().playback.status)
    }

    fn click(&mut self, labels: &[&str]) {
        for label in labels {
            self.0.get_by_label(label).click();
            self.settle();
        }
    }

    fn press(&mut self, keys: &[Key]) {
        for key in keys {
            self.0.key_press(*key);
            self.settle();
        }
    }

    fn shows(&self, text: &str) -> bool {
        self.0.query_all_by_label_contains(text).next().is_some()
    }

    /// From the middle of a slider to this share of its width.
    fn drag(&mut self, label: &str, share: f32) {
        let rect = self.0.get_by_role_and_label(Role::Slider, label).rect();
        let end = Pos2::new(rect.left() + share * rect.width(), rect.center().y);
        self.0.hover_at(rect.center());
        self.0.drag_at(rect.center());
        [end + vec2(0.0, 1.0), end].into_iter().for_each(|place| self.0.hover_at(place));
        self.0.step();
        self.0.drop_at(end);
        self.settle();
    }

    fn finish(&mut self) -> Summary {
        self.click(&["Max", "Play"]);
        Summary::clone(self.status().record.summary.as_ref().unwrap())
    }

    fn copied_by(&mut self, label: &str) -> String {
        self.0.get_by_label(label).click_accesskit();
        self.0.step();
        let [OutputCommand::CopyText(text)] = &self.0.output().platform_output.commands[..] else { panic!("no copy") };
        text.clone()
    }
}

fn run(level: &Level) -> Summary {
    Simulation::new(level).unwrap().run()
}

#[test]
fn playing_to_the_end_shows_the_time_that_a_plain_run_gives() {
    let (mut window, plain) = (Window::new(), run(&hall()));
    window.click(&["Step", "Step", "Step", "Step back"]);
    assert!(window.shows("0.10 s: Paused"));
    assert_eq!(window.finish(), plain);
    assert!(window.shows(&format!("{:.2} s: Everybody is out", plain.evacuation_time.unwrap())));
    assert!(window.shows("EVACUATION TIME") && window.shows("Out: 40"));
    window.click(&["Close the summary"]);
    assert!(!window.shows("EVACUATION TIME"));
}

#[test]
fn the_timeline_goes_back_and_a_change_there_is_compared_with_the_first_run() {
    let mut window = Window::new();
    let first = window.finish().evacuation_time.unwrap();
    window.drag("Timeline", 0.2);
    assert!((0.15 * first..0.25 * first).contains(&window.status().frame.time));
    window.click(&["Collision avoidance"]);
    let gain = first - window.finish().evacuation_time.unwrap();
    assert!(window.shows(&format!("{first:.1} s: this one is {gain:.1} s quicker")));
    window.click(&["Forget the earlier runs"]);
    assert!(!window.shows("Run 1"));
}

#[test]
fn the_keys_do_what_the_list_says() {
    let mut window = Window::new();
    window.press(&[Key::ArrowRight, Key::ArrowRight, Key::ArrowLeft, Key::V, Key::Plus, Key::Tab, Key::A, Key::S]);
    let Stage { playback, view } = window.stage();
    assert_eq!((playback.tick(), playback.speed()), (1, Speed::Times(2.0)));
    assert!(!playback.status.frame.has_avoidance && view.settings.has_annotations());
    assert_eq!(view.settings.dimensions, Dimensions::Three);
    assert!(window.0.state().panels.wants_screenshot && window.0.ctx.memory(|memory| memory.focused().is_none()));
    window.press(&[Key::R, Key::Questionmark]);
    assert!(window.status().tick == 0 && !window.status().frame.has_avoidance && window.shows("Next camera"));
    window.press(&[Key::Escape, Key::Plus, Key::Plus, Key::Plus, Key::Space]);
    assert!(!window.shows("Next camera") && window.stage().playback.is_over());
}

#[test]
fn a_typed_seed_starts_again_and_keeps_what_was_set() {
    let mut window = Window::new();
    window.click(&["Collision avoidance", "Seed to run"]);
    window.0.get_by_label("Seed to run").type_text("7");
    // While a field has the keys, they are not commands.
    window.press(&[Key::V, Key::Enter]);
    assert_eq!(window.finish(), run(&hall().with("simulation.seed", 17).with("simulation.avoidance", false)));
}

#[test]
fn every_parameter_of_every_model_has_a_slider_that_sets_it() {
    let mut window = Window::new();
    window.click(&["Model"]);
    for (number, (name, written)) in window.status().setup.models.iter().enumerate() {
        window.click(&["Choose the model", name.as_str()]);
        assert_eq!(window.status().setup.running, number);
        let numbers = written.dials.iter().filter(|dial| matches!(dial.setting, Setting::Number { .. }));
        for dial in numbers.clone() {
            window.0.get_by_role_and_label(Role::Slider, &super::widgets::in_words(dial.key));
            let names_a_unit = dial.help.contains(", in ") && !dial.help.contains("lane widths");
            assert!(
                !dial.help.is_empty() && (!names_a_unit || !super::dials::unit(dial.help).is_empty()),
                "{}",
                dial.key
            );
        }
        let key = numbers.clone().next().unwrap().key;
        window.drag(&super::widgets::in_words(key), 0.9);
        let status = window.status();
        assert!(matches!(status.setup.tuning().changes(), [(changed, _)] if changed == key));
        assert!(status.setup.tuning().dials != written.dials);
        window.click(&[&format!("Reset {}", key.replace('_', " "))]);
        assert!(window.status().setup.tuning().dials == written.dials);
    }
}

#[test]
fn a_refused_value_is_explained_and_changes_nothing() {
    let mut window = Window::new();
    window.click(&["Model"]);
    window.drag("Risk distance", 1.0);
    assert!(window.shows("keep risk_distance below comfort_distance") && window.status().record.changes.is_empty());
}

#[test]
fn group_influence_is_set_as_a_level_would_set_it() {
    let mut window = Window::new();
    window.click(&["Model", "Choose Structure", "linear"]);
    window.drag("Between groups", 1.0);
    window.click(&["Restart"]);
    let written = hall().with("crowd.guests.groups.structure", "linear").with("crowd.guests.groups.inter", 1);
    assert_eq!(window.finish(), run(&written));
}

#[test]
fn edited_sets_and_rules_run_as_they_do_when_pasted_into_the_level() {
    let mut window = Window::new();
    window.click(&["Model", "Fuzzy sets and rules…"]);
    window.drag("distance is near", 2.5);
    window.click(&["Remove rule 2", "Add a rule", "Rule 7, distance", "not risk", "Restart"]);
    let table = window.copied_by("Copy the changes for a level");
    assert!(table.contains("if distance is not risk then speed is stop"));
    assert!(!table.contains("if distance is risk and pace is walking then speed is shuffle"));
    assert!(table.lines().any(|line| line.starts_with("near = ") && line.contains("comfort_distance + 0.")), "{table}");

    let pasted: toml::Table = table.parse().unwrap();
    let rules = pasted["models"]["fuzzy"]["rule_base"].as_str().unwrap();
    let level = hall().with("models.fuzzy.rule_base", format!("{rules:?}"));
    let mut plain = Simulation::new(&level).unwrap();
    window.click(&["Close the rules"]);
    (0..60).for_each(|_| (plain.step(), window.stage().playback.step()).0);
    window.stage().view.settings.selected = Some(5);
    window.settle();
    assert_eq!(window.status().inspected.as_ref().unwrap().position, plain.people()[4].position);
}

#[test]
fn the_inspector_shows_the_selected_person_and_the_rules_that_fire() {
    let mut window = Window::new();
    window.press(&[Key::ArrowRight; 5]);
    window.stage().view.settings.selected = Some(2);
    window.settle();
    assert!(window.shows("Person 2") && window.shows("member of 3, in group 1") && window.shows("if density is"));
    window.click(&["Collision avoidance"]);
    assert!(!window.shows("if density is"));
    window.finish();
    assert!(window.shows("They are not inside now"));
}

#[test]
fn a_bad_level_shows_its_errors_and_runs_once_it_is_mended() {
    let file = Arc::new(Mutex::new(hall().with("crowd.guests.cuont", 3)));
    let read = Arc::clone(&file);
    let mut window = Window::reading(move || read.lock().unwrap().clone());
    assert!(window.shows("hall.toml cannot be loaded") && window.shows("did you mean `count`?"));
    *file.lock().unwrap() = hall();
    window.0.get_by_label("Try again").click();
    window.wait_for(|session| session.stage.is_some());
    assert!(!window.shows("cannot be loaded") && window.shows("Collision avoidance"));
}

#[test]
fn a_restart_with_another_model_has_that_models_own_time_step() {
    let level = || hall().with("simulation", "{ time_limit = 5 }");
    let mut window = Window::reading(level);
    window.click(&["Max", "Model", "Choose the model", "social-force", "Restart"]);
    let plain = run(&level().with("simulation.model", "social-force"));
    assert_eq!(window.status().record.summary.as_deref(), Some(&plain));
}

#[test]
#[ignore = "needs a Vulkan driver"]
fn the_gpu_takes_its_model_with_it_and_rewinds_and_restarts_like_the_cpu() {
    let (mut window, level) = (Window::new(), hall().with("simulation.model", "social-force"));
    window.click(&["Model", "GPU"]);
    assert_eq!(window.status().setup.tuning().name(), "social-force");
    window.click(&["Restart"]);
    let whole = window.finish();
    assert_eq!(whole, run(&level.with("simulation.backend", "gpu")));
    window.drag("Timeline", 0.4);
    window.click(&["Step"]);
    let frame = Arc::clone(&window.status().frame);
    assert!(frame.posed.is_some() && frame.ids.len() as u32 + frame.evacuated + frame.still_to_enter == 40);
    window.click(&["CPU"]);
    assert!(window.status().frame.posed.is_none() && window.status().frame.ids == frame.ids);
    assert_eq!((window.finish().evacuated, whole.backend), (40, "gpu"));
}

#[test]
fn a_level_with_props_says_why_it_stays_on_the_cpu() {
    let mut window = Window::reading(|| hall().with("prop", "[{ shape = { rect = [2, 6, 3, 7] }, mass = 9 }]"));
    window.stage().playback.seek(0);
    window.click(&["Model", "GPU"]);
    assert!(window.shows("CPU only: the GPU back end has no props"));
    assert_eq!(window.status().setup.backend, throng_engine::Backend::Cpu);
}

#[test]
fn a_scenario_is_picked_in_the_run_tab() {
    let text = format!("scenario = [{{ id = 'few', set = ['crowd.guests.count=3'] }}]\n{}", hall().text());
    let mut window = Window::reading(move || Level::from_text("hall", &text));
    window.stage().playback.seek(0);
    window.click(&["Scenario", "few"]);
    let frame = &window.status().frame;
    assert_eq!(frame.people.len() as u32 + frame.still_to_enter, 3 + 10);
}
