//! Puts the floor together from the layers of areas, walls, doors and exits.

use std::collections::{BTreeMap, BTreeSet};

use bevy::math::DVec2;
use geo::{Area, BooleanOps, MultiPolygon, Polygon};
use throng_engine::geometry::rings;
use throng_engine::level::ProblemKind;
use throng_engine::text::counted;

use super::areas::{self, AreaIndex, Bar, Outlines, band, solid, thickness};
use super::chosen::{self, Chosen};
use super::curve::{Form, Path};
use super::doubts::SEALED;
use super::drawing::{Label, Stroke};
use super::envelope::Envelope;
use super::exits::{self, Exit};
use super::openings::{Openings, Wishes};
use super::paths::{self, Side, SideIndex};
use super::roles::Role;
use super::rooms::{self, MARGIN, Signs};
use super::{Notes, Refusal, doors, room_names};

/// Of a wall that is drawn as one line, in metres: enough to see, and too little to narrow a doorway.
pub(super) const LINE_THICKNESS: f64 = 0.02;

/// In metres, in the drawing's own coordinates.
#[derive(Default)]
pub struct Floor {
    pub walkable: Vec<Polygon>,
    pub obstacles: Vec<Polygon>,
    /// Rooms with no way in. They are written as obstacles too.
    pub shut: Vec<Polygon>,
    /// Those that were drawn as one line.
    pub walls: Vec<Path>,
    pub thick_walls: Vec<Bar>,
    pub doors: Vec<Side>,
    /// Those of the doors that could be exits.
    pub outer_doors: Vec<Side>,
    /// They are part of the walls.
    pub windows: Vec<Side>,
    pub exits: Vec<Exit>,
}

impl Floor {
    pub(super) fn new(
        chosen: &mut Chosen,
        crowds: &[MultiPolygon],
        wishes: &Wishes,
        notes: &mut Notes,
    ) -> Result<Self, Refusal> {
        let walkable = notes.areas(chosen.take(Role::Walkable), Role::Walkable).into_iter().flatten().collect();
        let mut floor = Self { walkable, ..Self::default() };
        let obstacles = notes.outlines(chosen.take(Role::Obstacles).into_iter().flat_map(as_drawn), Role::Obstacles);
        floor.obstacles = obstacles.areas.into_iter().flatten().collect();

        let [mut walls, mut doors, mut windows] =
            [Role::Walls, Role::Doors, Role::Windows].map(|role| chosen.take(role));
        let has_door_layer = !doors.is_empty();
        let door_blocks: Vec<Stroke> =
            [&mut walls, &mut doors, &mut windows].into_iter().flat_map(|all| blocks(all, Role::Doors)).collect();
        windows.extend([&mut walls, &mut doors].into_iter().flat_map(|all| blocks(all, Role::Windows)));
        let lines = floor.keep_solids(walls.into_iter().flat_map(as_drawn)).into_iter().chain(obstacles.open);
        let lines = paths::chained(lines.flat_map(|path| paths::sides(&path).collect::<Vec<_>>()));
        let symbols = chained(doors.iter().chain(&door_blocks));
        let outlines: Vec<Path> =
            floor.walkable.iter().chain(&floor.obstacles).flat_map(rings).map(areas::path).collect();
        let found = doors::separate(lines, symbols, outlines.clone());
        if found.swings_among_walls > 0 {
            notes
                .skipped
                .push(format!("{} among the walls, leaves and all", counted(found.swings_among_walls, "door swing")));
        }
        if found.strays > 0 {
            notes.skipped.push(format!("{} across no doorway", counted(found.strays, "door line")));
        }
        if has_door_layer && found.doorways.is_empty() {
            let remedy = "check --unit and --scale: a door is 0.45 to 1.6 m a leaf, and lies in one of the --walls";
            notes.warn("the doors' layers give no door", remedy);
        }
        let built = [&found.walls[..], &outlines].concat();
        floor.exits = exits::find(chosen.take(Role::Exits), &built, notes);

        // A casement swings as a door does.
        let glazing = doors::separate(Vec::new(), chained(windows.iter()), built);
        let mut lines = paths::mended(found.walls.iter().chain(&glazing.frames).flat_map(|path| paths::sides(path)));
        lines.extend(paths::end_caps(&lines));
        let edges = found.doorways.iter().chain(&glazing.doorways).map(|doorway| doorway.edge);
        let edges = edges.chain(floor.exits.iter().filter_map(|exit| exit.doorway)).map(Vec::from);
        let all: Vec<Path> = lines.iter().cloned().chain(edges).collect();
        let envelope = floor.walkable.is_empty().then(|| Envelope::new(&all)).flatten();
        let openings = Openings {
            doorways: found.doorways,
            windows: glazing.doorways.iter().map(|window| window.edge).collect(),
            named_doors: SideIndex::new(&chained(door_blocks.iter())),
            envelope: envelope.as_ref(),
        };
        lines.extend(openings.sort(&mut floor, wishes, notes));
        let needs_no_outside = !wishes.is_on_the_ground
            || wishes.takes_outer_doors
                && !floor.exits.is_empty()
                && floor.exits.iter().all(|exit| exit.doorway.is_some());
        let shell = envelope.map(|envelope| envelope.shell);
        floor.add_rooms(
            &paths::rechained(&lines),
            (crowds, &chosen.texts),
            shell.as_ref().filter(|_| needs_no_outside),
            notes,
        );
        chosen.texts.retain(|(_, label)| shell.as_ref().is_none_or(|shell| areas::holds(shell, label.at)));
        if floor.walkable.is_empty() {
            let cause = "nothing on the chosen layers goes round a floor";
            return Err(Refusal::new(cause, "close the outline of the walkable area, or name its layer with --walls")
                .of_kind(ProblemKind::Geometry));
        }
        Ok(floor)
    }

    /// On a floor that was drawn, a narrow outline is an obstacle exactly as it is. Returns the other lines.
    fn keep_solids(&mut self, strokes: impl Iterator<Item = Stroke>) -> Vec<Path> {
        const NARROW: f64 = 0.4;
        let (closed, open): (Vec<Stroke>, Vec<Stroke>) =
            strokes.partition(|stroke| !self.walkable.is_empty() && stroke.form != Form::Open);
        let (found, mut lines) =
            (Outlines::new(closed), open.into_iter().flat_map(|stroke| stroke.paths).collect::<Vec<_>>());
        lines.extend(found.open);
        for polygon in found.areas.into_iter().flatten() {
            // A leaf has to stay a line until it has been matched with its swing.
            let may_be_a_leaf = thickness(&polygon) < 0.1
                && polygon.exterior().0.len() == 5
                && doors::LEAF_WIDTHS.contains(&(areas::perimeter(&polygon) / 2.0 - thickness(&polygon)));
            match thickness(&polygon) < NARROW && !may_be_a_leaf {
                true => self.obstacles.push(polygon),
                false => lines.extend(rings(&polygon).map(areas::path)),
            }
        }
        lines
    }

    /// The floor ends at `shell`, if that is given.
    fn add_rooms(
        &mut self,
        lines: &[Path],
        (crowds, texts): (&[MultiPolygon], &[(bool, Label)]),
        shell: Option<&MultiPolygon>,
        notes: &mut Notes,
    ) {
        let drawn_area = (!self.walkable.is_empty()).then(|| self.walkable.iter().map(Area::unsigned_area).sum());
        let [exits, crowds] = [&self.exit_shapes(), crowds].map(|areas| areas.iter().flatten().cloned().collect());
        let doorways: Vec<Side> = self
            .doors
            .iter()
            .copied()
            .chain(self.exits.iter().filter_map(|exit| exit.doorway.filter(|_| shell.is_some())))
            .collect();
        let Some(rooms) =
            rooms::find(lines, &Signs { doorways: &doorways, exits: &exits, crowds: &crowds, drawn_area })
        else {
            return;
        };
        if let Some(shell) = shell.filter(|_| rooms.is_open) {
            self.walkable = shell.0.clone();
        } else if drawn_area.is_none() {
            self.walkable = rooms.ground.0;
            if rooms.is_open {
                notes
                    .remarks
                    .push(format!("The walls are open to the outside, so the floor reaches {MARGIN} m beyond them."));
            }
        }
        for room in &rooms.shut {
            let name = texts
                .iter()
                .filter(|(_, label)| areas::holds(room, label.at))
                .find_map(|(_, label)| room_names::name_in(label));
            let (name, area) =
                (name.map_or("a closed space".to_owned(), |name| format!("`{name}`")), room.unsigned_area());
            notes.find_here(&SEALED, areas::middle(room), format!("{name} of {area:.0} m²"));
        }
        self.obstacles.extend(rooms.solids);
        (self.shut, self.walls) = (rooms.shut.0, rooms.partitions);
    }

    pub(super) fn exit_shapes(&self) -> Vec<MultiPolygon> {
        self.exits.iter().map(|exit| exit.shape.clone()).collect()
    }

    /// For each of `shapes`, the part that can be walked on.
    pub(super) fn parts_under(&self, shapes: &[MultiPolygon]) -> Vec<MultiPolygon> {
        if shapes.is_empty() {
            return Vec::new();
        }
        let each_without_holes = |polygon: &Polygon| match polygon.interiors() {
            [] => polygon.clone().into(),
            holes => solid(polygon.exterior()).difference(&areas::union(&holes.iter().map(solid).collect::<Vec<_>>())),
        };
        let ground: MultiPolygon = self.walkable.iter().flat_map(each_without_holes).collect();
        let free = areas::union(&ground).difference(&areas::union(self.obstacles.iter().chain(&self.shut)));
        // Cut once by all of them, the floor is in pieces small enough to cut by each.
        let pieces = free.intersection(&areas::union(shapes.iter().flatten())).0;
        let index = AreaIndex::new(&pieces);
        let under = |shape: &MultiPolygon| {
            let near: MultiPolygon = index.near(areas::bounds(shape)).map(|piece| pieces[piece].clone()).collect();
            near.intersection(shape)
        };
        shapes.iter().map(under).collect()
    }

    /// Whether somebody can stand at a point, but for the walls that are one line.
    pub(super) fn is_free(&self, point: DVec2) -> bool {
        let is_in = |all: &[Polygon]| all.iter().any(|area| areas::holds(area, point));
        is_in(&self.walkable) && !is_in(&self.obstacles) && !is_in(&self.shut)
    }

    /// Drops the doors and exits that lie off the floor, and whatever is there twice.
    pub(super) fn tidy(&mut self, notes: &mut Notes) {
        let mut seen = BTreeSet::new();
        self.obstacles.retain(|obstacle| {
            seen.insert(rings(obstacle).flat_map(areas::path).map(paths::key).collect::<BTreeSet<_>>())
        });
        let before_doors = self.doors.iter().map(|door| band(door, 2.0 * 0.9));
        let parts = self.parts_under(&before_doors.chain(self.exit_shapes()).collect::<Vec<_>>());
        let mut is_on_floor = parts.iter().map(|part| part.unsigned_area() > 1e-4);
        let doors = self.doors.extract_if(.., |_| is_on_floor.next() == Some(false)).map(|door| door[0]).collect();
        notes.off_the_floor("door", doors);
        let exits = self
            .exits
            .extract_if(.., |_| is_on_floor.next() == Some(false))
            .map(|exit| areas::middle(&exit.shape))
            .collect();
        notes.off_the_floor("exit", exits);
        self.doors.retain(|door| !self.exits.iter().any(|exit| exit.is_at(*door)));
    }
}

pub(super) fn chained<'a>(strokes: impl Iterator<Item = &'a Stroke>) -> Vec<Path> {
    paths::chained(strokes.flat_map(|stroke| &stroke.paths).flat_map(|path| paths::sides(path)))
}

/// A wide polyline is the band that it covers.
fn as_drawn(stroke: Stroke) -> Vec<Stroke> {
    /// Up to this many metres, a width is a pen's and not a wall's.
    const WIDEST_PEN: f64 = 0.045;
    if stroke.width <= WIDEST_PEN {
        return vec![stroke];
    }
    let filled = |polygon: Polygon| Stroke {
        paths: rings(&polygon).map(areas::path).collect(),
        form: Form::Polygon,
        width: 0.0,
        symbol: None,
        file: stroke.file,
    };
    band(&stroke.paths[0], stroke.width).into_iter().map(filled).collect()
}

/// Takes out of `strokes` those in blocks that have the name and the size of a door, or of a window.
fn blocks(strokes: &mut Vec<Stroke>, role: Role) -> Vec<Stroke> {
    const LARGEST_SYMBOL: f64 = 3.5;
    let copy_of = |stroke: &Stroke| stroke.symbol.filter(|(own, _)| *own == role).map(|(_, copy)| copy);
    let mut corners = BTreeMap::<usize, Path>::new();
    for (copy, bounds) in strokes.iter().filter_map(|stroke| copy_of(stroke).zip(chosen::bounds(stroke))) {
        corners.entry(copy).or_default().extend(bounds);
    }
    corners.retain(|_, corners| {
        let is_small = |[low, high]: Side| (high - low).max_element() <= LARGEST_SYMBOL;
        role == Role::Windows || paths::bounds(corners.drain(..)).is_some_and(is_small)
    });
    strokes.extract_if(.., |stroke| copy_of(stroke).is_some_and(|copy| corners.contains_key(&copy))).collect()
}
