//! How somebody who is held up gets through. The paper has no such rule, so its opposed crowds lock for good.
//!
//! Whoever is in the way steps into a free cell. If there is none they take a neighbour's place, and so on as far as the
//! nearest free one. The whole file claims its moves at once, so nobody else can slip into the room that it makes.

use bevy::math::Vec2;
use smallvec::SmallVec;

use super::ant::{Ant, Claim, Colony, Shoved};
use super::choice::{Others, Turn, holder, spot_ahead};
use super::lattice::{Ground, Lattice, NEIGHBOURS};
use crate::crowd::{Body, CORE_SHARE, Snapshot, Wayfinder};
use crate::geometry::Segment;
use crate::random::{Purpose, Random};
use crate::tick::Clock;

/// A search for a free cell gives up after this many people.
const MOST_ASKED: usize = 300;
/// A file that has not moved up within this many seconds breaks up.
const FILE_LASTS: f64 = 3.0;
/// What somebody settles for who can get no room for a whole move, in metres.
const SHORT_STEP: f32 = 0.15;

/// What a shove needs to know of a person.
#[derive(Clone, Copy)]
pub(super) struct Bystander<'a> {
    pub surface: u32,
    pub body: &'a Body,
    /// They have yet to set off, so must stay in their room.
    pub is_waiting: bool,
}

pub(super) struct Shoving<'a> {
    /// By id.
    pub people: &'a [Option<Bystander<'a>>],
    pub lattice: Lattice,
    pub wayfinder: Wayfinder<'a>,
    pub snapshot: &'a Snapshot,
    pub clock: Clock,
    pub seed: u64,
}

/// Somebody who is asked to give up their place.
struct Asked {
    id: u32,
    /// The move of the person who wants it, and where that person is in the search.
    wanted: Claim,
    by: Option<usize>,
}

impl Shoving<'_> {
    /// Sets a file in motion, if the person of `turn` has the right of way over whoever blocks them.
    pub fn shove(&self, colony: &mut Colony, turn: &Turn) {
        let Some(moves) = self.file(colony, turn) else { return };
        let lapses_at = self.clock.tick + self.clock.ticks_in(FILE_LASTS);
        for (place, (id, claim)) in (0..).zip(moves) {
            colony[id].claim = Some(claim);
            colony[id].shoved = Some(Shoved { by: turn.id, place, lapses_at, is_held: true });
        }
    }

    /// Each one's move, from the person who steps into the free cell back to the one who shoves.
    fn file(&self, colony: &Colony, turn: &Turn) -> Option<Vec<(u32, Claim)>> {
        let mut random = Random::new(self.seed, Purpose::Cell, turn.id, self.clock.tick);
        let (ground, others) = self.surroundings(colony, turn.id)?;
        let cell = self.lattice.cell(turn.from) + NEIGHBOURS[turn.ahead()];
        let wanted = self.claim(&ground, spot_ahead(&ground, cell, turn, &mut random)?);
        let blocker = holder(&wanted, &others, &ground).filter(|blocker| gives_way(colony, *blocker, turn))?;
        let is_only_blocker = |claim: &Claim| is_free_but_for(blocker, claim, &others, &ground);
        if let Some(mut moves) = self.make_room(colony, turn, (blocker, wanted), &mut random) {
            // With two in the way, the other one is shoved next.
            moves.extend(is_only_blocker(&wanted).then_some((turn.id, wanted)));
            return Some(moves);
        }
        // Between two walls the blocker can only back off, and one move may not take them clear of a whole cell.
        if colony[blocker].course.dot(turn.course) >= 0.0 || !ground.is_near_wall() {
            return None;
        }
        let step = Some(self.claim(&ground, ground.spot_along(turn.course, SHORT_STEP)?)).filter(is_only_blocker)?;
        let mut moves = self.make_room(colony, turn, (blocker, step), &mut random)?;
        moves.push((turn.id, step));
        Some(moves)
    }

    /// The moves that take `blocker` out of the way of the `wanted` one.
    fn make_room(
        &self,
        colony: &Colony,
        turn: &Turn,
        (blocker, wanted): (u32, Claim),
        random: &mut Random,
    ) -> Option<Vec<(u32, Claim)>> {
        let mut asked = vec![Asked { id: blocker, wanted, by: None }];
        // Moves that graze somebody else are a last resort, as they may not get all the way.
        let mut grazing: Vec<Asked> = Vec::new();
        for next in 0..MOST_ASKED {
            if next == asked.len() {
                grazing.retain(|one| asked.iter().all(|asked| asked.id != one.id));
                asked.extend((!grazing.is_empty()).then(|| grazing.swap_remove(random.index(grazing.len()))));
            }
            let Asked { id, wanted: room, .. } = *asked.get(next)?;
            let Some((its_ground, near)) = self.surroundings(colony, id) else { continue };
            if let Some(claim) = self.free_move(id, &its_ground, &near, &room, colony[id].course, random) {
                let (mut moves, mut last) = (vec![(id, claim)], &asked[next]);
                while let Some(before) = last.by.map(|by| &asked[by]) {
                    moves.push((before.id, last.wanted));
                    last = before;
                }
                return Some(moves);
            }
            for &(other, theirs) in &near {
                if other == turn.id || asked.iter().any(|asked| asked.id == other) {
                    continue;
                }
                let claim = its_ground.spot_towards(theirs.path.to).map(|spot| self.claim(&its_ground, spot));
                let Some(claim) = claim.filter(|claim| !self.strays(id, claim, &its_ground)) else { continue };
                let one = Asked { id: other, wanted: claim, by: Some(next) };
                if ends_clear_of(&claim, &room) && is_free_but_for(other, &claim, &near, &its_ground) {
                    asked.push(one);
                } else if near.iter().all(|(third, its)| *third == other || !its.is_moving() || !claim.brushes(its)) {
                    grazing.push(one);
                }
            }
        }
        None
    }

    /// The walls and the claims round somebody who is able to move, and is in no file yet.
    fn surroundings<'a>(&'a self, colony: &'a Colony, id: u32) -> Option<(Ground<'a>, Others<'a>)> {
        let Bystander { surface, body, .. } = (*self.people.get(id as usize)?)?;
        let from = colony[id].claim.filter(|_| colony[id].shoved.is_none() && body.free_speed > 0.0)?.path.from;
        let ground = Ground { lattice: self.lattice, wayfinder: self.wayfinder, body, surface, from };
        let reach = 2.0 * self.lattice.longest_move() + body.core() + CORE_SHARE * self.snapshot.largest_radius;
        let ids = self.snapshot.within(surface, from, reach).map(|(slot, _)| self.snapshot.id[slot]);
        let mut others: Others =
            ids.filter(|other| *other != id).filter_map(|other| Some((other, colony[other].claim.as_ref()?))).collect();
        others.sort_unstable_by_key(|(id, _)| *id);
        Some((ground, others))
    }

    fn claim(&self, ground: &Ground, to: Vec2) -> Claim {
        Claim::new(self.lattice, ground.from, to, ground.body.core())
    }

    /// Whether a move would take somebody who has yet to set off out of their room.
    fn strays(&self, id: u32, claim: &Claim, ground: &Ground) -> bool {
        self.people[id as usize].is_some_and(|person| person.is_waiting) && ground.leaves_place(claim.path.to)
    }

    /// The best way out of the `room` that is wanted: to the side of it, and along one's own `course`.
    fn free_move(
        &self,
        id: u32,
        ground: &Ground,
        others: &Others,
        room: &Claim,
        course: Vec2,
        random: &mut Random,
    ) -> Option<Claim> {
        let (own, push) = (self.lattice.cell(ground.from), room.path.along().normalize_or_zero());
        let cells = NEIGHBOURS.into_iter().filter_map(|step| ground.spot_in(own + step));
        let spots = cells.chain(ground.spot_along(push, self.lattice.cell_size));
        let claims = spots.map(|spot| self.claim(ground, spot));
        let free = claims.filter(|claim| {
            ends_clear_of(claim, room) && !self.strays(id, claim, ground) && holder(claim, others, ground).is_none()
        });
        // Chance keeps two from undoing each other's shoves in the same way for good.
        let mut worth = |path: Segment| {
            let way = path.along().normalize_or_zero();
            way.perp_dot(push).abs() + way.dot(course) + random.between(0.0, 0.5) as f32
        };
        free.map(|claim| (worth(claim.path), claim)).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, claim)| claim)
    }
}

/// Whoever is further from their goal gives way, unless they are only ahead in the queue.
fn gives_way(colony: &Colony, blocker: u32, turn: &Turn) -> bool {
    /// Somebody whose course is nearer than this cosine to straight away is leaving already.
    const LEAVING: f32 = 0.5;
    let (own, theirs) = (&colony[turn.id], &colony[blocker]);
    let away = theirs.claim.map_or(turn.course, |claim| (claim.path.to - turn.from).normalize_or(turn.course));
    (own.remaining, turn.id) < (theirs.remaining, blocker) && theirs.course.dot(away) < LEAVING
}

fn ends_clear_of(claim: &Claim, room: &Claim) -> bool {
    let end = Claim { path: Segment::new(claim.path.to, claim.path.to), origin: claim.target, ..*claim };
    !room.brushes(&end) && !room.enters_cell_of(&end)
}

fn is_free_but_for(id: u32, claim: &Claim, others: &Others, ground: &Ground) -> bool {
    let rest: Others = others.iter().copied().filter(|(other, _)| *other != id).collect();
    holder(claim, &rest, ground).is_none()
}

/// Whether somebody in a file must wait before a `step`. Those behind them in it mind where they go, so only hold the
/// spot that they are on. Nobody holds a cell that they have left.
pub(super) fn is_held(id: u32, step: &Claim, ground: &Ground, (colony, snapshot): (&Colony, &Snapshot)) -> bool {
    let is_behind =
        |theirs: Shoved| colony[id].shoved.is_some_and(|own| theirs.by == own.by && theirs.place > own.place);
    let near = snapshot.within(ground.surface, ground.from, 2.0 * ground.lattice.longest_move());
    let mut claims = SmallVec::<[(u32, Claim); 32]>::new();
    for (other, point) in near.map(|(slot, _)| (snapshot.id[slot], snapshot.point(slot))).filter(|near| near.0 != id) {
        let Ant { claim: Some(Claim { path, core, .. }), via, shoved, .. } = colony[other] else { continue };
        let from = via.unwrap_or(point);
        let claim = Claim::new(ground.lattice, from, if shoved.is_some_and(is_behind) { from } else { path.to }, core);
        // They may have to wait in any cell on their way.
        let passes = ground.lattice.cell(claim.path.closest(ground.lattice.centre(step.target))) == step.target;
        claims.push((other, if passes { Claim { origin: step.target, ..claim } } else { claim }));
        claims.extend(via.map(|via| (other, Claim::new(ground.lattice, point, via, core))));
    }
    // A cell whose corner one only cuts need not be free.
    let is_last_cell = colony[id].claim.is_some_and(|claim| claim.target == step.target);
    let step = if is_last_cell { *step } else { Claim { target: step.origin, ..*step } };
    holder(&step, &claims.iter().map(|(other, claim)| (*other, claim)).collect(), ground).is_some()
}
