//! Boxes to type in. What is typed takes effect on Enter, or when the box is left, and Esc gives it up.

use bevy_egui::egui::text::{CCursor, CCursorRange};
use bevy_egui::egui::{self, Id, Rect, Response, RichText, TextEdit, Ui, WidgetInfo, WidgetType, vec2};

use crate::app::editor::Work;
use crate::app::editor::board::{Array, Board};
use crate::app::editor::model::{Key, Measure, Property, read_number};
use crate::app::panels::style;
use crate::app::panels::widgets::{faint, line};

pub(super) const BOX_WIDTH: f32 = 104.0;
/// The longest unit is "people".
const UNIT_WIDTH: f32 = 40.0;

pub(super) struct Typing {
    id: Id,
    rect: Rect,
    target: Target,
    pub text: String,
    /// Of the document that `target` was found in.
    revision: u64,
}

#[derive(Clone, Copy)]
pub(super) enum Target {
    Property(Subject, &'static Property),
    Measure(Subject, Measure),
    /// Of an array, along one axis.
    Copies(usize),
    Step(usize),
    Turn,
    /// Of what the tool draws.
    Width,
    WholeText,
}

/// Whose value a box has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Subject {
    One(Key),
    Selection,
}

impl Subject {
    pub fn keys(self, board: &Board) -> Vec<Key> {
        match self {
            Self::One(key) => vec![key],
            Self::Selection => board.subjects().iter().map(|object| object.key).collect(),
        }
    }
}

impl Typing {
    pub fn new(response: &Response, target: Target, text: String, work: &Work) -> Self {
        Self { id: response.id, rect: response.interact_rect, target, text, revision: work.board.document.revision() }
    }

    pub fn is_in(&self, id: Id) -> bool {
        self.id == id
    }

    pub fn commit(self, work: &mut Work) {
        let (board, text) = (&mut work.board, self.text.as_str());
        let number = read_number(text.trim().trim_end_matches(['m', '°']));
        let width = number.filter(|metres| (0.1..=100.0).contains(metres));
        match (self.target, number, width) {
            (Target::WholeText, ..) => board.changing(|document| document.rewrite("Change the text", text)),
            _ if self.revision != board.document.revision() => {}
            (Target::Property(subject, field), ..) => work.set_field(&subject.keys(&work.board), field, text),
            (Target::Measure(subject, measure), ..) => board.set_measure(&subject.keys(board), measure, text),
            (Target::Copies(axis), Some(count), _) if (1.0..=f64::from(Array::MOST)).contains(&count) => {
                board.options.array.counts[axis] = count as u32;
            }
            (Target::Copies(_), ..) => board.complaint = Some(format!("Type a number from 1 to {}.", Array::MOST)),
            (Target::Step(axis), ..) => board.options.array.steps[axis] = number.filter(|metres| metres.abs() < 1e4),
            (Target::Turn, Some(degrees), _) => board.turn(degrees),
            (Target::Width, _, Some(width)) => board.options.widths.extend(board.tool.kind().map(|kind| (kind, width))),
            (Target::Turn, ..) => board.complaint = Some("Type a number of degrees, such as 45.".to_owned()),
            _ => board.complaint = Some("Type a width from 0.1 to 100 metres.".to_owned()),
        }
    }
}

/// Acts on what was typed once its box is left. A press elsewhere counts, so this comes before whatever that does.
pub(super) fn settle(ui: &Ui, typing: &mut Option<Typing>, work: &mut Work) {
    let pressed_at = ui.input(|input| input.pointer.interact_pos().filter(|_| input.pointer.any_pressed()));
    let is_left = |typing: &mut Typing| {
        !ui.memory(|memory| memory.has_focus(typing.id)) || pressed_at.is_some_and(|at| !typing.rect.contains(at))
    };
    let Some(typing) = typing.take_if(is_left) else { return };
    ui.ctx().request_repaint();
    if matches!(typing.target, Target::WholeText) || !ui.input(|input| input.key_pressed(egui::Key::Escape)) {
        typing.commit(work);
    }
}

/// One line of the properties.
pub(super) struct Entry<'a> {
    pub label: &'a str,
    pub value: String,
    /// Shown faintly while there is no value.
    pub usual: &'a str,
    pub unit: &'a str,
    pub help: &'a str,
    pub target: Target,
}

impl Entry<'_> {
    pub fn show(self, ui: &mut Ui, typing: &mut Option<Typing>, work: &mut Work) {
        let subject = match self.target {
            Target::Property(subject, _) | Target::Measure(subject, _) => Some(subject),
            _ => None,
        };
        let id = Id::new(("box", subject, self.label));
        let mut text =
            typing.as_ref().filter(|typing| typing.is_in(id)).map_or(self.value, |typing| typing.text.clone());
        let mut output = labelled(ui, self.label, self.unit, self.help, |ui| {
            let usual = RichText::new(self.usual.to_owned()).color(style::OFF);
            let edit = TextEdit::singleline(&mut text).id(id).hint_text(usual).margin(vec2(6.0, 3.0));
            edit.desired_width(ui.available_width().min(BOX_WIDTH)).show(ui)
        });
        let response: &Response = &output.response;
        response.widget_info(|| WidgetInfo::labeled(WidgetType::TextEdit, true, format!("{} box", self.label)));
        if response.gained_focus() || response.clicked() && typing.is_none() && !response.double_clicked() {
            output
                .state
                .cursor
                .set_char_range(Some(CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()))));
            output.state.store(ui.ctx(), id);
        }
        if response.changed() {
            typing.take().filter(|other| !other.is_in(id)).into_iter().for_each(|other| other.commit(work));
            *typing = Some(Typing::new(response, self.target, text, work));
        }
    }
}

/// A name, a control and its unit, in line with all the others.
pub(super) fn labelled<R>(ui: &mut Ui, label: &str, unit: &str, help: &str, control: impl FnOnce(&mut Ui) -> R) -> R {
    let column = |ui: &mut Ui, width: f32, add: &mut dyn FnMut(&mut Ui)| {
        ui.allocate_ui_with_layout(vec2(width, 22.0), egui::Layout::left_to_right(egui::Align::Center), |ui| {
            ui.set_width(width);
            add(ui);
        });
    };
    let (mut control, mut result) = (Some(control), None);
    let (name, ()) = line(ui, 24.0, label, |ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        column(ui, UNIT_WIDTH, &mut |ui| _ = ui.add(egui::Label::new(faint(unit)).truncate()));
        column(ui, BOX_WIDTH, &mut |ui| result = control.take().map(|control| control(ui)));
    });
    if !help.is_empty() {
        name.on_hover_text(help);
    }
    result.expect("the column has been filled")
}

/// With no more decimals than it needs, up to a millimetre's.
pub(super) fn metres(value: f64) -> String {
    ((value * 1e3).round() / 1e3 + 0.0).to_string()
}
