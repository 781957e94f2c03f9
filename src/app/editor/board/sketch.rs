//! Drawing something new, by dragging, by clicks, or by typed lengths.

use bevy::math::DVec2;

use super::snap::at_round_angle;
use super::{Board, CLICK, Grip, Outline, REACH, Tool};
use crate::app::editor::model::{Draft, Figure, Form, Key, Kind, Ring, Run, number, read_number};
use crate::level::is_coordinate;

/// Of a new crowd, in people a square metre: a room in ordinary use.
const USUAL_DENSITY: f64 = 0.5;
const USUAL_ROWS: f64 = 8.0;
/// Nothing smaller is meant, in metres.
const SMALLEST: f64 = 0.01;

impl Board {
    fn outline(&self) -> Option<Outline> {
        self.tool.draws_an_area().then_some(self.options.outline)
    }

    /// Whether the tool takes points until it is told to stop, and not just two.
    pub fn takes_many_points(&self) -> bool {
        self.outline() == Some(Outline::Polygon) || matches!(self.tool, Tool::Wall | Tool::Stand)
    }

    /// Where a click would put the next point.
    pub fn aim(&self) -> DVec2 {
        let at = self.pointer.at;
        if self.tool == Tool::Scale {
            return at;
        }
        let Some(last) = self.sketch.last().copied() else { return self.snapped(at) };
        let is_on_first = self.sketch.len() > 2 && self.sketch[0].distance(at) <= self.metres(REACH);
        match self.typed_offset(at - last) {
            Some(offset) => last + offset,
            None if is_on_first => self.sketch[0],
            None if self.pointer.has_shift => last + at_round_angle(self.on_grid(at) - last, 15.0),
            None => self.snapped(at),
        }
    }

    /// What is typed gives the size, and the pointer only the direction.
    fn typed_offset(&self, towards: DVec2) -> Option<DVec2> {
        let offset = if self.outline() == Some(Outline::Rectangle) {
            let parts =
                self.typed.split_once('x').or(self.typed.split_once(',')).filter(|(_, depth)| !depth.is_empty());
            let width = self.typed.trim_end_matches(['x', ',']);
            let (width, depth) = parts.unwrap_or((width, width));
            DVec2::new(read_number(width)?, read_number(depth)?).copysign(towards)
        } else {
            let heading = if self.pointer.is_free { towards } else { at_round_angle(towards, 15.0) };
            heading.normalize_or(DVec2::X) * read_number(&self.typed)?
        };
        is_coordinate(offset.length()).then_some(offset)
    }

    /// Takes the letters that can be part of a length.
    pub fn type_text(&mut self, text: &str) {
        let letters = text.chars().map(|letter| if matches!(letter, '*' | 'X' | ' ' | ';') { 'x' } else { letter });
        self.typed.extend(letters.filter(|letter| letter.is_ascii_digit() || ".,x".contains(*letter)));
    }

    /// Takes back the last letter, or else the last point.
    pub fn backspace(&mut self) {
        if self.typed.pop().is_none() {
            self.sketch.pop();
        }
    }

    pub fn enter(&mut self) {
        match self.sketch.last() {
            Some(_) if self.tool == Tool::Scale => self.scale_picture(),
            Some(_) if self.typed.is_empty() && self.takes_many_points() => self.finish(),
            Some(_) => self.place(self.aim()),
            None => {}
        }
    }

    pub(super) fn press_tool(&mut self) -> Option<Grip> {
        let is_first = self.sketch.is_empty();
        let door = || self.door_at(self.pointer.at, self.options.door_width);
        match (is_first && self.tool == Tool::Door).then(door).flatten() {
            Some(door) => self.draw(&door),
            None => self.place(self.aim()),
        }
        (is_first && !self.sketch.is_empty()).then_some(Grip::Sketch)
    }

    pub(super) fn release_tool(&mut self, has_moved: bool) {
        if has_moved {
            self.place(self.aim());
            if matches!(self.tool, Tool::Wall | Tool::Stand) {
                self.finish();
            }
        } else if let Some([porch, exit]) = self.way_out().filter(|_| self.tool == Tool::Exit) {
            self.add("Draw an exit", |draft, floor| {
                draft.add(Kind::Ground, floor, &porch);
                Vec::from_iter(draft.add(Kind::Exit, floor, &exit))
            });
        }
    }

    fn place(&mut self, point: DVec2) {
        let is_again =
            self.typed.is_empty() && self.sketch.last().is_some_and(|last| last.distance(point) < self.metres(CLICK));
        let is_closing = self.sketch.len() > 2 && self.sketch[0].distance(point) < SMALLEST;
        self.typed.clear();
        if self.tool == Tool::Scale {
            self.sketch.truncate(1);
        }
        if !is_again {
            self.sketch.push(if is_closing { self.sketch[0] } else { point });
        }
        let is_whole = if self.takes_many_points() { is_again || is_closing } else { self.sketch.len() == 2 };
        if is_whole && self.sketch.len() > 1 && self.tool != Tool::Scale {
            self.finish();
        }
    }

    pub(super) fn finish(&mut self) {
        let figure = self.figure_through(&self.sketch).filter(|_| self.tool != Tool::Scale);
        self.cancel();
        let has_size = |figure: &Figure| match figure.form {
            Form::Area | Form::Circle | Form::Flight => figure.area() >= SMALLEST * SMALLEST,
            _ => figure.sides().any(|[from, to]| from.distance(to) >= SMALLEST),
        };
        if let Some(figure) = figure.filter(has_size) {
            self.draw(&figure);
        }
    }

    /// What a click would draw now, with any ground that comes with it first.
    pub fn preview(&self) -> Vec<Figure> {
        let found = match self.tool {
            _ if !self.sketch.is_empty() => {
                let is_measured = self.tool == Tool::Scale && self.sketch.len() == 2;
                let aim = (!is_measured).then(|| self.aim());
                self.figure_through(&self.sketch.iter().copied().chain(aim).collect::<Vec<_>>())
            }
            Tool::Door => self.door_at(self.pointer.at, self.options.door_width),
            Tool::Exit => return self.way_out().map(Vec::from).unwrap_or_default(),
            _ => None,
        };
        Vec::from_iter(found)
    }

    fn figure_through(&self, points: &[DVec2]) -> Option<Figure> {
        let &[first, second, ..] = points else { return None };
        let all = points.iter().copied();
        let figure = match (self.outline(), self.tool) {
            (Some(Outline::Rectangle), _) => Figure::rectangle(first, second),
            (Some(Outline::Circle), _) => Figure::new(Form::Circle, [first, first + DVec2::X * first.distance(second)]),
            (Some(Outline::Polygon), _) => Figure::new(Form::Area, all),
            (None, Tool::Stair | Tool::Ramp) => {
                let half = (second - first).perp().normalize_or_zero() * self.options.flight_width / 2.0;
                Figure::new(Form::Flight, [first + half, first - half, second - half, second + half])
            }
            (None, Tool::Wall | Tool::Stand) => Figure::new(Form::Path, all),
            (None, _) => Figure::new(Form::Edge, [first, second]),
        };
        Some(figure.tidied())
    }

    /// The floors at the foot and the head of a new flight: this and the next up, or on the top one the next down.
    pub fn flight_floors(&self) -> Option<[usize; 2]> {
        let (floor, scene) = (self.floor, self.scene());
        let own_copies = scene.floors.get(floor).filter(|floor| floor.copies > 1).map(|_| floor);
        let up = own_copies.or(scene.beside(floor, 1)).map(|above| [floor, above]);
        up.or_else(|| Some([scene.beside(floor, -1)?, floor]))
    }

    fn draw(&mut self, figure: &Figure) {
        let (tool, Some(kind)) = (self.tool, self.tool.kind()) else { return };
        let noun = if matches!(tool, Tool::Room | Tool::Ramp) { tool.name() } else { kind.noun() }.to_lowercase();
        let ends = self.flight_floors();
        if kind == Kind::Stair && ends.is_none() {
            self.complaint = Some(format!("A {noun} joins two floors. Add another floor first."));
            return;
        }
        let path = (tool == Tool::Exit).then(|| self.path_to(figure)).flatten();
        self.add(&format!("Draw the {noun}"), |draft, floor| match tool {
            Tool::Room => draft.add_room(floor, figure),
            Tool::Stair | Tool::Ramp => Vec::from_iter(ends.and_then(|ends| add_flight(draft, tool, ends, figure))),
            Tool::Stand => Vec::from_iter(add_stand(draft, floor, figure)),
            Tool::Crowd => Vec::from_iter(add_crowd(draft, floor, figure)),
            _ => {
                path.and_then(|path| draft.add(Kind::Ground, floor, &path));
                Vec::from_iter(draft.add(kind, floor, figure))
            }
        });
    }

    /// Selects what `add` gives.
    pub(super) fn add(&mut self, name: &str, add: impl FnOnce(&mut Draft, usize) -> Vec<Key>) {
        let floor = self.floor;
        let Some(added) = self.edit(name, |draft| add(draft, floor)) else { return };
        if added.is_empty() {
            self.complaint =
                Some("The level has no place for that here. See its problems, or try another floor.".into());
        }
        self.selection = added;
    }

    /// Stretches the picture about the first of the two points, until they are as far apart as was typed.
    fn scale_picture(&mut self) {
        let (&[from, to], Some(metres)) = (self.sketch.as_slice(), read_number(&self.typed)) else { return };
        let times = metres / from.distance(to);
        if (1e-4..1e4).contains(&times) {
            self.selection = vec![Key { kind: Kind::Picture, owner: self.floor, index: 0 }];
            self.reshape_selection("Scale the picture", |figure| figure.mapped(|point| from + (point - from) * times));
            self.take_tool(Tool::Room);
            self.frame_all();
        }
    }
}

fn add_flight(draft: &mut Draft, tool: Tool, [lower, upper]: [usize; 2], figure: &Figure) -> Option<Key> {
    let stem = if tool == Tool::Ramp { "ramp" } else { "stair" };
    let key = draft.add_named(Kind::Stair, stem, lower, figure)?;
    draft.set(key, "upper.floor", Some(draft.scene.floors[upper].id.as_str().into()));
    draft.set(key, "kind", (tool == Tool::Ramp).then(|| stem.into()));
    Some(key)
}

/// A straight one looks towards the middle of its floor.
fn add_stand(draft: &mut Draft, floor: usize, front: &Figure) -> Option<Key> {
    /// From the front to the point that it faces, in metres.
    const GAZE: f64 = 3.0;
    let grounds = draft.scene.all(Kind::Ground).filter(|ground| ground.is_on(floor));
    let middle = Figure::bounds_of(grounds.filter_map(|ground| ground.bounds).flatten()).map(|[a, b]| a.midpoint(b));
    let mut figure = front.clone();
    if let Some([from, to]) = front.exactly() {
        let left = (to - from).perp().normalize_or_zero();
        let side = middle.map_or(1.0, |middle| left.dot(middle - from).signum());
        figure.rings.push(Ring { run: Run::Apart, points: vec![from.midpoint(to) + left * side * GAZE] });
    }
    let key = draft.add(Kind::Stand, floor, &figure.tidied())?;
    draft.set(key, "rows", Some(number(USUAL_ROWS)));
    draft.set(key, "front_floor", draft.scene.floors.get(floor).map(|floor| floor.id.as_str().into()));
    Some(key)
}

/// One that is drawn over a stand sits in it.
fn add_crowd(draft: &mut Draft, floor: usize, figure: &Figure) -> Option<Key> {
    let (key, [low, high]) = (draft.add(Kind::Crowd, floor, figure)?, figure.bounds()?);
    draft.set(key, "count", Some(number((figure.area() * USUAL_DENSITY).round().max(1.0))));
    let stand = draft.scene.all(Kind::Stand).find(|stand| stand.covered().contains(low.midpoint(high)));
    if let Some(id) = stand.map(|stand| stand.name.clone()) {
        draft.list_name(key, "stand", &id, true);
    }
    Some(key)
}
