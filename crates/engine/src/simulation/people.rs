//! People as a library's user reads them.

use bevy::ecs::query::Allow;
use bevy::math::{DVec2, DVec3};

use super::Simulation;
use crate::crowd::{Behaviour, Body, Carried, Group, Heading, Leavers, Person, Position, Role, Roster, Site, Velocity};

/// One person, at one moment.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PersonState<'a> {
    /// Counted from 1, through the level's crowds in order.
    pub id: u32,
    /// The id of their crowd.
    pub crowd: &'a str,
    /// The id of the floor or the stair that they are on, or of the lift that they are in.
    pub floor: &'a str,
    /// In the level's own coordinates, in metres.
    pub position: DVec3,
    /// In plan, in m/s.
    pub velocity: DVec2,
    /// The unit direction that they face.
    pub heading: DVec2,
    /// Half their shoulders' width, in metres.
    pub radius: f64,
    /// How fast they walk on the level when nobody is in the way, in m/s.
    pub free_speed: f64,
    /// `adult`, `child` or `elderly`; or what they are in: `wheelchair`, `bed` or `evacuation-chair`.
    pub occupant: &'static str,
    /// What they are doing.
    pub behaviour: Behaviour,
    /// Whom they are with.
    pub group: Group,
    /// Their part in that group.
    pub role: Role,
}

impl Simulation {
    /// Everybody who is inside now, by id.
    pub fn people(&self) -> Vec<PersonState<'_>> {
        self.people_earlier(0.0)
    }

    /// As [`Self::people`], but `share` of the last step back in time.
    #[doc(hidden)]
    pub fn people_earlier(&self, share: f32) -> Vec<PersonState<'_>> {
        let (site, roster) = (self.world.resource::<Site>(), self.world.resource::<Roster>());
        let leavers = self.world.resource::<Leavers>();
        let Some(mut query) = self.world.try_query_filtered::<(
            &Person,
            &Position,
            &Velocity,
            &Heading,
            &Body,
            &Behaviour,
            &Group,
            &Role,
            Option<&Carried>,
        ), Allow<Carried>>() else {
            return Vec::new();
        };
        let states = query.iter(&self.world).filter(|(person, ..)| !leavers.has(person.id)).map(
            |(person, position, velocity, heading, body, behaviour, group, role, carried)| PersonState {
                id: person.id,
                crowd: &roster.cohorts[person.crowd as usize].crowd.id,
                floor: site.whereabouts(position, carried),
                position: {
                    let point = position.point + (position.previous - position.point) * share;
                    let on_floor = site.locate(&Position { point, ..*position });
                    let height =
                        carried.map(|carried| carried.height + (carried.previous_height - carried.height) * share);
                    height.map_or(on_floor, |height| on_floor.with_z(height.into()))
                },
                velocity: velocity.0.as_dvec2(),
                heading: heading.0.as_dvec2(),
                radius: f64::from(body.radius),
                free_speed: f64::from(body.free_speed),
                occupant: body.occupant.name(),
                behaviour: *behaviour,
                group: *group,
                role: *role,
            },
        );
        let mut people: Vec<PersonState> = states.collect();
        people.sort_unstable_by_key(|person| person.id);
        people
    }
}
