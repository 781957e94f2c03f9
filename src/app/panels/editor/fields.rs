//! A box or a list for each key of one thing, or for each that several things share.

use std::sync::Arc;

use bevy_egui::egui::{CollapsingHeader, ComboBox, PopupCloseBehavior, RichText, Ui};
use throng_engine::elements::crowd::GIVEN_BY_A_TRAIN;
use throng_engine::elements::stair::BELT_KEYS;
use throng_engine::level::printable;
use throng_engine::text::compass_point;

use super::boxes::{BOX_WIDTH, Entry, Subject, Target, Typing, labelled};
use crate::app::editor::Work;
use crate::app::editor::model::{Document, FlightKind, Input, Key, Kind, Object, Property, shown};
use crate::app::panels::style;
use crate::app::panels::widgets::faint;

const QUANTITY_HELP: &str =
    "\nOne number for all, a range such as 10 to 60, or a mean and a deviation such as 1.3 +- 0.2";
const SERIES_HELP: &str = "\nOne number, or each time and the value then, such as 0: 0; 120: 3";
/// Stands in a box whose things have different values.
pub(super) const MIXED: &str = "mixed";

pub(super) fn show(ui: &mut Ui, subject: Subject, work: &mut Work, typing: &mut Option<Typing>) {
    let (keys, document) = (subject.keys(&work.board), &work.board.document);
    let Some(first) = keys.first() else { return };
    let is_shared = |field: &&Property| {
        let has_it =
            |key: &Key| key.kind.properties().iter().any(|own| (own.path, own.input) == (field.path, field.input));
        (keys.len() == 1 || field.input != Input::Id)
            && keys.iter().all(|key| has_it(key) && applies(field, *key, document))
    };
    let is_folded =
        |field: &&Property| field.is_rare && keys.iter().all(|key| document.get(*key, field.path).is_none());
    let (rare, usual): (Vec<&'static Property>, Vec<_>) =
        first.kind.properties().iter().filter(is_shared).partition(is_folded);
    usual.into_iter().for_each(|each| field(ui, subject, each, work, typing));
    if !rare.is_empty() {
        CollapsingHeader::new(faint("More")).id_salt(first.kind).show_unindented(ui, |ui| {
            rare.into_iter().for_each(|each| field(ui, subject, each, work, typing));
        });
    }
}

fn applies(field: &Property, key: Key, document: &Document) -> bool {
    let (scene, has) = (document.scene(), |path: &str| document.get(key, path).is_some());
    match (key.kind, field.path, field.input) {
        _ if has(field.path) => true,
        (Kind::Crowd, _, Input::Numbers) => has("positions"),
        (_, _, Input::Side) => has("edge"),
        (Kind::Stair, path, _) if BELT_KEYS.contains(&path) => {
            scene.get(key).and_then(|stair| stair.flight).is_some_and(FlightKind::has_belt)
        }
        (Kind::Level, path, _) if path.starts_with("hazards.") => {
            ["smoke", "fire"].into_iter().any(|key| scene.all(Kind::Plain(key)).next().is_some())
        }
        (Kind::Lift, "floors", _) => !has("stops"),
        (Kind::Crowd, path, _) if has("alights_from") && GIVEN_BY_A_TRAIN.contains(&path) => false,
        (_, _, Input::Surface) if scene.floors.is_empty() => false,
        (_, _, Input::Several(kind) | Input::One(kind)) if scene.all(kind).next().is_none() => false,
        (Kind::Crowd, "floor", _) => !has("stand"),
        (Kind::Crowd, "count" | "density" | "use", _) => !has("positions"),
        (Kind::Exit, "assembly_point", _) => has("shape"),
        (Kind::Exit, "floor", _) => !has("door"),
        _ => field.heads_its_table || field.table.is_none_or(has),
    }
}

/// As its box shows it.
fn value_of(key: Key, field: &Property, document: &Document) -> String {
    let object = document.scene().get(key);
    let own = match field.input {
        Input::Id => object.map(Object::label),
        Input::Rates | Input::Series => document.get(key, field.path).map(|rows| shown(rows).replace(" to ", ": ")),
        Input::Side => object.and_then(|opening| {
            let [one, other] = sides(opening)?;
            let [from, _] = opening.figure.exactly()?;
            Some(compass_point(if one.dot(opening.one_way? - from) > 0.0 { one } else { other }).to_owned())
        }),
        _ => None,
    };
    own.or(document.get(key, field.path).map(shown)).unwrap_or_default()
}

/// The two directions across an opening.
fn sides(opening: &Object) -> Option<[bevy::math::DVec2; 2]> {
    opening.figure.exactly().map(|[from, to]| [(to - from).perp(), (from - to).perp()])
}

fn field(ui: &mut Ui, subject: Subject, field: &'static Property, work: &mut Work, typing: &mut Option<Typing>) {
    let (scene, keys) = (Arc::clone(work.board.document.scene()), subject.keys(&work.board));
    let mut values: Vec<String> = keys.iter().map(|key| value_of(*key, field, &work.board.document)).collect();
    values.dedup();
    let is_mixed = values.len() > 1;
    let (value, usual) = if is_mixed { (String::new(), MIXED) } else { (values.concat(), field.usual) };
    let names = |kind| scene.all(kind).map(|object| object.name.as_str());
    let choices: Vec<&str> = match field.input {
        Input::Choice(choices) => choices.to_vec(),
        Input::Switch => ["true", "false"].into_iter().filter(|word| *word != field.usual).collect(),
        Input::Side => {
            keys.first().and_then(|key| sides(scene.get(*key)?)).into_iter().flatten().map(compass_point).collect()
        }
        Input::Surface if field.path == "floor" => {
            [Kind::Floor, Kind::Stand, Kind::Stair].into_iter().flat_map(names).collect()
        }
        Input::Surface => names(Kind::Floor).collect(),
        Input::One(kind) | Input::Several(kind) => names(kind).collect(),
        _ => {
            let help = field.help.to_owned()
                + match field.input {
                    Input::Quantity => QUANTITY_HELP,
                    Input::Series => SERIES_HELP,
                    _ => "",
                };
            let (label, unit, target) = (field.label, field.unit, Target::Property(subject, field));
            return Entry { label, value, usual, unit, help: &help, target }.show(ui, typing, work);
        }
    };
    let is_several = matches!(field.input, Input::Several(_));
    let list = |ui: &mut Ui| {
        let is_usual = value.is_empty() && !is_mixed;
        if !is_several && !field.usual.is_empty() && ui.selectable_label(is_usual, field.usual).clicked() {
            work.set_field(&keys, field, "");
        }
        for choice in choices {
            let without: Vec<Key> =
                keys.iter().copied().filter(|key| !work.board.document.names(*key, field.path, choice)).collect();
            let mut is_listed = without.is_empty() || value == choice;
            if is_several && ui.checkbox(&mut is_listed, printable(choice)).changed() {
                let changed = if is_listed { &without } else { &keys };
                work.board.edit(&format!("Set “{}”", field.label), |draft| {
                    changed.iter().for_each(|key| draft.list_name(*key, field.path, choice, is_listed));
                });
            } else if !is_several && ui.selectable_label(is_listed, printable(choice)).clicked() {
                work.set_field(&keys, field, choice);
            }
        }
    };
    let closing = if is_several { PopupCloseBehavior::CloseOnClickOutside } else { PopupCloseBehavior::CloseOnClick };
    let only_floor = scene.floors.first().filter(|_| usual.is_empty() && scene.floors.len() == 1);
    let usual = only_floor.map_or(usual.to_owned(), |floor| printable(&floor.id));
    let text = if value.is_empty() { RichText::new(usual).color(style::FAINT) } else { RichText::new(&value) };
    labelled(ui, field.label, "", field.help, |ui| {
        ui.spacing_mut().button_padding = (6.0, 2.0).into();
        let picker = ComboBox::from_id_salt((subject, field.path)).width(BOX_WIDTH).truncate().close_behavior(closing);
        let response = picker.selected_text(text).show_ui(ui, list).response;
        if !value.is_empty() {
            response.on_hover_text(&value);
        }
    });
}
