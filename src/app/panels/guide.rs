//! The guided tour: a card for each of three steps, on whatever level is open.

use bevy_egui::egui::{Align2, Area, Order, Rect, RichText, Ui, vec2};

use super::style;
use super::widgets::{faint, line, main_button};
use crate::app::command_key;
use crate::app::editor::Editor;
use crate::app::run::Rival;
use crate::app::stage::Stage;
use crate::app::view::Dimensions;

#[derive(Clone, Copy)]
pub(super) struct Step(usize);

struct Page {
    title: &'static str,
    text: &'static str,
    begin: fn(&mut Stage, &mut Editor),
}

/// In points.
const ABOVE_LEGEND: f32 = 46.0;

const PAGES: [Page; 3] = [
    Page {
        title: "Collision avoidance",
        text: "Here is the same crowd twice. With avoidance, people see each other, give way and queue. Without it \
               they walk through each other, and are out sooner than any real crowd. V switches it in any run.",
        begin: |stage, editor| {
            editor.is_shown = false;
            stage.view.settings.set_following(false);
            stage.playback.compare(Rival::OtherAvoidance);
        },
    },
    Page {
        title: "What one person sees",
        text: "The cone is what this person perceives, and the line is their route. The Person tab tells who is \
               ahead, whom they would run into, and which rules set their speed. Click anybody else to ask them.",
        begin: |Stage { playback, view }, editor| {
            editor.is_shown = false;
            playback.stop_comparing();
            playback.seek(0);
            playback.set_playing(true);
            (view.settings.dimensions, view.settings.selected) = (Dimensions::Three, None);
            view.settings.set_following(true);
        },
    },
    Page {
        title: "Change the building",
        text: "Click a door and drag its end, or right-click it and shut it. The run goes on, and people find their \
               new way at once. Ctrl+Z takes any change back, and E goes between the editor and the view.",
        begin: |Stage { view, .. }, editor| {
            view.settings.selected = None;
            view.settings.set_following(false);
            editor.is_shown = true;
        },
    },
];

impl Step {
    pub const FIRST: Self = Self(0);

    pub fn begin(self, stage: &mut Stage, editor: &mut Editor) -> Self {
        (PAGES[self.0].begin)(stage, editor);
        self
    }

    /// Gives the step that comes of it. `None` ends the tour.
    pub fn show(self, ui: &Ui, view: Rect, stage: &mut Stage, editor: &mut Editor) -> Option<Self> {
        let (Self(number), mut next) = (self, Some(self));
        let is_last = number + 1 == PAGES.len();
        let area = Area::new("guide".into()).order(Order::Foreground).pivot(Align2::CENTER_BOTTOM);
        area.fixed_pos(view.center_bottom() - vec2(0.0, ABOVE_LEGEND)).show(ui.ctx(), |ui| {
            style::floating().show(ui, |ui| {
                ui.set_width((view.width() - 60.0).clamp(260.0, 520.0));
                let count = faint(format!("{} of {}", number + 1, PAGES.len()));
                line(ui, 24.0, RichText::new(PAGES[number].title).heading(), |ui| ui.label(count));
                ui.label(command_key::named(PAGES[number].text));
                ui.add_space(6.0);
                ui.horizontal(|ui| {
                    if ui.add(main_button(if is_last { "Finish" } else { "Next step" })).clicked() {
                        next = (!is_last).then(|| Self(number + 1).begin(stage, editor));
                    }
                    if number > 0 && ui.button("Back").clicked() {
                        next = Some(Self(number - 1).begin(stage, editor));
                    }
                    if !is_last && ui.button("End the tour").clicked() {
                        next = None;
                    }
                });
            });
        });
        next
    }
}
