//! The colours of the picture.

use bevy_egui::egui::Color32;

pub(super) const fn rgb(hex: u32) -> Color32 {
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
pub(super) const WAYPOINT_FILL: Color32 = rgb(0xE3EFF6);
pub(super) const WAYPOINT: Color32 = rgb(0x3F6E8C);
pub(super) const FURNITURE: Color32 = rgb(0xC9C2B4);
pub(super) const PROP: Color32 = rgb(0xB07A45);
pub(super) const ROW: Color32 = rgb(0xE9EAEC);
pub(super) const AISLE: Color32 = rgb(0xF7F1DE);
pub(super) const SEAT: Color32 = rgb(0xB4BFCF);
pub(super) const TURF: [Color32; 2] = [rgb(0x5E9E5A), rgb(0x6BAB64)];
pub(super) const CHALK: Color32 = rgb(0xF2F7F0);

pub(super) const GROUND: Color32 = rgb(0xCBD2DB);
pub(super) const FLOOR_3D: Color32 = rgb(0xF6F3EC);
pub(super) const WALL_FACE: Color32 = rgb(0xFAFBFD);
pub(super) const CONCRETE: Color32 = rgb(0xC3C8D0);
pub(super) const RISER: Color32 = rgb(0xCBC8C2);
pub(super) const FURNITURE_3D: Color32 = rgb(0xDDCDB1);
pub(super) const DOOR_FRAME: Color32 = rgb(0x8A93A1);
pub(super) const LEAF: Color32 = rgb(0xDDB88A);
pub(super) const SIGN: Color32 = rgb(0x0FA958);
pub(super) const GLASS: Color32 = Color32::from_rgba_unmultiplied_const(0x8C, 0xB4, 0xD2, 70);
pub(super) const FOOT_SHADE: Color32 = Color32::from_rgba_unmultiplied_const(0x1A, 0x20, 0x34, 30);
pub(super) const LIFT: Color32 = rgb(0x2F5FB3);
pub(super) const CAR: Color32 = rgb(0xC9D9F2);
pub(super) const STEEL: Color32 = rgb(0xA9B1BC);
pub(super) const BELT: [Color32; 2] = [rgb(0x9AA1AB), rgb(0x6F7782)];
pub(super) const RUBBER: Color32 = rgb(0x262A31);
pub(super) const SAFETY_YELLOW: Color32 = rgb(0xF2C230);
pub(super) const TRAIN: Color32 = rgb(0xB03A48);
pub(super) const BALLAST: Color32 = rgb(0x9B9890);
pub(super) const WINDOW: Color32 = rgb(0x35465E);
pub(super) const BLANKET: Color32 = rgb(0x9CC7D8);
pub(super) const TUNNEL_DARK: Color32 = Color32::from_rgba_unmultiplied_const(0x1A, 0x20, 0x2C, 170);
/// The writing over the view, and what it is written on.
pub(super) const INK: Color32 = rgb(0x1E232B);
pub(super) const FAINT_INK: Color32 = rgb(0x5F6979);
pub(super) const PAPER: Color32 = Color32::WHITE;
pub(super) const PAPER_EDGE: Color32 = rgb(0xC9CFD8);

/// Okabe and Ito's palette for colour-blind readers, with grey for its black. Its vermilion is too like [`CONTACT`].
pub(super) const CROWDS: [Color32; 7] =
    [rgb(0x0072B2), rgb(0xE69F00), rgb(0x009E73), rgb(0xCC79A7), rgb(0x56B4E9), rgb(0xF0E442), rgb(0x808080)];
/// Drawn as a ring, so that it reads without its hue.
pub(super) const CONTACT: Color32 = rgb(0xE0102F);
/// Somebody to whom a colouring does not apply.
pub(super) const NEUTRAL: Color32 = rgb(0xB4B9C1);

/// Six stops of a scale. Lightness runs one way along each, so that it reads without its hue.
pub(super) type Ramp = [Color32; 6];
/// Van der Walt and Smith's viridis and, reversed, their plasma.
pub(super) const VIRIDIS: Ramp =
    [rgb(0x440154), rgb(0x414487), rgb(0x2A788E), rgb(0x22A884), rgb(0x7AD151), rgb(0xFDE725)];
pub(super) const PLASMA: Ramp =
    [rgb(0xFCCE25), rgb(0xF89540), rgb(0xDD5E66), rgb(0xB12A90), rgb(0x6A00A8), rgb(0x0D0887)];
/// For floors, so pale enough at first for people to stand out.
pub(super) const HEAT: Ramp =
    [rgb(0xFFF3C4), rgb(0xFED976), rgb(0xFEA546), rgb(0xF5652F), rgb(0xD0202A), rgb(0x800026)];
pub(super) const DEPTHS: Ramp =
    [rgb(0xFFFFD9), rgb(0xD6EFB3), rgb(0x9AD8B8), rgb(0x5FC0C3), rgb(0x3B9CC4), rgb(0x3A6DB0)];
/// From clear air to thick smoke, and the tint of hot smoke.
pub(super) const SMOKE: Ramp =
    [rgb(0xFCFCFA), rgb(0xD2D0CD), rgb(0xA8A5A1), rgb(0x7F7B77), rgb(0x57534F), rgb(0x302C2A)];
pub(super) const GLOW: Color32 = rgb(0xB8380E);
/// Fruin's levels A to F. Blue turns to red by way of yellow, and not of the usual green.
pub(super) const SERVICE: Ramp =
    [rgb(0xD3E6F4), rgb(0x92C0E0), rgb(0xFEE08B), rgb(0xFA9F55), rgb(0xDE452D), rgb(0x860B35)];

/// `share` runs from 0 to 1.
pub(super) fn on_ramp(ramp: &Ramp, share: f32) -> Color32 {
    let place = share.clamp(0.0, 1.0) * (ramp.len() - 1) as f32;
    let stop = (place as usize).min(ramp.len() - 2);
    ramp[stop].lerp_to_gamma(ramp[stop + 1], place - stop as f32)
}

pub(super) fn crowd_colour(crowd: usize) -> Color32 {
    CROWDS[crowd % CROWDS.len()]
}

/// An element's own colour, and a pale tint of it.
pub(super) fn ink_and_fill(kind: &throng_engine::ElementKind) -> (Color32, Color32) {
    let [red, green, blue] = kind.colour;
    let ink = Color32::from_rgb(red, green, blue);
    (ink, ink.lerp_to_gamma(Color32::WHITE, 0.88))
}
