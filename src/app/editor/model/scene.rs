//! All that a level's text holds, as things to draw and to pick. What cannot be read has no figure.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::sync::OnceLock;

use bevy::math::DVec2;
use throng_engine::elements;
use throng_engine::level::stand::Stand;
use throng_engine::level::{Node, is_copy_of, printable};

use super::figure::{Figure, Form, Run};
use super::kind::{FlightKind, Key, Kind};
use super::lifts;
use super::notation::figure_of;
use super::stairwells::Stairwell;

/// In metres.
const LOWEST_STOREY: f64 = 2.3;

#[derive(Default)]
pub struct Scene {
    /// In the order of the file.
    pub floors: Vec<Storey>,
    /// In the order of their keys.
    pub objects: Vec<Object>,
}

pub struct Storey {
    pub id: String,
    pub elevation: f64,
    /// The elevation of its highest copy.
    pub top: f64,
    pub copies: u32,
}

impl Storey {
    /// The id and the elevation that a run gives it, or each of its copies.
    pub fn each_copy(&self) -> impl Iterator<Item = (String, f64)> {
        let rise = (self.top - self.elevation) / f64::from(self.copies.max(2) - 1);
        (0..self.copies.clamp(1, 200)).map(move |copy| {
            let id = if self.copies > 0 { format!("{}-{}", self.id, copy + 1) } else { self.id.clone() };
            (id, self.elevation + rise * f64::from(copy))
        })
    }
}

pub struct Object {
    pub key: Key,
    /// Its id, or its kind and a number.
    pub name: String,
    pub figure: Figure,
    /// What it covers, where that is not its figure: the rows of a stand.
    pub stand: Option<(Stand, Figure)>,
    pub stairwell: Option<Stairwell>,
    /// Of an exit, the doors that it names. Its figure is then theirs.
    pub through: Vec<String>,
    /// Of a one-way opening, a point on the side that it leads to.
    pub one_way: Option<DVec2>,
    pub bounds: Option<[DVec2; 2]>,
    /// The floors that show it: a stair's lower and upper. With none, they all do.
    pub floors: Vec<usize>,
    /// Of the file, counted from 1.
    pub lines: RangeInclusive<usize>,
    /// Of a wall.
    pub thickness: f64,
    /// Of a crowd.
    pub count: Option<f64>,
    /// A door or an exit that never opens.
    pub is_shut: bool,
    /// Of a stair.
    pub flight: Option<FlightKind>,
    /// A stair that people take only down.
    pub runs_down: bool,
    triangles: OnceLock<Vec<[DVec2; 3]>>,
}

impl Object {
    pub fn is_on(&self, floor: usize) -> bool {
        self.floors.is_empty() || self.floors.contains(&floor)
    }

    pub fn covered(&self) -> &Figure {
        let rows = self.stand.as_ref().map(|(_, outline)| outline);
        rows.or(self.stairwell.as_ref().map(|stairwell| &stairwell.outline)).unwrap_or(&self.figure)
    }

    pub fn triangles(&self) -> &[[DVec2; 3]] {
        self.triangles.get_or_init(|| self.covered().triangles())
    }

    pub fn is_near(&self, point: DVec2, reach: f64) -> bool {
        self.bounds.is_some_and(|[low, high]| point.clamp(low, high).distance(point) <= reach + self.thickness)
    }

    pub fn label(&self) -> String {
        printable(&self.name)
    }
}

impl Scene {
    /// From the engine's reading of `file`.
    pub(super) fn new(root: &Node, file: &str) -> Self {
        let mut scene = Self { floors: tables(root, Kind::Floor).map(storey).collect(), objects: Vec::new() };
        let breaks: Vec<usize> = file.match_indices('\n').map(|(at, _)| at).collect();
        let object = |key: Key, element: &Node, figure: Figure, floors| {
            let line = |byte| breaks.partition_point(|at| *at < byte) + 1;
            let lines = element.extent().map_or(0..=0, |[first, last]| line(first)..=line(last));
            Object { lines, floors, ..described(key, element, figure) }
        };
        let mut objects = Vec::new();
        for kind in Kind::listed() {
            for (index, element) in tables(root, kind) {
                let floors = if kind == Kind::Floor { vec![index] } else { scene.floors_of(kind, element, root) };
                let mut object = object(Key::listed(kind, index), element, figure_of(kind, element), floors);
                match kind {
                    Kind::Stand => scene.add_rows(&mut object, element),
                    Kind::Stairwell => scene.add_shaft(&mut object, element),
                    Kind::Exit if !object.through.is_empty() => Self::add_doorways(&mut object, &objects),
                    _ => {}
                }
                objects.push(object);
            }
        }
        for (owner, floor) in tables(root, Kind::Floor) {
            let mut add = |kind, index, element, figure| {
                objects.push(object(Key { kind, owner, index }, element, figure, vec![owner]))
            };
            for kind in [Kind::Obstacle, Kind::Wall] {
                tables(floor, kind).for_each(|(index, element)| add(kind, index, element, figure_of(kind, element)));
            }
            if let Some(walkable) = floor.get(Kind::Ground.key()) {
                let parts = figure_of(Kind::Ground, walkable).parts().into_iter().enumerate();
                parts.for_each(|(index, part)| add(Kind::Ground, index, walkable, part));
            }
            if let Some(picture) = floor.get(Kind::Picture.key()) {
                add(Kind::Picture, 0, picture, figure_of(Kind::Picture, picture));
            }
        }
        objects.sort_by_key(|object| object.key);
        scene.objects = objects;
        scene
    }

    fn add_rows(&self, object: &mut Object, table: &Node) {
        let floor_ids = self.floors.iter().map(|floor| floor.id.clone()).collect();
        let Some(stand) = elements::stand::Stand::alone(table, floor_ids) else { return };
        let outline = Figure::of_polygons([&stand.band(0.0, stand.section.depth())]);
        object.bounds = Figure::bounds_of(outline.points().chain(object.figure.points()));
        object.stand = Some((stand, outline));
    }

    fn add_shaft(&self, object: &mut Object, table: &Node) {
        object.stairwell = self.stairwell(table);
        object.floors = object.stairwell.iter().flat_map(|own| &own.stops).map(|(floor, _)| *floor).collect();
        object.floors.dedup();
        object.bounds = Figure::bounds_of(object.covered().points().chain(object.figure.points()));
    }

    /// Doors and stairwells are among the `earlier` things.
    fn add_doorways(exit: &mut Object, earlier: &[Object]) {
        for name in &exit.through {
            let is_named =
                |door: &&Object| door.key.kind == Kind::Door && (door.name == *name || is_copy_of(name, &door.name));
            let own = earlier.iter().filter(is_named).min_by_key(|door| door.name != *name);
            let of_stairwell = |shaft: &Object| {
                let mut doors = shaft
                    .floors
                    .iter()
                    .filter_map(|floor| Some((*floor, shaft.stairwell.as_ref()?.door_on(&shaft.name, *floor)?)));
                doors
                    .find(|(_, (id, _))| id == name)
                    .map(|(floor, (_, ends))| (vec![floor], Figure::new(Form::Edge, ends)))
            };
            let own = own.map(|door| (door.floors.clone(), door.figure.clone()));
            if let Some((floors, figure)) = own.or_else(|| earlier.iter().find_map(of_stairwell)) {
                (exit.floors, exit.figure.form) = (floors, Form::Edge);
                exit.figure.rings.extend(figure.rings);
            }
        }
        exit.bounds = exit.figure.bounds();
    }

    fn floors_of(&self, kind: Kind, element: &Node, root: &Node) -> Vec<usize> {
        let named = |path| text(element, path).map_or((self.floors.len() == 1).then_some(0), |id| self.floor_named(id));
        if kind.floor_paths().count() == 0 {
            let listed =
                element.get("floors").map_or(&[][..], |names| names.list("").unwrap_or(std::slice::from_ref(names)));
            let names = listed.iter().chain(lifts::stops(element).iter().filter_map(|stop| stop.get("floor")));
            let floors: BTreeSet<usize> = names.filter_map(|name| self.floor_named(name.text().ok()?)).collect();
            return floors.into_iter().collect();
        }
        if kind.floor_paths().count() > 1 {
            return kind.floor_paths().filter_map(named).collect();
        }
        let on_stair = || {
            let name = text(element, "floor")?;
            let (_, stair) = tables(root, Kind::Stair).find(|(index, stair)| stair.id("stair", *index) == name)?;
            Some(self.floors_of(Kind::Stair, stair, root))
        };
        named("floor").map(|floor| vec![floor]).or_else(on_stair).unwrap_or_default()
    }

    /// By its id, or by that of one of its copies.
    pub fn floor_named(&self, name: &str) -> Option<usize> {
        let copy = || self.floors.iter().position(|floor| floor.copies > 0 && is_copy_of(name, &floor.id));
        self.floors.iter().position(|floor| floor.id == name).or_else(copy)
    }

    pub fn get(&self, key: Key) -> Option<&Object> {
        self.objects.binary_search_by_key(&key, |object| object.key).ok().map(|at| &self.objects[at])
    }

    pub fn all(&self, kind: Kind) -> impl Iterator<Item = &Object> + Clone {
        let start = self.objects.partition_point(|object| object.key.kind < kind);
        self.objects[start..].iter().take_while(move |object| object.key.kind == kind)
    }

    pub fn on(&self, floor: usize) -> impl Iterator<Item = &Object> + Clone {
        self.objects.iter().filter(move |object| object.key.kind != Kind::Floor && object.is_on(floor))
    }

    /// The floors from the lowest up.
    pub fn stacked(&self) -> Vec<usize> {
        let mut floors: Vec<usize> = (0..self.floors.len()).collect();
        floors.sort_by(|a, b| self.floors[*a].elevation.total_cmp(&self.floors[*b].elevation));
        floors
    }

    /// The floor so many places higher.
    pub fn beside(&self, floor: usize, places: isize) -> Option<usize> {
        let stacked = self.stacked();
        stacked.get(stacked.iter().position(|each| *each == floor)?.checked_add_signed(places)?).copied()
    }

    /// The next floor down. If that is only a landing's height lower, those under it too, down to a whole storey.
    pub fn below(&self, floor: usize) -> Vec<usize> {
        let is_near = |lower: &usize| self.floors[floor].elevation - self.floors[*lower].elevation < LOWEST_STOREY;
        let next = |lower: &usize| self.beside(*lower, -1).filter(|_| is_near(lower));
        std::iter::successors(self.beside(floor, -1), next).collect()
    }

    pub fn has_ground_at(&self, floor: usize, point: DVec2) -> bool {
        let grounds = [Kind::Ground, Kind::Stand, Kind::Stairwell].into_iter().flat_map(|kind| self.all(kind));
        grounds.filter(|ground| ground.is_on(floor)).any(|ground| ground.covered().contains(point))
    }

    /// A room is a closed wall and the ground that has just its corners. Given one, this is the other.
    pub fn twin(&self, object: &Object) -> Option<&Object> {
        let other = match (object.key.kind, object.figure.form, object.figure.rings.as_slice()) {
            (Kind::Wall, _, [ring]) if ring.run == Run::Closed => Kind::Ground,
            (Kind::Ground, Form::Area, [_]) => Kind::Wall,
            _ => return None,
        };
        let is_twin = |each: &&Object| {
            let has_corners = || each.figure.points().all(|point| object.figure.points().any(|own| own == point));
            (each.key.owner, each.bounds) == (object.key.owner, object.bounds)
                && matches!(each.figure.rings.as_slice(), [ring] if ring.run == Run::Closed)
                && each.figure.points().count() == object.figure.points().count()
                && has_corners()
        };
        self.all(other).find(is_twin)
    }

    pub fn bounds(&self) -> Option<[DVec2; 2]> {
        Figure::bounds_of(self.objects.iter().filter_map(|object| object.bounds).flatten())
    }
}

/// Those of one kind that `holder` lists, each with its index.
fn tables(holder: &Node, kind: Kind) -> impl Iterator<Item = (usize, &Node)> {
    holder.get(kind.key()).into_iter().flat_map(Node::items).enumerate()
}

fn text<'a>(table: &'a Node, path: &str) -> Option<&'a str> {
    table.at(path)?.text().ok()
}

fn storey((index, floor): (usize, &Node)) -> Storey {
    let elevation = floor.number_or_default(Kind::Floor.declared(), "elevation").unwrap_or_default();
    let [copies, rise] =
        ["repeat.count", "repeat.rise"].map(|path| floor.at(path).and_then(Node::as_number).unwrap_or_default());
    let top = elevation + f64::from((copies as u32).saturating_sub(1)) * rise;
    Storey { id: floor.id(Kind::Floor.key(), index), elevation, top, copies: copies as u32 }
}

fn described(key: Key, element: &Node, figure: Figure) -> Object {
    let numbered = || format!("{} {}", key.kind.noun().to_lowercase(), key.index + 1);
    let number = |name| element.number_or_default(key.kind.declared(), name);
    let doors = element.get("door").filter(|_| key.kind == Kind::Exit);
    let doors = doors.map_or(&[][..], |names| names.list("").unwrap_or(std::slice::from_ref(names)));
    let has_positions = key.kind == Kind::Crowd && figure.form == Form::Dots;
    Object {
        key,
        name: if key.kind.is_listed() { element.id(key.kind.key(), key.index) } else { numbered() },
        stand: None,
        stairwell: None,
        through: doors.iter().filter_map(|name| name.text().ok()).map(str::to_owned).collect(),
        one_way: element.get("one_way").and_then(|point| point.point().ok()),
        bounds: figure.bounds(),
        floors: Vec::new(),
        lines: 0..=0,
        thickness: number("thickness").unwrap_or_default().clamp(0.0, 100.0),
        count: number("count").or(has_positions.then(|| figure.points().count() as f64)),
        is_shut: number("closes_at") == Some(0.0) && element.get("opens_at").is_none(),
        flight: (key.kind == Kind::Stair).then(|| FlightKind::named(text(element, "kind").unwrap_or_default())),
        runs_down: text(element, "one_way").is_some_and(|way| way.eq_ignore_ascii_case("down")),
        triangles: OnceLock::new(),
        figure,
    }
}
