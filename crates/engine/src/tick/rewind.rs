//! The state that a copy of a run has to take along. A rewind goes back to such a copy.

use bevy::ecs::component::Mutable;
use bevy::ecs::query::QueryFilter;
use bevy::prelude::*;

use crate::crowd::{Carried, Person, copy_people};

/// Registers the state of a run with its `App`, so that a clone of a [`Simulation`](crate::Simulation) has it too.
///
/// Whatever a system remembers from one tick to the next has to be registered, or a rewind would forget it.
pub trait Rewind {
    /// Copies this resource, whenever the run has it.
    fn rewind_resource<R: Resource + Clone>(&mut self) -> &mut Self;

    /// Gives every person this component, at its default, and copies it.
    fn rewind_component<C: Component<Mutability = Mutable> + Clone + Default>(&mut self) -> &mut Self;
}

#[derive(Resource, Default)]
struct Copiers(Vec<fn(&World, &mut World)>);

impl Rewind for App {
    fn rewind_resource<R: Resource + Clone>(&mut self) -> &mut Self {
        self.world_mut().get_resource_or_init::<Copiers>().0.push(|from, to| {
            if let Some(resource) = from.get_resource::<R>() {
                to.insert_resource(resource.clone());
            }
        });
        self
    }

    fn rewind_component<C: Component<Mutability = Mutable> + Clone + Default>(&mut self) -> &mut Self {
        // It fails only if it is registered already.
        if self.try_register_required_components::<Person, C>().is_ok() {
            self.world_mut().get_resource_or_init::<Copiers>().0.push(copy_column::<C>);
        }
        self
    }
}

/// Both worlds list their people in the same order.
fn copy_column<C: Component<Mutability = Mutable> + Clone>(from: &World, to: &mut World) {
    copy_among::<C, Without<Carried>>(from, to);
    copy_among::<C, With<Carried>>(from, to);
}

fn copy_among<C: Component<Mutability = Mutable> + Clone, F: QueryFilter>(from: &World, to: &mut World) {
    let Some(mut people) = from.try_query_filtered::<Option<&C>, (With<Person>, F)>() else { return };
    let mut twins = to.query_filtered::<&mut C, (With<Person>, F)>();
    for (original, mut copy) in people.iter(from).zip(twins.iter_mut(to)) {
        if let Some(original) = original {
            copy.clone_from(original);
        }
    }
}

/// Copies the people and all registered state into a world that was built from the same level, and has nobody yet.
pub(crate) fn copy_run(from: &World, to: &mut World) {
    copy_people(from, to);
    from.resource::<Copiers>().0.iter().for_each(|copy| copy(from, to));
}
