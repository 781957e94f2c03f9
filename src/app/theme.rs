//! The colours of the picture.

use bevy_egui::egui::Color32;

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

/// Okabe and Ito's palette for colour-blind readers, with grey for its black. Its vermilion is too like [`CONTACT`].
pub(super) const CROWDS: [Color32; 7] =
    [rgb(0x0072B2), rgb(0xE69F00), rgb(0x009E73), rgb(0xCC79A7), rgb(0x56B4E9), rgb(0xF0E442), rgb(0x808080)];
/// Drawn as a ring, so that it reads without its hue.
pub(super) const CONTACT: Color32 = rgb(0xE0102F);

pub(super) fn crowd_colour(crowd: usize) -> Color32 {
    CROWDS[crowd % CROWDS.len()]
}
