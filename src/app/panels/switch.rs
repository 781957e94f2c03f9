//! The switch for collision avoidance.

use bevy_egui::egui::{Align2, Color32, CursorIcon, FontId, Rect, Sense, Ui, WidgetInfo, WidgetType, lerp, pos2, vec2};

use super::style;
use crate::app::playback::Playback;

const LABEL: &str = "Collision avoidance";

pub(super) fn avoidance(ui: &mut Ui, playback: &mut Playback) {
    let (card, response) = ui.allocate_exact_size(vec2(190.0, 38.0), Sense::click());
    if response.clicked() {
        playback.switch_avoidance();
    }
    let is_on = playback.setup().has_avoidance;
    response.widget_info(|| WidgetInfo::selected(WidgetType::Checkbox, true, is_on, LABEL));

    let (state, state_colour, track_colour) = if is_on {
        ("On: people keep clear", style::FAINT, style::ACCENT)
    } else {
        ("Off: people collide", style::WARNING, style::OFF)
    };
    let painter = ui.painter();
    if response.hovered() {
        painter.rect_filled(card, 6.0, style::CARD);
    }
    let text_start = card.left_center() + vec2(58.0, 1.0);
    painter.text(text_start, Align2::LEFT_BOTTOM, LABEL, FontId::proportional(13.5), style::TEXT);
    painter.text(text_start, Align2::LEFT_TOP, state, FontId::proportional(11.0), state_colour);

    let track = Rect::from_center_size(card.left_center() + vec2(28.0, 0.0), vec2(40.0, 22.0));
    let (radius, travel) = (track.height() / 2.0, ui.ctx().animate_bool_responsive(response.id, is_on));
    painter.rect_filled(track, radius, track_colour);
    let knob = pos2(lerp(track.left() + radius..=track.right() - radius, travel), track.center().y);
    painter.circle_filled(knob, radius - 3.0, Color32::WHITE);
    response.on_hover_cursor(CursorIcon::PointingHand).on_hover_text("Whether people steer round each other (V)");
}
