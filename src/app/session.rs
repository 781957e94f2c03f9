//! All that the window holds, as plain state: it can be driven without a window.

use bevy::prelude::Resource;
use bevy_egui::egui::Ui;
use throng_engine::level::Backend;

use super::editor::Editor;
use super::levels::{Levels, Opened, Source};
use super::panels::{self, Panels};
use super::playback::Playback;
use super::stage::Stage;
use super::view::{Dimensions, Lens, Quality, View};

#[derive(Resource)]
pub(super) struct Session {
    pub levels: Levels,
    /// `None` until a level has loaded.
    pub stage: Option<Stage>,
    pub panels: Panels,
    pub editor: Editor,
    /// What the first level opens in.
    pub first_view: Dimensions,
    pub first_quality: Quality,
    pub was_editing: bool,
}

impl Session {
    pub fn new(source: Source) -> Self {
        Self {
            levels: Levels::opening(source),
            stage: None,
            panels: Panels::default(),
            editor: Editor::default(),
            first_view: Dimensions::Two,
            first_quality: Quality::default(),
            was_editing: false,
        }
    }

    /// Takes in what the other threads have done.
    pub fn update(&mut self) {
        self.editor.guard_work(&mut self.levels);
        if let Some(opened) = self.levels.take_loaded() {
            self.open(opened);
        }
        if let Some(Stage { playback, view }) = &mut self.stage {
            if let Some(why) = playback.update(view.settings.wanted()) {
                self.panels.notice.refuse(&why);
            }
            if std::mem::take(&mut playback.must_reload) {
                self.levels.rerun(playback.status.record.seed, playback);
            }
        }
        self.editor.update(&mut self.levels, &mut self.stage);
        if let Some(Stage { playback, .. }) = &mut self.stage {
            playback.bar(self.editor.has_outrun(playback));
        }
        self.keep_to_one_floor();
    }

    /// The editor opens on the floor that was watched, and the view follows the floor that is edited.
    fn keep_to_one_floor(&mut self) {
        let Some(work) = &mut self.editor.work else { return };
        // Also while there is no run yet, or the first one would take the editor to the floor that it shows.
        let was_editing = std::mem::replace(&mut self.was_editing, self.editor.is_shown);
        let Some(Stage { playback, view }) = &mut self.stage else { return };
        let (plan, board) = (&playback.status.plan, &mut work.board);
        let watched =
            plan.venue.surfaces.get(view.floor as usize).and_then(|floor| board.scene().floor_named(&floor.id));
        match (was_editing, self.editor.is_shown) {
            _ if watched == Some(board.floor) => {}
            (false, true) => watched.into_iter().for_each(|floor| board.show_floor(floor)),
            (true, _) => {
                let id = board.scene().floors.get(board.floor).and_then(|floor| floor.each_copy().next());
                let edited = id.and_then(|(id, _)| plan.storey_named(&id));
                view.floor = edited.unwrap_or(view.floor);
            }
            (false, false) => {}
        }
    }

    fn open(&mut self, Opened { stepper, is_rerun, is_drawn }: Opened) {
        let mut playback = Playback::new(stepper);
        let (mut view, is_playing) = match self.stage.take() {
            Some(old) => {
                playback.set_speed(old.playback.speed());
                (old.view, !is_rerun || old.playback.is_playing())
            }
            None => {
                let mut view = View::new(&playback.status.plan);
                (view.settings.dimensions, view.settings.quality) = (self.first_view, self.first_quality);
                (view, true)
            }
        };
        if !is_rerun {
            view.open(&playback.status.plan);
        }
        match (&mut self.editor.work, &self.levels.shown) {
            (Some(work), Some((_, level))) if is_rerun => {
                // A save may have given it another name and folder since.
                work.live.model = level.with_name(work.live.model.file()).in_folder(work.live.model.folder());
            }
            _ if is_drawn => {}
            _ => self.editor.let_go(),
        }
        playback.set_playing(is_playing && (is_rerun || !self.editor.is_shown));
        self.stage = Some(Stage { playback, view });
    }

    /// For what comes from the desktop, and so does not first take the keyboard from a box.
    pub fn editor_after_typing(&mut self) -> &mut Editor {
        self.panels.finish_typing(&mut self.editor);
        &mut self.editor
    }

    /// Whether the picture will change without any input.
    pub fn is_busy(&self) -> bool {
        let is_busy = |playback: &Playback| {
            playback.is_running() || playback.must_reload || !playback.is_up_to_date() && !playback.has_failed()
        };
        self.levels.loading.is_some()
            || self.editor.is_busy()
            || self.stage.as_ref().is_some_and(|stage| is_busy(&stage.playback))
    }

    pub fn title(&self) -> String {
        if let Some(work) = self.editor.work.as_ref().filter(|_| self.editor.is_shown) {
            return format!("Editing {}{} - throng", work.name, if work.is_unsaved() { " (not saved)" } else { "" });
        }
        self.stage.as_ref().map_or_else(
            || "throng".to_owned(),
            |Stage { playback, .. }| {
                let avoidance = if playback.status.frame.has_avoidance { "on" } else { "off" };
                let on = if playback.status.setup.backend == Backend::Gpu { ", on the GPU" } else { "" };
                format!("{} (avoidance {avoidance}{on}) - throng", playback.status.plan.name)
            },
        )
    }

    pub fn show(&mut self, ui: &mut Ui) {
        let is_presenting = self.panels.is_presenting;
        self.show_round(ui, |ui, Stage { playback, view }| {
            view.show(ui, &playback.panes(), is_presenting || playback.status.beside.is_some())
        });
    }

    /// The panels, round whatever `picture` draws.
    pub fn show_round(&mut self, ui: &mut Ui, picture: impl FnOnce(&mut Ui, &mut Stage) -> Option<Lens>) {
        panels::show(ui, &mut self.editor, &mut self.levels, &mut self.stage, &mut self.panels, picture);
    }
}
