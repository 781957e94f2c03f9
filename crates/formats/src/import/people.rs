//! Crowds, with the head counts noted in them and the journeys that start there.

use std::collections::BTreeMap;

use bevy::math::DVec2;
use geo::{Area, MultiPolygon, Polygon};
use throng_engine::level::{MOST_PEOPLE, ProblemKind};
use throng_engine::text::counted;

use super::areas::{self, line_string};
use super::chosen::Chosen;
use super::curve::{Arc, Curve, Form, Path, Piece};
use super::floor::Floor;
use super::journeys::{Map, Places, Routes};
use super::noted::Tracked;
use super::roles::Role;
use super::{Notes, Refusal};

/// Of a waypoint that was given only as a point, in metres.
pub(super) const WAYPOINT_RADIUS: f64 = 0.5;

#[derive(Clone)]
pub struct Crowd {
    pub shape: MultiPolygon,
    pub count: u64,
    pub(super) noted: Tracked,
    /// Among the waypoints, in order.
    pub via: Vec<usize>,
    /// Among the floor's exits. Empty for any.
    pub exits: Vec<usize>,
}

#[derive(Default)]
pub struct People {
    pub crowds: Vec<Crowd>,
    pub waypoints: Vec<MultiPolygon>,
}

impl People {
    pub(super) fn new(
        chosen: &mut Chosen,
        shapes: Vec<MultiPolygon>,
        floor: &Floor,
        notes: &mut Notes,
    ) -> Result<Self, Refusal> {
        let drawn = notes.areas(chosen.take(Role::Waypoints), Role::Waypoints);
        let journeys: Vec<Path> = chosen
            .take(Role::Journeys)
            .into_iter()
            .flat_map(|stroke| stroke.paths)
            .filter(|path| path.len() > 1)
            .collect();
        let corners: Path = journeys.iter().flat_map(|path| &path[1..path.len() - 1]).copied().collect();
        let spots: Vec<MultiPolygon> = corners.iter().map(|corner| disc(*corner, 0.05)).collect();
        let under = floor.parts_under(&[&shapes[..], &drawn, &spots].concat());
        let mut room = under.iter().map(Area::unsigned_area);

        let (shapes, areas) = on_the_floor(shapes, &mut room, "crowd", notes);
        let (waypoints, _) = on_the_floor(drawn, &mut room, "waypoint", notes);
        let is_walkable =
            corners.iter().zip(room).map(|(corner, area)| (super::paths::key(*corner), area > 0.005)).collect();
        let exits = floor.exit_shapes();
        let mut map = Map {
            crowds: Places::new(&shapes),
            exits: Places::new(&exits),
            waypoints: Places::new(&waypoints),
            is_walkable,
            made: Vec::new(),
        };

        let mut noted = vec![Tracked::default(); shapes.len()];
        let (mut astray, mut unread) = (Vec::new(), BTreeMap::new());
        for label in &chosen.labels {
            match map.crowds.at(label.at) {
                Some(crowd) => noted[crowd].read(&label.text, &mut |words| _ = unread.insert(words, label.at)),
                None => astray.push(label.at),
            }
        }
        notes.warn_of(
            &astray,
            "note",
            |some| format!("left out {some} in no crowd"),
            "move each inside the outline of its crowd",
        );
        for (words, at) in unread.iter().take(10) {
            notes.warn_of(&[*at], "", |_| format!("the note `{words}` is not understood"), Tracked::HELP);
        }

        let routes = map.routes(&journeys, notes);
        let made = std::mem::take(&mut map.made);
        if !made.is_empty() {
            notes.remarks.push(format!(
                "Made {} where journeys turn outside those that are drawn.",
                counted(made.len(), "waypoint")
            ));
        }
        let unnoted: Path = shapes
            .iter()
            .zip(&noted)
            .filter(|(_, noted)| noted.count.is_none())
            .map(|(shape, _)| areas::middle(shape))
            .collect();
        let cause = |some| format!("gave one person a square metre to {some} with no head count");
        notes.warn_of(
            &unnoted,
            "crowd",
            cause,
            "set `count` in the level, or write number=50 inside the crowd on the layer `jps-parameters`",
        );

        let whole = |((shape, area), noted): ((MultiPolygon, f64), Tracked)| {
            let count = noted.count.unwrap_or((area.round() as u64).max(1));
            Crowd { shape, count, noted, via: Vec::new(), exits: Vec::new() }
        };
        let crowds = shapes.into_iter().zip(areas).zip(noted).map(whole).zip(routes);
        let crowds: Vec<Crowd> = crowds.flat_map(|(crowd, routes)| shared_out(crowd, routes)).collect();
        let people: u64 = crowds.iter().map(|crowd| crowd.count).sum();
        if people > MOST_PEOPLE {
            let cause = format!("its crowds hold {people} people, over the limit of {MOST_PEOPLE}");
            return Err(Refusal::new(cause, "note smaller head counts in them, or check the unit with --unit")
                .of_kind(ProblemKind::TooLarge));
        }
        Ok(Self {
            crowds,
            waypoints: waypoints.into_iter().chain(made.iter().map(|at| disc(*at, WAYPOINT_RADIUS))).collect(),
        })
    }
}

/// The shapes that have any floor beneath them, and how much.
fn on_the_floor(
    shapes: Vec<MultiPolygon>,
    room: &mut impl Iterator<Item = f64>,
    noun: &str,
    notes: &mut Notes,
) -> (Vec<MultiPolygon>, Vec<f64>) {
    let (on, off): (Vec<_>, Vec<_>) = shapes.into_iter().zip(room).partition(|(_, area)| *area > 1e-3);
    notes.off_the_floor(noun, off.iter().map(|(shape, _)| areas::middle(shape)).collect());
    on.into_iter().unzip()
}

fn disc(centre: DVec2, radius: f64) -> MultiPolygon {
    let circle = Curve::new(Form::Closed, [Piece::Arc(Box::new(Arc::circular(centre, radius, 0.0, 0.0)))]);
    let rings = circle.paths(bevy::math::DAffine2::IDENTITY, 0.002, usize::MAX).unwrap_or_default();
    rings.iter().map(|ring| Polygon::new(line_string(ring), Vec::new())).collect()
}

/// A crowd with several routes is split evenly among them.
fn shared_out(crowd: Crowd, routes: Routes) -> Vec<Crowd> {
    let ways = routes.len() as u64;
    let part = |((via, exits), index): ((Vec<usize>, Vec<Option<usize>>), u64)| {
        let mut exits = exits.into_iter().collect::<Option<Vec<usize>>>().unwrap_or_default();
        exits.sort_unstable();
        exits.dedup();
        Crowd { count: (crowd.count + ways - 1 - index) / ways, via, exits, ..crowd.clone() }
    };
    if ways == 0 { vec![crowd] } else { routes.into_iter().zip(0..ways.min(crowd.count.max(1))).map(part).collect() }
}
