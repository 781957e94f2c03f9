//! What the colours on the screen mean.

use bevy_egui::egui::Color32;

use crate::app::theme::Ramp;

#[derive(Clone, Debug, PartialEq)]
pub(in crate::app) struct Key {
    pub title: String,
    pub scale: Scale,
}

#[derive(Clone, Debug, PartialEq)]
pub(in crate::app) enum Scale {
    /// Each name with its colours.
    Named(Vec<(String, Vec<Color32>)>),
    /// A smooth scale, and what its two ends stand for.
    Smooth(&'static Ramp, [String; 2]),
    /// Fruin's levels, and the densities at which they change on a walkway.
    Service([f32; 5]),
    /// Why there is nothing to show.
    Remark(&'static str),
}

impl Key {
    pub(super) fn smooth(title: impl Into<String>, ramp: &'static Ramp, ends: [impl ToString; 2]) -> Self {
        Self { title: title.into(), scale: Scale::Smooth(ramp, ends.map(|end| end.to_string())) }
    }
}
