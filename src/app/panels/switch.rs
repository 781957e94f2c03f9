//! The switch for collision avoidance.

use bevy_egui::egui::{Align2, Color32, CursorIcon, FontId, Rect, Sense, Ui, WidgetInfo, WidgetType, lerp, pos2, vec2};

use crate::app::playback::Playback;
use crate::app::theme;

const LABEL: &str = "Collision avoidance";

pub(super) fn avoidance(ui: &mut Ui, playback: &mut Playback) {
    let (card, response) = ui.allocate_exact_size(vec2(ui.available_width(), 52.0), Sense::click());
    if response.clicked() {
        playback.switch_avoidance();
    }
    let is_on = playback.has_avoidance();
    response.widget_info(|| WidgetInfo::selected(WidgetType::Checkbox, true, is_on, LABEL));

    let (state, state_colour, track_colour) = if is_on {
        ("On: people keep clear", theme::FAINT_TEXT, theme::ACCENT)
    } else {
        ("Off: people collide", theme::WARNING_TEXT, theme::SWITCH_OFF)
    };
    let painter = ui.painter();
    painter.rect_filled(card, 6.0, theme::CARD);
    let text_start = card.left_center() + vec2(12.0, 0.0);
    painter.text(text_start, Align2::LEFT_BOTTOM, LABEL, FontId::proportional(15.0), theme::TEXT);
    painter.text(text_start + vec2(0.0, 2.0), Align2::LEFT_TOP, state, FontId::proportional(12.0), state_colour);

    let track = Rect::from_center_size(card.right_center() - vec2(34.0, 0.0), vec2(44.0, 24.0));
    let (radius, travel) = (track.height() / 2.0, ui.ctx().animate_bool_responsive(response.id, is_on));
    painter.rect_filled(track, radius, track_colour);
    let knob = pos2(lerp(track.left() + radius..=track.right() - radius, travel), track.center().y);
    painter.circle_filled(knob, radius - 3.0, Color32::WHITE);
    response.on_hover_cursor(CursorIcon::PointingHand).on_hover_text("Key: V");
}
