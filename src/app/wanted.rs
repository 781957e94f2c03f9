//! What the window asks a frame to hold, besides where people are.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Wanted {
    pub colouring: Colouring,
    pub overlays: Overlays,
    pub selected: Option<u32>,
    /// Whether the doors' leaves are drawn.
    pub has_leaves: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Colouring {
    #[default]
    Crowd,
    Group,
    Role,
    Behaviour,
    Speed,
    Density,
    Stress,
    Exit,
    Dose,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Overlay {
    Cones,
    Routes,
    Trails,
    Numbers,
    Links,
    Contacts,
    Quadtree,
    Grid,
    ModelField,
    DensityNow,
    DensityPeak,
    DensityMean,
    Queueing,
    LastOccupied,
    Smoke,
    Margin,
    Aset,
    Rset,
}

/// A set of overlays.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Overlays(u32);

impl Overlays {
    /// Those that are drawn on each person.
    pub const ANNOTATIONS: Self =
        Self::of(&[Overlay::Cones, Overlay::Routes, Overlay::Trails, Overlay::Numbers, Overlay::Links]);
    /// Those that colour the floor, of which only one can be read at a time.
    const MAPS: Self = Self::of(&[
        Overlay::Quadtree,
        Overlay::ModelField,
        Overlay::DensityNow,
        Overlay::DensityPeak,
        Overlay::DensityMean,
        Overlay::Queueing,
        Overlay::LastOccupied,
        Overlay::Margin,
        Overlay::Aset,
        Overlay::Rset,
    ]);

    pub const fn of(overlays: &[Overlay]) -> Self {
        match overlays {
            [] => Self(0),
            [first, rest @ ..] => Self(1 << *first as u32 | Self::of(rest).0),
        }
    }

    pub fn has(self, overlay: Overlay) -> bool {
        self.0 & Self::of(&[overlay]).0 != 0
    }

    pub fn with(self, others: Self) -> Self {
        Self(self.0 | others.0)
    }

    /// Those that are among `others`, and those that are not.
    pub fn split(self, others: Self) -> (Self, Self) {
        (Self(self.0 & others.0), Self(self.0 & !others.0))
    }

    pub fn set(&mut self, overlay: Overlay, is_on: bool) {
        let one = Self::of(&[overlay]);
        let rest = self.split(if is_on && Self::MAPS.has(overlay) { Self::MAPS } else { one }).1;
        *self = if is_on { rest.with(one) } else { rest };
    }
}
