//! The engine's interface. The `throng` crate offers all of it under the same names, and later releases keep it.

pub use crate::crowd::deciding::goals::Goal;
pub use crate::crowd::{
    Behaviour, Carried, Crossed, Entered, Group, Influence, Left, Perception, Person, Position, Role, Route, Site,
    Velocity,
};
pub use crate::elements::prop::PropState;
pub use crate::elements::{Builder, Element, ElementKind, Elements, Instance, Placed};
pub use crate::fields;
pub use crate::fire::{FireSafety, PlaceOfLeastMargin, RoomSafety};
pub use crate::level::{
    Backend, Declared, Field, Form, Level, OnFloor, Problem, ProblemKind, Problems, Quantity, Shape,
};
pub use crate::measure::{AreaFigures, Cleared, Count, Figures, HandCalculation, LeftInside, Summary};
pub use crate::models::{Model, ModelWithMemory, Models, ParameterTable, Tuning, Walker};
pub use crate::simulation::{Command, CommandLog, CrowdPlugin, Edit, Editor, ModelName, PersonState, Simulation};
pub use crate::steering::{self, neighbours::Neighbour};
pub use crate::tick::{Rewind, Stage, Tick};
