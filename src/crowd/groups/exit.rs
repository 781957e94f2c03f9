//! One exit for the whole group.

use super::Scene;
use super::party::{Mate, Party};
use crate::crowd::leaning::Chooser;
use crate::routing::{Field, routed_width};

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

fn way_out(mate: &Mate, field: Option<u32>, scene: Scene) -> (Way, Option<(f32, usize)>) {
    let field: Option<&Field> = field.map(|field| &scene.wayfinder.router.fields[field as usize]);
    let found = field.filter(|_| mate.body.free_speed > 0.0).and_then(|field| {
        Some((field, scene.wayfinder.locate(&mate.position, &mate.body, |node| field.reaches(node))?))
    });
    let Some((field, node)) = found else { return (Way::None, None) };
    let lead = field.lead_at(&scene.wayfinder.router.graph, node, mate.point());
    (
        if field.is_open_from(node) { Way::Open } else { Way::OpensLater },
        Some((lead.cost + field.delay(node), lead.exit as usize)),
    )
}

fn field_to(exit: usize, mate: &Mate, scene: Scene) -> Option<u32> {
    scene.wayfinder.router.field_of(&[exit], routed_width(mate.body.radius))
}

/// Sets the group's exit, and gives those who can go there with it.
pub(super) fn choose(party: &mut Party, exits: &[usize], scene: Scene) -> Vec<usize> {
    let ways = party.mates.iter().flatten().map(|mate| (way_out(mate, mate.own_field, scene), *mate));
    let best = ways.clone().find(|((way, _), _)| *way == Way::Open).or_else(|| ways.min_by_key(|((way, _), _)| *way));
    let Some(((way, Some((least, nearest))), leader)) = best else {
        return Vec::new();
    };
    if leader.own_field.is_some_and(|field| scene.wayfinder.router.fields[field as usize].waypoint.is_some()) {
        return party.those(|mate| way_out(mate, mate.own_field, scene).0 <= way);
    }
    if field_to(nearest, &leader, scene).is_none() {
        return follow_leader(party, way, nearest, scene);
    }
    let herd = party.followed.and_then(|followed| Some((way_out(&leader, followed.field, scene).1?.1, followed)));
    let herd = herd.filter(|(exit, _)| exits.contains(exit));
    let chooser = Chooser { id: leader.id, position: &leader.position, body: &leader.body, wayfinder: scene.wayfinder };
    let leaning = scene.roster.cohorts[party.crowd].crowd.leaning.as_ref();
    let bias = leaning.map(|leaning| chooser.bias(leaning, scene.snapshot, scene.seed));
    let seeming_cost = |exit: usize| {
        let (its_way, lead) = way_out(&leader, field_to(exit, &leader, scene), scene);
        let lure = herd.filter(|(taken, _)| *taken == exit).map_or(0.0, |(_, followed)| followed.influence);
        let share = (1.0 - HERDING * lure) * bias.as_ref().map_or(1.0, |bias| bias(exit));
        lead.filter(|_| its_way == way).map(|(cost, _)| (cost * share, exit))
    };
    let weighed = exits.iter().filter(|_| bias.is_some()).filter_map(|exit| seeming_cost(*exit));
    let (least, nearest) = weighed.min_by(|one, other| one.0.total_cmp(&other.0)).unwrap_or((least, nearest));
    let herds = herd.and_then(|(exit, _)| seeming_cost(exit)).filter(|(cost, _)| *cost < least);
    // The metres on top are against the ups and downs of congestion, and do not hold against a herd.
    let (least, best) = herds.unwrap_or((least + WORTH_CHANGING.1, nearest));
    let is_worth_keeping = |cost: f32| party.has_begun_to_leave || least > cost * (1.0 - WORTH_CHANGING.0);
    let exit =
        party.exit.and_then(seeming_cost).filter(|(cost, _)| is_worth_keeping(*cost)).map_or(best, |(_, exit)| exit);
    party.exit = Some(exit);
    party.those(|mate| way_out(mate, field_to(exit, mate, scene), scene).0 <= way)
}

/// Where the site is too large for a search to each exit, the group takes the one that its leader's route ends in.
fn follow_leader(party: &mut Party, way: Way, exit: usize, scene: Scene) -> Vec<usize> {
    party.exit = Some(exit);
    let mut places = Vec::new();
    for (index, mate) in party.mates.iter_mut().enumerate() {
        let Some(mate) = mate else { continue };
        let (its_way, lead) = way_out(mate, mate.own_field, scene);
        mate.is_led_astray = lead.is_some_and(|(_, own)| own != exit);
        places.extend((its_way <= way).then_some(index));
    }
    places
}

/// Routes all who are tied to the leader to the group's exit, and the rest to any of their own.
pub(super) fn hand_out_fields(party: &mut Party, scene: Scene) {
    let Some(exit) = party.exit else { return };
    for (index, mate) in party.mates.iter_mut().enumerate() {
        let Some(mate) = mate else { continue };
        let is_tied = party.places.binary_search(&index).is_ok_and(|place| party.ties[place].head == 0);
        mate.field = if is_tied { field_to(exit, mate, scene).or(mate.own_field) } else { mate.own_field };
    }
}
