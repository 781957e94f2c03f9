//! Choosing a run to play beside the one that is shown.

use bevy_egui::egui::{Align2, ComboBox, Ui, WidgetInfo, WidgetType};
use egui_file_dialog::{DialogState, FileDialog};
use throng_engine::level::Level;

use super::notice::Notice;
use super::widgets::wide_button;
use crate::app::levels::Levels;
use crate::app::playback::Playback;
use crate::app::run::Rival;

/// With the dialog for another design, while that is open.
#[derive(Default)]
pub(super) struct Comparing(Option<FileDialog>);

impl Comparing {
    pub fn is_asking(&self) -> bool {
        self.0.is_some()
    }

    pub fn menu(&mut self, ui: &mut Ui, playback: &mut Playback, levels: &Levels) {
        if playback.status.beside.is_some() {
            if wide_button(ui, "Back to one run").clicked() {
                playback.stop_comparing();
            }
            return;
        }
        let (setup, earlier) = (playback.setup(), playback.status.earlier.clone());
        let models = setup.models.iter().enumerate().filter(|(index, _)| *index != setup.running);
        let rivals = [(format!("Avoidance {}", if setup.has_avoidance { "off" } else { "on" }), Rival::OtherAvoidance)]
            .into_iter()
            .chain(earlier.into_iter().rev().map(|run| (format!("Run {}", run.number), Rival::Earlier(run))))
            .chain(models.map(|(_, (name, _))| (format!("Model {}", name.as_str()), Rival::Model(*name))));
        let menu = ComboBox::from_id_salt("beside")
            .width(ui.available_width())
            .height(400.0)
            .selected_text("Side by side with…");
        let menu = menu.show_ui(ui, |ui| {
            for (name, rival) in rivals {
                if ui.selectable_label(false, name).clicked() {
                    playback.compare(rival);
                }
            }
            if ui.selectable_label(false, "Another design…").clicked() {
                let mut dialog =
                    FileDialog::new().title("Play a level beside this one").anchor(Align2::CENTER_CENTER, [0.0; 2]);
                let file = levels.shown.as_ref().and_then(|(source, _)| levels.sources[*source].path.as_ref());
                if let Some(folder) = file.and_then(|file| file.parent()).filter(|folder| folder.is_dir()) {
                    dialog = dialog.initial_directory(folder.to_owned());
                }
                let dialog = dialog.add_file_filter_extensions("Levels", vec!["toml"]).default_file_filter("Levels");
                self.0.insert(dialog.default_size([720.0, 400.0])).pick_file();
            }
        });
        menu.response.widget_info(|| WidgetInfo::labeled(WidgetType::ComboBox, true, "Side by side with…"));
    }

    pub fn ask(&mut self, ui: &Ui, playback: &mut Playback, notice: &mut Notice) {
        let Some(dialog) = &mut self.0 else { return };
        dialog.update(ui.ctx());
        match dialog.take_picked().map(Level::load) {
            Some(Ok(level)) => playback.compare(Rival::Design(level.with_elements(crate::known_elements::get()))),
            Some(Err(why)) => notice.refuse(&why),
            None => {}
        }
        self.0.take_if(|dialog| !matches!(dialog.state(), DialogState::Open));
    }
}
