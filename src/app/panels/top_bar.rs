//! The bar above everything: the level, the avoidance switch, the counts, and the ways of looking.

use bevy_egui::egui::{
    Align, Align2, ComboBox, CursorIcon, FontId, Label, Layout, RichText, ScrollArea, Sense, Ui, WidgetInfo,
    WidgetType, vec2,
};

use super::editor::{file_menu, mode_switch};
use super::icons::{Icon, IconButton};
use super::widgets::{count, segments};
use super::{Panels, style, switch};
use crate::app::editor::{Editor, FileAction};
use crate::app::frame::Frame;
use crate::app::levels::Levels;
use crate::app::stage::Stage;
use crate::app::view::{Dimensions, View};

/// What the buttons after the film's take, in points.
const ROOM_FOR_ALL: f32 = 170.0;

pub(super) fn show(ui: &mut Ui, levels: &Levels, stage: Option<&mut Stage>, editor: &mut Editor, panels: &mut Panels) {
    let name =
        Label::new(RichText::new("throng").size(19.0).color(style::BRIGHT)).selectable(false).sense(Sense::click());
    panels.shows_start ^=
        ui.add(name).on_hover_cursor(CursorIcon::PointingHand).on_hover_text("The start screen").clicked();
    ui.add_space(8.0);
    file_menu(ui, editor, levels, &mut panels.desk);
    level_picker(ui, levels, editor);
    let Some(Stage { playback, view }) = stage else {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| mode_switch(ui, editor, false));
        return;
    };
    ui.add_space(6.0);
    switch::avoidance(ui, playback);
    let beside = IconButton::new(Icon::Beside, "Avoidance on and off, side by side").key("B");
    if beside.filled(playback.is_beside_other_avoidance().then_some(style::ACCENT)).show(ui).clicked() {
        playback.switch_avoidance_beside();
        panels.shows_start = false;
    }
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        mode_switch(ui, editor, true);
        panels.shows_keys ^= IconButton::new(Icon::Help, "Keys").key("?").show(ui).clicked();
        panels.filming.is_shown |= IconButton::new(Icon::Film, "Save a picture or a video").key("M").show(ui).clicked();
        if ui.available_width() > ROOM_FOR_ALL {
            panels.wants_screenshot |= IconButton::new(Icon::Camera, "Save a screenshot").key("S").show(ui).clicked();
        }
        view_buttons(ui, view);
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| counts(ui, &playback.status.frame));
    });
}

fn level_picker(ui: &mut Ui, levels: &Levels, editor: &mut Editor) {
    let shown = levels.shown.as_ref().map(|(source, _)| *source);
    let failed = levels.failure.as_ref().map(|(source, _)| *source);
    let named = levels.loading.as_ref().map(|loading| loading.source).or(shown).or(failed);
    let mut picked = None;
    let mut items = |ui: &mut Ui, are_cases: bool| {
        for (index, source) in levels.sources.iter().enumerate().filter(|(_, source)| source.is_case() == are_cases) {
            if ui.selectable_label(shown == Some(index), &source.name).on_hover_text(source.description()).clicked() {
                picked = Some(index);
            }
        }
    };
    let list = |ui: &mut Ui| {
        items(ui, false);
        ui.menu_button("Test cases", |ui| ScrollArea::vertical().max_height(400.0).show(ui, |ui| items(ui, true)));
    };
    ui.allocate_ui_with_layout(vec2(170.0, 24.0), Layout::top_down(Align::Min), |ui| {
        let own = editor.work.as_ref().filter(|_| named == shown).map(|work| work.name.as_str());
        let name = own.or(named.map(|source| levels.sources[source].name.as_str())).unwrap_or_default();
        let picker =
            ComboBox::from_id_salt("level").width(170.0).height(400.0).truncate().selected_text(name).show_ui(ui, list);
        picker.response.widget_info(|| WidgetInfo::labeled(WidgetType::ComboBox, true, "Level"));
    });
    if let Some(index) = picked.filter(|index| levels.drawn != Some(*index)) {
        editor.ask(FileAction::Pick(index));
    }
}

/// From the right.
fn view_buttons(ui: &mut Ui, view: &mut View) {
    if IconButton::new(Icon::Frame, "Frame all").key("F").show(ui).clicked() {
        view.frame_all();
    }
    let shown = usize::from(view.settings.dimensions == Dimensions::Three);
    if segments(ui, &["2D", "3D"], Some(shown), 38.0).is_some_and(|picked| picked != shown) {
        view.settings.switch_dimensions();
    }
}

/// As many as there is room for.
fn counts(ui: &mut Ui, frame: &Frame) {
    const WIDTH: f32 = 78.0;
    let inside = frame.on_surface.iter().sum::<u32>();
    for (name, value) in
        [("Inside", count(inside)), ("Out", count(frame.evacuated)), ("Contacts", count(frame.contacts_so_far))]
    {
        if ui.available_width() < WIDTH {
            return;
        }
        let (rect, response) = ui.allocate_exact_size(vec2(WIDTH, 32.0), Sense::hover());
        response.widget_info(|| WidgetInfo::labeled(WidgetType::Label, true, format!("{name}: {value}")));
        let (painter, start) = (ui.painter(), rect.left_center() + vec2(12.0, 3.0));
        painter.vline(rect.left() + 0.5, rect.y_range(), (1.0, style::LINE));
        painter.text(start, Align2::LEFT_BOTTOM, &value, FontId::proportional(16.0), style::TEXT);
        painter.text(start, Align2::LEFT_TOP, name, FontId::proportional(11.0), style::FAINT);
    }
}
