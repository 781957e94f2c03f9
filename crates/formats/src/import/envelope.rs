//! What the outer walls of a drawn storey go round, and where they are open.

use bevy::math::DVec2;
use geo::buffer::{BufferStyle, LineCap};
use geo::{Area, BooleanOps, Buffer, MultiLineString, MultiPolygon, Polygon};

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
        /// Half the play between a symbol and its wall, in metres.
        const INK: f64 = 0.13;
        /// Half the width of the openings that are looked for, in metres, and how many times as deep as that the
        /// space behind one must be, to be a room and not a recess or a forecourt.
        const OPENINGS: [(f64, f64); 2] = [(1.6, 1.5), (4.0, 2.0)];
        const MOST_CORNERS: usize = 50_000;
        if lines.is_empty() || lines.iter().map(Vec::len).sum::<usize>() > MOST_CORNERS {
            return None;
        }
        let all: MultiLineString = lines.iter().map(|path| line_string(path)).collect();
        let tight =
            without_holes(&all.buffer_with_style(BufferStyle::new(INK).line_join(MITRE).line_cap(LineCap::Square)));
        let (mut whole, mut leaks) = (tight, Vec::new());
        for (half_width, least_depth) in OPENINGS {
            let loose = grown(&without_holes(&grown(&whole, half_width)), -half_width).union(&whole);
            let inner = grown(&loose, -0.05);
            let mut is_a_room = |hollow: &Polygon| {
                let mouths = inner.clip(&MultiLineString(vec![hollow.exterior().clone()]), true);
                let mouths: Vec<Side> = mouths.iter().filter_map(|mouth| paths::bounds(areas::path(mouth))).collect();
                let widest = mouths.iter().map(|mouth| paths::length(mouth)).fold(0.0, f64::max);
                let is_a_room = hollow.unsigned_area() > (least_depth * widest * widest).max(3.0);
                let own = mouths.iter().map(|mouth| (paths::middle(*mouth), paths::length(mouth) + 2.0 * INK));
                leaks.extend(own.filter(|(_, width)| is_a_room && *width > 0.4));
                is_a_room
            };
            // Offsetting leaves hairs along the walls, which would join every hollow to the next.
            let rooms: MultiPolygon =
                areas::opened(&loose.difference(&whole), 0.01).into_iter().filter(&mut is_a_room).collect();
            whole = without_holes(&whole.union(&grown(&rooms, 0.005)));
        }
        let shell = grown(&whole, 0.005 - INK);
        Some(Self { shell, leaks }).filter(|envelope| !grown(&envelope.shell, -0.5).0.is_empty())
    }

    pub fn is_in_the_outer_wall(&self, edge: Side) -> bool {
        /// In metres.
        const THROUGH_IT: f64 = 0.6;
        let (middle, across) = (paths::middle(edge), paths::direction(edge).perp() * THROUGH_IT);
        holds(&self.shell, middle + across) != holds(&self.shell, middle - across)
    }
}
