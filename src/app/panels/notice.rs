//! A few words over the view, one card below another. A notice goes away by itself.

use std::time::{Duration, Instant};

use bevy_egui::egui::{Align2, Area, Id, Margin, Order, Rect, Response, RichText, Ui, pos2};
use throng_engine::level::{Problem, Problems};

use super::style;

const NEWS_LASTS: Duration = Duration::from_secs(5);
const ERROR_LASTS: Duration = Duration::from_secs(12);

#[derive(Default)]
pub(in crate::app) struct Notice(Option<(Result<String, String>, Instant)>);

impl Notice {
    pub fn say(&mut self, message: Result<String, String>) {
        let until = Instant::now() + if message.is_ok() { NEWS_LASTS } else { ERROR_LASTS };
        self.0 = Some((message, until));
    }

    pub fn refuse(&mut self, why: &Problems) {
        let reason = |problem: &Problem| format!("Not changed: {}.\nHelp: {}.", problem.cause, problem.remedy);
        /// A level may have hundreds.
        const MOST: usize = 3;
        let errors = why.iter().filter(|problem| !problem.is_warning).take(MOST);
        self.say(Err(errors.map(reason).collect::<Vec<_>>().join("\n")));
    }

    pub(super) fn show(&mut self, ui: &Ui, view: Rect) {
        let Some((message, until)) = &self.0 else { return };
        let text = match message {
            Ok(news) => RichText::new(news),
            Err(error) => RichText::new(error).color(style::WARNING),
        };
        let shown = banner(ui, view, "notice", |ui| _ = ui.label(text));
        if shown.clicked() || *until < Instant::now() {
            self.0 = None;
        }
    }
}

/// A card at the top of the view, below any that this frame has shown already.
pub(super) fn banner(ui: &Ui, view: Rect, name: &str, fill: impl FnOnce(&mut Ui)) -> Response {
    /// In points: room for the names in the view's corners, and between two cards.
    const TOP: f32 = 40.0;
    const GAP: f32 = 6.0;
    let (id, pass) = (Id::new("banners"), ui.ctx().cumulative_pass_nr());
    let taken = ui.data(|data| data.get_temp::<(u64, f32)>(id)).filter(|(when, _)| *when == pass);
    let top = taken.map_or(view.top() + TOP, |(_, bottom)| bottom + GAP);
    let area = Area::new(Id::new(name)).order(Order::Foreground).pivot(Align2::CENTER_TOP);
    let shown = area.fixed_pos(pos2(view.center().x, top)).show(ui.ctx(), |ui| {
        ui.set_max_width((view.width() - 40.0).min(620.0));
        style::floating().inner_margin(Margin::symmetric(14, 8)).show(ui, fill);
    });
    ui.data_mut(|data| data.insert_temp(id, (pass, top + shown.response.rect.height())));
    shown.response
}
