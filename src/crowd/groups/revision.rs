//! Takes groups over into an edited level.

use super::Parties;
use crate::crowd::Roster;
use crate::crowd::components::{Body, Position};
use crate::crowd::route::Route;
use crate::level::content::Goal;

impl Parties {
    /// Adds the groups of the roster's new cohorts. `exits` has the new index of each old exit.
    pub(in crate::crowd) fn carry_over(&mut self, roster: &Roster, exits: &[Option<usize>]) {
        let before = std::mem::replace(self, Self::new(roster));
        for (party, mut kept) in self.all.iter_mut().zip(before.all) {
            let goal = &roster.cohorts[kept.crowd].crowd.goal;
            let is_allowed = |exit: &usize| matches!(goal, Goal::Exits(allowed) if allowed.contains(exit));
            (kept.exit, kept.followed) = (kept.exit.and_then(|exit| exits[exit]).filter(is_allowed), None);
            // Those who have just left are not revised, and are forgotten at the group's next thought.
            for mate in kept.mates.iter_mut().flatten() {
                (mate.own_field, mate.field, mate.sought, mate.position.surface) = (None, None, None, 0);
            }
            *party = kept;
        }
    }

    /// Gives a member their place, body and own route in the edited level.
    pub(in crate::crowd) fn revise(&mut self, id: u32, position: &Position, body: &Body, route: &Route) {
        let Some(party) = self.index_of(id).map(|index| &mut self.all[index]) else { return };
        if let Some(mate) = &mut party.mates[(id - party.first_id) as usize] {
            (mate.position, mate.body, mate.own_field, mate.field) = (*position, *body, route.field, route.field);
        }
    }
}
