//! Plots as inline SVG. The axes fit themselves to whatever is drawn.

use maud::{Markup, Render, html};

/// Okabe and Ito's colours, which stay distinct for colour-blind readers.
pub(crate) const COLOURS: [&str; 6] = ["#0072b2", "#d55e00", "#009e73", "#b3588a", "#c98a00", "#3d9fd6"];
pub(crate) const GREY: &str = "#77808c";

pub(crate) type Point = (f64, f64);

pub(crate) struct Plot {
    labels: [String; 2],
    size: Point,
    starts_x_at_zero: bool,
    /// Names for y = 0, 1, 2 and so on, from the top. Without any, y is a number that starts at zero.
    rows: Vec<String>,
    marks: Vec<(Mark, &'static str, Vec<Point>)>,
}

/// How a list of points is drawn.
#[derive(Clone, Debug)]
pub(crate) enum Mark {
    Line,
    /// The points are an outline, which is filled faintly.
    Band,
    Dots,
    /// Each two points are opposite corners.
    Bars,
    /// A dashed upright between two points, with a label at the second.
    Rule(String),
}

impl Plot {
    /// As wide as the page.
    pub fn new(x_label: &str, y_label: &str) -> Self {
        let labels = [x_label, y_label].map(str::to_owned);
        Self { labels, size: (760.0, 290.0), starts_x_at_zero: true, rows: Vec::new(), marks: Vec::new() }
    }

    /// For one side of a `div.pair`.
    pub fn half_width(self) -> Self {
        Self { size: (390.0, 240.0), ..self }
    }

    pub fn without_x_zero(self) -> Self {
        Self { starts_x_at_zero: false, ..self }
    }

    /// A row for each name, each `height` high, which spans half a unit of y to each side of its number.
    pub fn with_rows(self, rows: Vec<String>, height: f64) -> Self {
        Self { size: (self.size.0, TOP + BOTTOM + height * rows.len() as f64), rows, ..self }
    }

    pub fn add(&mut self, mark: Mark, colour: &'static str, points: impl IntoIterator<Item = Point>) {
        self.marks.push((mark, colour, points.into_iter().filter(|(x, y)| x.is_finite() && y.is_finite()).collect()));
    }

    fn axis(&self, of: fn(&Point) -> f64, has_zero: bool, most_steps: f64) -> Axis {
        let values = self.marks.iter().flat_map(|(.., points)| points).map(of).chain(has_zero.then_some(0.0));
        let are_counts = values.clone().all(|at| at.fract() == 0.0);
        let (low, high) = values.map(|at| (at, at)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default();
        Axis::round(low, high, if are_counts { most_steps.min((high - low).max(1.0)) } else { most_steps })
    }
}

/// The margins round the axes, in the SVG's units.
const LEFT: f64 = 64.0;
const RIGHT: f64 = 16.0;
const TOP: f64 = 12.0;
const BOTTOM: f64 = 42.0;

/// A range that begins and ends on round numbers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Axis {
    pub low: f64,
    pub high: f64,
    pub step: f64,
}

impl Axis {
    pub fn round(low: f64, high: f64, most_steps: f64) -> Self {
        let high = if high - low > 1e-9 { high } else { low + 1.0 };
        let step = round_step((high - low) / most_steps);
        Self { low: (low / step + 1e-9).floor() * step, high: (high / step - 1e-9).ceil() * step, step }
    }

    pub fn steps(self) -> usize {
        ((self.high - self.low) / self.step).round() as usize
    }

    pub fn at(self, steps: usize) -> f64 {
        self.low + self.step * steps as f64
    }

    fn ticks(self) -> Vec<(f64, String)> {
        let decimals = (-self.step.log10() - 1e-9).ceil().max(0.0) as usize;
        (0..=self.steps()).map(|step| (self.at(step), format!("{:.decimals$}", self.at(step)))).collect()
    }

    fn share(self, value: f64) -> f64 {
        (value - self.low) / (self.high - self.low)
    }
}

/// The least of 1, 2 and 5 times a power of ten that is at least `least`.
pub(crate) fn round_step(least: f64) -> f64 {
    let power = 10_f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0].into_iter().map(|factor| factor * power).find(|step| *step >= least).unwrap_or(10.0 * power)
}

impl Render for Plot {
    fn render(&self) -> Markup {
        let (width, height) = self.size;
        let (right, bottom) = (width - RIGHT, height - BOTTOM);
        let x = self.axis(|point| point.0, self.starts_x_at_zero, (width / 55.0).floor());
        let (y, y_ticks) = match self.rows.len() {
            0 => {
                let y = self.axis(|point| point.1, true, 7.0);
                (y, y.ticks())
            }
            rows => {
                let y = Axis { low: rows as f64 - 0.5, high: -0.5, step: 1.0 };
                (y, (0..).map(f64::from).zip(self.rows.iter().cloned()).collect())
            }
        };
        let tenths = |value: f64| (value * 10.0).round() / 10.0;
        let across = |value: f64| tenths(LEFT + (right - LEFT) * x.share(value));
        let up = |value: f64| tenths(bottom - (bottom - TOP) * y.share(value));
        html! {
            svg.plot viewBox={ "0 0 " (width) " " (height) } role="img" aria-label=(self.labels.join(", ")) {
                @for (value, label) in x.ticks() {
                    path.grid d={ "M" (across(value)) " " (TOP) "V" (bottom) } {}
                    text x=(across(value)) y=(bottom + 16.0) text-anchor="middle" { (label) }
                }
                @for (value, label) in y_ticks {
                    @let rule = if self.rows.is_empty() { value } else { value + 0.5 };
                    path.grid d={ "M" (LEFT) " " (up(rule)) "H" (right) } {}
                    text x=(LEFT - 7.0) y=(up(value) + 4.0) text-anchor="end" { (label) }
                }
                text.label x=(LEFT.midpoint(right)) y=(height - 6.0) text-anchor="middle" { (self.labels[0]) }
                text.label transform="rotate(-90)" x=(-TOP.midpoint(bottom)) y="12" text-anchor="middle" {
                    (self.labels[1])
                }
                @for (mark, colour, points) in &self.marks {
                    (draw(mark, colour, &points.iter().map(|(x, y)| (across(*x), up(*y))).collect::<Vec<_>>(), right))
                }
                path.axis d={ "M" (LEFT) " " (bottom) "H" (right) } {}
            }
        }
    }
}

fn draw(mark: &Mark, colour: &str, points: &[Point], right: f64) -> Markup {
    /// The room that a rule's label needs.
    const LABEL_WIDTH: f64 = 95.0;
    let each = |words: fn(&Point) -> String| points.iter().map(words).collect::<String>();
    let corners = || each(|(x, y)| format!("{x},{y} "));
    html! {
        @match mark {
            Mark::Line => polyline.line stroke=(colour) points=(corners()) {},
            Mark::Band => polygon.band fill=(colour) points=(corners()) {},
            Mark::Dots => path.dots stroke=(colour) d=(each(|(x, y)| format!("M{x} {y}h0"))) {},
            Mark::Bars => {
                @let bar = |[(x0, y0), (x1, y1)]: &[Point; 2]| format!("M{x0} {y0}H{x1}V{y1}H{x0}z");
                path.bars fill=(colour) d=(points.as_chunks().0.iter().map(bar).collect::<String>()) {}
            }
            Mark::Rule(label) => {
                polyline.rule stroke=(colour) points=(corners()) {}
                @if let Some((x, y)) = points.last() {
                    @let (shift, anchor) = if x + LABEL_WIDTH > right { (-5.0, "end") } else { (5.0, "start") };
                    text.tag x=(x + shift) y=(y + 9.0) text-anchor=(anchor) { (label) }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_axis_covers_its_values_with_round_ticks_even_when_they_are_all_alike() {
        let labels = |low, high| Axis::round(low, high, 6.0).ticks().into_iter().map(|tick| tick.1).collect::<Vec<_>>();
        assert_eq!(labels(0.0, 560.0), ["0", "100", "200", "300", "400", "500", "600"]);
        assert_eq!(labels(1.21, 1.5), ["1.20", "1.25", "1.30", "1.35", "1.40", "1.45", "1.50"]);
        assert_eq!(labels(0.0, 0.0), ["0.0", "0.2", "0.4", "0.6", "0.8", "1.0"]);
    }
}
