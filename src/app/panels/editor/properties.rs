//! The properties of what is selected, or of the level when nothing is.

use std::sync::Arc;

use bevy_egui::egui::{Frame, Margin, RichText, ScrollArea, Ui};
use throng_engine::level::printable;

use super::boxes::{Entry, Subject, Target, Typing, metres};
use super::{Desk, arrange, fields, palette, scenarios};
use crate::app::command_key;
use crate::app::editor::Work;
use crate::app::editor::board::Tool;
use crate::app::editor::model::{FlightKind, Key, Kind, Object, SCENARIO, shown};
use crate::app::panels::style;
use crate::app::panels::widgets::{faint, heading};

pub(super) fn show(ui: &mut Ui, work: &mut Work, desk: &mut Desk) {
    ScrollArea::vertical().id_salt("properties").auto_shrink(false).show(ui, |ui| {
        Frame::new().inner_margin(Margin { left: 12, right: 10, top: 12, bottom: 12 }).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 3.0;
            let (scene, typing) = (Arc::clone(work.board.document.scene()), &mut desk.typing);
            let has_tool = work.board.tool != Tool::SELECT;
            if has_tool {
                palette::options(ui, work, typing);
                ui.add_space(4.0);
                ui.separator();
            }
            match (work.board.subject().and_then(|object| scene.get(object.key)), work.board.selection.len()) {
                (Some(object), _) => one(ui, object, work, typing),
                (None, 0) if has_tool => {}
                (None, 0) => level(ui, work, typing),
                (None, _) => several(ui, work, typing),
            }
            if work.board.selected().any(|object| object.bounds.is_some() && object.key.kind != Kind::Picture) {
                arrange::array(ui, work, typing, std::mem::take(&mut desk.wants_array));
            }
        });
    });
}

fn level(ui: &mut Ui, work: &mut Work, typing: &mut Option<Typing>) {
    ui.heading("Level");
    ui.label(faint("Click something on the plan to change it, or take a tool to draw with."));
    ui.add_space(4.0);
    fields::show(ui, Subject::One(Key::LEVEL), work, typing);
    scenarios::list(ui, work);
    if !work.live.model.settings().is_empty() {
        heading(ui, "Set for this window only");
        for setting in work.live.model.settings() {
            ui.label(RichText::new(printable(setting)).monospace().color(style::WARNING));
        }
        if ui.button("Drop them").on_hover_text("They overrule the file, and are not saved in it").clicked() {
            work.live.drop_settings("");
        }
    }
}

fn one(ui: &mut Ui, object: &Object, work: &mut Work, typing: &mut Option<Typing>) {
    let (key, is_room) = (object.key, work.board.selection.len() == 2);
    ui.heading(if is_room { "Room" } else { object.flight.map_or(key.kind.noun(), FlightKind::noun) });
    if let Some(figures) = figures(object, work) {
        ui.label(faint(figures));
    }
    let subject = Subject::One(key);
    shut(ui, subject, work);
    // A crowd's head count matters more than the size of its shape.
    if !matches!(key.kind, Kind::Crowd | Kind::Picture) {
        measures(ui, subject, true, work, typing);
    }
    fields::show(ui, subject, work, typing);
    if !work.board.scene().measures_of(object).is_empty() {
        heading(ui, "Place");
        if key.kind == Kind::Crowd {
            measures(ui, subject, true, work, typing);
        }
        measures(ui, subject, false, work, typing);
    }
    match key.kind {
        Kind::Picture if ui.button("Scale from two points").clicked() => work.board.take_tool(Tool::SCALE),
        Kind::Picture | Kind::Floor => {}
        SCENARIO => scenarios::changes(ui, key, work),
        _ if object.bounds.is_none() => {}
        _ => turn(ui, work, typing),
    }
    buttons(ui, work);
}

fn several(ui: &mut Ui, work: &mut Work, typing: &mut Option<Typing>) {
    ui.heading(format!("{} things", work.board.subjects().len()));
    ui.label(faint("What you type here is set for them all."));
    shut(ui, Subject::Selection, work);
    measures(ui, Subject::Selection, true, work, typing);
    fields::show(ui, Subject::Selection, work, typing);
    heading(ui, "Place");
    turn(ui, work, typing);
    ui.menu_button("Align", |ui| arrange::alignments(ui, &mut work.board));
    buttons(ui, work);
}

fn shut(ui: &mut Ui, subject: Subject, work: &mut Work) {
    let keys = subject.keys(&work.board);
    if let Some(mut is_shut) = work.board.are_shut(&keys)
        && ui.checkbox(&mut is_shut, "Shut").on_hover_text("At once, and from the start of any later run").changed()
    {
        work.board.set_shut(&keys, is_shut);
    }
}

/// Their sizes, or else their places: those that they all have.
fn measures(ui: &mut Ui, subject: Subject, are_sizes: bool, work: &mut Work, typing: &mut Option<Typing>) {
    let scene = work.board.scene();
    let each: Vec<_> =
        subject.keys(&work.board).iter().filter_map(|key| Some(scene.measures_of(scene.get(*key)?))).collect();
    for (measure, _) in each.first().into_iter().flatten().filter(|(measure, _)| measure.is_size() == are_sizes) {
        let own = each.iter().map(|all| all.iter().find(|(own, _)| own == measure).map(|(_, value)| metres(*value)));
        let Some(mut values) = own.collect::<Option<Vec<String>>>() else { continue };
        values.dedup();
        let (value, usual) = if values.len() > 1 { (String::new(), fields::MIXED) } else { (values.concat(), "") };
        let target = Target::Measure(subject, *measure);
        Entry { label: measure.label(), value, usual, unit: "m", help: "", target }.show(ui, typing, work);
    }
}

/// What follows from its size.
fn figures(object: &Object, work: &Work) -> Option<String> {
    let (area, floors) = (object.figure.area(), &work.board.scene().floors);
    match (object.key.kind, &object.stand, object.floors.as_slice()) {
        (Kind::Floor, ..) => Some("Deleting it deletes all that is on it.".to_owned()),
        (Kind::Picture, ..) => work.board.document.get(object.key, "file").map(shown),
        (_, Some((stand, _)), _) => Some(format!("{} seats", stand.seat_count())),
        (Kind::Stair, _, &[lower, upper]) if lower != upper => {
            let [a, b, c, d] = object.figure.exactly()?;
            let rise = floors[upper].elevation - floors[lower].elevation;
            let slope = rise.atan2(a.midpoint(b).distance(c.midpoint(d))).to_degrees();
            Some(format!("It rises {} m at {slope:.0}°.", metres(rise)))
                .filter(|_| floors[lower].copies + floors[upper].copies == 0)
        }
        (Kind::Stairwell, ..) => object.stairwell.as_ref().and_then(|stairwell| {
            let [a, b, c, _] = stairwell.outline.exactly()?;
            Some(format!(
                "{} m by {} m, through {} floors",
                metres(a.distance(b)),
                metres(b.distance(c)),
                stairwell.stops.len()
            ))
        }),
        _ if area <= 0.0 => None,
        _ => Some(
            object
                .count
                .map_or(format!("{area:.1} m²"), |count| format!("{:.2} people/m² on {area:.1} m²", count / area)),
        ),
    }
}

fn turn(ui: &mut Ui, work: &mut Work, typing: &mut Option<Typing>) {
    let help = "Anticlockwise, about its middle. Or drag the knob above it, or press Q for a quarter turn";
    Entry { label: "Turn by", value: String::new(), usual: "0", unit: "°", help, target: Target::Turn }
        .show(ui, typing, work);
}

fn buttons(ui: &mut Ui, work: &mut Work) {
    ui.add_space(6.0);
    ui.horizontal(|ui| {
        let is_picture = work.board.selection.iter().any(|key| key.kind == Kind::Picture);
        if !is_picture && ui.button("Duplicate").on_hover_text(command_key::named("Ctrl+D")).clicked() {
            work.board.duplicate();
        }
        if ui.button("Delete").on_hover_text("Key: Delete").clicked() {
            work.board.delete();
        }
    });
}
