//! What single people have been told: a goal of their own, another speed, or the velocity of their next step.

use std::collections::BTreeMap;

use bevy::math::DVec2;
use bevy::prelude::*;

use super::groups;
use super::wander::{Destinations, Path};
use crate::crowd::{Behaviour, Body, Carried, Heading, Intent, Person, Position, Roster, Route, Site, Wayfinder};
use crate::level::{Fault, Place, ProblemKind, TOP_SPEED, content, suggest};
use crate::routing::{Field, RouteClass, Router, Waypoint};
use crate::tick::{Clock, Rewind, Stage, Tick};
use crate::venue::{Gates, Venue};

pub(super) fn plugin(app: &mut App) {
    let has_intents = |directions: Res<Directions>| !directions.intents.is_empty();
    app.init_resource::<Directions>().rewind_resource::<Directions>();
    app.add_systems(Tick, override_intents.run_if(has_intents).after(Stage::Steer).before(Stage::Move));
}

/// Where one person is to go, for [`Command::SetGoal`](crate::Command::SetGoal).
///
/// The group of a leader goes along. Any other member goes alone, and their group goes on without them.
/// Nobody visits waypoints on the way.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Goal {
    /// Out by the exit with this id, whether or not their crowd may use it.
    Exit(String),
    /// Out by whichever exit promises the least time.
    AnyExit,
    /// To a point, in the level's coordinates, on the floor with this id. They stop within 0.8 m of it, and stay.
    Place(String, DVec2),
    /// From one random place to the next.
    Wander,
    /// Back to what their crowd and their group do.
    Own,
}

/// By person id.
#[derive(Resource, Clone, Default)]
pub(crate) struct Directions {
    /// Each with the place that it means, if it is one.
    goals: BTreeMap<u32, (Goal, Option<Waypoint>)>,
    /// The bodies, as they were, of those whose speed is scaled.
    unscaled: BTreeMap<u32, Body>,
    /// For the next step, in m/s.
    intents: BTreeMap<u32, Vec2>,
    /// Somebody has had a goal or a group that the level did not give them, so any route may be wanted.
    is_in_use: bool,
}

impl Directions {
    pub fn has_goal(&self, id: u32) -> bool {
        self.goals.contains_key(&id)
    }

    pub fn place_of(&self, id: u32) -> Option<Waypoint> {
        self.goals.get(&id)?.1
    }

    pub fn has_scaled(&self, id: u32) -> bool {
        self.unscaled.contains_key(&id)
    }

    /// Whether only the CPU can go on from here.
    pub fn needs_cpu(&self) -> bool {
        self.is_in_use || !self.intents.is_empty()
    }
}

fn unknown<'a>(kind: &str, id: &str, ids: impl Iterator<Item = &'a str> + Clone) -> Fault {
    Place::WholeFile.fault(format!("there is no {kind} `{id}`"), suggest(id, ids)).of_kind(ProblemKind::UnknownName)
}

/// A point of the level as one of the venue, if people can stand there.
pub(crate) fn locate(venue: &Venue, floor: &str, point: DVec2) -> Result<Waypoint, Fault> {
    let ids = venue.surfaces.iter().map(|surface| surface.id.as_str());
    let surface = ids.clone().position(|id| id == floor).ok_or_else(|| unknown("floor", floor, ids))? as u32;
    let (ground, local) = (venue.surface(surface), (point - venue.origin).as_vec2());
    if !ground.region.contains(local) || venue.is_on_porch(surface, local) || ground.clearance(local) < 0.001 {
        let cause = format!("({}, {}) is in a wall or off `{floor}`", point.x, point.y);
        return Err(Place::WholeFile.misshapen(cause, "name a point on the walkable floor"));
    }
    Ok(Waypoint { surface, point: local })
}

/// The exits that a goal allows, and the place that it means. `None` for a goal that is not the person's own.
fn resolve(goal: &Goal, venue: &Venue) -> Result<Option<(content::Goal, Option<Waypoint>)>, Fault> {
    let ids = venue.exits.iter().map(|exit| exit.id.as_str());
    Ok(Some(match goal {
        Goal::Exit(id) => {
            let exit = ids.clone().position(|own| own == id).ok_or_else(|| unknown("exit", id, ids))?;
            (content::Goal::Exits(vec![exit]), None)
        }
        Goal::AnyExit if venue.exits.len() == venue.trains.len() => {
            return Err(Place::WholeFile.fault("the level has no exit", "add one").of_kind(ProblemKind::NoWayOut));
        }
        Goal::AnyExit => (content::Goal::Exits((0..venue.exits.len() - venue.trains.len()).collect()), None),
        Goal::Place(floor, point) => (content::Goal::Wander, Some(locate(venue, floor, *point)?)),
        Goal::Wander => (content::Goal::Wander, None),
        Goal::Own => return Ok(None),
    }))
}

/// The goal that somebody has been given, in the terms of a crowd's.
pub(crate) fn given_goal(world: &World, id: u32) -> Option<content::Goal> {
    let (goal, _) = world.resource::<Directions>().goals.get(&id)?;
    resolve(goal, &world.resource::<Site>().0).ok().flatten().map(|(goal, _)| goal)
}

pub(crate) fn set_goal(world: &mut World, entity: Entity, goal: &Goal) -> Result<(), Fault> {
    let (Some(&person), resolved) = (world.get::<Person>(entity), resolve(goal, &world.resource::<Site>().0)?) else {
        return Ok(());
    };
    let goals = &mut world.resource_mut::<Directions>().into_inner().goals;
    let before = match resolved {
        Some((_, place)) => goals.insert(person.id, (goal.clone(), place)),
        None => goals.remove(&person.id),
    };
    // A system may well ask for the same in every step.
    if before.map_or(Goal::Own, |(before, _)| before) != *goal {
        groups::start_afresh(world, entity);
    }
    Ok(())
}

/// Gives somebody the goal that a behaviour needs, unless they have one of that sort.
pub(crate) fn follow_behaviour(world: &mut World, entity: Entity, behaviour: Behaviour) {
    let Some((person, route)) = world.get::<Person>(entity).zip(world.get::<Route>(entity)) else { return };
    let wanders = world.resource::<Roster>().cohorts[person.crowd as usize].crowd.goal == content::Goal::Wander;
    let is_directed = world.resource::<Directions>().has_goal(person.id);
    let goal = match (behaviour, route.field) {
        (Behaviour::HeadForExit, None) if is_directed && !wanders => Goal::Own,
        (Behaviour::HeadForExit, None) => Goal::AnyExit,
        (Behaviour::RandomMove, Some(_)) => Goal::Wander,
        (Behaviour::MaintainGroup, _) => Goal::Own,
        _ => return,
    };
    // With no exit to head for, they go on as they were.
    set_goal(world, entity, &goal).ok();
}

/// Turns somebody towards a goal at once.
pub(crate) fn head_for(world: &mut World, entity: Entity, goal: &content::Goal) {
    let Ok((&position, &body, &(mut route))) = world.entity(entity).get_components::<(&Position, &Body, &Route)>()
    else {
        return;
    };
    let field = route_to(world, goal, body.route_class());
    (route.field, route.direction, route.holds_for) = (field, Vec2::ZERO, 0.0);
    let wayfinder = Wayfinder::of(world);
    wayfinder.look_for_exit(&mut route, &position, &body, Vec2::ZERO);
    let mut person = world.entity_mut(entity);
    person.get_mut::<Route>().into_iter().for_each(|mut own| *own.bypass_change_detection() = route);
    person.get_mut::<Path>().into_iter().for_each(|mut path| *path = Path::default());
}

/// The search that leads to a goal, which is made if no crowd has needed it. `None` for wandering.
fn route_to(world: &mut World, goal: &content::Goal, class: RouteClass) -> Option<u32> {
    world.resource_mut::<Directions>().is_in_use = true;
    if !world.contains_resource::<Destinations>() {
        world.insert_resource(Destinations::new(&world.resource::<Router>().graph));
    }
    world.resource_scope(|world, mut router: Mut<Router>| {
        let known = router.fields.len();
        let exits = if let content::Goal::Exits(exits) = goal { Some(exits) } else { None };
        let is_ranged = |field: u32| router.fields[field as usize].range.is_some();
        if let Some(exits) = exits.filter(|exits| router.field_of(exits, class).is_none_or(is_ranged)) {
            router.fields.push(Field::new(exits.clone(), class));
            if world.contains_resource::<crate::fire::Burning>() {
                router.add_warned_fields();
            }
        }
        if router.fields.len() > known {
            let (venue, gates) = (&world.resource::<Site>().0, world.resource::<Gates>());
            router.search_from(known, venue, gates, *world.resource());
        }
        router.field_of(exits?, class)
    })
}

/// After an edit, which has sent everybody their crowd's way. A goal that the level no longer has is given up.
pub(crate) fn carry_over(world: &mut World) {
    let (site, directions) = (world.resource::<Site>().clone(), world.resource_mut::<Directions>().into_inner());
    directions.goals.retain(|_, (goal, place)| match resolve(goal, &site.0) {
        Ok(Some((_, now))) => {
            *place = now;
            true
        }
        _ => false,
    });
    if directions.is_in_use {
        let directions = world.resource::<Directions>().clone();
        let mut people = world.query_filtered::<(Entity, &Person), Allow<Carried>>();
        let directed = people.iter(world).filter(|(_, person)| directions.has_goal(person.id));
        for entity in directed.map(|(entity, _)| entity).collect::<Vec<_>>() {
            groups::start_afresh(world, entity);
        }
    }
}

/// `factor` is of the speeds that they had before any scaling.
pub(crate) fn scale_speed(world: &mut World, entity: Entity, factor: f32) {
    let Ok((&Person { id, .. }, &now)) = world.entity(entity).get_components::<(&Person, &Body)>() else { return };
    let unscaled = &mut world.resource_mut::<Directions>().into_inner().unscaled;
    let body = unscaled.remove(&id).unwrap_or(now);
    unscaled.extend((factor != 1.0).then_some((id, body)));
    let [free_speed, speed_up, speed_down, speed_on_ramp] =
        [body.free_speed, body.speed_up, body.speed_down, body.speed_on_ramp]
            .map(|speed| (speed * factor).min(TOP_SPEED as f32));
    let scaled = Body { free_speed, speed_up, speed_down, speed_on_ramp, ..now };
    world.entity_mut(entity).insert(scaled);
    world.resource_mut::<groups::Groups>().set_body(id, &scaled);
}

pub(crate) fn set_intent(world: &mut World, id: u32, velocity: Vec2) {
    world.resource_mut::<Directions>().intents.insert(id, velocity);
}

pub(crate) type Steered<'a> = (&'a Person, &'a mut Intent, &'a mut Heading, &'a mut Route, &'a mut Behaviour);

pub(crate) fn override_intents(people: Query<Steered>, mut directions: ResMut<Directions>, clock: Res<Clock>) {
    let intents = std::mem::take(&mut directions.intents);
    for (person, mut intent, mut heading, mut route, mut behaviour) in people {
        let Some(&velocity) = intents.get(&person.id) else { continue };
        intent.0 = velocity;
        heading.follow(velocity, clock.seconds());
        // Others go by where somebody means to go. The route is looked up again in the next step.
        let (route, behaviour) = (route.bypass_change_detection(), behaviour.bypass_change_detection());
        (route.direction, route.speed) = (velocity.normalize_or_zero(), velocity.length());
        route.holds_for = 0.0;
        if *behaviour == Behaviour::Wait {
            *behaviour = if route.field.is_some() { Behaviour::HeadForExit } else { Behaviour::RandomMove };
        }
    }
}
