//! Doors and doorways find their wall, and keep to it.

use bevy::math::DVec2;

use super::{Board, REACH};
use crate::app::editor::model::{Figure, Form, Host, Key, Kind, Object, nearest_on};

impl Board {
    /// An opening of this width in the wall that `point` is on or beside. For all but a door, a bare outline is a wall too.
    pub(super) fn opening_at(&self, point: DVec2, width: f64, kind: Kind) -> Option<Figure> {
        let ([from, to], _) = self.wall_at(point, self.metres(2.0 * REACH), width, kind)?;
        let (along, length) = ((to - from).normalize(), from.distance(to));
        let half = width.min(length) / 2.0;
        let middle = from + along * along.dot(self.on_grid(point) - from).min(length - half).max(half);
        Some(Figure::new(Form::Edge, [middle - along * half, middle + along * half]).tidied())
    }

    /// The nearest side within `reach` that has room for an opening, and how far off its face is.
    pub(super) fn wall_at(&self, point: DVec2, reach: f64, width: f64, kind: Kind) -> Option<([DVec2; 2], f64)> {
        let scene = self.scene();
        let hosts = scene.on(self.floor).filter(|host| host.can_hold_openings() && host.is_near(point, reach));
        let sides = hosts.flat_map(|host| host.figure.sides().map(move |side| (host, side)));
        let gaps =
            sides.map(|(host, side)| (host, side, nearest_on(side, point).distance(point) - host.thickness / 2.0));
        let is_wall = |host: &Object, side: [DVec2; 2]| {
            // Where two pieces of ground meet, there is none. A plan from CAD has walls that are holes in its ground.
            let across = (side[1] - side[0]).perp().normalize_or_zero();
            let has_ground = |metres: f64| {
                [across, -across].map(|way| scene.has_ground_at(self.floor, nearest_on(side, point) + way * metres))
            };
            host.key.kind != Kind::Ground
                || has_ground(0.01) != [true; 2] && (kind != Kind::Door || has_ground(0.8) == [true; 2])
        };
        // The end of a thick wall is no place for a door.
        let fitting = gaps.filter(|(host, side, gap)| {
            *gap <= reach && side[0].distance(side[1]) >= width / 2.0 && is_wall(host, *side)
        });
        fitting.map(|(_, side, gap)| (side, gap)).min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// An opening that is dragged by itself keeps to the walls, and to the side that it leads to.
    pub(super) fn slid_opening(&self, from: DVec2) -> Option<Vec<(Key, Figure)>> {
        let opening = self.subject().filter(|object| object.is_opening() && object.through.is_empty())?;
        let [one, other] = opening.figure.exactly()?;
        let kind = if self.scene().exit_through(opening).is_some() { Kind::Exit } else { opening.key.kind };
        let mut figure =
            self.opening_at(one.midpoint(other) + self.pointer.at - from, one.distance(other).max(0.01), kind)?;
        if figure.exactly().is_some_and(|[a, b]| (b - a).dot(other - one) < -1e-6) {
            figure.rings[0].points.reverse();
        }
        Some(self.with_fittings(vec![(opening.key, figure)]))
    }

    /// What is `reshaped`, and with it the openings in those walls, the exits in those openings, and the names of
    /// those rooms. In the order of their keys.
    pub(super) fn with_fittings(&self, mut reshaped: Vec<(Key, Figure)>) -> Vec<(Key, Figure)> {
        let scene = self.scene();
        reshaped.sort_by_key(|(key, _)| *key);
        let is_left = |object: &&Object, known: &[(Key, Figure)]| {
            known.binary_search_by_key(&object.key, |(key, _)| *key).is_err()
        };
        let hosts = reshaped.iter().filter_map(|(key, after)| Some(Host { before: scene.get(*key)?, after }));
        let hosts: Vec<Host> = hosts.filter(|host| host.before.can_hold_openings()).collect();
        let left = scene.on(self.floor).filter(|object| !hosts.is_empty() && is_left(object, &reshaped));
        let fitting = |object: &Object| match object.key.kind {
            Kind::RoomName => name_in(&hosts, object),
            _ if object.is_opening() && object.through.is_empty() => Host::carried(&hosts, object),
            _ => None,
        };
        let fittings: Vec<_> = left.filter_map(|object| Some((object.key, fitting(object)?))).collect();
        reshaped.extend(fittings);
        reshaped.sort_by_key(|(key, _)| *key);

        let exit_of = |(key, after): &(Key, Figure)| {
            let door = scene.get(*key).filter(|door| door.key.kind == Kind::Door)?;
            let exit = scene.exit_through(door).filter(|exit| exit.through.len() < 2 && is_left(exit, &reshaped))?;
            Some((exit.key, exit.figure.mapped(as_edge_goes(door.figure.exactly()?, after.exactly()?))))
        };
        let exits: Vec<_> = reshaped.iter().filter_map(exit_of).collect();
        reshaped.extend(exits);
        reshaped.sort_by_key(|(key, _)| *key);
        reshaped.dedup_by_key(|(key, _)| *key);
        reshaped
    }
}

/// Moves, turns and stretches the plane as an edge has been, but only along that edge.
fn as_edge_goes([from, to]: [DVec2; 2], [new_from, new_to]: [DVec2; 2]) -> impl Fn(DVec2) -> DVec2 {
    let (was, now) = (to - from, new_to - new_from);
    move |point| {
        let (share, aside) = ((point - from).dot(was) / was.length_squared(), was.normalize().perp_dot(point - from));
        Some(new_from + now * share + now.normalize().perp() * aside).filter(|moved| moved.is_finite()).unwrap_or(point)
    }
}

/// A room's name keeps its place within the smallest closed wall round it.
fn name_in(hosts: &[Host], name: &Object) -> Option<Figure> {
    let [point] = name.figure.exactly()?;
    let rooms = hosts.iter().filter(|host| host.before.key.kind == Kind::Ground && host.before.figure.contains(point));
    let room = rooms.min_by(|a, b| a.before.figure.area().total_cmp(&b.before.figure.area()))?;
    let ([low, high], [new_low, new_high]) = (room.before.bounds?, room.after.bounds()?);
    let is_only_moved = ((high - low) - (new_high - new_low)).length() < 1e-3;
    let stays = !is_only_moved && room.after.contains(point);
    (!stays).then(|| name.figure.mapped(|point| new_low + (point - low) / (high - low) * (new_high - new_low)))
}
