//! Forms a group again when a [`Group`], a [`Role`] or a goal has been changed from outside.

use bevy::prelude::*;
use smallvec::SmallVec;

use super::Groups;
use super::state::GroupState;
use crate::crowd::deciding::goals::{Directions, given_goal, head_for};
use crate::crowd::{Carried, Group, Person, Role, Roster};

/// Somebody who is inside.
#[derive(Clone, Copy)]
struct Member {
    entity: Entity,
    person: Person,
}

/// Acts on the `Group` that somebody has now, if they were counted in another.
pub(crate) fn regroup(world: &mut World, entity: Entity) {
    let Ok((&person, &group)) = world.entity(entity).get_components::<(&Person, &Group)>() else { return };
    let groups = world.resource::<Groups>();
    let before = groups.index_of(person.id).map(|index| Group(groups.all[index].id));
    if before != Some(group) {
        before.into_iter().for_each(|before| form(world, before, |_| {}));
        form(world, group, |_| {});
    }
}

/// Puts somebody at the head of their group, or its leader at the back.
pub(crate) fn set_role(world: &mut World, entity: Entity, role: Role) {
    let Some(&group) = world.get::<Group>(entity) else { return };
    form(world, group, |members| match (members.iter().position(|member| member.entity == entity), role) {
        (Some(at), Role::Leader) => members[..=at].rotate_right(1),
        (Some(0), _) => members.rotate_left(1),
        _ => {}
    });
}

/// Sends somebody, and their group, the way that their goals now say.
pub(crate) fn start_afresh(world: &mut World, entity: Entity) {
    if let Some(&group) = world.get::<Group>(entity) {
        form(world, group, |_| {});
    }
}

/// Despawns somebody. Any goal that they had given their group goes with them.
pub(crate) fn go_on_without(world: &mut World, entity: Entity) {
    let Ok((&person, &group)) = world.entity(entity).get_components::<(&Person, &Group)>() else { return };
    world.despawn(entity);
    if world.resource::<Directions>().has_goal(person.id) {
        form(world, group, |_| {});
    }
}

/// After an edit, which has sent everybody their own crowd's way.
pub(crate) fn resume_regrouped(world: &mut World) {
    let regrouped = world.resource::<Groups>().all.iter().filter(|group| group.is_regrouped);
    for group in regrouped.map(|group| Group(group.id)).collect::<Vec<_>>() {
        form(world, group, |_| {});
    }
}

/// Lists whoever has this `Group` now, newcomers last, lets `reorder` say who leads, and gives them all the leader's goal.
fn form(world: &mut World, group: Group, reorder: impl FnOnce(&mut [Member])) {
    let mut people = world.query_filtered::<(Entity, &Person, &Group), Allow<Carried>>();
    let (groups, roster) = (world.resource::<Groups>(), world.resource::<Roster>());
    let index = groups.all.iter().position(|known| known.id == group.0);
    let listed = index.map_or(&[][..], |index| &groups.all[index].ids);
    let mut members: Vec<_> = people.iter(world).filter(|(_, _, own)| **own == group).collect();
    members.sort_by_key(|(_, person, _)| match listed.iter().position(|id| *id == person.id) {
        Some(place) => (false, place, 0),
        // Of people who were alone, the one whose id the group has was there first.
        None => (true, usize::from(person.id != group.0), person.id),
    });
    let mut members: Vec<Member> = members.into_iter().map(|(entity, &person, ..)| Member { entity, person }).collect();
    let still_to_enter: Vec<u32> = listed.iter().copied().filter(|id| roster.is_still_to_enter(*id)).collect();
    reorder(&mut members);

    let number = index.map_or(0, |index| groups.all[index].number);
    let crowd =
        members.first().map(|leader| leader.person.crowd as usize).or(index.map(|index| groups.all[index].crowd));
    let Some(crowd) = crowd else { return };
    let given = members.first().and_then(|leader| given_goal(world, leader.person.id));
    let shared = given.clone().unwrap_or_else(|| roster.cohorts[crowd].crowd.goal.clone());
    let mut ids = SmallVec::new();
    for (place, Member { entity, person }) in members.iter().enumerate() {
        let goes_alone = place > 0 && world.resource::<Directions>().has_goal(person.id);
        let own = given_goal(world, person.id).filter(|_| goes_alone);
        head_for(world, *entity, own.as_ref().unwrap_or(&shared));
        let role = if place == 0 { Role::Leader } else { Role::Member };
        world.get_mut::<Role>(*entity).into_iter().for_each(|mut own| *own.bypass_change_detection() = role);
        ids.extend((!goes_alone).then_some(person.id));
    }
    ids.extend(still_to_enter);
    // Somebody who has always been alone needs no group to think for them.
    if index.is_some() || members.len() > 1 {
        let mut groups = world.resource_mut::<Groups>();
        let state = GroupState { goal: given, is_regrouped: true, ..GroupState::new(group.0, crowd, number, ids) };
        let index = index.unwrap_or(groups.all.len());
        groups.put(index, state);
    }
}
