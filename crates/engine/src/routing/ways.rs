//! What the searches of a field have found at each node.
//!
//! It is kept in pages. So a field takes memory only where it leads from, and a copy shares all that has not changed.

use std::collections::BTreeMap;
use std::sync::Arc;

use bevy::math::Vec2;

use super::sides::SidesPassed;

/// The nodes of a page. Those that are numbered together lie together.
pub(super) const PAGE: usize = 64;

/// The way out from one node.
#[derive(Clone, Copy, Debug)]
pub struct NextStep {
    /// In metres of free walking.
    pub cost: f32,
    pub direction: Vec2,
    /// 0 on the way to a waypoint or a refuge.
    pub exit: u32,
    /// The number of the refuge or the lift's landing at which the walk ends, or 0.
    pub halt: u16,
    /// The end of the walk is in plain sight, a step or two away.
    pub is_final: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Way {
    pub lead: NextStep,
    /// Its cost with every queue counted in full.
    pub expected: f32,
    /// The number of the choice that gave it that cost, and this signature.
    pub choice: u32,
    pub sides: SidesPassed,
}

static NO_WAYS: [Way; PAGE] = [Way {
    lead: NextStep { cost: f32::INFINITY, direction: Vec2::ZERO, exit: 0, halt: 0, is_final: false },
    expected: f32::INFINITY,
    choice: 0,
    sides: SidesPassed::NONE,
}; PAGE];

#[derive(Clone, Default)]
pub(super) struct Ways {
    pages: Vec<Option<Arc<[Way; PAGE]>>>,
    /// By the number of a landing, the stop at which those who board there get out.
    pub alights: BTreeMap<u16, u16>,
    /// The number of the latest choice, counted from 1.
    pub choice: u32,
    /// Whether there were queues in it, so that the lines to walk were drawn apart from it.
    pub has_queues: bool,
    /// The most that any way has cost, apart from those that doors and refuges make dear.
    pub longest: f32,
}

impl Ways {
    #[inline]
    pub fn at(&self, node: u32) -> &Way {
        &self.page(node as usize / PAGE)[node as usize % PAGE]
    }

    #[inline]
    pub fn page(&self, page: usize) -> &[Way; PAGE] {
        self.pages.get(page).and_then(Option::as_deref).unwrap_or(&NO_WAYS)
    }

    pub fn page_mut(&mut self, page: usize) -> &mut [Way; PAGE] {
        self.pages.resize(self.pages.len().max(page + 1), None);
        Arc::make_mut(self.pages[page].get_or_insert_with(|| Arc::new(NO_WAYS)))
    }

    /// Whether the latest choice has passed over a node that has a way.
    pub fn is_stale_at(&self, node: u32) -> bool {
        ![0, self.choice].contains(&self.at(node).choice)
    }

    pub fn bytes(&self) -> usize {
        self.pages.iter().flatten().count() * size_of::<[Way; PAGE]>()
    }
}
