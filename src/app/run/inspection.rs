//! All that the inspector shows of one person.

use bevy::ecs::entity::Entity;
use bevy::ecs::query::Allow;
use bevy::math::{DVec3, Vec2};
use throng_engine::crowd::{
    Behaviour, Body, Carried, Group, Heading, Perception, Person, Position, Role, Roster, Route, Senses, Site,
    Snapshot, Velocity, Wayfinder,
};
use throng_engine::fire::{Exposure, Exposures};
use throng_engine::level::printable;
use throng_engine::models::{Question, Tuning};
use throng_engine::routing::Router;
use throng_engine::simulation::Simulation;

pub(in crate::app) struct Inspection {
    pub crowd: String,
    pub floor: String,
    /// In the level's own coordinates.
    pub position: DVec3,
    pub velocity: Vec2,
    pub heading: Vec2,
    pub body: Body,
    /// When their pre-movement time is over, in seconds.
    pub starts_at: f64,
    /// `None` in a level without smoke or fire.
    pub exposure: Option<Exposure>,
    pub behaviour: Behaviour,
    pub group: Group,
    /// How many of their group are inside, themselves included.
    pub group_size: usize,
    pub role: Role,
    pub route: Route,
    /// The exit or the waypoint that their route leads to.
    pub goal: Option<String>,
    pub perception: Perception,
    pub senses: Senses,
    pub neighbours: Vec<Nearby>,
    /// To the one whom they walk behind, from centre to centre, in metres. The model's own figure is scaled by bearing.
    pub distance_ahead: Option<f32>,
    pub questions: Vec<Question>,
}

/// Somebody within the range of the cone, in it or not.
pub(in crate::app) struct Nearby {
    pub offset: Vec2,
    pub radius: f32,
    /// The one whom the person walks behind.
    pub is_ahead: bool,
}

impl Inspection {
    /// `None` if they are not inside. `tuning` is that of the running model.
    pub fn of(id: u32, simulation: &Simulation, tuning: &Tuning) -> Option<Self> {
        let world = simulation.world();
        let mut everybody = world.try_query_filtered::<(Entity, &Person, &Group), Allow<Carried>>()?;
        let (entity, person, group) = everybody.iter(world).find(|(_, person, _)| person.id == id)?;
        let entity = world.entity(entity);
        let (position, velocity, heading, body, behaviour, role, route, perception) = entity
            .get_components::<(&Position, &Velocity, &Heading, &Body, &Behaviour, &Role, &Route, &Perception)>()
            .ok()?;
        let (site, snapshot, senses) =
            (world.resource::<Site>(), world.resource::<Snapshot>(), *world.resource::<Senses>());
        let router = world.resource::<Router>();
        let goal = route.field.and_then(|field| {
            let field = &router.fields[field as usize];
            let wayfinder = Wayfinder { venue: &site.0, gates: world.resource(), router };
            let node = wayfinder.locate(position, body, |node| field.reaches(node))?;
            Some(field.target(&site.0, field.lead(node)))
        });
        // The snapshot is of the moment before the last move, as is what they saw.
        let near = snapshot.within(position.surface, position.previous, senses.range);
        let nearby = |(slot, offset): (usize, Vec2)| Nearby {
            offset,
            radius: snapshot.radius(slot),
            is_ahead: perception.leader.is_some_and(|leader| leader.slot as usize == slot),
        };
        let neighbours: Vec<_> = near.filter(|(slot, _)| snapshot.id[*slot] != id).map(nearby).collect();
        Some(Self {
            crowd: printable(&world.resource::<Roster>().cohorts[person.crowd as usize].crowd.id),
            floor: printable(&site.0.surface(position.surface).id),
            position: entity
                .get::<Carried>()
                .map_or(site.locate(position), |carried| site.locate(position).with_z(carried.height().into())),
            velocity: velocity.0,
            heading: heading.0,
            body: *body,
            starts_at: body.starts_at as f64 * simulation.time_step(),
            exposure: world.resource::<Exposures>().of(id).copied(),
            behaviour: *behaviour,
            group: *group,
            group_size: everybody.iter(world).filter(|(.., other)| *other == group).count(),
            role: *role,
            route: *route,
            goal: goal.map(|goal| printable(&goal.id)),
            perception: *perception,
            senses,
            distance_ahead: neighbours.iter().find(|other| other.is_ahead).map(|other| other.offset.length()),
            neighbours,
            questions: tuning.rules().map(|rules| rules.questions(entity, world)).unwrap_or_default(),
        })
    }
}
