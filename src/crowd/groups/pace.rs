//! Those in front slow down for those behind, and wait for them where that holds nobody up.

use bevy::math::Vec2;

use super::Scene;
use super::formation::{Company, Wish};
use super::influence::Tie;
use super::party::{Mate, Order};

/// Nobody walks slower than this for their group's sake, in m/s: they stand instead.
const SLOWEST_WALK: f32 = 0.15;
/// Stretches at which somebody is down to the slowest's pace, begins to go slower still, and stands.
const AT_PACE: f32 = 0.4;
const HANGING_BACK: f32 = 1.0;
const STANDING: f32 = 1.6;
/// Those in front allow this many m/s above what a mate who is held up manages, so that no queue stops itself.
const OVER_ADVANCE: f32 = 0.25;

/// How far somebody's hindmost mate is behind.
#[derive(Clone, Copy, Default)]
pub(super) struct Lead {
    /// The distance, as a share of the slack between the two.
    pub stretch: f32,
    /// How fast that mate gets on, in m/s, if strangers are in their way.
    pub advance: Option<f32>,
}

/// The share of the slack that is left when strangers hold `mate` up: in a queue, each metre is many seconds.
fn tightening(mate: &Mate) -> f32 {
    const TIGHTEST: f32 = 0.25;
    let progress = if mate.is_behind_stranger { mate.progress.clamp(0.0, 1.0) } else { 1.0 };
    TIGHTEST + (1.0 - TIGHTEST) * progress * progress
}

pub(super) fn lead(company: &Company, place: usize, scene: Scene) -> Lead {
    let (mate, tie) = (&company.members[place], company.ties[place]);
    // Wanderers all make for their head, so only the head waits.
    if !mate.is_leaving() && tie.guide.is_some() {
        return Lead::default();
    }
    let in_space =
        |mate: &Mate| mate.point().extend(scene.wayfinder.venue.surface(mate.position.surface).height(mate.point()));
    let apart = |other: &Mate| in_space(mate).distance(in_space(other));
    let tightest = company.tied_to(place).map(|(other, _)| tightening(other)).fold(1.0, f32::min);
    let lags = company.tied_to(place).filter(|(other, _)| !other.is_cut_off).map(|(other, its)| {
        let per_metre = tie.strength.min(its.strength) / tie.slack.max(its.slack);
        match other.remaining - mate.remaining {
            _ if !mate.is_leaving() => (apart(other), per_metre, other),
            lag if lag.is_finite() => (lag, per_metre / tightest, other),
            _ => (0.0, 0.0, other),
        }
    });
    let Some((lag, per_metre, other)) = lags.max_by(|a, b| (a.0 * a.1).total_cmp(&(b.0 * b.1))) else {
        return Lead::default();
    };
    // A route's cost counts a jam as longer than it is.
    let lag = if apart(other) < lag && mate.can_reach(&other.position, scene) { apart(other) } else { lag };
    Lead {
        stretch: lag * per_metre,
        advance: other.is_behind_stranger.then(|| other.speed() * other.progress.max(0.0)),
    }
}

/// The top speed of somebody whose own is `own`, when those behind go at `pace`.
fn speed_at(stretch: f32, own: f32, pace: f32) -> f32 {
    if stretch < AT_PACE {
        own + (pace - own) * stretch / AT_PACE
    } else {
        pace * ((STANDING - stretch) / (STANDING - HANGING_BACK)).clamp(0.0, 1.0)
    }
}

/// With no strangers in the way, slowing down for a mate who is right behind only slows that mate.
fn holds_up_a_mate(company: &Company, place: usize) -> bool {
    /// In metres: ahead of them, and to each side.
    const LANE: Vec2 = Vec2::new(1.5, 0.4);
    let mate = &company.members[place];
    let is_held_up = |(other, _): (&Mate, &Tie)| {
        let (offset, way) = (mate.point() - other.point(), other.direction());
        let ahead = way.dot(offset);
        ahead > 0.0
            && ahead < LANE.x
            && way.perp_dot(offset).abs() < LANE.y
            && other.position.surface == mate.position.surface
    };
    mate.is_leaving()
        && company.tied_to(place).all(|(other, _)| !other.is_behind_stranger)
        && company.tied_to(place).any(is_held_up)
}

pub(super) fn order(company: &Company, place: usize, wish: Wish, lead: Lead, is_patient: bool, scene: Scene) -> Order {
    let (mate, tie, pace) = (&company.members[place], company.ties[place], company.pace(place));
    // The hindmost of those who leave must never wait, or all could be waiting for each other.
    let least = if mate.is_leaving() || tie.guide.is_none() { 0.5 * pace } else { (1.0 - tie.pull) * pace };
    let behind = lead.advance.filter(|_| mate.is_leaving()).map_or(pace, |advance| pace.min(advance + OVER_ADVANCE));
    let speed = speed_at(lead.stretch, mate.own_speed, behind).min(wish.speed.max(least));
    let walk = |top_speed| Order { direction: wish.direction, top_speed };
    if speed >= pace {
        walk(speed)
    } else if !is_patient || holds_up_a_mate(company, place) || mate.is_in_bottleneck(scene) {
        walk(pace)
    } else if speed >= SLOWEST_WALK.min(0.4 * pace) {
        walk(speed)
    } else if mate.is_in_crowd(|id| company.has(id), scene) {
        // There is no way round somebody who stands in a crowd, so they shuffle on.
        walk(SLOWEST_WALK.min(pace))
    } else {
        Order::WAIT
    }
}

/// In a queue, members take the turn of their foremost, so strangers let them through rather than come between.
pub(super) fn shared_remaining(company: &Company, place: usize, is_anybody_out: bool) -> Option<f32> {
    /// Just short of all the way, so that members keep their order among themselves.
    const SHARED: f32 = 0.95;
    let (mate, tie) = (&company.members[place], company.ties[place]);
    let claim = |(other, its): (&Mate, &Tie)| {
        let ahead = if is_anybody_out && tie.head == 0 { 0.0 } else { other.remaining };
        (mate.remaining - ahead) * tie.strength.min(its.strength)
    };
    let gain = company.tied_to(place).map(claim).fold(0.0, f32::max);
    (mate.is_leaving() && gain > 0.0 && gain.is_finite()).then_some(mate.remaining - SHARED * gain)
}

/// How long a group has waited without its stragglers coming any nearer.
#[derive(Clone, Copy, Default)]
pub(super) struct Patience {
    seconds: f32,
    /// The stretch when they last did.
    stretch: Option<f32>,
}

impl Patience {
    /// Whether the group still waits, `seconds` after it last asked.
    pub fn lasts(&mut self, leads: &[Lead], seconds: f32) -> bool {
        /// In seconds.
        const LONGEST: f32 = 30.0;
        const NEARER: f32 = 0.2;
        let stretch = leads.iter().map(|lead| lead.stretch).fold(0.0, f32::max);
        if stretch < HANGING_BACK {
            *self = Self::default();
        } else if self.stretch.is_none_or(|last| stretch < last - NEARER) {
            *self = Self { seconds: 0.0, stretch: Some(stretch) };
        } else {
            self.seconds += seconds;
        }
        self.seconds < LONGEST
    }
}
