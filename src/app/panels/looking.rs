//! The View tab: cameras, seeing into the building, colours and overlays, and the window itself.

use bevy_egui::egui::{Button, ComboBox, Key, Slider, TextEdit, Ui, WidgetInfo, WidgetType};

use super::widgets::{heading, line, segments, wide_button};
use super::{Panels, overview};
use crate::app::command_key;
use crate::app::editor::Editor;
use crate::app::editor::store::Preferences;
use crate::app::plan::Plan;
use crate::app::stage::Stage;
use crate::app::view::{Dimensions, Quality, Section, Station, View};

const INTERFACE_SCALES: [f32; 6] = [0.75, 0.9, 1.0, 1.25, 1.5, 2.0];

pub(super) fn show(ui: &mut Ui, stage: &mut Stage, editor: &mut Editor, panels: &mut Panels) {
    ui.spacing_mut().combo_width = ui.available_width();
    heading(ui, "People");
    stage.view.colouring_picker(ui);
    heading(ui, "Camera");
    cameras(ui, stage);
    save_camera(ui, stage, editor, &mut panels.camera_name);
    let Stage { playback, view } = stage;
    if view.settings.dimensions == Dimensions::Three {
        heading(ui, "See into it");
        see_into(ui, view, &playback.status.plan);
    }
    heading(ui, "Overlays");
    view.overlay_switches(ui);
    overview::floors(ui, &playback.status, view);
    heading(ui, "Window");
    window(ui, view, editor, panels);
}

fn cameras(ui: &mut Ui, Stage { playback, view }: &mut Stage) {
    let status = &playback.status;
    let list = ComboBox::from_id_salt("camera").selected_text("Go to a camera").height(400.0).show_ui(ui, |ui| {
        for station in Station::all(&status.plan, &status.cameras) {
            if ui.selectable_label(false, &station.name).clicked() {
                view.go_to_station(&station, &status.plan);
            }
        }
    });
    list.response.widget_info(|| WidgetInfo::labeled(WidgetType::ComboBox, true, "Go to a camera"));
    let hint = "Glides from each of the level's cameras to the next (T)";
    if wide_button(ui, if view.is_touring() { "Stop the tour" } else { "Tour the cameras" })
        .on_hover_text(hint)
        .clicked()
    {
        view.switch_tour(&status.plan, &status.cameras);
    }
}

fn save_camera(ui: &mut Ui, Stage { playback, view }: &mut Stage, editor: &mut Editor, name: &mut String) {
    let is_asked = ui.horizontal(|ui| {
        let field = ui.add(
            TextEdit::singleline(name).hint_text("A name for this view").desired_width(ui.available_width() - 66.0),
        );
        field.widget_info(|| WidgetInfo::labeled(WidgetType::TextEdit, true, "Camera's name"));
        let button = ui.add_enabled(!name.trim().is_empty(), Button::new("Keep")).on_hover_text("Adds it to the level");
        button.clicked()
            || field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter)) && !name.trim().is_empty()
    });
    let Some(camera) = view.as_saved(&playback.status.plan).filter(|_| is_asked.inner) else { return };
    let name = std::mem::take(name);
    let added = editor
        .work
        .as_mut()
        .and_then(|work| work.board.edit("Add a camera", |draft| draft.put_camera(name.trim(), &camera)));
    editor.news = Some(match added {
        Some(()) => Ok(command_key::named("The camera is in the level. Save the level to keep it (Ctrl+S).")),
        None => Err("The camera cannot be added. Open the level in the editor, and mend its text.".to_owned()),
    });
}

fn see_into(ui: &mut Ui, view: &mut View, plan: &Plan) {
    let (settings, (low, high)) = (&mut view.settings, plan.venue.bounds());
    ui.horizontal(|ui| {
        let glass = ui.add(Button::new("See-through").selected(settings.is_see_through));
        settings.is_see_through ^= glass.on_hover_text("Floors and walls like glass (X)").clicked();
        if ui
            .add(Button::new("Section").selected(settings.section.is_some()))
            .on_hover_text("Cuts away one side")
            .clicked()
        {
            settings.section = settings.section.xor(Some(Section::through(low.midpoint(high), 180.0)));
            settings.stairwell = None;
        }
    });
    if let Some(section) = settings.section.as_mut().filter(|_| settings.stairwell.is_none()) {
        let reach = (low.abs().max(high.abs()) * section.outwards().abs()).element_sum();
        ui.add(Slider::new(&mut section.offset, -reach..=reach).suffix(" m").max_decimals(1).text("Place"));
        ui.add(Slider::new(&mut section.bearing, 0.0..=360.0).suffix("°").step_by(5.0).text("Side"));
    }
    if settings.stairwell.is_some() && wide_button(ui, "Back to the whole building").clicked() {
        settings.stairwell = None;
        view.frame_all();
    }
}

fn window(ui: &mut Ui, view: &mut View, editor: &mut Editor, panels: &mut Panels) {
    let mut preferences: Preferences = editor.store.preferences;
    let chosen = Some(view.settings.quality as usize);
    if let (_, Some(picked)) = line(ui, 28.0, "Quality", |ui| segments(ui, &["Plain", "Fine"], chosen, 52.0)) {
        view.settings.quality = [Quality::Plain, Quality::Fine][picked];
        preferences.quality = view.settings.quality;
    }
    let percent = |scale: f32| format!("{:.0}%", 100.0 * scale);
    let size = ComboBox::from_id_salt("interface")
        .selected_text(format!("Interface size: {}", percent(preferences.interface_scale)));
    // Any larger, and this menu could no longer be reached.
    let room = ui.ctx().content_rect().size() * ui.ctx().zoom_factor();
    size.show_ui(ui, |ui| {
        for scale in INTERFACE_SCALES {
            ui.add_enabled_ui(scale <= 1.0 || room.x / scale >= 850.0 && room.y / scale >= 470.0, |ui| {
                let choice = ui.selectable_value(&mut preferences.interface_scale, scale, percent(scale));
                choice.on_disabled_hover_text("It needs a larger window");
            });
        }
    });
    editor.store.note_preferences(preferences);
    panels.is_presenting |= wide_button(ui, "Full screen").on_hover_text("With no panels (F11). Esc ends it").clicked();
}
