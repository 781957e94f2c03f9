//! The Person tab: everything about whoever was clicked.

use bevy_egui::egui::{Button, RichText, Ui};
use throng_engine::crowd::Behaviour;
use throng_engine::fire::{Exposure, Hazard, visibility_in};

use super::icons::{Icon, IconButton};
use super::rules::RulesWindow;
use super::widgets::{faint, heading, in_words, line, row};
use super::{cone, firing, style};
use crate::app::run::Inspection;
use crate::app::stage::Stage;

pub(super) fn show(ui: &mut Ui, Stage { playback, view }: &mut Stage, rules: &mut RulesWindow) {
    ui.add_space(8.0);
    let settings = &mut view.settings;
    let Some(id) = settings.selected else {
        ui.heading("Nobody is selected");
        ui.label(faint("Click somebody in the view, to see what they see, where they go, and why."));
        return;
    };
    line(ui, 26.0, RichText::new(format!("Person {id}")).heading(), |ui| {
        if IconButton::new(Icon::Cross, "Deselect").key("Esc").sized(24.0, 24.0).show(ui).clicked() {
            settings.selected = None;
            settings.set_following(false);
        }
        if ui.add(Button::new("Follow").selected(settings.is_following())).clicked() {
            settings.set_following(!settings.is_following());
        }
    });
    let Some(person) = &playback.status.inspected else {
        if playback.is_up_to_date() {
            ui.label(faint("They are not inside now. Drag the timeline to a time when they are."));
        }
        return;
    };
    ui.label(faint(format!("Of {}, on {}", person.crowd, person.floor)));
    doing(ui, person);
    person.exposure.iter().for_each(|own| exposure(ui, own, person.body.is_warned));
    heading(ui, "Perception");
    cone::show(ui, person);
    perception(ui, person);
    route(ui, person);
    body(ui, person);
    // Last, since its length changes from step to step.
    if let Some(book) = rules.book_of(playback.setup().tuning()) {
        firing::show(ui, &book, &person.questions);
    }
}

fn fact(ui: &mut Ui, name: &str, value: impl Into<String>) {
    row(ui, RichText::new(name).color(style::FAINT), value.into());
}

fn exposure(ui: &mut Ui, own: &Exposure, is_warned: bool) {
    heading(ui, "Air");
    fact(ui, "Visibility", format!("{:.1} m", visibility_in(own.air[Hazard::Smoke])));
    fact(ui, "Temperature", format!("{:.0} °C", own.air[Hazard::Heat]));
    fact(ui, "Toxic dose", format!("{:.3}", own.toxic_dose));
    fact(ui, "Heat dose", format!("{:.3}", own.heat_dose));
    fact(ui, "Knows of smoke", if is_warned { "yes" } else { "no" });
}

fn doing(ui: &mut Ui, person: &Inspection) {
    if let Some(time) = person.exposure.and_then(|own| own.fell_at) {
        return fact(ui, "Behaviour", format!("Fell at {time:.1} s"));
    }
    let until =
        if person.behaviour == Behaviour::Wait { format!(" until {:.1} s", person.starts_at) } else { String::new() };
    fact(ui, "Behaviour", in_words(person.behaviour.name()) + &until);
    fact(ui, "Speed", format!("{:.2} of {:.2} m/s", person.velocity.length(), person.body.free_speed));
}

fn perception(ui: &mut Ui, person: &Inspection) {
    let (seen, nobody) = (&person.perception, || "nobody".to_owned());
    fact(ui, "Density in the cone", format!("{:.2} /m²", seen.density()));
    fact(ui, "Next ahead", person.distance_ahead.map_or_else(nobody, |metres| format!("somebody at {metres:.2} m")));
    fact(
        ui,
        "Would run into",
        if seen.threat.is_real() { format!("somebody in {:.1} s", seen.threat.time) } else { nobody() },
    );
}

fn route(ui: &mut Ui, person: &Inspection) {
    let route = &person.route;
    heading(ui, "Route");
    let otherwise = if route.field.is_some() { "no way out" } else { "a place of their own" };
    fact(ui, "Goal", person.goal.as_deref().unwrap_or(otherwise));
    let cost =
        if route.remaining.is_finite() { format!("{:.1} m of free walking", route.remaining) } else { "–".into() };
    fact(ui, "Still to go", cost);
    let progress = format!("{:.0}% of free speed", 100.0 * route.progress.max(0.0));
    fact(ui, "Progress", if person.behaviour == Behaviour::Wait { "not set off yet".into() } else { progress });
}

fn body(ui: &mut Ui, person: &Inspection) {
    let (at, body) = (person.position, &person.body);
    heading(ui, "Components");
    fact(ui, "Position", format!("{:.2}, {:.2}, {:.2} m", at.x, at.y, at.z));
    fact(ui, "Velocity", format!("{:.2}, {:.2} m/s", person.velocity.x, person.velocity.y));
    let group = format!("{} of {}, in group {}", person.role.name(), person.group_size, person.group.id());
    fact(ui, "Group", if person.group_size > 1 { group } else { "alone".to_owned() });
    fact(ui, "Radius", format!("{:.2} m", body.radius));
    fact(ui, "On stairs", format!("{:.2} up, {:.2} m/s down", body.speed_up, body.speed_down));
    if person.exposure.is_none_or(|own| own.fell_at.is_none()) {
        fact(ui, "Pre-movement", format!("{:.1} s", person.starts_at));
    }
}
