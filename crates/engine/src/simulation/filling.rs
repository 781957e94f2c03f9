//! Gives ground and a head count to the crowds that go by rooms, by a density or by a use, or that come again.

use geo::Translate;

use crate::level::content::{Content, Crowd, FilledGround, Filling, Load, MOST_PEOPLE, Start, Use};
use crate::level::{Fault, Level, Place, ProblemKind, Report, Shape};
use crate::venue::{Room, Venue};

/// As much of a level as can be read, with every crowd's start known.
pub(super) fn read(level: &Level, report: &mut Report) -> Option<Content> {
    let mut content = level.read(report)?;
    if content.crowds.iter().any(|crowd| crowd.filling.is_some()) {
        fill_all(&mut content, report);
    }
    let times = |crowd: &Crowd| crowd.timetable.repeats.map_or(1, |repeats| repeats.times);
    let people: u64 = content.crowds.iter().map(|crowd| u64::from(crowd.count()) * u64::from(times(crowd))).sum();
    if people > MOST_PEOPLE {
        let fault = Place::WholeFile
            .fault(format!("there are {people} people in all"), format!("keep to {MOST_PEOPLE} or fewer"));
        report.error(fault.of_kind(ProblemKind::TooLarge));
        content.crowds.clear();
    }
    content.crowds.iter_mut().for_each(repeat);
    Some(content)
}

/// The head count that the level gives is that of each time that the crowd comes.
fn repeat(crowd: &mut Crowd) {
    let batch = crowd.count();
    let Some(repeats) = &mut crowd.timetable.repeats else { return };
    repeats.batch = batch;
    crowd.speeds = crowd.speeds.repeat(repeats.times as usize).into();
    match &mut crowd.start {
        Start::Spread { count, .. } => *count *= repeats.times,
        Start::Given(all) => *all = all.iter().cycle().take((batch * repeats.times) as usize).cloned().collect(),
        Start::Seated(_) => {}
    }
}

fn fill_all(content: &mut Content, report: &mut Report) {
    // Whatever is wrong with the building is reported when it is built for the run.
    let venue = content.building.as_ref().and_then(|building| Venue::new(building, None, 0.0, &mut Report::default()));
    let filled = |crowd: Crowd| match (&crowd.filling, &venue) {
        (None, _) => vec![crowd],
        (Some(filling), Some(venue)) => report.keep(fill(&crowd, filling, venue)).unwrap_or_default(),
        (Some(_), None) => Vec::new(),
    };
    content.crowds = std::mem::take(&mut content.crowds).into_iter().flat_map(filled).collect();
}

/// One that fills several rooms becomes a crowd for each.
fn fill(crowd: &Crowd, Filling { ground, load, place }: &Filling, venue: &Venue) -> Result<Vec<Crowd>, Fault> {
    let part = |id: String, surface: usize, shape: Shape, load: Load, area: f64| {
        let count = match load {
            Load::Count(count) => count,
            Load::Density(density) => head_count(density, area),
            Load::Use(purpose) => head_count(purpose.density(), area),
        };
        Crowd {
            id,
            surface,
            start: Start::Spread { shape, count, count_place: place.clone() },
            filling: None,
            ..crowd.clone()
        }
    };
    let (named, floor) = match ground {
        FilledGround::Rooms(named, floor) => (named, floor),
        FilledGround::Shape(shape) => {
            let area = venue.part_under(crowd.surface as u32, shape).area();
            if area == 0.0 {
                let cause = format!("crowd `{}` does not lie on the walkable part of its floor", crowd.id);
                return Err(shape.place.misshapen(cause, "move it onto the floor, or name another `floor`"));
            }
            return Ok(Vec::from_iter(
                load.map(|load| part(crowd.id.clone(), crowd.surface, shape.clone(), load, area)),
            ));
        }
    };
    let is_filled = |room: &&Room| {
        floor.is_none_or(|floor| floor == room.surface as usize)
            && named.as_ref().map_or(room.purpose != Some(Use::None), |named| room.is_named && named.contains(&room.id))
    };
    let rooms: Vec<&Room> = venue.rooms.iter().filter(is_filled).collect();
    if rooms.is_empty() {
        let cause = format!("crowd `{}` has no room to fill", crowd.id);
        return Err(place.misshapen(cause, "name a room that is on its `floor`, or leave `floor` out"));
    }
    let of_room = |room: &&Room| {
        // A room's own use says more than that of a crowd that fills many.
        let own_use = room.purpose.map(Load::Use).filter(|_| matches!(load, None | Some(Load::Use(_))));
        let load = own_use.or(*load).ok_or_else(|| {
            let cause = format!("crowd `{}` does not say how many there are in room `{}`", crowd.id, room.id);
            place
                .fault(cause, "give it a `count`, a `density` or a `use`, or give the room a `use`")
                .of_kind(ProblemKind::MissingKey)
        })?;
        let is_alone = rooms.len() == 1 && named.is_some();
        let id = if is_alone { crowd.id.clone() } else { format!("{}-{}", crowd.id, room.id) };
        let shape = Shape::of_polygons(room.region.polygons.translate(venue.origin.x, venue.origin.y), place);
        Ok(part(id, room.surface as usize, shape, load, room.region.area()))
    };
    rooms.iter().map(of_room).collect()
}

/// Rounded up, as the codes do, but not for the rounding of an area.
fn head_count(density: f64, area: f64) -> u32 {
    (density * area - 0.01).ceil() as u32
}
