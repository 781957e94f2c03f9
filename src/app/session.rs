//! All that the window holds, as plain state: it can be driven without a window.

use bevy::prelude::Resource;
use bevy_egui::egui::Ui;

use super::levels::{Levels, Opened, Source};
use super::panels::{self, Panels};
use super::playback::Playback;
use super::view::{Dimensions, View};

#[derive(Resource)]
pub(super) struct Session {
    pub levels: Levels,
    /// `None` until a level has loaded.
    pub stage: Option<Stage>,
    pub panels: Panels,
    /// What the first level opens in.
    pub first_view: Dimensions,
}

/// A level that runs, and the user's view of it.
pub(super) struct Stage {
    pub playback: Playback,
    pub view: View,
}

impl Session {
    pub fn new(source: Source) -> Self {
        Self { levels: Levels::opening(source), stage: None, panels: Panels::default(), first_view: Dimensions::Two }
    }

    /// Takes in what the other threads have done.
    pub fn update(&mut self) {
        if let Some(opened) = self.levels.take_loaded() {
            self.open(opened);
        }
        if let Some(Stage { playback, view }) = &mut self.stage {
            playback.update(view.settings.wanted());
            if std::mem::take(&mut playback.must_reload) {
                self.levels.rerun(playback.status.record.seed, playback);
            }
        }
    }

    fn open(&mut self, Opened { stepper, is_rerun }: Opened) {
        let mut playback = Playback::new(stepper);
        let (mut view, is_playing) = match self.stage.take() {
            Some(old) => {
                playback.set_speed(old.playback.speed());
                (old.view, !is_rerun || old.playback.is_playing())
            }
            None => {
                let mut view = View::new(&playback.status.plan);
                view.settings.dimensions = self.first_view;
                (view, true)
            }
        };
        if !is_rerun {
            view.open(&playback.status.plan);
        }
        playback.set_playing(is_playing);
        self.stage = Some(Stage { playback, view });
    }

    /// Whether the picture will change without any input.
    pub fn is_busy(&self) -> bool {
        let is_busy = |playback: &Playback| {
            playback.is_running() || playback.must_reload || !playback.is_up_to_date() && !playback.has_failed()
        };
        self.levels.loading.is_some() || self.stage.as_ref().is_some_and(|stage| is_busy(&stage.playback))
    }

    pub fn title(&self) -> String {
        self.stage.as_ref().map_or_else(
            || "throng".to_owned(),
            |Stage { playback, .. }| {
                let avoidance = if playback.status.frame.has_avoidance { "on" } else { "off" };
                format!("{} (avoidance {avoidance}) - throng", playback.status.plan.name)
            },
        )
    }

    pub fn show(&mut self, ui: &mut Ui) {
        panels::show(ui, self, |ui, Stage { playback, view }| {
            view.show(ui, &playback.status.plan, &playback.status.frame);
        });
    }
}
