//! A plan as it was drawn: layers of curves and notes, in the drawing's own unit.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use bevy::math::{DAffine2, DVec2};
use throng_engine::level::{ProblemKind, is_coordinate};

use super::curve::{Curve, Form, Path};
use super::limits::{MOST_CORNERS, TRIM};
use super::{Refusal, Role, Unit};

pub struct Drawing {
    /// One for each storey, or one for all.
    pub files: Vec<String>,
    /// Those that hold anything, in the order of the file.
    pub layers: Vec<Layer>,
    /// As the file declares it.
    pub unit: Option<Unit>,
    pub(super) unknown_code_page: Option<String>,
    /// The other files, and the blocks, that it shows but does not hold.
    pub(super) missing: BTreeSet<String>,
    /// A block's curves are held once, however often it is inserted.
    pub(super) curves: Vec<Curve>,
    /// The first leaves a curve where it is.
    pub(super) placements: Vec<Placement>,
}

pub struct Layer {
    pub name: String,
    /// Switched off or frozen.
    pub is_hidden: bool,
    pub(super) is_frozen: bool,
    pub(super) figures: Vec<Figure>,
    pub(super) labels: Vec<Label>,
    /// How many entities of each kind give no line.
    pub skipped: BTreeMap<String, usize>,
}

#[derive(Clone, Copy)]
pub(super) struct Figure {
    pub curve: usize,
    pub placement: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Placement {
    pub placing: DAffine2,
    /// Which copy of a block with a door's or a window's name this is part of.
    pub symbol: Option<(Role, usize)>,
    pub file: usize,
}

#[derive(Clone)]
pub(super) struct Label {
    pub text: Arc<str>,
    pub at: DVec2,
    pub file: usize,
}

/// One figure in straight pieces. Only a filled one has several paths.
pub struct Stroke {
    pub paths: Vec<Path>,
    pub(super) form: Form,
    pub(super) width: f64,
    pub(super) symbol: Option<(Role, usize)>,
    pub file: usize,
}

impl Layer {
    pub(super) fn new(name: String) -> Self {
        let (figures, labels, skipped) = Default::default();
        Self { name, is_hidden: false, is_frozen: false, figures, labels, skipped }
    }

    /// Lines, curves and filled areas.
    pub fn shape_count(&self) -> usize {
        self.figures.len()
    }

    pub fn entity_count(&self) -> usize {
        self.figures.len() + self.labels.len() + self.skipped.values().sum::<usize>()
    }

    pub(super) fn skip(&mut self, what: &str) {
        match self.skipped.get_mut(what) {
            Some(count) => *count += 1,
            None => drop(self.skipped.insert(what.to_owned(), 1)),
        }
    }
}

impl Drawing {
    pub(super) fn empty(file: &str) -> Self {
        let placements = vec![Placement { placing: DAffine2::IDENTITY, symbol: None, file: 0 }];
        let (layers, curves, missing) = Default::default();
        Self { files: vec![file.to_owned()], layers, unit: None, unknown_code_page: None, missing, curves, placements }
    }

    /// Takes in the drawing of another storey. Layers of one name become one.
    pub(super) fn append(&mut self, other: Self) {
        let ratio = other.unit.zip(self.unit).map_or(1.0, |(theirs, own)| theirs.metres / own.metres);
        let (file, curves, placements) = (self.files.len(), self.curves.len(), self.placements.len());
        self.placements.extend(other.placements.iter().map(|Placement { placing, symbol, .. }| Placement {
            placing: DAffine2::from_scale(DVec2::splat(ratio)) * *placing,
            symbol: symbol.map(|(role, copy)| (role, copy + placements)),
            file,
        }));
        let mut known: BTreeMap<String, usize> =
            self.layers.iter().map(|layer| layer.name.to_lowercase()).zip(0..).collect();
        for layer in other.layers {
            let index = *known.entry(layer.name.to_lowercase()).or_insert_with(|| {
                self.layers.push(Layer { is_hidden: true, ..Layer::new(layer.name.clone()) });
                self.layers.len() - 1
            });
            let own = &mut self.layers[index];
            own.is_hidden &= layer.is_hidden;
            let moved =
                |figure: &Figure| Figure { curve: figure.curve + curves, placement: figure.placement + placements };
            own.figures.extend(layer.figures.iter().map(moved));
            own.labels.extend(layer.labels.into_iter().map(|label| Label { at: label.at * ratio, file, ..label }));
            layer.skipped.into_iter().for_each(|(kind, count)| *own.skipped.entry(kind).or_default() += count);
        }
        self.curves.extend(other.curves);
        self.files.extend(other.files);
        self.missing.extend(other.missing);
        self.unit = self.unit.or(other.unit);
        self.unknown_code_page = self.unknown_code_page.take().or(other.unknown_code_page);
    }

    /// A layer's figures in the drawing's own unit, for a preview. Curves stray by at most `tolerance`.
    pub fn lines<'a>(&'a self, layer: &'a Layer, tolerance: f64) -> impl Iterator<Item = Stroke> + 'a {
        let strokes = layer.figures.iter().filter_map(move |figure| self.stroke(*figure, 1.0, tolerance, MOST_CORNERS));
        strokes.filter(|stroke| stroke.paths.iter().flatten().all(|point| point.is_finite()))
    }

    /// The figures that hold an arc, in the drawing's own unit, cut finely for their size.
    pub(super) fn arcs<'a>(&'a self, layer: &'a Layer) -> impl Iterator<Item = Path> + 'a {
        const ENOUGH: usize = 2000;
        const MOST_CORNERS_OF_A_SYMBOL: usize = 500;
        let arc = move |figure: &Figure| {
            let radius = self.curves[figure.curve].first_radius()?;
            let stretch = self.placements[figure.placement].placing.matrix2.x_axis.length();
            self.stroke(*figure, 1.0, radius * stretch / 500.0, MOST_CORNERS_OF_A_SYMBOL)
        };
        layer.figures.iter().filter_map(arc).take(ENOUGH).flat_map(|stroke| stroke.paths)
    }

    /// Refuses layers that are too large before any curve is cut up.
    pub(super) fn check_corners<'a>(&self, layers: impl Iterator<Item = &'a Layer>) -> Result<(), Refusal> {
        let figures = layers.flat_map(|layer| &layer.figures);
        let vertices: u64 = figures.map(|figure| self.curves[figure.curve].vertex_count()).sum();
        if vertices > MOST_CORNERS as u64 { Err(too_many_corners()) } else { Ok(()) }
    }

    /// A layer's figures in one file, in metres. `corners_left` is shared by all the layers of one storey.
    pub(super) fn strokes(
        &self,
        layer: &Layer,
        file: usize,
        unit: Unit,
        corners_left: &mut usize,
    ) -> Result<Vec<Stroke>, Refusal> {
        /// How far a side may stray from the curve that it stands for, in metres.
        const SAG: f64 = 0.002;
        let stroke = |figure: &Figure| {
            let stroke = self.stroke(*figure, unit.metres, SAG, *corners_left).ok_or_else(too_many_corners)?;
            *corners_left = corners_left.saturating_sub(stroke.paths.iter().map(Vec::len).sum());
            let is_off_the_map = |point: &&DVec2| !(is_coordinate(point.x) && is_coordinate(point.y));
            match stroke.paths.iter().flatten().find(is_off_the_map) {
                None => Ok(stroke),
                Some(DVec2 { x, y }) => Err(Refusal::new(
                    format!("({x:.3e}, {y:.3e}) on layer `{}` is not a place on any map", layer.name),
                    "delete what lies there, or check the unit with --unit",
                )
                .of_kind(ProblemKind::Geometry)),
            }
        };
        layer.figures.iter().filter(|figure| self.placements[figure.placement].file == file).map(stroke).collect()
    }

    fn stroke(&self, figure: Figure, scale: f64, tolerance: f64, most: usize) -> Option<Stroke> {
        let (curve, Placement { placing, symbol, file }) =
            (&self.curves[figure.curve], self.placements[figure.placement]);
        let placing = DAffine2::from_scale(DVec2::splat(scale)) * placing;
        let width = curve.width * placing.matrix2.determinant().abs().sqrt();
        Some(Stroke { paths: curve.paths(placing, tolerance, most)?, form: curve.form, width, symbol, file })
    }
}

fn too_many_corners() -> Refusal {
    let limit = MOST_CORNERS / 1_000_000;
    Refusal::new(format!("the chosen layers have more than the limit of {limit} million corners"), TRIM)
        .of_kind(ProblemKind::TooLarge)
}
