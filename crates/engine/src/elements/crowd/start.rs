//! Where a crowd starts: spread over a shape, at given positions, or in seats.

use super::Crowd;
use crate::elements::Builder;
use crate::level::content::{FilledGround, Filling, Load, Seating, Start, SurfaceIndex};
use crate::level::stand::Stand;
use crate::level::{At, FieldValue, OnFloor, SHAPE_EXAMPLE, Several, Shape};

impl Crowd {
    /// `None` if it says itself where it starts and how many it has.
    pub(super) fn filling(&mut self, level: &mut Builder) -> Option<Filling> {
        let grounds = [("room", level.has("room")), ("every_room", self.every_room)];
        let loads = ["density", "use"].map(|key| (key, level.has(key)));
        let (key, _) = grounds.into_iter().chain(loads).find(|(_, is_given)| *is_given)?;
        let others = ["shape", "positions", "stand"].map(|key| (key, level.has(key)));
        one_at_most(grounds.into_iter().chain(others), level);
        one_at_most(loads.into_iter().chain([("count", level.has("count"))]).chain(others[1..].iter().copied()), level);
        let load = self.count.map(Load::Count).or(self.density.map(Load::Density)).or(self.r#use.map(Load::Use));
        let ground = if grounds.iter().any(|(_, is_given)| *is_given) {
            let floor = self.floor.filter(|_| level.has("floor")).map(|floor| floor.0);
            let ids = |rooms: Several| rooms.0.iter().map(|room| level.names.of("room")[*room].clone()).collect();
            FilledGround::Rooms(self.room.take().map(ids), floor)
        } else {
            level.table.require("shape", SHAPE_EXAMPLE);
            FilledGround::Shape(self.shape.clone()?)
        };
        Some(Filling { ground, load, place: level.table.place_of(key) })
    }

    pub(super) fn start(&mut self, filling: Option<&Filling>, level: &mut Builder) -> Option<(SurfaceIndex, Start)> {
        if let Some(train) = self.train(level) {
            let (shape, count_place) =
                (train.before_doors(&level.table.place_of("alights_from")), level.table.place_of("count"));
            return Some((train.line.surface, Start::Spread { shape, count: self.count?, count_place }));
        }
        if let Some(Filling { ground, place, .. }) = filling {
            let shape = self.shape.take().unwrap_or_else(|| Shape::of_polygons([], place));
            let start = Start::Spread { shape, count: 0, count_place: place.clone() };
            if self.floor.is_none() && matches!(ground, FilledGround::Shape(_)) {
                level.table.require("floor", OnFloor::EXAMPLE);
            }
            return Some((self.floor.map_or(0, |floor| floor.0), start));
        }
        if level.has("density") || level.has("use") {
            return None;
        }
        if level.has("stand") {
            return self.seating(level).map(|seating| (seating.stands[0], Start::Seated(seating)));
        }
        if self.floor.is_none() {
            level.table.require("floor", OnFloor::EXAMPLE);
        }
        if !level.has("positions") {
            level.table.require("shape", SHAPE_EXAMPLE);
            if self.count.is_none() {
                level.table.require("count", "100");
            }
            let count_place = level.table.place_of("count");
            return Some((self.floor?.0, Start::Spread { shape: self.shape.take()?, count: self.count?, count_place }));
        }
        for key in ["shape", "count"] {
            if level.has(key) {
                level.refuse(key, "the crowd also has `positions`", "give either `positions`, or `shape` and `count`");
            }
        }
        let positions = self.positions.take()?.into_iter().map(|At(point, place)| (point, place));
        Some((self.floor?.0, Start::Given(positions.collect())))
    }

    fn seating(&mut self, level: &mut Builder) -> Option<Seating> {
        for key in ["floor", "positions", "rate", "rates", "start", "every"] {
            if level.has(key) {
                level.refuse(key, "a crowd with a `stand` starts in its seats", format!("remove `{key}` or `stand`"));
            }
        }
        if level.has("shape") {
            level.table.require("count", "100");
        }
        let (stands, count_place) = (self.stand.take()?.0, level.table.place_of("count"));
        let seats_of = |stand: &usize| {
            let mut sound = level.earlier.floors.iter().filter(|floor| floor.id == level.names.of("stand")[*stand]);
            sound.find_map(|floor| floor.stand.as_ref()).map_or(0, Stand::seat_count) as u32
        };
        let count = self.count.unwrap_or_else(|| stands.iter().map(seats_of).sum());
        let stands = stands.iter().map(|stand| level.names.of("floor").len() + stand).collect();
        Some(Seating { stands, shape: self.shape.take(), count, count_place })
    }
}

fn one_at_most(keys: impl Iterator<Item = (&'static str, bool)>, level: &mut Builder) {
    let mut given = keys.filter(|(_, is_given)| *is_given).map(|(key, _)| key);
    if let Some((first, second)) = given.next().zip(given.next()) {
        level.refuse(second, format!("the crowd also has `{first}`"), "give one of the two");
    }
}
