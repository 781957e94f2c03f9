//! The chosen layers in metres, and an account of everything else.

use std::collections::BTreeMap;

use bevy::math::DVec2;
use throng_engine::level::{ProblemKind, tangle};
use throng_engine::text::counted;

use super::choices::{Choices, Sheet};
use super::curve::Path;
use super::drawing::{Drawing, Label, Layer, Stroke};
use super::limits::{MOST_CORNERS, TRIM};
use super::names::{self, Words};
use super::notes::listed;
use super::paths::{self, Side};
use super::roles::Role;
use super::unit::{Evidence, bounds_without_strays, meet};
use super::{Notes, Refusal, Unit, place};

/// What is drawn of one storey.
pub(super) struct Chosen {
    strokes: Vec<(Role, Stroke)>,
    /// The notes that may speak of crowds.
    pub labels: Vec<Label>,
    /// All other text that is shown. That on layers of rooms comes first, and is marked.
    pub texts: Vec<(bool, Label)>,
}

fn layers<'a>(drawing: &'a Drawing, choices: &'a Choices) -> impl Iterator<Item = (Role, &'a Layer)> + Clone {
    choices.roles.iter().zip(&drawing.layers).filter_map(|(role, layer)| Some(((*role)?, layer)))
}

fn of<'a>(drawing: &'a Drawing, choices: &'a Choices, roles: &'a [Role]) -> impl Iterator<Item = &'a Layer> {
    layers(drawing, choices).filter(|(role, _)| roles.contains(role)).map(|(_, layer)| layer)
}

impl Sheet {
    /// Whether something with these `bounds`, in the drawing's own unit, is mostly on it.
    pub fn holds(&self, file: usize, [low, high]: Side) -> bool {
        let is_within = |[least, most]: Side| {
            let slack = (most - least) * 0.25;
            meet([low.midpoint(high); 2], [least, most])
                && low.cmpge(least - slack).all()
                && high.cmple(most + slack).all()
        };
        file == self.file && self.crop.and_then(paths::bounds).is_none_or(is_within)
    }

    /// The box round its floor and its walls, in the drawing's own unit.
    pub(super) fn site(&self, drawing: &Drawing, choices: &Choices) -> Result<Side, Refusal> {
        drawing.check_corners(layers(drawing, choices).map(|(_, layer)| layer))?;
        let rough =
            of(drawing, choices, &[Role::Walkable, Role::Walls]).flat_map(|layer| drawing.lines(layer, f64::INFINITY));
        let boxes: Vec<Side> =
            rough.filter_map(|stroke| bounds(&stroke).filter(|bounds| self.holds(stroke.file, *bounds))).collect();
        bounds_without_strays(&boxes).ok_or_else(|| {
            let (within, remedy) = match self.crop {
                Some([one, other]) => {
                    (format!(" between {} and {}", place(one), place(other)), "give the crop in the drawing's own unit")
                }
                None => (String::new(), "list the layers with --layers, and name others with --walls"),
            };
            Refusal::new(format!("there is no line on the layers of the floor and its walls{within}"), remedy)
                .of_kind(ProblemKind::Geometry)
        })
    }
}

/// The unit to read in, for a drawing that has a storey on `site`.
pub(super) fn unit(drawing: &Drawing, choices: &Choices, site: Side, notes: &mut Notes) -> Result<Unit, Refusal> {
    let [walls, doors] = [[Role::Walls], [Role::Doors]]
        .map(|role| of(drawing, choices, &role).flat_map(|layer| drawing.arcs(layer)).collect::<Vec<_>>());
    Evidence::new(site, &walls, &doors).settle(drawing.unit, choices, notes)
}

/// Where a storey is in a drawing, and where it goes.
pub(super) struct Framing {
    pub sheet: Sheet,
    pub site: Side,
    pub unit: Unit,
    /// In metres.
    pub shift: DVec2,
}

impl Chosen {
    pub fn new(drawing: &Drawing, choices: &Choices, framing: &Framing, notes: &mut Notes) -> Result<Self, Refusal> {
        let &Framing { sheet, site, unit, shift } = framing;
        let span = (site[1] - site[0]).max_element();
        let surroundings = [site[0] - span, site[1] + span].map(|corner| corner * unit.metres);
        let (mut strokes, mut corners_left, mut strays) = (Vec::new(), MOST_CORNERS, Vec::new());
        for (role, layer) in layers(drawing, choices) {
            for mut stroke in drawing.strokes(layer, sheet.file, unit, &mut corners_left)? {
                match bounds(&stroke) {
                    Some(bounds) if !sheet.holds(stroke.file, bounds.map(|corner| corner / unit.metres)) => {}
                    Some(bounds) if meet(bounds, surroundings) => {
                        stroke.paths.iter_mut().flatten().for_each(|corner| *corner += shift);
                        strokes.push((role, stroke));
                    }
                    bounds => strays.extend(bounds.map(|[low, _]| low)),
                }
            }
        }
        if let Some(first) = strays.first() {
            let cause =
                format!("left out {} far from all the rest, as at {}", counted(strays.len(), "shape"), place(*first));
            notes.warn(cause, "if they belong to the plan, move them onto it");
        }
        let placed = |layer: &Layer| -> Vec<Label> {
            let own = layer.labels.iter().filter(|label| sheet.holds(label.file, [label.at; 2]));
            let own = own.map(|label| Label { at: label.at * unit.metres + shift, ..label.clone() });
            own.filter(|label| label.at.is_finite()).collect()
        };
        let labels = of(drawing, choices, &[Role::Crowds, Role::Parameters]).flat_map(placed).collect();
        let others = drawing.layers.iter().zip(&choices.roles);
        let others =
            others.filter(|(layer, role)| !layer.is_hidden && !matches!(role, Some(Role::Crowds | Role::Parameters)));
        let texts = others.flat_map(|(layer, _)| {
            let is_of_rooms = Words::of(&layer.name).have(names::ROOMS);
            placed(layer).into_iter().map(move |label| (is_of_rooms, label))
        });
        let mut chosen = Self { strokes, labels, texts: texts.collect() };
        chosen.texts.sort_by_key(|(is_of_rooms, _)| !is_of_rooms);
        chosen.check_size()?;
        Ok(chosen)
    }

    /// Every line of it, to show.
    pub fn lines(&self) -> Vec<Path> {
        const MOST_SHOWN: usize = 100_000;
        self.strokes.iter().flat_map(|(_, stroke)| stroke.paths.clone()).take(MOST_SHOWN).collect()
    }

    fn check_size(&self) -> Result<(), Refusal> {
        /// An area may stick out of the site, but the precision of all geometry falls with the whole extent.
        const WIDEST: f64 = 60_000.0;
        let all = || self.strokes.iter().flat_map(|(_, stroke)| &stroke.paths);
        let [low, high] = paths::bounds(all().flatten().copied()).unwrap_or_default();
        let widest_pen = self.strokes.iter().map(|(_, stroke)| stroke.width).fold(0.0, f64::max);
        if (high - low).max_element() + widest_pen > WIDEST {
            let cause = format!(
                "the chosen layers reach from {} to {}, far beyond the limit of 20 km",
                place(low),
                place(high)
            );
            return Err(Refusal::new(cause, "delete what lies outside the site, or check the unit with --unit")
                .of_kind(ProblemKind::TooLarge));
        }
        let lines =
            all().flat_map(|path| paths::sides(path)).map(|[from, to]| geo::Line::new(from.to_array(), to.to_array()));
        match tangle(lines.collect()) {
            Some(cause) => Err(Refusal::new(
                format!("the lines of the chosen layers {cause}"),
                format!("leave out layers of hatching; {TRIM}"),
            )
            .of_kind(ProblemKind::TooLarge)),
            None => Ok(()),
        }
    }

    pub fn take(&mut self, role: Role) -> Vec<Stroke> {
        self.strokes.extract_if(.., |(given, _)| *given == role).map(|(_, stroke)| stroke).collect()
    }
}

pub(super) fn bounds(stroke: &Stroke) -> Option<[DVec2; 2]> {
    paths::bounds(stroke.paths.iter().flatten().copied())
}

/// Says what was left out and how much, and warns where that looks like an oversight. `reads_text` if that names rooms.
pub(super) fn account_for_the_rest(drawing: &Drawing, choices: &Choices, reads_text: bool, notes: &mut Notes) {
    let (mut kinds, mut unused) = (BTreeMap::<&str, usize>::new(), Vec::new());
    let uses_walls = choices.roles.contains(&Some(Role::Walls)) && !choices.roles.contains(&Some(Role::Walkable));
    let (mut likely_walls, mut hidden) = (Vec::new(), Vec::new());
    for (layer, role) in drawing.layers.iter().zip(&choices.roles) {
        let Some(role) = role else {
            let state = if layer.is_hidden { ", hidden" } else { "" };
            let count = layer.entity_count() - if reads_text && !layer.is_hidden { layer.labels.len() } else { 0 };
            unused.extend((count > 0).then(|| (count, format!("`{}` ({count}{state})", layer.name))));
            let is_likely_wall = uses_walls && matches!(layer.role_by_name(), Some(Role::Walls | Role::Windows));
            match layer.is_hidden {
                false if is_likely_wall => likely_walls.push(format!("`{}`", layer.name)),
                true if layer.role_by_convention().is_some() => hidden.push(format!("`{}`", layer.name)),
                _ => {}
            }
            continue;
        };
        layer.skipped.iter().for_each(|(kind, count)| *kinds.entry(kind).or_default() += count);
        if !matches!(role, Role::Crowds | Role::Parameters) && !layer.labels.is_empty() && !reads_text {
            *kinds.entry("TEXT").or_default() += layer.labels.len();
        }
    }
    if !unused.is_empty() {
        unused.sort_by_key(|(count, _)| std::cmp::Reverse(*count));
        let (total, layers) = (unused.iter().map(|(count, _)| count).sum(), counted(unused.len(), "layer"));
        let names = listed(unused.into_iter().map(|(_, name)| name).collect());
        notes.skipped.push(format!("{} on {layers} not chosen: {names}", counted(total, "entity")));
    }
    if !kinds.is_empty() {
        let each = kinds.iter().map(|(kind, count)| format!("{count} × {kind}")).collect();
        notes.skipped.push(format!(
            "{} on the chosen layers: {}",
            counted(kinds.values().sum(), "entity"),
            listed(each)
        ));
    }
    if !likely_walls.is_empty() {
        let cause = format!(
            "people will walk through {}, which by name may be walls, windows or columns",
            listed(likely_walls)
        );
        notes.warn(cause, "add what stops people to --walls or --windows");
    }
    if !hidden.is_empty() {
        let cause = format!("left out for being hidden, though named as JuPedSim's layers are: {}", listed(hidden));
        notes.warn(cause, "to use one, name it with --walkable, --obstacles, --exits or --crowds");
    }
    if !drawing.missing.is_empty() {
        let files = listed(drawing.missing.iter().map(|file| format!("`{file}`")).collect());
        let cause = format!("it shows what it does not hold, so any walls of that are missing: {files}");
        notes.warn(cause, "bind its external references in the CAD program (XREF, Bind), and save it as DXF again");
    }
    if let Some(page) = &drawing.unknown_code_page {
        notes.warn(
            format!("the code page {page} is not known, so names were read as Windows-1252"),
            "if they look wrong, save it as DXF 2007 or later",
        );
    }
}
