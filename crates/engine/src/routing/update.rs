//! Takes a crowd into the routes beside the ticks, where one search would hold up every thread but its own.

use std::sync::Arc;

use super::{Costs, CrowdSample, Extent, Field, Router};
use crate::tick::{BackgroundTask, Threads};
use crate::venue::{Gates, Venue};

/// Routes in the making.
#[derive(Clone)]
pub struct Update {
    /// The tick from which people follow them, however soon they are ready.
    pub due: u64,
    /// And whether any cost changed.
    costs: BackgroundTask<(Arc<Costs>, bool)>,
    fields: Vec<BackgroundTask<Field>>,
}

impl Update {
    pub(crate) fn begin(
        router: &Router,
        sample: CrowdSample,
        (venue, gates): (&Arc<Venue>, &Gates),
        extents: Vec<Extent>,
        threads: Threads,
        due: u64,
    ) -> Self {
        let (graph, mut costs) = (Arc::clone(&router.graph), router.costs.clone());
        let costs = BackgroundTask::new(threads, move || {
            let has_changed = Arc::make_mut(&mut costs).observe(&graph, sample);
            (costs, has_changed)
        });
        let search = |(field, extent): (&Field, Extent)| {
            let (graph, venue, gates) = (Arc::clone(&router.graph), Arc::clone(venue), gates.clone());
            let (costs, mut field) = (costs.clone(), field.clone());
            let work = move || {
                let (costs, has_changed) = costs.result();
                if *has_changed || field.has_lost_sight_of(&extent) {
                    field.search(&graph, &venue, &gates, costs, &extent);
                }
                field
            };
            BackgroundTask::new(threads, work)
        };
        Self { due, fields: router.fields.iter().zip(extents).map(search).collect(), costs }
    }
}

impl Router {
    /// Takes up any routes in the making, due or not. Whatever else changes the router does this first.
    pub fn finish_update(&mut self) {
        let Some(Update { costs, fields, .. }) = self.update.take() else { return };
        self.costs = costs.result().0.clone();
        // Helpers begin with the first.
        fields.iter().enumerate().rev().for_each(|(index, field)| self.fields[index] = field.result().clone());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::crowd::Site;
    use crate::routing::Crowding;
    use crate::{Level, Simulation};

    #[test]
    fn it_gives_the_routes_that_a_search_on_the_spot_does() {
        let simulation = Simulation::new(&Level::load("school").unwrap()).unwrap();
        let (world, threads) = (simulation.world(), Threads { is_parallel: true });
        let (before, venue, gates) = (world.resource::<Router>(), &world.resource::<Site>().0, world.resource());
        let nodes = 0..before.graph.nodes.len() as u32;
        let crowding = nodes.clone().map(|node| Crowding { density: (node / 50 % 5) as f32, progress: 0.1 });
        let sample = || CrowdSample { crowding: crowding.clone().collect(), seconds: 2.0, wall_share: 1.0 };
        let ways = |router: &Router| {
            let of_field = |field: &Field| nodes.clone().map(|node| field.lead(node).cost).collect::<Vec<_>>();
            (router.costs.per_metre.clone(), router.fields.iter().map(of_field).collect::<Vec<_>>())
        };

        let mut at_once = before.clone();
        Arc::make_mut(&mut at_once.costs).observe(&before.graph, sample());
        at_once.search_all(venue, gates, threads);

        let (mut later, all) = (before.clone(), vec![Extent::Whole; before.fields.len()]);
        later.update = Some(Update::begin(before, sample(), (venue, gates), all, threads, 9));
        later.finish_update();
        assert!(ways(&later) == ways(&at_once) && ways(&later).1 != ways(before).1);
    }
}
