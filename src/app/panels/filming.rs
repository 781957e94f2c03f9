//! The dialog that makes a picture or a video, and the card that shows how far it has got.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use bevy_egui::egui::{Align2, ComboBox, DragValue, Grid, Modal, Rect, TextEdit, Ui};
use egui_file_dialog::{DialogState, FileDialog};
use throng_formats::export::Claims;

use super::notice::{Notice, banner};
use super::style;
use super::widgets::{faint, main_button, meter, segments};
use crate::app::editor::marks::sentence;
use crate::app::film::{Film, FilmError, Made, PICTURES, SIDES, Span, VIDEOS};
use crate::app::job::Job;
use crate::app::run::Script;
use crate::app::screenshot::stem;
use crate::app::stage::Stage;
use crate::app::view::Trimmings;

const SIZES: [(&str, [u32; 2]); 4] =
    [("HD", [1280, 720]), ("Full HD", [1920, 1080]), ("4K", [3840, 2160]), ("A4 at 300 dpi", [3508, 2480])];

pub(in crate::app) struct Filming {
    pub(super) is_shown: bool,
    is_video: bool,
    size: [u32; 2],
    /// In simulated seconds.
    from: f64,
    to: Option<f64>,
    speed: f64,
    is_tour: bool,
    trimmings: Trimmings,
    caption: String,
    picker: Option<FileDialog>,
    job: Option<Job<Result<Made, FilmError>>>,
    progress: Arc<Progress>,
}

#[derive(Default)]
struct Progress {
    done: Mutex<(f64, &'static str)>,
    is_cancelled: AtomicBool,
}

impl Default for Filming {
    fn default() -> Self {
        Self {
            is_shown: false,
            is_video: false,
            size: SIZES[1].1,
            from: 0.0,
            to: None,
            speed: 1.0,
            is_tour: false,
            trimmings: Trimmings { has_names: true, has_legend: true, has_clock: true },
            caption: String::new(),
            picker: None,
            job: None,
            progress: Arc::default(),
        }
    }
}

/// So that a window that closes leaves no draft behind.
impl Drop for Filming {
    fn drop(&mut self) {
        self.progress.is_cancelled.store(true, Ordering::Relaxed);
        self.job.take().map(Job::wait);
    }
}

impl Filming {
    pub(super) fn is_asking(&self) -> bool {
        self.is_shown || self.picker.is_some()
    }

    pub(super) fn ask(&mut self, ui: &Ui, stage: &mut Stage, notice: &mut Notice) {
        if self.is_shown {
            let modal = Modal::new("film".into()).frame(style::floating()).show(ui.ctx(), |ui| self.form(ui, stage));
            self.is_shown &= !modal.should_close();
        }
        let Some(picker) = &mut self.picker else { return };
        picker.update(ui.ctx());
        let picked = picker.take_picked();
        self.picker.take_if(|picker| !matches!(picker.state(), DialogState::Open));
        if let Some(Err(why)) = picked.map(|path| self.start(path, stage)) {
            notice.say(Err(why));
        }
    }

    fn form(&mut self, ui: &mut Ui, Stage { playback, .. }: &mut Stage) {
        // Or the moment that is wanted would slip by.
        if playback.is_playing() {
            playback.set_playing(false);
        }
        ui.set_width(440.0);
        ui.heading("Save a picture or a video");
        ui.add_space(6.0);
        self.is_video =
            segments(ui, &["Picture", "Video"], Some(self.is_video.into()), 80.0).map_or(self.is_video, |it| it == 1);
        ui.add_space(6.0);
        let now = playback.status.frame.time;
        Grid::new("film").num_columns(2).spacing([14.0, 8.0]).show(ui, |ui| {
            self.size_row(ui);
            if self.is_video {
                self.video_rows(ui, now);
            }
            row(ui, "Show", |ui| {
                ui.toggle_value(&mut self.trimmings.has_clock, "Clock");
                ui.toggle_value(&mut self.trimmings.has_legend, "Legend");
                ui.toggle_value(&mut self.trimmings.has_names, "Names");
            });
            row(ui, "Caption", |ui| {
                _ = ui.add(TextEdit::singleline(&mut self.caption).hint_text("None").desired_width(340.0))
            });
        });
        ui.add_space(6.0);
        ui.label(faint(match self.is_video {
            true => "It is drawn frame by frame, so it is smooth however long that takes.".to_owned(),
            false => format!("It shows the view alone, at {now:.1} s."),
        }));
        ui.add_space(8.0);
        ui.horizontal(|ui| {
            let save = ui
                .add_enabled(self.job.is_none(), main_button("Save…"))
                .on_disabled_hover_text("Another is being made");
            if save.clicked() {
                self.pick_file(&stem(&playback.status.plan.name, if self.is_video { self.from } else { now }));
            }
            self.is_shown &= !(save.clicked() | ui.button("Cancel").clicked());
        });
    }

    fn size_row(&mut self, ui: &mut Ui) {
        row(ui, "Size", |ui| {
            let name = SIZES.iter().find(|(_, size)| *size == self.size).map_or("Your own", |(name, _)| name);
            ComboBox::from_id_salt("size").width(130.0).selected_text(name).show_ui(ui, |ui| {
                SIZES.into_iter().for_each(|(name, size)| _ = ui.selectable_value(&mut self.size, size, name));
            });
            for (side, after) in self.size.iter_mut().zip(["×", "pixels"]) {
                ui.add(DragValue::new(side).range(SIDES).update_while_editing(false));
                ui.label(after);
            }
        });
    }

    fn video_rows(&mut self, ui: &mut Ui, now: f64) {
        let seconds = |ui: &mut Ui, value: &mut f64, least: f64| {
            ui.add(DragValue::new(value).range(least..=1e7).max_decimals(1).suffix(" s").update_while_editing(false));
        };
        row(ui, "From", |ui| {
            seconds(ui, &mut self.from, 0.0);
            self.from = if ui.button("Now").clicked() { now } else { self.from };
        });
        row(ui, "To", |ui| {
            self.to.iter_mut().for_each(|to| seconds(ui, to, self.from + 0.1));
            if ui.selectable_label(self.to.is_none(), "The end of the run").clicked() {
                self.to = self.to.xor(Some(if now > self.from { now } else { self.from + 10.0 }));
            }
        });
        row(ui, "Speed", |ui| {
            _ = ui.add(DragValue::new(&mut self.speed).range(0.01..=10_000.0).speed(0.1).suffix("×"))
        });
        row(ui, "Camera", |ui| {
            ui.selectable_value(&mut self.is_tour, false, "As it is now");
            ui.selectable_value(&mut self.is_tour, true, "Tour the cameras");
        });
    }

    fn pick_file(&mut self, stem: &str) {
        let (kind, end, folder) = match self.is_video {
            true => ("Videos", VIDEOS[0], dirs::video_dir()),
            false => ("Pictures", PICTURES[0], dirs::picture_dir()),
        };
        let mut dialog = FileDialog::new().anchor(Align2::CENTER_CENTER, [0.0; 2]).default_size([720.0, 400.0]);
        if let Some(folder) = folder.filter(|folder| folder.is_dir()) {
            dialog = dialog.initial_directory(folder);
        }
        let dialog = dialog.title("Save it as").default_file_name(&format!("{stem}.{end}"));
        self.picker.insert(dialog.add_save_extension(kind, end).default_save_extension(kind)).save_file();
    }

    pub(super) fn start(&mut self, mut path: PathBuf, Stage { playback, view }: &Stage) -> Result<(), String> {
        let (status, ends) = (&playback.status, if self.is_video { &VIDEOS[..] } else { &PICTURES });
        if path.extension().is_none() && !path.with_extension(ends[0]).exists() {
            path.set_extension(ends[0]);
        }
        let named = Claims::default().output(&path, if self.is_video { "a video" } else { "a picture" }, ends);
        named.map_err(|bad| format!("Not saved. {}. Help: {}.", bad.cause, bad.remedy))?;
        let own = (status.beside.as_ref().map(|beside| beside.names[0].clone()), Script::clone(&status.record.script));
        let other = status.beside.iter().map(|beside| (Some(beside.names[1].clone()), Script::clone(&beside.script)));
        let Self { from, to, speed, trimmings, .. } = *self;
        let now = status.beside.iter().map(|beside| beside.frame.time).fold(status.frame.time, f64::max);
        let span =
            if self.is_video { Span::Video { from, to, speed, frames_per_second: 30 } } else { Span::Still(now) };
        let mut view = view.clone();
        view.stop_tour();
        if self.is_video && self.is_tour {
            view.start_tour(&status.plan, &status.cameras);
        }
        let (runs, caption) = ([own].into_iter().chain(other).collect(), self.caption.clone());
        let film = Film { path, size: self.size.into(), span, trimmings, caption, view, runs };
        self.progress = Arc::default();
        let progress = Arc::clone(&self.progress);
        self.job = Some(Job::start(move || {
            film.make(&|share, what| {
                *progress.done.lock().unwrap_or_else(PoisonError::into_inner) = (share, what);
                !progress.is_cancelled.load(Ordering::Relaxed)
            })
        }));
        Ok(())
    }

    pub(super) fn report(&mut self, ui: &Ui, view: Rect, notice: &mut Notice) {
        match Job::take(&mut self.job) {
            Some(Ok(Ok(made))) if made.remarks.is_empty() => notice.say(Ok(made.words())),
            Some(Ok(Ok(made))) => notice.say(Err(made.words())),
            Some(Ok(Err(FilmError::Cancelled))) => notice.say(Ok("Cancelled. Nothing is written.".to_owned())),
            Some(Ok(Err(why))) => notice.say(Err(format!("Not saved. {}", sentence(&why.to_string())))),
            Some(Err(why)) => notice.say(Err(why)),
            None if self.job.is_some() => {
                let (share, what) = *self.progress.done.lock().unwrap_or_else(PoisonError::into_inner);
                banner(ui, view, "filming", |ui| {
                    ui.horizontal(|ui| {
                        ui.label(if what.is_empty() { "Getting ready" } else { what });
                        meter(ui, 220.0, share as f32, style::BRIGHT);
                        self.progress.is_cancelled.fetch_or(ui.button("Cancel").clicked(), Ordering::Relaxed);
                    });
                });
            }
            None => {}
        }
    }
}

fn row(ui: &mut Ui, name: &str, fill: impl FnOnce(&mut Ui)) {
    ui.label(name);
    ui.horizontal(fill);
    ui.end_row();
}
