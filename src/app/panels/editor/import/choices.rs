//! What the user says of an import: its people, its scale, its storeys and its layers.

use bevy_egui::egui::{Button, ComboBox, DragValue, RichText, ScrollArea, Ui, vec2};
use throng_engine::level::printable;
use throng_formats::import::{Choices, Drawing, Role, Unit};

use super::LIST_WIDTH;
use crate::app::editor::import_words::{LAYERS, SCALE, SET_OCCUPANCY, UNIT};
use crate::app::editor::importing::{Importing, Marking, Plan};
use crate::app::panels::style;
use crate::app::panels::widgets::{caption, count, faint, in_words, line};

const ROLES: [Role; 11] = [
    Role::Walls,
    Role::Doors,
    Role::Windows,
    Role::Stairs,
    Role::Exits,
    Role::Walkable,
    Role::Obstacles,
    Role::Crowds,
    Role::Waypoints,
    Role::Journeys,
    Role::Parameters,
];

/// Gives the layer that the pointer is on.
pub(super) fn show(ui: &mut Ui, importing: &mut Importing, wants_a_file: &mut bool) -> Option<usize> {
    let Plan { source, choices, .. } = importing.plan.as_mut()?;
    let source = source.clone();
    people(ui, choices, source.drawing().is_some());
    let Some(drawing) = source.drawing() else {
        floors(ui, importing);
        return None;
    };
    size(ui, drawing, choices);
    storeys(ui, importing, wants_a_file);
    layers(ui, drawing, &mut importing.plan.as_mut()?.choices)
}

/// A number that may be left to the import. `otherwise` is what it starts from.
fn optional(
    ui: &mut Ui,
    name: &str,
    value: &mut Option<f64>,
    otherwise: f64,
    dial: impl FnOnce(DragValue) -> DragValue,
) {
    ui.horizontal(|ui| {
        let mut is_given = value.is_some();
        if ui.checkbox(&mut is_given, name).changed() {
            *value = is_given.then_some(otherwise);
        }
        value
            .iter_mut()
            .zip([dial])
            .for_each(|(value, dial)| _ = ui.add(dial(DragValue::new(value)).update_while_editing(false)));
    });
}

fn people(ui: &mut Ui, choices: &mut Choices, is_a_drawing: bool) {
    let name = if is_a_drawing { "Fill every room" } else { SET_OCCUPANCY };
    optional(ui, name, &mut choices.occupancy, 0.1, |dial| dial.range(0.01..=6.0).speed(0.005).suffix(" people/m²"));
    if is_a_drawing {
        ui.checkbox(&mut choices.takes_outer_doors, "With no exit drawn, leave by the outer doors");
    }
}

fn size(ui: &mut Ui, drawing: &Drawing, choices: &mut Choices) {
    optional(ui, SCALE, &mut choices.scale, 100.0, |dial| dial.range(1e-6..=1e6).prefix("1 : "));
    let declared = format!("As declared: {}", drawing.unit.map_or("none", |unit| unit.name));
    line(ui, 26.0, UNIT, |ui| {
        let chosen = choices.unit.map_or(declared.as_str(), |unit| unit.name);
        ComboBox::from_id_salt("unit").width(150.0).selected_text(chosen).show_ui(ui, |ui| {
            ui.selectable_value(&mut choices.unit, None, &declared);
            Unit::ALL.into_iter().for_each(|unit| _ = ui.selectable_value(&mut choices.unit, Some(unit), unit.name));
        });
    });
}

/// Those of a model, to pick one to look at.
fn floors(ui: &mut Ui, Importing { outcome, storey: shown, .. }: &mut Importing) {
    let Some(Ok(outcome)) = outcome else { return };
    ui.add_space(4.0);
    ui.label(caption("Floors"));
    ScrollArea::vertical().id_salt("floors").auto_shrink(false).show(ui, |ui| {
        for (place, index) in outcome.storeys().enumerate().collect::<Vec<_>>().into_iter().rev() {
            let storey = &outcome.made.building.storeys[index];
            let doubts =
                outcome.made.findings.iter().filter(|finding| super::preview::is_on(finding, outcome, index)).count();
            let height = format!("{:.2} m", storey.elevation);
            let aside = if doubts == 0 { height } else { format!("{doubts} to check,  {height}") };
            let button = Button::selectable(*shown == place, &storey.id)
                .right_text(RichText::new(aside).size(style::SMALL))
                .truncate();
            if ui.add_sized([LIST_WIDTH, 24.0], button).clicked() {
                *shown = place;
            }
        }
    });
}

/// Those of a drawing.
fn storeys(ui: &mut Ui, importing: &mut Importing, wants_a_file: &mut bool) {
    ui.add_space(4.0);
    ui.label(caption("Storeys, from the lowest up"));
    let Importing { plan: Some(Plan { choices, .. }), storey: shown, marking, .. } = importing else { return };
    let (has_several, mut removed) = (choices.sheets.len() > 1, None);
    ScrollArea::vertical().id_salt("sheets").max_height(120.0).show(ui, |ui| {
        for (place, sheet) in choices.sheets.iter_mut().enumerate() {
            ui.horizontal(|ui| {
                if ui.selectable_label(*shown == place, format!("Storey {}", place + 1)).clicked() {
                    (*shown, *marking) = (place, None);
                }
                ui.add(
                    DragValue::new(sheet.elevation.get_or_insert(0.0))
                        .speed(0.02)
                        .suffix(" m")
                        .update_while_editing(false),
                );
                let marks = [
                    ("Crop", sheet.crop.is_some(), Marking::Crop(None), "Drag round its plan in the drawing."),
                    (
                        "Point",
                        sheet.common_point.is_some(),
                        Marking::CommonPoint,
                        "Click a point that all storeys share, such as a stair's corner.",
                    ),
                ];
                for (name, is_set, wanted, help) in marks {
                    if ui.add(Button::new(name).selected(is_set)).on_hover_text(help).clicked() {
                        (*shown, *marking) = (place, Some(wanted));
                    }
                }
                if has_several && ui.button("×").on_hover_text("Leave this storey out").clicked() {
                    removed = Some(place);
                }
            });
        }
    });
    if let Some(place) = removed {
        choices.sheets.remove(place);
        (*shown, *marking) = (0, None);
    }
    ui.horizontal(|ui| {
        *wants_a_file = ui.add_enabled(importing.takes_storeys(), Button::new("Add from a file…")).clicked();
        if ui.button("Add from this drawing").on_hover_text("For plans that are side by side").clicked() {
            importing.add_crop();
        }
    });
}

fn layers(ui: &mut Ui, drawing: &Drawing, choices: &mut Choices) -> Option<usize> {
    ui.add_space(4.0);
    ui.label(caption(LAYERS));
    let mut pointed_at = None;
    ScrollArea::vertical().id_salt("layers").auto_shrink(false).show_rows(
        ui,
        26.0,
        drawing.layers.len(),
        |ui, rows| {
            for index in rows {
                let (layer, role) = (&drawing.layers[index], &mut choices.roles[index]);
                let name = |role: Option<Role>| role.map_or("Left out".to_owned(), |role| in_words(role.name()));
                let ink = if role.is_some() { style::TEXT } else { style::FAINT };
                let top = ui.cursor().min;
                line(ui, 26.0, RichText::new(printable(&layer.name)).color(ink), |ui| {
                    ui.add_space(10.0);
                    let picker =
                        ComboBox::from_id_salt(index).width(104.0).selected_text(RichText::new(name(*role)).color(ink));
                    picker.show_ui(ui, |ui| {
                        [None]
                            .into_iter()
                            .chain(ROLES.map(Some))
                            .for_each(|each| _ = ui.selectable_value(role, each, name(each)));
                    });
                    ui.label(faint(format!(
                        "{}{}",
                        if layer.is_hidden { "hidden, " } else { "" },
                        count(layer.shape_count() as u64)
                    )));
                });
                if ui.rect_contains_pointer(bevy_egui::egui::Rect::from_min_size(top, vec2(LIST_WIDTH, 26.0))) {
                    pointed_at = Some(index);
                }
            }
        },
    );
    pointed_at
}
