//! The level's scenarios: their list, the changes of one, and the banner while one is recorded.

use bevy_egui::egui::{Rect, RichText, Ui};
use throng_analysis::report::words::counted;
use throng_engine::level::printable;

use crate::app::editor::model::Key;
use crate::app::editor::{Editor, Work};
use crate::app::panels::icons::{Icon, IconButton};
use crate::app::panels::notice::banner;
use crate::app::panels::widgets::{faint, heading, line, main_button, wide_button};

const HOW: &str = "Change the plan as usual: shut a door, add smoke, empty a room. The level as drawn stays as it is";

pub(super) fn list(ui: &mut Ui, work: &mut Work) {
    if work.recording.is_some() {
        return;
    }
    heading(ui, "Scenarios");
    for (key, name) in work.scenarios() {
        if wide_button(ui, &format!("{name}: {}", counted(work.changes_of(key).len(), "change"))).clicked() {
            work.board.selection = vec![key];
        }
    }
    if wide_button(ui, "Record a scenario").on_hover_text(HOW).clicked() {
        work.record_scenario(None);
    }
}

pub(super) fn changes(ui: &mut Ui, scenario: Key, work: &mut Work) {
    heading(ui, "Changes");
    for (index, change) in work.changes_of(scenario).iter().enumerate() {
        let cross = |ui: &mut Ui| IconButton::new(Icon::Cross, "Take it out").sized(22.0, 22.0).show(ui).clicked();
        if line(ui, 24.0, RichText::new(printable(change)).monospace(), cross).1 {
            work.drop_change(scenario, index);
        }
    }
    if work.recording.is_none() && wide_button(ui, "Record more changes").on_hover_text(HOW).clicked() {
        work.record_scenario(Some(scenario));
    }
    ui.label(faint("A study runs every scenario. To watch one, pick it in the Run tab."));
}

pub(super) fn recording(ui: &Ui, view: Rect, editor: &mut Editor) {
    let Some(work) = &mut editor.work else { return };
    let Some(changes) = work.recorded_changes() else { return };
    let (count, listed) = (changes.len(), changes.iter().take(12).map(|it| printable(it) + "\n").collect::<String>());
    banner(ui, view, "recording", |ui| {
        ui.horizontal(|ui| {
            match count {
                0 => ui.label("Recording a scenario: change the plan."),
                _ => ui.label(format!("Recording a scenario: {}.", counted(count, "change"))).on_hover_text(listed),
            };
            if ui.add_enabled(count > 0, main_button("Keep it")).clicked() {
                editor.news = work.keep_recording().err().map(Err);
            }
            if ui.button("Discard it").clicked() {
                work.drop_recording();
            }
        });
    });
}
