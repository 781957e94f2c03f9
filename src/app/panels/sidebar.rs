//! The tabs beside the view.

use bevy_egui::egui::{Align2, FontId, Frame, Margin, ScrollArea, Sense, Ui, WidgetInfo, WidgetType, vec2};

use super::{Panels, inspector, looking, model, overview, style};
use crate::app::editor::Editor;
use crate::app::levels::Levels;
use crate::app::stage::Stage;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum Tab {
    #[default]
    Run,
    Model,
    View,
    Person,
}

const TABS: [(Tab, &str); 4] = [(Tab::Run, "Run"), (Tab::Model, "Model"), (Tab::View, "View"), (Tab::Person, "Person")];

pub(super) fn show(ui: &mut Ui, levels: &mut Levels, stage: &mut Stage, editor: &mut Editor, panels: &mut Panels) {
    let selected = stage.view.settings.selected;
    if std::mem::replace(&mut panels.inspected, selected) != selected && selected.is_some() {
        panels.tab = Tab::Person;
    }
    tabs(ui, &mut panels.tab);
    ScrollArea::vertical().id_salt(panels.tab).auto_shrink(false).show(ui, |ui| {
        Frame::new().inner_margin(Margin { left: 14, right: 16, top: 0, bottom: 14 }).show(ui, |ui| match panels.tab {
            Tab::Run => overview::show(ui, levels, stage, &mut panels.comparing),
            Tab::Model => model::show(ui, &mut stage.playback, panels),
            Tab::View => looking::show(ui, stage, editor, panels),
            Tab::Person => inspector::show(ui, stage, &mut panels.rules),
        });
    });
}

fn tabs(ui: &mut Ui, shown: &mut Tab) {
    let size = vec2(ui.available_width() / TABS.len() as f32, 36.0);
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 0.0;
        for (tab, name) in TABS {
            let (rect, response) = ui.allocate_exact_size(size, Sense::click());
            if response.clicked() {
                *shown = tab;
            }
            let is_shown = *shown == tab;
            response.widget_info(|| WidgetInfo::selected(WidgetType::SelectableLabel, true, is_shown, name));
            let colour = if is_shown || response.hovered() { style::TEXT } else { style::FAINT };
            ui.painter().text(rect.center(), Align2::CENTER_CENTER, name, FontId::proportional(13.5), colour);
            let (width, colour) = if is_shown { (2.0, style::BRIGHT) } else { (1.0, style::LINE) };
            ui.painter().hline(rect.x_range(), rect.bottom() - width / 2.0, (width, colour));
        }
    });
}
