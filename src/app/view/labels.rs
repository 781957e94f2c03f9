//! The writing that lies over the view: names, numbers, and the mark on whoever is selected.

use std::collections::BTreeSet;

use bevy::math::{Vec2, Vec3};
use bevy_egui::egui::{self, Color32, FontId, Painter, Pos2, Rect, Shape, Stroke, StrokeKind, vec2};
use throng_engine::level::content::Use;
use throng_engine::level::printable;
use throng_engine::venue::{Region, Venue};

use super::sight::Sight;
use crate::app::frame::Frame;
use crate::app::theme;
use crate::app::wanted::Overlay;

pub(super) struct Labels<'a> {
    pub painter: &'a Painter,
    pub sight: &'a Sight<'a>,
    /// Where something is written already.
    pub taken: Vec<Rect>,
}

impl Labels<'_> {
    pub fn paint(&mut self, venue: &Venue, frame: &Frame) {
        if frame.wanted.overlays.has(Overlay::Numbers) {
            self.number_people(frame);
        }
        self.trace_hidden_route(frame);
        self.mark_selected(frame);
        for (index, exit) in venue.exits.iter().enumerate() {
            let (state, colour) = match frame.is_exit_open(venue, index) {
                _ if venue.is_train(index) => ("", theme::TRAIN),
                true => ("", theme::EXIT),
                false => (" (shut)", theme::SHUT),
            };
            let Some(shape) = self.on_screen(venue, exit.surface, corners(&exit.mark)) else { continue };
            let side = self.outwards(venue, exit.surface, &exit.mark);
            self.tag(&format!("{}{state}", exit.id), shape, side, (Color32::WHITE, colour));
        }
        for zone in &venue.zones {
            if let Some(shape) = self.on_screen(venue, zone.surface, corners(&zone.region)) {
                self.tag(&zone.id, shape, egui::Vec2::DOWN, theme::ink_and_fill(zone.kind));
            }
        }
        for lift in venue.lifts.iter().filter(|_| self.sight.lens.is_plan) {
            let shafts = [0, lift.cabins.len() - 1].map(|car| lift.cabins[car].corners());
            let points: [Vec2; 8] = std::array::from_fn(|corner| shafts[corner / 4][corner % 4]);
            if let Some(shape) = lift.stops.iter().find_map(|stop| self.on_screen(venue, stop.place.surface, points)) {
                self.tag(&lift.id, shape, egui::Vec2::UP, (theme::LIFT, theme::CAR));
            }
        }
        let colours = (theme::MEASURE, theme::MEASURE_FILL);
        for line in &venue.lines {
            let ends = [line.edge.from, line.edge.to].map(|end| self.on_screen(venue, line.surface, [end]));
            if let [Some(from), Some(to)] = ends {
                self.tag(&line.id, to, (to.min - from.min).normalized(), colours);
            }
        }
        for place in venue.waypoints.iter().map(|waypoint| &waypoint.place).filter(|_| self.sight.lens.is_plan) {
            if let Some(shape) = self.on_screen(venue, place.surface, corners(&place.region)) {
                self.caption(&place.id, shape, theme::WAYPOINT);
            }
        }
        let named = venue.rooms.iter().filter(|room| room.is_named && room.purpose != Some(Use::None));
        for room in named.filter(|_| self.sight.lens.is_plan) {
            let (size, point) = (
                self.on_screen(venue, room.surface, corners(&room.region)),
                self.on_screen(venue, room.surface, [room.point]),
            );
            if let Some((size, point)) = size.zip(point) {
                self.caption(&room.id, Rect::from_center_size(point.center(), size.size() / 1.8), theme::FAINT_INK);
            }
        }
    }

    /// The box round points of a surface, unless the first cannot be seen.
    fn on_screen<const N: usize>(&self, venue: &Venue, surface: u32, points: [Vec2; N]) -> Option<Rect> {
        let height = venue.surface(surface).height(points[0]);
        let mut shape = Rect::NOTHING;
        // Seen at a slant, the box round a long shape is mostly empty, and a tag beside it would stand far off.
        for point in &points[..if self.sight.lens.is_plan { N } else { 1 }] {
            let point = self.sight.layout.place(surface, point.extend(height))?;
            shape.extend_with(self.sight.lens.screen_from_world(point)?.0);
        }
        let first = self.sight.layout.place(surface, points[0].extend(height))?;
        (self.sight.lens.rect.intersects(shape) && !self.sight.is_hidden(first)).then_some(shape)
    }

    /// On the screen, the way from `inner` to the nearest side of its floor, so that a tag there hides nobody.
    fn outwards(&self, venue: &Venue, surface: u32, inner: &Region) -> egui::Vec2 {
        let (outer, middle) = (&venue.surface(surface).region, inner.low.midpoint(inner.high));
        let (below, above) = (middle - outer.low, outer.high - middle);
        let gaps = [(below.x, Vec2::NEG_X), (above.x, Vec2::X), (above.y, Vec2::Y), (below.y, Vec2::NEG_Y)];
        let way = gaps.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).map_or(Vec2::Y, |(_, way)| way);
        let seen = |at: Vec2| self.sight.lens.screen_from_world(at.extend(venue.surface(surface).elevation));
        seen(middle + way).zip(seen(middle)).map_or(egui::Vec2::UP, |(to, from)| (to.0 - from.0).normalized())
    }

    /// Names `shape` on its `side`, unless something is written there already.
    fn tag(&mut self, text: &str, shape: Rect, side: egui::Vec2, (ink, paper): (Color32, Color32)) {
        const PADDING: egui::Vec2 = vec2(5.0, 2.0);
        const GAP: egui::Vec2 = vec2(4.0, 4.0);
        let screen = self.sight.lens.rect;
        let galley = self.painter.layout_no_wrap(printable(text), FontId::proportional(12.0), ink);
        let size = galley.size() + 2.0 * PADDING;
        let beside = shape.center() + side * ((shape.size() + size) / 2.0 + GAP);
        let in_view = beside.max(screen.min + size / 2.0 + GAP).min(screen.max - size / 2.0 - GAP);
        let tag = Rect::from_center_size(in_view, size);
        if self.claim(tag) {
            self.painter.rect(tag, 4.0, paper, (1.0, paper.lerp_to_gamma(ink, 0.3)), StrokeKind::Inside);
            self.painter.galley(tag.min + PADDING, galley, ink);
        }
    }

    /// Writes quietly in the middle of `shape`, if that is about large enough.
    fn caption(&mut self, text: &str, shape: Rect, ink: Color32) {
        let galley = self.painter.layout_no_wrap(printable(text), FontId::proportional(11.0), ink);
        let place = Rect::from_center_size(shape.center(), galley.size());
        if place.width() < 1.8 * shape.width() && self.claim(place) {
            self.painter.galley(place.min, galley, ink);
        }
    }

    fn claim(&mut self, place: Rect) -> bool {
        let is_free = !self.taken.iter().any(|other| other.intersects(place));
        self.taken.extend(is_free.then_some(place));
        is_free
    }

    /// In 3D, walls, floors and people hide much of the selected person's route, so it also shows faintly through them.
    fn trace_hidden_route(&self, frame: &Frame) {
        let Sight { lens, layout, .. } = self.sight;
        for stroke in frame.lines[frame.selected_route..].iter().filter(|_| !lens.is_plan) {
            let seen = |end| Some(lens.screen_from_world(layout.place(stroke.surface.into(), Vec3::from(end))?)?.0);
            if let [Some(from), Some(to)] = stroke.ends.map(seen) {
                self.painter.line_segment([from, to], (1.6, theme::INK.gamma_multiply(0.5)));
            }
        }
    }

    fn mark_selected(&mut self, frame: &Frame) {
        let Some((index, seen)) = frame.selected.and_then(|at| Some((at, self.sight.of(&frame.people[at])?))) else {
            return;
        };
        let mut tip = seen.head - vec2(0.0, 3.0 + 0.4 * seen.radius);
        if self.sight.lens.is_plan {
            let radius = seen.radius.max(2.0) + 3.0;
            self.painter.circle_stroke(seen.head, radius, (4.0, Color32::WHITE));
            self.painter.circle_stroke(seen.head, radius, (2.0, theme::INK));
            tip = seen.head - vec2(0.0, radius + 2.0);
        }
        let pointer = vec![tip, tip + vec2(-5.0, -7.0), tip + vec2(5.0, -7.0)];
        self.painter.add(Shape::convex_polygon(pointer, theme::INK, Stroke::NONE));
        let above = Rect::from_pos(tip - vec2(0.0, 2.0));
        self.tag(&frame.ids[index].to_string(), above, egui::Vec2::UP, (Color32::WHITE, theme::INK));
    }

    /// As many as there is room for.
    fn number_people(&self, frame: &Frame) {
        /// In points: the least radius of somebody who gets a number, and the steps in which room is given out.
        const SMALLEST: f32 = 2.2;
        const CELL: f32 = 6.0;
        const MOST: usize = 700;
        let mut taken = BTreeSet::<(i32, i32)>::new();
        let seen =
            frame.people.iter().zip(frame.ids.iter()).filter_map(|(figure, id)| Some((self.sight.of(figure)?, id)));
        let with_room = seen.filter(|(seen, _)| seen.radius >= SMALLEST).filter_map(|(seen, id)| {
            let gap = if self.sight.lens.is_plan { seen.radius } else { 0.3 * seen.radius };
            let size = vec2(6.0 * (id.checked_ilog10().unwrap_or(0) + 1) as f32 + 3.0, 11.0);
            let place = Rect::from_center_size(seen.head - vec2(0.0, gap + 7.0), size);
            let [low, high] = [place.min, place.max].map(|at: Pos2| [(at.x / CELL) as i32, (at.y / CELL) as i32]);
            let cells = || (low[0]..high[0] + 1).flat_map(|x| (low[1]..high[1] + 1).map(move |y| (x, y)));
            let is_free = !cells().any(|cell| taken.contains(&cell)) && self.sight.sees(&seen);
            is_free.then(|| taken.extend(cells())).map(|()| (place, id))
        });
        for (place, id) in with_room.take(MOST) {
            self.painter.rect_filled(place, 2.0, theme::PAPER);
            let font = FontId::proportional(10.0);
            self.painter.text(place.center(), egui::Align2::CENTER_CENTER, id, font, theme::INK);
        }
    }
}

/// The middle of its bounding box, and then the corners.
fn corners(&Region { low, high, .. }: &Region) -> [Vec2; 5] {
    [low.midpoint(high), low, high, low.with_x(high.x), high.with_x(low.x)]
}
