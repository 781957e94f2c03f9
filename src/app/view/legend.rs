//! What stands in the view's corners: the title, the clock, the scale bar, and the keys to the colours.

use std::sync::Arc;

use bevy_egui::egui::{self, Align2, Color32, FontId, Galley, Mesh, Painter, Pos2, Rect, Shape, Stroke, pos2, vec2};
use throng_engine::measure::LevelOfService;

use super::lens::Lens;
use crate::app::frame::{Frame, Key, Scale};
use crate::app::theme::{self, INK, PAPER, Ramp};
use crate::app::wanted::Overlay;

/// In points.
const INSET: f32 = 10.0;
const PADDING: egui::Vec2 = vec2(9.0, 4.0);
const ROW: f32 = 18.0;
const GAP: f32 = 11.0;
const DOT: f32 = 12.0;
const RAMP_LENGTH: f32 = 110.0;
const BAND: f32 = 22.0;
const LONGEST_SCALE_BAR: f32 = 130.0;

/// The title, with the clock under it. Gives the places that it has covered.
pub(super) fn paint_heading(painter: &Painter, lens: &Lens, title: Option<String>, clock: Option<String>) -> Vec<Rect> {
    let mut corner = lens.rect.left_top() + vec2(INSET, INSET);
    let paint_card = |(text, size): (Option<String>, f32)| {
        let text = painter.layout_no_wrap(text?, FontId::proportional(size), INK);
        let card = Rect::from_min_size(corner, text.size() + 2.0 * PADDING);
        lay_paper(painter, card);
        painter.galley(card.min + PADDING, text, INK);
        corner.y = card.bottom() + PADDING.y;
        Some(card)
    };
    [(title, 16.0), (clock, 14.0)].into_iter().filter_map(paint_card).collect()
}

/// The cards along the bottom. Gives the places that it has covered.
pub(super) fn paint(painter: &Painter, lens: &Lens, frame: &Frame) -> Vec<Rect> {
    let mut taken = Vec::from_iter(lens.is_plan.then(|| paint_scale_bar(painter, lens)));

    let scale_bar = if lens.is_plan { LONGEST_SCALE_BAR + 2.0 * PADDING.x + INSET } else { 0.0 };
    let widest = lens.rect.width() - scale_bar - 2.0 * (INSET + PADDING.x);
    let mut corner = lens.rect.right_bottom() - vec2(INSET, INSET);
    for (index, key) in frame.keys.iter().enumerate() {
        let mut entries = entries(painter, key);
        if index == 0 && frame.wanted.overlays.has(Overlay::Contacts) {
            entries.push(vec![Mark::Ring, text(painter, "in contact", INK)]);
        }
        let card = paint_card(painter, &entries, corner, widest);
        corner.y = card.top() - PADDING.y;
        taken.push(card);
    }
    taken
}

/// How far the cards along the bottom reach up into the view, in points.
pub(super) fn height(cards: &[Rect], view: Rect) -> f32 {
    cards.iter().map(|card| view.bottom() - card.top()).fold(0.0, f32::max)
}

fn lay_paper(painter: &Painter, card: Rect) {
    painter.rect(card, 5.0, PAPER, (1.0, theme::PAPER_EDGE), egui::StrokeKind::Inside);
}

enum Mark {
    Text(Arc<Galley>),
    Dot(Color32),
    Ring,
    Ramp(&'static Ramp),
    Band(char, Color32),
}

fn text(painter: &Painter, text: impl ToString, colour: Color32) -> Mark {
    const MOST_LETTERS: usize = 40;
    let mut text = text.to_string();
    if let Some((cut, _)) = text.char_indices().nth(MOST_LETTERS) {
        text.replace_range(cut.., "…");
    }
    Mark::Text(painter.layout_no_wrap(text, FontId::proportional(12.5), colour))
}

/// Runs of marks that stay together on a line.
fn entries(painter: &Painter, key: &Key) -> Vec<Vec<Mark>> {
    let words = |words: &str| text(painter, words, INK);
    let mut entries = vec![vec![text(painter, &key.title, theme::FAINT_INK)]];
    match &key.scale {
        Scale::Named(named) => entries.extend(
            named.iter().map(|(name, colours)| colours.iter().copied().map(Mark::Dot).chain([words(name)]).collect()),
        ),
        Scale::Smooth(ramp, [low, high]) => entries.push(vec![words(low), Mark::Ramp(ramp), words(high)]),
        Scale::Service(boundaries) => {
            let bands =
                LevelOfService::ALL.into_iter().zip(theme::SERVICE).enumerate().flat_map(|(index, (level, colour))| {
                    let boundary = boundaries.get(index).map(|density| words(&format!("{density:.2}")));
                    [Mark::Band(level.letter(), colour)].into_iter().chain(boundary)
                });
            entries.extend([bands.collect(), vec![words("people/m² on walkways")]]);
        }
        Scale::Remark(remark) => entries.push(vec![words(remark)]),
    }
    entries
}

/// `corner` is the card's bottom right.
fn paint_card(painter: &Painter, entries: &[Vec<Mark>], corner: Pos2, widest: f32) -> Rect {
    const SPACE: f32 = 3.0;
    let (mut placed, mut next, mut width) = (Vec::new(), egui::Vec2::ZERO, 0.0f32);
    for entry in entries {
        if next.x > 0.0 && next.x + entry.iter().map(|mark| mark.width() + SPACE).sum::<f32>() > widest {
            next = vec2(0.0, next.y + ROW);
        }
        for mark in entry {
            placed.push((next, mark));
            next.x += mark.width() + SPACE;
        }
        width = width.max(next.x - SPACE);
        next.x += GAP - SPACE;
    }
    let card = Rect::from_min_max(corner - vec2(width, next.y + ROW) - 2.0 * PADDING, corner);
    lay_paper(painter, card);
    for (offset, mark) in placed {
        mark.paint(painter, Rect::from_min_size(card.min + PADDING + offset, vec2(mark.width(), ROW)));
    }
    card
}

impl Mark {
    fn width(&self) -> f32 {
        match self {
            Self::Text(galley) => galley.size().x,
            Self::Dot(_) | Self::Ring => DOT,
            Self::Ramp(_) => RAMP_LENGTH,
            Self::Band(..) => BAND,
        }
    }

    fn paint(&self, painter: &Painter, place: Rect) {
        let middle = place.center();
        match self {
            Self::Text(galley) => painter.galley(middle - galley.size() / 2.0, Arc::clone(galley), INK),
            Self::Dot(colour) => _ = painter.circle_filled(middle, 5.0, *colour),
            Self::Ring => _ = painter.circle_stroke(middle, 4.0, (1.5, theme::CONTACT)),
            Self::Ramp(ramp) => {
                let mut mesh = Mesh::default();
                for (stop, colour) in (0..).zip(*ramp) {
                    let x = place.left() + place.width() * stop as f32 / (ramp.len() - 1) as f32;
                    [-5.0, 5.0].into_iter().for_each(|y| mesh.colored_vertex(pos2(x, middle.y + y), *colour));
                }
                (2..mesh.vertices.len() as u32).for_each(|last| mesh.add_triangle(last - 2, last - 1, last));
                painter.add(mesh);
            }
            Self::Band(letter, colour) => {
                let ink = if colour.intensity() < 0.5 { Color32::WHITE } else { INK };
                painter.rect_filled(place.shrink(1.0), 2.0, *colour);
                painter.text(middle, Align2::CENTER_CENTER, letter, FontId::proportional(12.5), ink);
            }
        }
    }
}

fn paint_scale_bar(painter: &Painter, lens: &Lens) -> Rect {
    let metres = round_length(LONGEST_SCALE_BAR / lens.focal_points);
    let size = vec2(metres * lens.focal_points, ROW) + 2.0 * PADDING;
    let card = Rect::from_min_size(lens.rect.left_bottom() + vec2(INSET, -INSET - size.y), size);
    let (bar, tick) = (card.shrink2(PADDING), vec2(0.0, -6.0));
    let (start, end) = (bar.left_bottom(), bar.right_bottom());
    lay_paper(painter, card);
    painter.add(Shape::line(vec![start + tick, start, end, end + tick], Stroke::new(1.5, theme::WALL)));
    let text = format!("{metres:.*} m", usize::from(metres < 1.0));
    painter.text(bar.center_top(), Align2::CENTER_TOP, text, FontId::proportional(12.5), INK);
    card
}

/// The longest of 1, 2 or 5 times a power of ten that fits in `most`.
fn round_length(most: f32) -> f32 {
    let power = 10f32.powf(most.log10().floor());
    [5.0, 2.0].into_iter().map(|digit| digit * power).find(|length| *length <= most).unwrap_or(power)
}
