//! A level as the editor holds it. The text is the truth, so a level that is half drawn or wrong can be held too.

mod cameras;
mod changes;
mod document;
mod draft;
mod figure;
mod floors;
mod kind;
mod lifts;
mod measures;
mod names;
mod notation;
mod openings;
mod properties;
mod scene;
mod stairwells;
mod tree;
mod typed;

pub use self::changes::{SCENARIO, changes_between};
pub use self::document::Document;
pub use self::draft::{Clip, Draft};
pub use self::figure::{Figure, Form, Handle, Ring, Run};
pub use self::kind::{FlightKind, Key, Kind};
pub use self::measures::Measure;
pub use self::notation::number;
pub use self::openings::Host;
pub use self::properties::{Input, Property};
pub use self::scene::{Object, Scene};
pub use self::stairwells::Stairwell;
pub use self::typed::{read_number, shown};
pub use throng_engine::geometry::nearest_on;
