//! Smoke in the routes of those who have been warned of it.

use std::borrow::Cow;
use std::sync::Arc;

use super::{Costs, Field, RouteClass, Router};

impl Costs {
    pub(crate) fn has_smoke(&self) -> bool {
        !self.smoke.is_empty()
    }

    /// As they are to people of this class.
    pub(super) fn seen_by(&self, class: RouteClass) -> Cow<'_, Self> {
        let mut own = self.with_stairs_dearer(class.stair_dread);
        if class.is_warned && self.has_smoke() {
            let Self { empty, per_metre, skirting, .. } = own.to_mut();
            for costs in [empty, per_metre, skirting] {
                costs.iter_mut().zip(&*self.smoke).for_each(|(cost, smoke)| *cost += smoke);
            }
        }
        own
    }

    /// Takes over the smoke of costs for the same nodes.
    pub(crate) fn keep_smoke_of(&mut self, other: &Self) {
        (self.smoke, self.smoke_edition) = (other.smoke.clone(), other.smoke_edition);
    }
}

impl Router {
    /// Gives each search a twin for those who are warned, if it has none.
    pub(crate) fn add_warned_fields(&mut self) {
        for index in 0..self.fields.len() {
            let class = RouteClass { is_warned: true, ..self.fields[index].class };
            if self.field_like(index as u32, class).is_none() {
                let Field { exits, waypoint, range, .. } = &self.fields[index];
                let twin =
                    waypoint.map_or_else(|| Field::new(exits.clone(), class), |to| Field::to_waypoint(to, class));
                self.fields.push(twin.within(*range));
            }
        }
    }

    /// `smoke` is what each metre costs more at each node. False if that is too like what the routes have.
    pub(crate) fn take_in_smoke(&mut self, smoke: Vec<f32>) -> bool {
        /// The share of a metre's cost that is worth a search.
        const NOTICED: f32 = 0.1;
        let before = self.costs.smoke.iter().chain(std::iter::repeat(&0.0));
        let is_news = smoke.iter().zip(before).any(|(now, was)| (now - was).abs() > NOTICED * (1.0 + was));
        if is_news {
            self.finish_update();
            let costs = Arc::make_mut(&mut self.costs);
            (costs.smoke, costs.smoke_edition) = (smoke.into(), costs.smoke_edition.wrapping_add(1));
        }
        is_news
    }

    /// The most that a way out costs without smoke, apart from what doors and refuges add.
    pub(crate) fn longest_walk(&self) -> f32 {
        let fields = self.fields.iter().filter(|field| !field.class.is_warned);
        fields.map(|field| field.longest).fold(0.0, f32::max)
    }
}
