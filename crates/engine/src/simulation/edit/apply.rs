//! The quick part of an edit.
//!
//! It works on the running world, so whatever it does not name carries over as it is. The site keeps its origin, so
//! that holds for positions too. Only what holds the index of a surface, an exit, a route or the like is mended.

use std::sync::Arc;

use bevy::prelude::*;

use super::Draft;
use crate::crowd::{self, Influence, Revision, Switches};
use crate::level::{Problems, Report};
use crate::measure::Tallies;
use crate::models::ActiveModel;
use crate::routing::Router;
use crate::simulation::prepare::Prepared;
use crate::tick::Clock;
use crate::venue::{Gates, Renumbering};

pub(super) fn to_world(draft: &Draft, before: &Prepared, world: &mut World) -> Result<(), Problems> {
    let after = &*draft.level;
    let (old, new) = (&*before.site.0, &*after.site.0);
    let renumbering = Renumbering::between(old, new);
    let gates = world.resource::<Gates>().carried_over(new, &renumbering, world.resource::<Clock>().time());
    let mut router = after.router.clone();
    let mut props = after.props.clone();
    props.carry_over(new, world.resource(), old);
    if !gates.has_states_of(&draft.gates) || props.has_outrun_routes(new) {
        props.fence(&mut router, new, world.resource::<Clock>().tick);
        router.search_all(new, &gates, *world.resource());
    }
    let is_graph_kept = Arc::ptr_eq(&before.props.bare_graph, &props.bare_graph);
    let outlines = props.outlines(new);
    let revision = Revision { revised: &draft.revised, renumbering: &renumbering, is_graph_kept };
    let moves = revision
        .moves(world, crowd::Wayfinder { venue: new, gates: &gates, router: &router }, &outlines)
        .map_err(|fault| {
            let mut report = Report::default();
            report.error(fault);
            draft.source.problems(report)
        })?;

    // Nothing can fail from here on.
    world.insert_resource(world.resource::<Tallies>().carried_over(old, new));
    world.insert_resource(after.site.clone());
    after.elements.place(&after.content.kept, world);
    crate::elements::lift::carry_over(world, old);
    crate::fire::install(after.fire.as_ref(), world);
    world.insert_resource(gates);
    world.insert_resource(props);
    world.insert_resource(outlines);
    world.insert_resource::<Router>(router);
    change_settings(before, after, world);
    revision.carry_out(world, &moves);
    for crowd in &after.content.crowds {
        let earlier = before.content.crowds.iter().find(|earlier| earlier.id == crowd.id);
        if let Some(influence) =
            Influence::of(crowd).filter(|now| earlier.and_then(Influence::of).as_ref() != Some(now))
        {
            influence.exert(world);
        }
    }
    Ok(())
}

/// What a command has set stays so, unless the edit changes that very setting.
fn change_settings(before: &Prepared, after: &Prepared, world: &mut World) {
    let (old, new) = (&before.content.settings, &after.content.settings);
    let mut switches = world.resource_mut::<Switches>();
    if old.avoidance != new.avoidance {
        switches.avoidance = new.avoidance;
    }
    if old.contact != new.contact {
        switches.contact = new.contact;
    }
    if before.models.first_name() != after.models.first_name() {
        after.models.switch_to(after.models.first_name(), world);
    }
    after.models.renew(world.resource::<ActiveModel>().0, world);
}
