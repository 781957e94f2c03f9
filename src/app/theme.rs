//! Every colour, and the look of the panels.

use bevy_egui::EguiContexts;
use bevy_egui::egui::{self, Color32, FontId, TextStyle, vec2};

const fn rgb(hex: u32) -> Color32 {
    Color32::from_rgb((hex >> 16) as u8, (hex >> 8) as u8, hex as u8)
}

pub(super) const BACKDROP: Color32 = rgb(0xE3E7EC);
pub(super) const OTHER_FLOOR: Color32 = rgb(0xD5DAE1);
pub(super) const FLOOR: Color32 = rgb(0xFCFCFA);
pub(super) const WALL: Color32 = rgb(0x4A5363);
pub(super) const STAIR: Color32 = rgb(0xEDE9DF);
pub(super) const TREAD: Color32 = rgb(0x8F8B80);
pub(super) const DOOR: Color32 = rgb(0xA3ACBA);
pub(super) const SHUT: Color32 = rgb(0xB3261E);
pub(super) const SHUT_FILL: Color32 = rgb(0xF2C4C0);
pub(super) const EXIT: Color32 = rgb(0x14753F);
pub(super) const EXIT_FILL: Color32 = rgb(0x8FD9AB);
pub(super) const MEASURE: Color32 = rgb(0x6654B8);
pub(super) const MEASURE_FILL: Color32 = rgb(0xEEEBFA);

pub(super) const PANEL: Color32 = rgb(0x1E232B);
pub(super) const CARD: Color32 = rgb(0x2C333E);
pub(super) const TEXT: Color32 = rgb(0xE6E9EE);
pub(super) const FAINT_TEXT: Color32 = rgb(0x9AA4B2);
pub(super) const ACCENT: Color32 = rgb(0x2777BE);
pub(super) const SWITCH_OFF: Color32 = rgb(0x667080);
pub(super) const WARNING_TEXT: Color32 = rgb(0xFFB86B);

/// Okabe and Ito's palette for colour-blind readers, with grey for its black. Its vermilion is too like [`CONTACT`].
pub(super) const CROWDS: [Color32; 7] =
    [rgb(0x0072B2), rgb(0xE69F00), rgb(0x009E73), rgb(0xCC79A7), rgb(0x56B4E9), rgb(0xF0E442), rgb(0x808080)];
/// Drawn as a ring, so that it reads without its hue.
pub(super) const CONTACT: Color32 = rgb(0xE0102F);

pub(super) fn crowd_colour(crowd: usize) -> Color32 {
    CROWDS[crowd % CROWDS.len()]
}

pub(super) fn apply(mut contexts: EguiContexts) {
    let Ok(context) = contexts.ctx_mut() else { return };
    context.set_theme(egui::Theme::Dark);
    // Snapped to pixels, an outline would part from the shape that it smooths.
    context.tessellation_options_mut(|options| options.round_line_segments_to_pixels = false);
    context.global_style_mut(|style| {
        for text in [TextStyle::Body, TextStyle::Button] {
            style.text_styles.insert(text, FontId::proportional(14.0));
        }
        style.spacing.item_spacing = vec2(6.0, 4.0);
        style.spacing.button_padding = vec2(9.0, 4.0);
        style.spacing.menu_margin = egui::Margin::same(10);
        style.interaction.selectable_labels = false;
        let visuals = &mut style.visuals;
        visuals.panel_fill = PANEL;
        visuals.window_fill = PANEL;
        visuals.selection.bg_fill = ACCENT;
        visuals.selection.stroke.color = Color32::WHITE;
        visuals.widgets.noninteractive.fg_stroke.color = TEXT;
        visuals.widgets.noninteractive.bg_stroke.color = CARD;
        visuals.widgets.inactive.fg_stroke.color = TEXT;
        visuals.widgets.inactive.weak_bg_fill = CARD;
    });
}
