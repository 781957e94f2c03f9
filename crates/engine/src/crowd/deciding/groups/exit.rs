//! One exit for the whole group.

use super::GroupContext;
use super::mate::Mate;
use super::state::GroupState;
use crate::crowd::deciding::exit_choice::Chooser;
use crate::crowd::deciding::route::Route;
use crate::routing::Field;

/// From best to worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Way {
    Open,
    OpensLater,
    None,
}

/// A group changes its exit only for one that saves this share of the way, and this many metres on top.
const WORTH_CHANGING: (f32, f32) = (0.2, 4.0);
/// At E = 1, the way to the exit that a followed outsider takes seems shorter by this share.
const HERDING: f32 = 0.5;

fn way_out(mate: &Mate, field: Option<u32>, context: GroupContext) -> (Way, Option<(f32, usize)>) {
    let field: Option<&Field> = field.map(|field| &context.wayfinder.router.fields[field as usize]);
    let found = field.filter(|_| mate.body.free_speed > 0.0).and_then(|field| {
        Some((field, context.wayfinder.locate(&mate.position, &mate.body, |node| field.reaches(node))?))
    });
    let Some((field, node)) = found else { return (Way::None, None) };
    let lead = field.lead_at(&context.wayfinder.router.graph, node, mate.point());
    (
        if field.is_open_from(node) { Way::Open } else { Way::OpensLater },
        Some((lead.cost + field.delay(node), lead.exit as usize)),
    )
}

fn field_to(exit: usize, mate: &Mate, context: GroupContext) -> Option<u32> {
    context.wayfinder.router.field_of(&[exit], mate.body.route_class())
}

/// Sets the group's exit, and gives those who go there with it. Somebody who makes for a lift or a refuge, and whose
/// leader does not, goes their own way.
pub(super) fn choose(group: &mut GroupState, exits: &[usize], context: GroupContext) -> Vec<usize> {
    let mut places = choose_for_all(group, exits, context);
    if context.wayfinder.venue.halts().next().is_some() {
        let halt_of = |index: &usize| {
            let mate = group.mates[*index].as_ref()?;
            context.wayfinder.halt_of(&Route::new(mate.field), &mate.position, &mate.body)
        };
        let leaders = places.first().and_then(halt_of);
        places.retain(|index| halt_of(index) == leaders);
    }
    places
}

fn choose_for_all(group: &mut GroupState, exits: &[usize], context: GroupContext) -> Vec<usize> {
    let ways = group.mates.iter().flatten().map(|mate| (way_out(mate, mate.own_field, context), *mate));
    let best = ways.clone().find(|((way, _), _)| *way == Way::Open).or_else(|| ways.min_by_key(|((way, _), _)| *way));
    let Some(((way, Some((least, nearest))), leader)) = best else {
        return Vec::new();
    };
    if leader.own_field.is_some_and(|field| context.wayfinder.router.fields[field as usize].waypoint.is_some()) {
        return group.those(|mate| way_out(mate, mate.own_field, context).0 <= way);
    }
    // The search to that exit alone may be lacking, or end short of them.
    if field_to(nearest, &leader, context).is_none_or(|field| way_out(&leader, Some(field), context).1.is_none()) {
        return follow_leader(group, way, nearest, context);
    }
    let herd = group.followed.and_then(|followed| Some((way_out(&leader, followed.field, context).1?.1, followed)));
    let herd = herd.filter(|(exit, _)| exits.contains(exit));
    let chooser = Chooser {
        id: leader.id,
        position: &leader.position,
        body: &leader.body,
        sight: leader.sight,
        picked: group.exit,
        wayfinder: context.wayfinder,
    };
    let exit_bias = context.roster.cohorts[group.crowd].crowd.exit_bias.as_ref();
    let bias = exit_bias.map(|exit_bias| chooser.bias(exit_bias, context.snapshot, context.seed));
    let seeming_cost = |exit: usize| {
        let (its_way, lead) = way_out(&leader, field_to(exit, &leader, context), context);
        let lure = herd.filter(|(taken, _)| *taken == exit).map_or(0.0, |(_, followed)| followed.influence);
        let share = (1.0 - HERDING * lure) * bias.as_ref().map_or(1.0, |bias| bias(exit));
        lead.filter(|_| its_way == way).map(|(cost, _)| (cost * share, exit))
    };
    let weighed = exits.iter().filter(|_| bias.is_some()).filter_map(|exit| seeming_cost(*exit));
    let (least, nearest) = weighed.min_by(|one, other| one.0.total_cmp(&other.0)).unwrap_or((least, nearest));
    let herds = herd.and_then(|(exit, _)| seeming_cost(exit)).filter(|(cost, _)| *cost < least);
    // The metres on top are against the ups and downs of congestion, and do not hold against a herd.
    let (least, best) = herds.unwrap_or((least + WORTH_CHANGING.1, nearest));
    let is_worth_keeping = |cost: f32| group.has_begun_to_leave || least > cost * (1.0 - WORTH_CHANGING.0);
    let exit =
        group.exit.and_then(seeming_cost).filter(|(cost, _)| is_worth_keeping(*cost)).map_or(best, |(_, exit)| exit);
    group.exit = Some(exit);
    group.those(|mate| way_out(mate, field_to(exit, mate, context), context).0 <= way)
}

/// Where the site is too large for a search to each exit, the group takes the one that its leader's route ends in.
fn follow_leader(group: &mut GroupState, way: Way, exit: usize, context: GroupContext) -> Vec<usize> {
    group.exit = Some(exit);
    let mut places = Vec::new();
    for (index, mate) in group.mates.iter_mut().enumerate() {
        let Some(mate) = mate else { continue };
        let (its_way, lead) = way_out(mate, mate.own_field, context);
        mate.is_routed_elsewhere = lead.is_some_and(|(_, own)| own != exit);
        places.extend((its_way <= way).then_some(index));
    }
    places
}

/// Routes all who are tied to the leader to the group's exit, and the rest to any of their own.
pub(super) fn hand_out_fields(group: &mut GroupState, context: GroupContext) {
    let Some(exit) = group.exit else { return };
    for (index, mate) in group.mates.iter_mut().enumerate() {
        let Some(mate) = mate else { continue };
        let is_tied = group.places.binary_search(&index).is_ok_and(|place| group.ties[place].head == 0);
        mate.field = if is_tied { field_to(exit, mate, context).or(mate.own_field) } else { mate.own_field };
    }
}
