//! A slider or a list for one parameter, built from what its model says of it.

use std::ops::RangeInclusive;

use bevy_egui::egui::{ComboBox, DragValue, RichText, Slider, SliderClamping, Ui, WidgetInfo, WidgetType, vec2};

use super::icons::{Icon, IconButton};
use super::style;
use super::widgets::{faint, line};

/// One labelled control.
pub(super) struct Control<'a> {
    pub name: &'a str,
    pub help: &'a str,
    /// It is not as the level has it.
    pub is_changed: bool,
}

pub(super) enum Turn<T> {
    To(T),
    /// Back to the level's value.
    Reset,
}

/// The phrases in which help texts give units. The first that fits holds.
const UNITS: [(&str, &str); 14] = [
    ("in m²/s²", " m²/s²"),
    ("in m/s²", " m/s²"),
    ("in m/s", " m/s"),
    ("in kg/s²", " kg/s²"),
    ("in kg/(m s)", " kg/(m s)"),
    ("in 1/s", " /s"),
    ("per metre", " /m"),
    ("people a square metre", " /m²"),
    ("this density", " /m²"),
    ("in degrees", "°"),
    ("seconds", " s"),
    ("kilograms", " kg"),
    ("in radii", " radii"),
    ("metres", " m"),
];

pub(super) fn unit(help: &str) -> &'static str {
    UNITS.iter().find(|(phrase, _)| help.contains(phrase)).map_or("", |(_, unit)| unit)
}

/// To three significant digits, which is all that a drag can mean.
pub(super) fn rounded(value: f32) -> f32 {
    format!("{value:.2e}").parse().unwrap_or(value)
}

impl Control<'_> {
    /// A drag counts when it is let go, so that it is one change on the timeline.
    pub fn slider(&self, ui: &mut Ui, now: f32, allowed: &RangeInclusive<f64>) -> Option<Turn<f32>> {
        let (id, unit) = (ui.id().with(self.name), unit(self.help));
        let (low, high) = (*allowed.start() as f32, *allowed.end() as f32);
        let dragged_to: Option<f32> = ui.data_mut(|data| data.remove_temp(id));
        let mut value = dragged_to.unwrap_or(now);
        let range = format!("From {low} to {high}{unit}");
        let (is_reset, field) = self.labelled(ui, &range, |ui| {
            let field = DragValue::new(&mut value).range(low..=high).clamp_existing_to_range(false);
            let field = field.speed((high - low) / 400.0).suffix(unit).update_while_editing(false);
            ui.add(field.custom_formatter(|value, _| (value as f32).to_string()))
        });
        let slider = ui.scope(|ui| {
            (ui.spacing_mut().slider_width, ui.spacing_mut().interact_size.y) = (ui.available_width(), 12.0);
            ui.style_mut().override_text_style = Some(bevy_egui::egui::TextStyle::Small);
            // A range of several powers of ten would have all its useful values at one end.
            let slider = Slider::new(&mut value, low..=high).logarithmic(high >= 100.0 && high >= 100.0 * low);
            ui.add(slider.smallest_positive(f64::from(high) / 1e3).clamping(SliderClamping::Edits).show_value(false))
        });
        slider.inner.widget_info(|| WidgetInfo::slider(true, f64::from(value), self.name));
        ui.add_space(2.0);
        if slider.inner.changed() || field.dragged() {
            value = rounded(value).clamp(low, high);
        }
        if slider.inner.is_pointer_button_down_on() || field.dragged() {
            ui.data_mut(|data| data.insert_temp(id, value));
            return None;
        }
        is_reset.then_some(Turn::Reset).or((value != now).then_some(Turn::To(value)))
    }

    pub fn list(&self, ui: &mut Ui, chosen: usize, names: &[&str]) -> Option<Turn<usize>> {
        let mut picked = chosen;
        let (is_reset, ()) = self.labelled(ui, "", |ui| {
            let list = ComboBox::from_id_salt(self.name).width(128.0);
            let response = list.show_index(ui, &mut picked, names.len(), |index| names[index]);
            response.widget_info(|| WidgetInfo::labeled(WidgetType::ComboBox, true, format!("Choose {}", self.name)));
        });
        ui.add_space(2.0);
        is_reset.then_some(Turn::Reset).or((picked != chosen).then_some(Turn::To(picked)))
    }

    /// Also tells whether the button that resets it was clicked.
    fn labelled<R>(&self, ui: &mut Ui, range: &str, add: impl FnOnce(&mut Ui) -> R) -> (bool, R) {
        let name = RichText::new(self.name).color(if self.is_changed { style::BRIGHT } else { style::TEXT });
        let (label, outcome) = line(ui, 22.0, name, |ui| {
            ui.spacing_mut().button_padding = vec2(7.0, 2.0);
            let (inner, reset) = (add(ui), format!("Reset {}", self.name.to_lowercase()));
            (self.is_changed && IconButton::new(Icon::Restart, &reset).sized(20.0, 20.0).show(ui).clicked(), inner)
        });
        label.on_hover_ui(|ui| {
            ui.label(self.help.trim());
            if !range.is_empty() {
                ui.label(faint(range));
            }
        });
        outcome
    }
}
