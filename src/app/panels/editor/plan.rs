//! One floor as the document has it, over a faint picture of the one below.

use std::borrow::Cow;

use bevy::math::DVec2;
use bevy_egui::egui::{Color32, Rect, TextureId, pos2, vec2};
use throng_engine::elements::stairwell::Layout;
use throng_engine::level::stand::Stand;

use super::pen::{Pen, see_through};
use crate::app::editor::board::Board;
use crate::app::editor::model::{Figure, FlightKind, Form, Kind, Object, Scene, Stairwell};
use crate::app::editor::rooms::SurveyedFloor;
use crate::app::theme;

/// The floor below, and the grid's thin and thick lines.
const BELOW: Color32 = Color32::from_rgba_unmultiplied_const(0x4A, 0x53, 0x63, 52);
const GRID: [Color32; 2] = [
    Color32::from_rgba_unmultiplied_const(0x40, 0x58, 0x80, 14),
    Color32::from_rgba_unmultiplied_const(0x40, 0x58, 0x80, 36),
];

pub(super) struct Plan<'a> {
    pub pen: &'a Pen<'a>,
    pub scene: &'a Scene,
    pub floor: usize,
    /// For what it is dragging.
    pub board: Option<&'a Board>,
    pub picture: Option<TextureId>,
    /// A run shows the props where they have got to.
    pub has_loose_props: bool,
    pub surveyed: Option<&'a SurveyedFloor<'a>>,
}

impl<'a> Plan<'a> {
    fn shown(&self) -> impl Iterator<Item = (&'a Object, &'a Figure)> + Clone {
        let (board, camera) = (self.board, self.pen.camera);
        let figures = self
            .scene
            .on(self.floor)
            .map(move |object| (object, board.map_or(&object.figure, |board| board.figure_of(object))));
        figures.filter(move |(object, figure)| {
            is_dragged(object, figure)
                || object
                    .bounds
                    .is_some_and(|[low, high]| camera.sees([low - object.thickness, high + object.thickness]))
        })
    }

    pub fn paint(&self) {
        let (pen, below) = (self.pen, self.scene.below(self.floor));
        let below = below.iter().flat_map(|floor| self.scene.on(*floor));
        let below = below
            .filter(|object| !object.is_on(self.floor) && object.bounds.is_some_and(|bounds| pen.camera.sees(bounds)));
        below
            .clone()
            .filter(|object| object.key.kind == Kind::Ground)
            .for_each(|ground| pen.fill(ground.triangles(), theme::OTHER_FLOOR));

        // Outlines first, so that the fills hide those that lie inside other ground.
        let grounds = self.shown().filter(|(object, _)| object.key.kind == Kind::Ground);
        grounds.clone().for_each(|(_, figure)| pen.outline(figure, 2.5, theme::DOOR));
        grounds.for_each(|(object, figure)| pen.fill(&triangles(object, figure), theme::FLOOR));
        let pictures = self.shown().filter(|(object, _)| object.key.kind == Kind::Picture);
        for (texture, [low, high]) in self.picture.into_iter().zip(pictures.filter_map(|(_, figure)| figure.bounds())) {
            let (rect, whole) =
                (Rect::from_two_pos(pen.at(low), pen.at(high)), Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0)));
            pen.painter.image(texture, rect, whole, see_through(Color32::WHITE, 0.7));
        }
        if let Some(board) = self.board {
            self.grid(board.grid_step(), GRID[0]);
            self.grid(pen.camera.round_step(45.0), GRID[1]);
        }
        for object in below.filter(|object| matches!(object.key.kind, Kind::Wall | Kind::Obstacle | Kind::Stair)) {
            pen.outline(&object.figure, pen.points(object.thickness).max(1.2), BELOW);
        }
        let (built, fitted): (Vec<_>, Vec<_>) = self.shown().partition(|(object, _)| object.key.kind < Kind::Door);
        built.into_iter().for_each(|(object, figure)| self.thing(object, figure));
        if let Some(surveyed) = self.surveyed {
            super::rooms::paint_doorwork(pen, surveyed);
            self.shown()
                .filter_map(|(object, _)| object.stairwell.as_ref())
                .for_each(|own| stairwell_door(pen, own, self.floor));
        }
        fitted.into_iter().for_each(|(object, figure)| self.thing(object, figure));
    }

    fn grid(&self, step: f64, colour: Color32) {
        let (pen, [low, high]) = (self.pen, self.pen.camera.seen());
        let lines = |from: f64, to: f64| {
            ((from / step).ceil() as i64..=(to / step).floor() as i64).map(|line| line as f64 * step)
        };
        let (rect, sharp) = (pen.camera.rect, |place| pen.painter.round_to_pixel_center(place));
        lines(low.x, high.x)
            .for_each(|x| _ = pen.painter.vline(sharp(pen.at(low.with_x(x)).x), rect.y_range(), (1.0, colour)));
        lines(low.y, high.y)
            .for_each(|y| _ = pen.painter.hline(rect.x_range(), sharp(pen.at(low.with_y(y)).y), (1.0, colour)));
    }

    fn thing(&self, object: &Object, figure: &Figure) {
        let pen = self.pen;
        let area = |fill: Color32, rim: Color32| {
            pen.fill(&triangles(object, figure), fill);
            pen.outline(figure, 1.3, rim);
        };
        let tinted = |rim: Color32| area(see_through(rim, 0.2), rim);
        match object.key.kind {
            Kind::Level | Kind::Floor | Kind::Ground | Kind::Picture => {}
            Kind::Stand => {
                object.stand.iter().for_each(|(stand, outline)| self.stand(stand, outline, object));
                pen.outline(figure, 2.0, theme::WALL);
                if let (Some([from, to, facing]), 2) = (figure.exactly(), figure.rings.len()) {
                    pen.arrow(from.midpoint(to), facing, theme::TREAD);
                }
            }
            Kind::Lift => self.lift(object, figure),
            Kind::Plain(_) if matches!(figure.form, Form::Edge | Form::Path) => {
                pen.outline(figure, 3.0, ink_of(object));
                figure.sides().for_each(|side| self.way_through(object, side, ink_of(object)));
            }
            Kind::Plain(_) | Kind::Crowd => tinted(ink_of(object)),
            Kind::Door | Kind::Exit if object.is_opening() => self.opening(object, figure),
            Kind::Door | Kind::Exit => {
                area(if object.is_shut { theme::SHUT_FILL } else { theme::EXIT_FILL }, ink_of(object))
            }
            Kind::Stair => {
                area(theme::STAIR, theme::TREAD);
                flight(pen, figure, object.flight.unwrap_or(FlightKind::Stair), object.runs_down);
            }
            Kind::Obstacle => area(theme::FURNITURE, theme::WALL),
            Kind::Wall => pen.outline(figure, pen.points(object.thickness).max(1.5), theme::WALL),
            Kind::Stairwell => {
                let moved = figure.exactly().zip(object.stairwell.as_ref()).filter(|_| is_dragged(object, figure));
                let moved = moved.and_then(|(axis, own)| self.scene.stairwell_on(axis, Ok(own)));
                match moved.as_ref().or(object.stairwell.as_ref()) {
                    Some(own) => {
                        stairwell(pen, own, self.floor, if object.is_shut { theme::SHUT } else { theme::WALL })
                    }
                    None => pen.outline(figure, 2.0, theme::SHUT),
                }
            }
            Kind::RoomName if figure.form != Form::Dots => pen.outline(figure, 1.0, see_through(theme::FAINT_INK, 0.4)),
            Kind::RoomName => {
                figure.points().for_each(|point| _ = pen.painter.circle_filled(pen.at(point), 2.5, theme::FAINT_INK))
            }
            Kind::Prop if self.has_loose_props => pen.outline(figure, 1.0, theme::PROP),
            Kind::Prop => area(theme::PROP, theme::PROP),
        }
    }

    /// A door, or the doorways of an exit.
    fn opening(&self, opening: &Object, figure: &Figure) {
        let (pen, is_exit) = (self.pen, opening.key.kind == Kind::Exit);
        for [from, to] in figure.sides() {
            let middle = from.midpoint(to);
            let near = self.scene.all(Kind::Wall).filter(|wall| wall.is_on(self.floor) && wall.is_near(middle, 0.0));
            let cut = near.filter(|wall| wall.figure.distance(middle) <= wall.thickness).map(|wall| wall.thickness);
            let depth = cut.reduce(f64::max).unwrap_or(0.2).max(4.0 / pen.camera.scale);
            pen.line([from, to], pen.points(depth) + 1.5, theme::FLOOR);
            let (width, ink) = match (opening.is_shut, is_exit) {
                (true, _) => (pen.points(depth), theme::SHUT),
                (_, true) => (pen.points(depth), theme::EXIT),
                _ => (1.5, theme::WAYPOINT),
            };
            pen.line([from, to], width, ink);
            let across = (to - from).perp().normalize_or_zero();
            let jamb = across * (depth / 2.0 + 2.0 / pen.camera.scale);
            [from, to].into_iter().for_each(|end| pen.line([end - jamb, end + jamb], 1.5, ink));
            self.way_through(opening, [from, to], ink);
        }
    }

    /// An arrow across the edge of something that is one-way.
    fn way_through(&self, object: &Object, [from, to]: [DVec2; 2], ink: Color32) {
        if let Some((point, [was_from, was_to])) = object.one_way.zip(object.figure.exactly()) {
            let side = (was_to - was_from).perp_dot(point - was_from).signum();
            let way = (to - from).perp().normalize_or_zero() * side * (14.0 / self.pen.camera.scale).max(0.5);
            self.pen.arrow(from.midpoint(to) - way, from.midpoint(to) + way, ink);
        }
    }

    /// Its landing doors, and its cars once the level has been surveyed.
    fn lift(&self, object: &Object, figure: &Figure) {
        let surveyed = self.surveyed.filter(|_| !is_dragged(object, figure));
        if let Some(venue) = surveyed.map(|surveyed| &surveyed.survey.venue) {
            let cabins = venue.lifts.iter().filter(|lift| lift.id == object.name).flat_map(|lift| &lift.cabins);
            for cabin in cabins {
                self.pen.quad(cabin.corners().map(|corner| venue.on_map(corner)), theme::CAR);
                let lines = cabin.symbol().map(|line| [line.from, line.to].map(|end| venue.on_map(end)));
                lines.into_iter().for_each(|ends| self.pen.line(ends, 1.0, theme::LIFT));
            }
        }
        self.pen.outline(figure, self.pen.points(0.25).max(3.5), theme::LIFT);
    }

    fn stand(&self, stand: &Stand, outline: &Figure, object: &Object) {
        let (pen, section) = (self.pen, &stand.section);
        let on_map = |corners: [bevy::math::Vec2; 4]| corners.map(|corner| stand.on_map(corner));
        pen.fill(object.triangles(), theme::AISLE);
        for bay in &stand.bays {
            for row in 0..section.rows {
                pen.quad(
                    on_map(bay.seating_between(section.row_front(row) + section.clearway(), section.row_back(row))),
                    theme::SEAT,
                );
            }
            if let Some(cut) = bay.cut {
                pen.quad(
                    on_map(bay.rectangle(cut.span(), section.mouth_depth(), section.row_back(cut.roof_row - 1))),
                    theme::WALL,
                );
            }
        }
        pen.outline(outline, 1.0, theme::WALL);
    }

    /// The names of the things that are large enough on the screen to carry one.
    pub fn label(&self, taken: &mut Vec<Rect>) {
        const MOST: usize = 150;
        let is_named = |kind| {
            matches!(
                kind,
                Kind::Exit | Kind::Crowd | Kind::Stair | Kind::Stairwell | Kind::Lift | Kind::Stand | Kind::Plain(_)
            )
        };
        for (object, figure) in self.shown().filter(|(object, _)| is_named(object.key.kind)).take(MOST) {
            let of_stairwell = object.stairwell.as_ref().filter(|_| !is_dragged(object, figure));
            let Some([low, high]) = of_stairwell.map_or(figure, |own| &own.outline).bounds() else { continue };
            let rect = Rect::from_two_pos(self.pen.at(low), self.pen.at(high));
            let other_end =
                object.floors.iter().find(|floor| **floor != self.floor).map(|floor| &self.scene.floors[*floor]);
            let text = match (object.count, other_end.filter(|_| figure.form == Form::Flight)) {
                (Some(count), _) => format!("{}: {count}", object.label()),
                (_, Some(other)) => {
                    let way = if object.floors[0] == self.floor { "up" } else { "down" };
                    format!("{way} to {}", throng_engine::level::printable(&other.id))
                }
                _ => object.label(),
            };
            let is_small = rect.width() < 60.0 || rect.height() < 20.0 || figure.form == Form::Flight;
            let middle = if is_small { rect.center_top() - vec2(0.0, 12.0) } else { rect.center() };
            // The middle of a ring of seats is the pitch.
            let front = figure.sides().next().filter(|_| object.key.kind == Kind::Stand);
            let place = front.map_or(middle, |[from, to]| self.pen.at(from.midpoint(to)));
            if rect.size().max_elem() > 24.0 || object.key.kind == Kind::Exit {
                self.pen.tag(place, text, ink_of(object), taken);
            }
        }
    }
}

fn is_dragged(object: &Object, figure: &Figure) -> bool {
    !std::ptr::eq(figure, &object.figure)
}

fn triangles<'a>(object: &'a Object, figure: &Figure) -> Cow<'a, [[DVec2; 3]]> {
    if is_dragged(object, figure) { figure.triangles().into() } else { object.triangles().into() }
}

fn ink_of(object: &Object) -> Color32 {
    match object.key.kind {
        _ if object.is_shut => theme::SHUT,
        Kind::Exit => theme::EXIT,
        Kind::Crowd => theme::crowd_colour(object.key.index).lerp_to_gamma(Color32::BLACK, 0.15),
        kind @ (Kind::Plain(_) | Kind::Lift) => {
            kind.element().map_or(theme::FAINT_INK, |element| theme::ink_and_fill(element).0)
        }
        _ => theme::FAINT_INK,
    }
}

/// As it is on one floor: its landings, its flights, its wall and its door.
pub(super) fn stairwell(pen: &Pen, stairwell: &Stairwell, floor: usize, ink: Color32) {
    let Stairwell { layout, outline, .. } = stairwell;
    pen.fill(&outline.triangles(), theme::FLOOR);
    for corners in layout.flights() {
        let figure = Figure::new(Form::Flight, corners);
        pen.quad(corners, theme::STAIR);
        pen.outline(&figure, 1.3, theme::TREAD);
        flight(pen, &figure, FlightKind::Stair, false);
    }
    let thickness = pen.points(Layout::WALL).max(1.5);
    pen.outline(outline, thickness, ink);
    stairwell_door(pen, stairwell, floor);
}

fn stairwell_door(pen: &Pen, stairwell: &Stairwell, floor: usize) {
    if let Some((_, door)) = stairwell.door_on("", floor) {
        pen.line(door, pen.points(Layout::WALL).max(1.5) + 1.5, theme::FLOOR);
        pen.line(door, 1.5, theme::WAYPOINT);
    }
}

/// Its treads, and an arrow that points up it, or the way that its belt runs.
pub(super) fn flight(pen: &Pen, figure: &Figure, kind: FlightKind, runs_down: bool) {
    /// In metres.
    const TREAD: f64 = 0.29;
    let Some([a, b, c, d]) = figure.exactly() else { return };
    let (foot, head) = (a.midpoint(b), c.midpoint(d));
    let treads =
        if !kind.has_steps() { 0 } else { (foot.distance(head) / TREAD.max(4.0 / pen.camera.scale)).min(400.0) as u32 };
    for share in (1..treads).map(|tread| f64::from(tread) / f64::from(treads)) {
        pen.line([a.lerp(d, share), b.lerp(c, share)], 0.8, theme::TREAD);
    }
    if kind.has_belt() {
        [[a, d], [b, c]].into_iter().for_each(|handrail| pen.line(handrail, 3.0, theme::RUBBER));
    }
    let (from, to) = if kind.has_belt() && runs_down { (head, foot) } else { (foot, head) };
    pen.arrow(from.lerp(to, 0.08), from.lerp(to, 0.95), theme::WALL);
}
