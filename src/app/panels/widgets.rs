//! The small parts that the panels share.

use bevy_egui::egui::{Align, Button, Color32, Frame, Label, Layout, Response, RichText, Sense, Ui, WidgetText, vec2};
use throng_analysis::report::words::grouped;

use super::style;

pub(super) fn heading(ui: &mut Ui, text: &str) {
    ui.add_space(10.0);
    ui.label(caption(text));
}

pub(super) fn caption(text: &str) -> RichText {
    RichText::new(text.to_uppercase()).size(10.5).extra_letter_spacing(1.0).color(style::FAINT)
}

pub(super) fn faint(text: impl Into<String>) -> RichText {
    RichText::new(text).size(style::SMALL).color(style::FAINT)
}

/// `right` is laid out first, from the right, so that a long name is what gets cut short.
pub(super) fn line<R>(
    ui: &mut Ui,
    height: f32,
    name: impl Into<WidgetText>,
    right: impl FnOnce(&mut Ui) -> R,
) -> (Response, R) {
    let size = vec2(ui.available_width(), height);
    let add = |ui: &mut Ui| {
        let inner = right(ui);
        (ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.add(Label::new(name).truncate())).inner, inner)
    };
    ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), add).inner
}

pub(super) fn row(ui: &mut Ui, name: impl Into<WidgetText>, value: impl Into<WidgetText>) -> Response {
    line(ui, 18.0, name, |ui| ui.add(Label::new(value).truncate())).0
}

/// Buttons side by side, of which one is down. Gives the one that was clicked.
pub(super) fn segments(ui: &mut Ui, names: &[&str], chosen: Option<usize>, width: f32) -> Option<usize> {
    const RIM: f32 = 2.0;
    let size = vec2(names.len() as f32 * width + 2.0 * RIM, 24.0 + 2.0 * RIM);
    let add = |ui: &mut Ui| {
        (ui.spacing_mut().item_spacing.x, ui.spacing_mut().button_padding.x) = (0.0, 2.0);
        let mut is_clicked = |index: &usize| {
            let button = Button::selectable(chosen == Some(*index), names[*index]);
            ui.add_sized(vec2(width, 24.0), button).clicked()
        };
        (0..names.len()).filter(&mut is_clicked).fold(None, |_, index| Some(index))
    };
    let frame = Frame::new().fill(style::CARD).corner_radius(6).inner_margin(RIM);
    ui.allocate_ui_with_layout(size, Layout::left_to_right(Align::Center), |ui| frame.show(ui, add).inner).inner
}

/// A bar that is `share` full.
pub(super) fn meter(ui: &mut Ui, width: f32, share: f32, colour: Color32) -> Response {
    let (mut rect, response) = ui.allocate_exact_size(vec2(width, 5.0), Sense::hover());
    ui.painter().rect_filled(rect, 2.5, style::LINE);
    if share > 0.0 {
        rect.set_width((width * share.min(1.0)).max(rect.height()));
        ui.painter().rect_filled(rect, 2.5, colour);
    }
    response
}

pub(super) fn wide_button(ui: &mut Ui, text: &str) -> Response {
    ui.add_sized(vec2(ui.available_width(), 26.0), Button::new(text))
}

pub(super) fn main_button(text: &str) -> Button<'_> {
    Button::new(RichText::new(text).color(Color32::WHITE)).fill(style::ACCENT)
}

/// `view_angle` or `view-angle` as "View angle".
pub(super) fn in_words(key: &str) -> String {
    throng_engine::text::in_words(&key.replace('-', " "))
}

/// With commas between the thousands.
pub(super) fn count(number: impl Into<u64>) -> String {
    grouped(number.into() as usize)
}
