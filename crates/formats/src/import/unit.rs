//! A drawing's unit, and whether a building of that size can be believed.

use std::ops::RangeInclusive;

use bevy::math::DVec2;
use throng_engine::level::ProblemKind;

use super::curve::Path;
use super::doors::LEAF_WIDTHS;
use super::paths::{self, Side};
use super::swings::swings;
use super::{Choices, Notes, Refusal};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unit {
    pub name: &'static str,
    /// With `scale` in it.
    pub metres: f64,
    /// How many times larger the building is than its drawing.
    pub scale: f64,
}

impl std::fmt::Display for Unit {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        if self.scale == 1.0 { write!(out, "{}", self.name) } else { write!(out, "{} × {}", self.name, self.scale) }
    }
}

/// The sizes of site that a level can hold, and those that raise no doubt, in metres.
const POSSIBLE: RangeInclusive<f64> = 1.5..=20_000.0;
const USUAL: RangeInclusive<f64> = 3.0..=2_000.0;

impl Unit {
    const MILLIMETRE: Self = Self::new("mm", 0.001);
    const CENTIMETRE: Self = Self::new("cm", 0.01);
    pub const METRE: Self = Self::new("m", 1.0);
    /// Those that a user may choose.
    pub const ALL: [Self; 5] =
        [Self::MILLIMETRE, Self::CENTIMETRE, Self::METRE, Self::new("in", 0.0254), Self::new("ft", 0.3048)];

    const fn new(name: &'static str, metres: f64) -> Self {
        Self { name, metres, scale: 1.0 }
    }

    fn scaled(self, scale: f64) -> Self {
        Self { metres: self.metres * scale, scale, ..self }
    }

    /// What asks for it on the command line.
    fn flag(self) -> String {
        if self.scale == 1.0 { format!("--unit {}", self.name) } else { format!("--scale {}", self.scale) }
    }

    /// One of those that a user may choose, or else the remedy.
    pub fn named(name: &str) -> Result<Self, &'static str> {
        Self::ALL.into_iter().find(|unit| unit.name.eq_ignore_ascii_case(name.trim())).ok_or("use mm, cm, m, in or ft")
    }

    /// By the value of `$INSUNITS`. The units that no plan is drawn in, from microns to parsecs, count as none.
    pub(super) fn from_dxf(code: usize) -> Option<Self> {
        let [mm, cm, m, inch, foot] = Self::ALL;
        Some(match code {
            1 => inch,
            2 => foot,
            4 => mm,
            5 => cm,
            6 => m,
            7 => Self::new("km", 1000.0),
            10 => Self::new("yd", 0.9144),
            14 => Self::new("dm", 0.1),
            21 => Self::new("US survey ft", 1200.0 / 3937.0),
            22 => Self::new("US survey in", 100.0 / 3937.0),
            23 => Self::new("US survey yd", 3600.0 / 3937.0),
            _ => return None,
        })
    }
}

/// What a drawing shows of its own scale, in its own unit.
pub(super) struct Evidence {
    bounds: Side,
    /// Of the arcs that are shaped like a door's swing.
    radii: Vec<f64>,
    /// That of most doors, where the drawing leaves no doubt that they are doors.
    leaf: Option<f64>,
}

impl Evidence {
    /// From the arcs among the `walls`, and those of the `doors`.
    pub fn new(bounds: Side, walls: &[Path], doors: &[Path]) -> Self {
        let radii = |arcs: &[Path]| {
            let swings = arcs.iter().flat_map(|path| swings(path, 0, 0.0..=f64::MAX));
            let mut radii: Vec<f64> = swings.map(|swing| swing.radius).collect();
            radii.sort_by(f64::total_cmp);
            radii
        };
        let ([of_walls, of_doors], median) = ([walls, doors].map(radii), |all: &[f64]| all.get(all.len() / 2).copied());
        let are_alike = |usual: &f64| {
            let alike = of_walls.iter().filter(|radius| (0.7..1.4).contains(&(**radius / usual))).count();
            alike >= 4 && 4 * alike > 3 * of_walls.len()
        };
        let leaf = median(&of_doors).or(median(&of_walls).filter(are_alike));
        Self { bounds, radii: [of_walls, of_doors].concat(), leaf }
    }

    /// The unit, or else the scale of `unit`, that makes its doors doors. `None` if `unit` does.
    fn by_leaf(&self, unit: Unit) -> Option<Unit> {
        const USUAL_LEAF: f64 = 0.9;
        let leaf = self.leaf.filter(|leaf| !LEAF_WIDTHS.contains(&(leaf * unit.metres)))?;
        let is_usual = |unit: &Unit| (0.7..=1.1).contains(&(leaf * unit.metres));
        let exact = USUAL_LEAF / (leaf * unit.metres);
        let power = libm::log10(exact).floor() as i32;
        // Written out and read back, it has no stray digits.
        let number = |digits: f64| format!("{digits:.1}e{power}").parse().map(|scale| unit.scaled(scale)).ok();
        let round = [1.0, 10.0, 2.0, 5.0, 2.5, exact / libm::exp10(power.into())].into_iter().filter_map(number);
        Unit::ALL.into_iter().chain(round).find(is_usual).filter(|unit| POSSIBLE.contains(&self.size(*unit)))
    }

    /// Across its longer side, in the drawing's own unit.
    pub fn span(&self) -> f64 {
        (self.bounds[1] - self.bounds[0]).max_element()
    }

    fn size(&self, unit: Unit) -> f64 {
        self.span() * unit.metres
    }

    fn doors(&self, unit: Unit) -> usize {
        self.radii.iter().filter(|radius| (0.6..=1.3).contains(&(*radius * unit.metres))).count()
    }

    /// The unit that makes most arcs doors, if several.
    fn by_doors(&self) -> Option<Unit> {
        let possible = Unit::ALL.into_iter().filter(|unit| USUAL.contains(&self.size(*unit)));
        possible
            .max_by_key(|unit| self.doors(*unit))
            .filter(|unit| self.doors(*unit) >= 2 && 2 * self.doors(*unit) > self.radii.len())
    }

    fn likeliest(&self) -> Option<Unit> {
        let by_size =
            [(Unit::METRE, 2.0..=1000.0), (Unit::MILLIMETRE, 4.0..=20_000.0), (Unit::CENTIMETRE, 10.0..=40.0)];
        let fitting = by_size.into_iter().find(|(unit, sizes)| sizes.contains(&self.size(*unit)));
        self.by_doors().or(fitting.map(|(unit, _)| unit))
    }

    fn advice(&self, instead_of: Unit) -> String {
        let in_degrees = self.bounds.iter().all(|corner| corner.abs().cmple(DVec2::new(180.0, 90.0)).all());
        let mut others: Vec<Unit> =
            Unit::ALL.into_iter().filter(|unit| *unit != instead_of && USUAL.contains(&self.size(*unit))).collect();
        others.sort_by_key(|unit| Some(*unit) != self.likeliest());
        let offers: Vec<String> =
            others.iter().map(|unit| format!("--unit {} ({})", unit.name, spoken(self.size(*unit)))).collect();
        match &offers[..] {
            [] if in_degrees && self.span() < 0.2 => {
                "no --unit fits. If these are longitudes and latitudes, project them to metres (UTM) first".to_owned()
            }
            [] => "no other --unit fits: give --scale".to_owned(),
            [only] => format!("give its real unit: {only}"),
            [first, rest @ ..] => format!("give its real unit: {first}, or else {}", rest.join(", ")),
        }
    }

    /// The unit to read in.
    pub fn settle(&self, declared: Option<Unit>, choices: &Choices, notes: &mut Notes) -> Result<Unit, Refusal> {
        let scaled = choices.scale.map(|scale| choices.unit.or(declared).unwrap_or(Unit::METRE).scaled(scale));
        let chosen = scaled.or(choices.unit);
        let unit = chosen.or(declared).or_else(|| self.likeliest()).unwrap_or(Unit::METRE);
        match self.by_leaf(unit).and_then(|_| self.by_leaf(declared.unwrap_or(Unit::METRE)).or(Some(Unit::METRE))) {
            Some(guess) if chosen.is_none() && declared.is_none() => {
                let (flag, size) = (guess.flag(), spoken(self.size(guess)));
                let cause =
                    format!("the drawing declares no unit. By its doors it was read with {flag}, and is {size} across");
                notes.warn(cause, "check a length that you know, and give --unit or --scale if it is wrong");
                return Ok(guess);
            }
            Some(guess) if chosen.is_none() && POSSIBLE.contains(&self.size(unit)) => {
                let leaf = spoken(self.leaf.unwrap_or_default() * unit.metres);
                let remedy = format!("if those are doors, give {} ({} across)", guess.flag(), spoken(self.size(guess)));
                notes.warn(format!("in its declared unit, {unit}, what look like doors are {leaf} wide"), remedy);
            }
            _ => {}
        }
        let size = self.size(unit);
        let source = match (chosen, declared) {
            (Some(_), _) => format!("with {}", unit.flag()),
            (None, Some(_)) => format!("in its declared unit, {unit},"),
            (None, None) => format!("the drawing declares no unit. Read in {unit},"),
        };
        let cause = format!("{source} the plan is {} across", spoken(size));
        if !POSSIBLE.contains(&size) {
            let fault = if size > *POSSIBLE.end() { "over the limit of 20 km" } else { "too small to walk in" };
            return Err(
                Refusal::new(format!("{cause}, which is {fault}"), self.advice(unit)).of_kind(ProblemKind::BadValue)
            );
        }
        let has_odd_doors = self.doors(unit) == 0 && self.by_doors().is_some() && !(5.0..=200.0).contains(&size);
        if chosen.is_none() && (declared.is_none() || !USUAL.contains(&size) || has_odd_doors) {
            notes.warn(cause, format!("if that is wrong, {}", self.advice(unit)));
        }
        Ok(unit)
    }
}

/// A length in metres as people say it: 3 cm, 24.5 m, 30 km.
pub(super) fn spoken(metres: f64) -> String {
    let (number, unit) = match metres {
        1e9.. => return format!("{:.1e} km", metres / 1000.0),
        1000.0.. => (metres / 1000.0, "km"),
        1.0.. => (metres, "m"),
        0.01.. => (metres * 100.0, "cm"),
        _ => (metres * 1000.0, "mm"),
    };
    format!("{} {unit}", (number * 10.0).round() / 10.0)
}

/// The box round all figures but those that have strayed far from the rest, as in real drawings some do.
pub(super) fn bounds_without_strays(figures: &[Side]) -> Option<Side> {
    /// In widths of the box that holds most of the figures.
    const FAR: f64 = 100.0;
    let most = |corner: usize, axis: usize| {
        let mut values: Vec<f64> = figures.iter().map(|bounds| bounds[corner][axis]).collect();
        let left_out = if values.len() < 5 { 0 } else { values.len().div_ceil(50) };
        let rank = if corner == 0 { left_out } else { values.len() - 1 - left_out };
        *values.select_nth_unstable_by(rank, f64::total_cmp).1
    };
    let [low, high] = figures.first().map(|_| [0, 1].map(|corner| DVec2::new(most(corner, 0), most(corner, 1))))?;
    let reach = Some(FAR * (high - low).max_element()).filter(|reach| *reach > 0.0).unwrap_or(f64::INFINITY);
    paths::bounds(figures.iter().filter(|figure| meet(**figure, [low - reach, high + reach])).flatten().copied())
}

pub(super) fn meet([low, high]: Side, [other_low, other_high]: Side) -> bool {
    low.cmple(other_high).all() && other_low.cmple(high).all()
}
