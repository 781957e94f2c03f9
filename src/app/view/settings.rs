//! What the user has asked to see. Panels and keys set it, and the view reads it.

use bevy::math::Vec2;
use throng_engine::elements::camera::UpperFloors;

use crate::app::wanted::{Colouring, Overlay, Overlays, Wanted};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Dimensions {
    #[default]
    Two,
    Three,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Quality {
    Plain,
    /// Adds clothes, people's shadows, door leaves and frames, and signs.
    #[default]
    Fine,
}

/// An upright plane, in front of which 3D shows nothing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::app) struct Section {
    /// Of the side that is cut away, in degrees clockwise from north.
    pub bearing: f32,
    /// From the venue's origin towards that side, in metres.
    pub offset: f32,
}

impl Section {
    pub fn outwards(self) -> Vec2 {
        Vec2::from_angle(-self.bearing.to_radians()).perp()
    }

    pub fn through(place: Vec2, bearing: f32) -> Self {
        Self { bearing, offset: Self { bearing, offset: 0.0 }.outwards().dot(place) }
    }
}

/// Where the camera stands. In 2D, all that matters is whether it follows somebody.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::app) enum Shot {
    #[default]
    Overview,
    Above,
    Low,
    /// Keeps the selected person in the middle.
    Following,
    /// Looks over the selected person's shoulder.
    Behind,
}

#[derive(Clone, Debug, PartialEq)]
pub(in crate::app) struct Settings {
    pub dimensions: Dimensions,
    pub colouring: Colouring,
    pub overlays: Overlays,
    pub upper_floors: UpperFloors,
    pub is_see_through: bool,
    pub section: Option<Section>,
    /// The name of the only one that 3D shows. It overrules the section.
    pub stairwell: Option<String>,
    pub quality: Quality,
    pub shot: Shot,
    /// A person's id. A click in the view sets it.
    pub selected: Option<u32>,
    /// The annotations that were last shown.
    put_away: Overlays,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            dimensions: Dimensions::default(),
            colouring: Colouring::default(),
            overlays: Overlays::of(&[Overlay::Contacts, Overlay::Smoke]),
            upper_floors: UpperFloors::default(),
            is_see_through: false,
            section: None,
            stairwell: None,
            quality: Quality::default(),
            shot: Shot::default(),
            selected: None,
            put_away: Overlays::of(&[Overlay::Cones, Overlay::Routes, Overlay::Links]),
        }
    }
}

impl Settings {
    pub fn switch_dimensions(&mut self) {
        self.dimensions = match self.dimensions {
            Dimensions::Two => Dimensions::Three,
            Dimensions::Three => Dimensions::Two,
        };
    }

    /// A shot that follows somebody, with nobody selected, picks whoever is nearest the middle of the view.
    pub fn next_camera(&mut self) {
        self.shot = match (self.dimensions, self.shot) {
            (Dimensions::Two, _) if self.is_following() => Shot::Overview,
            (Dimensions::Two, _) | (_, Shot::Low) => Shot::Following,
            (_, Shot::Overview) => Shot::Above,
            (_, Shot::Above) => Shot::Low,
            (_, Shot::Following) => Shot::Behind,
            (_, Shot::Behind) => Shot::Overview,
        };
    }

    pub fn is_following(&self) -> bool {
        matches!(self.shot, Shot::Following | Shot::Behind)
    }

    /// Whoever is followed must not be hidden by a ceiling.
    pub fn is_cut_away(&self) -> bool {
        self.upper_floors == UpperFloors::CutAway || self.is_following() && !self.is_see_through
    }

    pub fn set_following(&mut self, follow: bool) {
        if follow != self.is_following() {
            self.shot = if follow { Shot::Following } else { Shot::Overview };
        }
    }

    pub fn has_annotations(&self) -> bool {
        self.overlays.split(Overlays::ANNOTATIONS).0 != Overlays::default()
    }

    /// Hides the overlays that are drawn on each person, or brings them back.
    pub fn switch_annotations(&mut self) {
        if self.has_annotations() {
            (self.put_away, self.overlays) = self.overlays.split(Overlays::ANNOTATIONS);
        } else {
            self.overlays = self.overlays.with(self.put_away);
        }
    }

    /// What the next frames must hold.
    pub fn wanted(&self) -> Wanted {
        let has_leaves = self.dimensions == Dimensions::Three && self.quality == Quality::Fine;
        Wanted { colouring: self.colouring, overlays: self.overlays, selected: self.selected, has_leaves }
    }
}
