//! What a study is asked.

use bevy_egui::egui::{ComboBox, DragValue, TextEdit, Ui};

use throng_engine::text::shown;

use crate::app::editor::board::Board;
use crate::app::editor::model::Document;
use crate::app::editor::studying::{Offer, Question, Studying, likely_searches, likely_variants};
use crate::app::panels::icons::{Icon, IconButton};
use crate::app::panels::widgets::{faint, line, segments};

const QUESTIONS: [(Question, &str, &str); 6] = [
    (Question::HowLong, "How long?", "It runs each of the level's scenarios too."),
    (Question::WhatValue, "What will do?", "Finds the least that meets a target, and confirms it on fresh seeds."),
    (Question::WhereExit, "Where an exit?", "Tries places along the outer walls, and confirms the best."),
    (Question::WhatIfLost, "If one is lost?", "Shuts each exit and each stair in turn, and ranks them."),
    (Question::WhatMatters, "What matters?", "Makes each input a fifth smaller and larger in turn, and ranks them."),
    (Question::WhichDrawing, "Which drawing?", "Runs this level and others on the same seeds."),
];
/// In points.
const WIDTH: f32 = 260.0;

/// Gives whether the question is complete. `wants_file` is set when another drawing is to be picked.
pub(super) fn show(ui: &mut Ui, studying: &mut Studying, board: &Board, wants_file: &mut bool) -> bool {
    let document = &board.document;
    if let Some(picked) = segments(ui, &QUESTIONS.map(|(_, name, _)| name), Some(studying.question as usize), 108.0) {
        studying.question = QUESTIONS[picked].0;
    }
    ui.label(faint(QUESTIONS[studying.question as usize].2));
    line(ui, 26.0, "Runs, each with its own seed", |ui| ui.add(DragValue::new(&mut studying.runs).range(1..=10_000)));
    match studying.question {
        Question::HowLong => variants(ui, studying, &likely_variants(document)),
        Question::WhatValue => return values(ui, studying, document),
        Question::WhereExit => {
            let (width, count) = &mut studying.new_exits;
            line(ui, 26.0, "Width", |ui| ui.add(DragValue::new(width).range(0.5..=20.0).speed(0.05).suffix(" m")));
            line(ui, 26.0, "New exits", |ui| ui.add(DragValue::new(count).range(1..=4)));
            super::walls::show(ui, &mut studying.walls, board);
        }
        Question::WhichDrawing => {
            studying.drawings.retain(|path| !line(ui, 26.0, shown(path), is_left_out).1);
            *wants_file = ui.button("Add a level…").clicked();
            return !studying.drawings.is_empty();
        }
        Question::WhatIfLost | Question::WhatMatters => {}
    }
    true
}

fn variants(ui: &mut Ui, Studying { varied, values, .. }: &mut Studying, variants: &[[String; 3]]) {
    varied.retain(|chosen| {
        let offered = variants.iter().find(|[key, ..]| key == chosen);
        offered.is_some_and(|[_, name, _]| !line(ui, 26.0, name, is_left_out).1)
    });
    let goes_with = |[key, ..]: &&[String; 3]| varied.iter().all(|other| other != key && is_alike(other, key));
    let others: Vec<_> = variants.iter().filter(goes_with).collect();
    if !others.is_empty() {
        let name = if varied.is_empty() { "Compare values of…" } else { "Move another with it…" };
        ComboBox::from_id_salt("varied").width(WIDTH).selected_text(name).show_ui(ui, |ui| {
            for [key, _, usual] in others.into_iter().filter(|[_, name, _]| ui.selectable_label(false, name).clicked())
            {
                if varied.is_empty() {
                    values.clone_from(usual);
                }
                varied.push(key.clone());
            }
        });
    }
    if !varied.is_empty() {
        line(ui, 26.0, "Values", |ui| ui.add(TextEdit::singleline(values).desired_width(WIDTH)));
        ui.label(faint("With commas between. 1..2:0.25 is from 1 to 2 in steps of 0.25."));
    }
}

fn values(ui: &mut Ui, Studying { sought, targets, is_one_value, .. }: &mut Studying, document: &Document) -> bool {
    const MOST_SOUGHT: usize = 4;
    let offers = likely_searches(document);
    sought.retain(|chosen| offers.iter().any(|offer| offer.key == chosen.key));
    let (has_costs, mut has_range) = (sought.len() > 1 && !*is_one_value, true);
    sought.retain_mut(|offer| {
        let name = offer.name.clone();
        let fill = |ui: &mut Ui| {
            let is_kept = !is_left_out(ui);
            if std::mem::replace(&mut has_range, !*is_one_value) {
                range(ui, offer, has_costs);
            }
            is_kept
        };
        line(ui, 26.0, name, fill).1
    });
    let can_share = sought.len() > 1 && sought.iter().all(|offer| is_alike(&offer.key, &sought[0].key));
    *is_one_value &= can_share;
    if can_share {
        ui.checkbox(is_one_value, "One value for them all");
    }
    let goes_with = |offer: &Offer| sought.iter().all(|other| other.key != offer.key && other.is_most == offer.is_most);
    let others: Vec<Offer> = offers.into_iter().filter(goes_with).collect();
    if sought.len() < MOST_SOUGHT && !others.is_empty() {
        let name = if sought.is_empty() { "Choose what to find…" } else { "Find another with it…" };
        ComboBox::from_id_salt("sought").width(WIDTH).selected_text(name).show_ui(ui, |ui| {
            sought.extend(others.into_iter().filter(|offer| ui.selectable_label(false, &offer.name).clicked()));
        });
    }
    let limits = [
        ("Evacuation time at most", " s", 120.0),
        ("Margin of safety at least", " s", 30.0),
        ("Density at most", " /m²", 4.0),
    ];
    let is_of_the_level = |key: &str| document.get(crate::app::editor::model::Key::LEVEL, key).is_some();
    if targets.iter().all(Option::is_none) && !is_of_the_level("criteria") {
        targets[0] = Some(limits[0].2);
    }
    for (target, (name, unit, usual)) in targets.iter_mut().zip(limits) {
        ui.horizontal(|ui| {
            let mut is_asked = target.is_some();
            ui.checkbox(&mut is_asked, name);
            *target = is_asked.then_some(target.unwrap_or(usual));
            target
                .iter_mut()
                .for_each(|limit| _ = ui.add(DragValue::new(limit).range(0.1..=1e6).speed(usual / 100.0).suffix(unit)));
        });
    }
    !sought.is_empty()
}

/// Whether two keys are of one measure, as two widths are.
fn is_alike(one: &str, other: &str) -> bool {
    one.rsplit('.').next() == other.rsplit('.').next()
}

fn is_left_out(ui: &mut Ui) -> bool {
    IconButton::new(Icon::Cross, "Leave it out").sized(22.0, 22.0).show(ui).clicked()
}

/// From the right.
fn range(ui: &mut Ui, Offer { range: [low, high], cost, .. }: &mut Offer, has_cost: bool) {
    if has_cost {
        ui.add(DragValue::new(cost).range(0.001..=1e9).prefix("cost ")).on_hover_text("Of one unit");
    }
    ui.add(DragValue::new(high).range(*low..=1e7).speed(0.05).prefix("to ").update_while_editing(false));
    ui.add(DragValue::new(low).range(0.0..=*high).speed(0.05).prefix("from ").update_while_editing(false));
}
