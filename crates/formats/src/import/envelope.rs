//! What the outer walls of a drawn storey go round, and where they are open.

use bevy::math::DVec2;
use geo::buffer::{BufferStyle, LineCap};
use geo::{Area, BooleanOps, Buffer, ConvexHull, MultiLineString, MultiPolygon, Polygon};

use super::areas::{self, MITRE, grown, holds, line_string, without_holes};
use super::curve::Path;
use super::paths::{self, Side};

pub(super) struct Envelope {
    /// Walls and all.
    pub shell: MultiPolygon,
    /// The middle and the width of each opening that has no door and no window.
    pub leaks: Vec<(DVec2, f64)>,
}

impl Envelope {
    /// `lines` has the doorways too. `None` if they go round nothing, or are too many to tell in good time.
    pub fn new(lines: &[Path]) -> Option<Self> {
        /// In metres: half the play between a symbol and its wall, and half the widest openings that are looked for.
        const INK: f64 = 0.13;
        const HALF_WIDTHS: [f64; 2] = [1.6, 4.0];
        const MOST_CORNERS: usize = 50_000;
        if lines.is_empty() || lines.iter().map(Vec::len).sum::<usize>() > MOST_CORNERS {
            return None;
        }
        let all: MultiLineString = lines.iter().map(|path| line_string(path)).collect();
        let tight =
            without_holes(&all.buffer_with_style(BufferStyle::new(INK).line_join(MITRE).line_cap(LineCap::Square)));
        let is_most_of_it = |shell: &MultiPolygon| shell.unsigned_area() > 0.5 * tight.convex_hull().unsigned_area();
        let closed = |half_width| grown(&without_holes(&grown(&tight, half_width)), -half_width).union(&tight);
        let loose = HALF_WIDTHS.into_iter().map(closed).find(is_most_of_it).unwrap_or_else(|| closed(HALF_WIDTHS[0]));
        let (inner, mut leaks) = (grown(&loose, -0.05), Vec::new());
        let mut is_a_room = |hollow: &Polygon| {
            let mouths = inner.clip(&MultiLineString(vec![hollow.exterior().clone()]), true);
            let mouths: Vec<Side> = mouths.iter().filter_map(|mouth| paths::bounds(areas::path(mouth))).collect();
            let widest = mouths.iter().map(|mouth| paths::length(mouth)).fold(0.0, f64::max);
            // A recess is no deeper than it is wide.
            let is_a_room = hollow.unsigned_area() > (1.5 * widest * widest).max(3.0);
            let own = mouths.iter().map(|mouth| (paths::middle(*mouth), paths::length(mouth) + 2.0 * INK));
            leaks.extend(own.filter(|(_, width)| is_a_room && *width > 0.4));
            is_a_room
        };
        let rooms: MultiPolygon = loose.difference(&tight).into_iter().filter(&mut is_a_room).collect();
        let shell = grown(&without_holes(&grown(&tight.union(&rooms), 0.01)), -INK - 0.005);
        Some(Self { shell, leaks }).filter(|envelope| !grown(&envelope.shell, -0.5).0.is_empty())
    }

    pub fn is_in_the_outer_wall(&self, edge: Side) -> bool {
        /// In metres.
        const THROUGH_IT: f64 = 0.6;
        let (middle, across) = (paths::middle(edge), paths::direction(edge).perp() * THROUGH_IT);
        holds(&self.shell, middle + across) != holds(&self.shell, middle - across)
    }
}
