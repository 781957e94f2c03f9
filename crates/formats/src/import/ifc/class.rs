//! What an element of a model is to somebody on foot.

use ifc_lite_core::IfcType::{self, *};

use crate::import::names::{self, Words};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    /// Its top is a floor.
    Slab,
    /// It stops people, and parts indoors from outdoors.
    Wall,
    /// It only stops people.
    Barrier,
    /// It stops them where it is low, unless a space says that there is a room.
    Roof,
    Door,
    Window,
    /// A hole in another element.
    Opening,
    Space,
    /// A balcony, a terrace or a yard.
    OutdoorSpace,
    Stair,
    Ramp,
    Escalator,
    Walkway,
    /// Its car, or its shaft.
    Lift,
    LiftDoor,
    Terrain,
}

/// What an element is, or else what it is called among those that are left out. `marks` are its enumerated values.
pub(super) fn of(kind: &IfcType, marks: &[&str], name: &str) -> Result<Class, Option<&'static str>> {
    let is = |kinds: &[IfcType]| kinds.iter().any(|other| kind.is_subtype_of(other.clone()));
    let (has, words) = (|mark| marks.contains(&mark), Words::of(name));
    // Many programs export a machine as a proxy or a terminal, so only its name tells.
    let may_be_a_machine = is(&[IfcTransportElement, IfcBuildingElementProxy, IfcFlowTerminal]);
    Ok(match () {
        () if is(&[IfcSpace]) && words.are_only(names::LIFTS, names::SHAFTS) => Class::Lift,
        () if is(&[IfcSpace]) && has("GFA") => return Err(None),
        () if is(&[IfcSpace]) && has("EXTERNAL") => Class::OutdoorSpace,
        () if is(&[IfcSpace]) => Class::Space,
        () if is(&[IfcOpeningElement]) => Class::Opening,
        () if is(&[IfcSite]) || is(&[IfcGeographicElement]) && has("TERRAIN") => Class::Terrain,
        () if has("ESCALATOR") || (may_be_a_machine || is(&[IfcStair])) && words.have(names::ESCALATORS) => {
            Class::Escalator
        }
        () if has("MOVINGWALKWAY") || may_be_a_machine && words.have(names::WALKWAYS) => Class::Walkway,
        () if may_be_a_machine && words.have(names::LIFTS) && words.have(names::DOORS) => Class::LiftDoor,
        () if has("ELEVATOR") || may_be_a_machine && words.have(names::LIFTS) => Class::Lift,
        () if is(&[IfcDoor]) && !has("TRAPDOOR") => Class::Door,
        () if is(&[IfcWindow]) => Class::Window,
        () if is(&[IfcStair, IfcStairFlight]) || is(&[IfcSlab]) && has("LANDING") => Class::Stair,
        () if is(&[IfcRamp, IfcRampFlight]) => Class::Ramp,
        () if is(&[IfcSlab]) && !has("ROOF") || is(&[IfcCovering]) && has("FLOORING") => Class::Slab,
        () if is(&[IfcWall, IfcCurtainWall, IfcColumn, IfcPlate, IfcChimney]) => Class::Wall,
        () if is(&[IfcSlab, IfcRoof]) => Class::Roof,
        () if is(&[IfcRailing, IfcMember, IfcBeam, IfcFooting]) => Class::Barrier,
        () if is(&[IfcFurnishingElement]) => return Err(Some("piece of furniture")),
        () if is(&[IfcDistributionElement]) => return Err(Some("fitting or duct")),
        () if is(&[IfcBuildingElementProxy, IfcTransportElement]) => return Err(Some("element of no known kind")),
        () => return Err(None),
    })
}

impl Class {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Slab => "slab",
            Self::Wall => "wall",
            Self::Barrier => "railing or beam",
            Self::Roof => "roof",
            Self::Door | Self::LiftDoor => "door",
            Self::Window => "window",
            Self::Opening => "opening",
            Self::Space | Self::OutdoorSpace => "space",
            Self::Stair => "stair",
            Self::Ramp => "ramp",
            Self::Escalator => "escalator",
            Self::Walkway => "moving walkway",
            Self::Lift => "lift",
            Self::Terrain => "terrain",
        }
    }
}
