//! Opposed streams take a doorway in batches: whoever gets into it begins one, and those close behind follow through.

use super::right_of_way::Walker;
use crate::crowd::progress::STALLED;
use crate::crowd::sensing::snapshot::Snapshot;
use crate::tick::Clock;

/// A batch takes people on for this many seconds.
const LASTS: f64 = 20.0;
/// One joins the batch of somebody who is this many metres ahead at most, and under way.
const CLOSE_BEHIND: f32 = 1.0;

/// The last batch that somebody was in.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Batch {
    /// The tick at which it ends, or 0 for none.
    ends: u32,
}

impl Batch {
    pub fn is_running(self) -> bool {
        self.ends > 0
    }

    /// As others see it: none, once it has ended.
    pub fn shown(self, clock: Clock) -> Self {
        if (clock.tick as u32) < self.ends { self } else { Self::default() }
    }

    /// Joins or begins one, and returns whether it is their turn at the doorway.
    pub fn has_turn(&mut self, walker: &Walker, snapshot: &Snapshot, clock: Clock) -> bool {
        let (Walker { route, perception, .. }, tick) = (*walker, clock.tick as u32);
        let leader =
            perception.leader.filter(|leader| leader.distance < CLOSE_BEHIND).map(|leader| leader.slot as usize);
        let followed = leader.filter(|slot| {
            snapshot.details[*slot].progress > STALLED && snapshot.course(*slot).dot(route.direction) > 0.5
        });
        if let Some(batch) = followed.map(|slot| snapshot.details[slot].claim.batch).filter(|batch| tick < batch.ends) {
            *self = batch;
            return true;
        }
        // The last of one batch must not begin the next, or the other side would never get a turn.
        let lasts = clock.ticks_in(LASTS) as u32;
        if perception.is_in_doorway && (self.ends == 0 || tick > self.ends + lasts / 2) {
            self.ends = tick + lasts;
        }
        perception.is_in_doorway && tick < self.ends
    }
}
