//! Levels from drawings and models.

use std::path::Path;

use throng_engine::{Level, ProblemKind, Problems};
use throng_formats::import::{Choices, Drawing, Role, Sheet, Source, Unit};

/// An IFC model, or a plan in DXF or WKT and what its layers are for. It does what `throng import` does.
///
/// ```no_run
/// use throng::{Import, LayerUse};
///
/// let plan = Import::open("plan.dxf")?.with_layer("A-WALL", LayerUse::Walls)?.with_unit("mm")?;
/// let level = plan.make_level()?.level();
/// # Ok::<(), throng::Problems>(())
/// ```
pub struct Import {
    file: String,
    source: Source,
    choices: Choices,
}

/// What a layer of a plan holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LayerUse {
    /// Walls, windows and columns.
    Walls,
    /// Doors. Each cuts the wall that it lies on.
    Doors,
    /// Outlines, lines across doorways, or door symbols.
    Exits,
    /// Outlines of the floor.
    Walkable,
    /// Outlines that are solid, however large.
    Obstacles,
    /// Outlines that hold people.
    Crowds,
    /// Windows. Nobody passes one.
    Windows,
    /// The treads of stairs.
    Stairs,
}

/// A level that was made from a plan.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Imported {
    /// Its file, as TOML.
    pub text: String,
    /// What was left out and what was made up, a sentence each.
    pub notes: Vec<String>,
    /// What is doubtful in the plan.
    pub warnings: Problems,
    name: String,
}

impl Import {
    /// Reads the plan. Layers that have JuPedSim's names are taken for what those say.
    ///
    /// # Errors
    /// If the file cannot be read, or is not IFC, DXF or WKT.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Problems> {
        let source = Source::open(path.as_ref())?;
        let choices = source.drawing().map(Drawing::conventional_choices).unwrap_or_default();
        Ok(Self { file: path.as_ref().display().to_string(), choices, source })
    }

    /// Adds the plan of the next storey up, drawn in the same coordinates. The first plan is at a height of 0.
    ///
    /// # Errors
    /// If the file cannot be read, or either is an IFC model.
    pub fn with_storey(mut self, path: impl AsRef<Path>, elevation: f64) -> Result<Self, Problems> {
        self.source.add_storey(path.as_ref())?;
        let (known, file) = (self.choices.roles.len(), self.source.files().len() - 1);
        let usual = self.source.drawing().map(Drawing::conventional_choices).unwrap_or_default();
        self.choices.roles.extend(usual.roles.into_iter().skip(known));
        self.choices.sheets.resize(file, Sheet::default());
        self.choices.sheets.push(Sheet { file, elevation: Some(elevation), ..Sheet::default() });
        Ok(self)
    }

    /// The names of the layers that have anything on them.
    pub fn layers(&self) -> impl Iterator<Item = &str> {
        self.source.drawing().into_iter().flat_map(|drawing| &drawing.layers).map(|layer| layer.name.as_str())
    }

    /// Takes each layer for what its name and its lines suggest, as `--layers` lists it.
    #[must_use]
    pub fn with_likely_layers(mut self) -> Self {
        self.choices.roles = self.source.drawing().map(Drawing::suggested_choices).unwrap_or_default().roles;
        self
    }

    /// Says what one layer is for.
    ///
    /// # Errors
    /// If there is no such layer.
    pub fn with_layer(mut self, name: &str, holds: LayerUse) -> Result<Self, Problems> {
        let drawing =
            self.source.drawing().ok_or_else(|| self.refusal("an IFC model has no layers", "leave this out"))?;
        self.choices.roles[drawing.layer_named(name)?] = Some(match holds {
            LayerUse::Windows => Role::Windows,
            LayerUse::Stairs => Role::Stairs,
            LayerUse::Walls => Role::Walls,
            LayerUse::Doors => Role::Doors,
            LayerUse::Exits => Role::Exits,
            LayerUse::Walkable => Role::Walkable,
            LayerUse::Obstacles => Role::Obstacles,
            LayerUse::Crowds => Role::Crowds,
        });
        Ok(self)
    }

    /// The drawing's unit, if it declares none or the wrong one.
    ///
    /// # Errors
    /// Unless it is `mm`, `cm`, `m`, `in` or `ft`.
    pub fn with_unit(mut self, name: &str) -> Result<Self, Problems> {
        self.choices.unit =
            Some(Unit::named(name).map_err(|remedy| self.refusal(&format!("`{name}` is no unit"), remedy))?);
        Ok(self)
    }

    /// How many times larger the building is than its drawing.
    ///
    /// # Errors
    /// Unless it is above 0.
    pub fn with_scale(mut self, times: f64) -> Result<Self, Problems> {
        let refusal = |remedy| self.refusal(&format!("{times} is no scale"), remedy);
        self.choices.scale = Some(Choices::checked_scale(times).map_err(refusal)?);
        Ok(self)
    }

    /// Puts so many people a square metre in every room. A drawing with no exit is then left by its outer doors.
    ///
    /// # Errors
    /// Unless it is above 0, and at most 6.
    pub fn with_occupancy(mut self, density: f64) -> Result<Self, Problems> {
        let refusal = |remedy| self.refusal(&format!("{density} is no occupancy"), remedy);
        self.choices.occupancy = Some(Choices::checked_occupancy(density).map_err(refusal)?);
        self.choices.takes_outer_doors = true;
        Ok(self)
    }

    fn refusal(&self, cause: &str, remedy: &str) -> Problems {
        Problems::of_file(ProblemKind::BadValue, &self.file, cause, remedy)
    }

    /// The level may still lack an exit or a crowd, which [`Level::with`] can add.
    ///
    /// # Errors
    /// If no layer holds walls or a floor, or they make none.
    pub fn make_level(&self) -> Result<Imported, Problems> {
        if !self.source.has_floor(&self.choices) {
            let (cause, remedy) = ("no layer is known to hold walls or a floor", "name one with `with_layer`");
            return Err(Problems::of_file(ProblemKind::MissingKey, &self.file, cause, remedy));
        }
        let made = self.source.level(&self.choices)?;
        Ok(Imported { text: made.text, notes: made.notes, warnings: made.warnings, name: self.file.clone() })
    }
}

impl Imported {
    /// To run it, or to change it first.
    pub fn level(&self) -> Level {
        Level::from_text(&self.name, &self.text)
    }
}
