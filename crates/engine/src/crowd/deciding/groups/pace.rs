//! Those in front slow down for those behind, and wait for them where that holds nobody up.

use bevy::math::Vec2;

use super::GroupContext;
use super::formation::{Formation, Wish};
use super::influence::Tie;
use super::mate::{Mate, Order};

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
pub(super) struct Lag {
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

pub(super) fn lag_behind(formation: &Formation, place: usize, context: GroupContext) -> Lag {
    let (mate, tie) = (&formation.members[place], formation.ties[place]);
    // Wanderers all make for their head, so only the head waits.
    if !mate.is_leaving() && tie.guide.is_some() {
        return Lag::default();
    }
    let in_space =
        |mate: &Mate| mate.point().extend(context.wayfinder.venue.surface(mate.position.surface).height(mate.point()));
    let apart = |other: &Mate| in_space(mate).distance(in_space(other));
    let tightest = formation.tied_to(place).map(|(other, _)| tightening(other)).fold(1.0, f32::min);
    let lags = formation.tied_to(place).filter(|(other, _)| !other.is_cut_off).map(|(other, its)| {
        let per_metre = tie.strength.min(its.strength) / tie.slack.max(its.slack);
        match other.remaining - mate.remaining {
            _ if !mate.is_leaving() => (apart(other), per_metre, other),
            // Only the routes of those who are warned count smoke, so the two cannot be compared.
            _ if mate.body.is_warned != other.body.is_warned => (0.0, 0.0, other),
            lag if lag.is_finite() => (lag, per_metre / tightest, other),
            _ => (0.0, 0.0, other),
        }
    });
    let Some((lag, per_metre, other)) = lags.max_by(|a, b| (a.0 * a.1).total_cmp(&(b.0 * b.1))) else {
        return Lag::default();
    };
    // A route's cost counts a jam as longer than it is.
    let lag = if apart(other) < lag && mate.can_reach(&other.position, context) { apart(other) } else { lag };
    Lag { stretch: lag * per_metre, advance: other.is_behind_stranger.then(|| other.speed() * other.progress.max(0.0)) }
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
fn holds_up_a_mate(formation: &Formation, place: usize) -> bool {
    /// In metres: ahead of them, and to each side.
    const LANE: Vec2 = Vec2::new(1.5, 0.4);
    let mate = &formation.members[place];
    let is_held_up = |(other, _): (&Mate, &Tie)| {
        let (offset, way) = (mate.point() - other.point(), other.direction());
        let ahead = way.dot(offset);
        ahead > 0.0
            && ahead < LANE.x
            && way.perp_dot(offset).abs() < LANE.y
            && other.position.surface == mate.position.surface
    };
    mate.is_leaving()
        && formation.tied_to(place).all(|(other, _)| !other.is_behind_stranger)
        && formation.tied_to(place).any(is_held_up)
}

pub(super) fn order(
    formation: &Formation,
    place: usize,
    wish: Wish,
    lag_behind: Lag,
    is_patient: bool,
    context: GroupContext,
) -> Order {
    let (mate, tie, pace) = (&formation.members[place], formation.ties[place], formation.pace(place));
    // The hindmost of those who leave must never wait, or all could be waiting for each other.
    let least = if mate.is_leaving() || tie.guide.is_none() { 0.5 * pace } else { (1.0 - tie.pull) * pace };
    let behind =
        lag_behind.advance.filter(|_| mate.is_leaving()).map_or(pace, |advance| pace.min(advance + OVER_ADVANCE));
    let speed = speed_at(lag_behind.stretch, mate.own_speed, behind).min(wish.speed.max(least));
    let walk = |top_speed| Order { direction: wish.direction, top_speed };
    if place == 0 && formation.is_abreast(context) {
        /// For each metre that the leader of a pair is ahead, they drop this share of the pace.
        const EASING: f32 = 0.2;
        let ahead = (mate.point() - formation.members[1].point()).dot(mate.own_direction);
        walk(pace * (1.0 - EASING * ahead.min(1.0)))
    } else if speed >= pace {
        walk(speed)
    } else if !is_patient || holds_up_a_mate(formation, place) || mate.is_in_bottleneck(context) {
        walk(pace)
    } else if speed >= SLOWEST_WALK.min(0.4 * pace) {
        walk(speed)
    } else if mate.is_in_crowd(|id| formation.has(id), context) {
        // There is no way round somebody who stands in a crowd, so they shuffle on.
        walk(SLOWEST_WALK.min(pace))
    } else {
        Order::WAIT
    }
}

/// In a queue, members take the turn of their foremost, so strangers let them through rather than come between.
pub(super) fn shared_remaining(formation: &Formation, place: usize, is_anybody_out: bool) -> Option<f32> {
    /// Just short of all the way, so that members keep their order among themselves.
    const SHARED: f32 = 0.95;
    let (mate, tie) = (&formation.members[place], formation.ties[place]);
    let claim = |(other, its): (&Mate, &Tie)| {
        let ahead = if is_anybody_out && tie.head == 0 { 0.0 } else { other.remaining };
        (mate.remaining - ahead) * tie.strength.min(its.strength)
    };
    let gain = formation.tied_to(place).map(claim).fold(0.0, f32::max);
    (mate.is_leaving() && gain > 0.0 && gain.is_finite()).then_some(mate.remaining - SHARED * gain)
}

/// How long a group has waited for its stragglers.
#[derive(Clone, Copy, Default)]
pub(super) struct Patience {
    /// Since they came any nearer.
    seconds: f32,
    /// The stretch when they last did.
    stretch: Option<f32>,
    /// For how long they have been too far behind for the foremost to walk on, nearer or not.
    seconds_standing: f32,
}

impl Patience {
    /// Whether the group still waits, `seconds` after it last asked.
    pub fn lasts(&mut self, lags_behind: &[Lag], is_at_a_halt: bool, seconds: f32) -> bool {
        /// In seconds.
        const LONGEST: f32 = 30.0;
        /// In seconds. Somebody who has to go round the whole building comes nearer all the while.
        const LONGEST_STAND: f32 = 60.0;
        const NEARER: f32 = 0.2;
        let stretch = lags_behind.iter().map(|lag_behind| lag_behind.stretch).fold(0.0, f32::max);
        if is_at_a_halt {
            // Lags cannot be told there, and a wait for a straggler must not begin anew when they walk on.
        } else if stretch < HANGING_BACK {
            *self = Self::default();
        } else if self.stretch.is_none_or(|last| stretch < last - NEARER) {
            (self.seconds, self.stretch) = (0.0, Some(stretch));
        } else {
            self.seconds += seconds;
        }
        if is_at_a_halt || stretch >= STANDING {
            self.seconds_standing += seconds;
        }
        self.seconds < LONGEST && self.seconds_standing < LONGEST_STAND
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_group_waits_half_a_minute_for_one_who_is_stuck_and_a_minute_for_one_who_comes_from_afar() {
        let seconds_waited = |stretch_at: fn(f32) -> f32| {
            let mut patience = Patience::default();
            let lag_at = |second: u8| Lag { stretch: stretch_at(f32::from(second)), advance: None };
            (0..200).take_while(|second| patience.lasts(&[lag_at(*second)], false, 1.0)).count()
        };
        assert_eq!(seconds_waited(|_| 5.0), 30);
        assert_eq!(seconds_waited(|second| 100.0 - 0.3 * second), 59);
        // Each time that they are together again, it begins anew.
        assert_eq!(seconds_waited(|second| 10.0 - 0.5 * (second % 20.0)), 200);
    }

    #[test]
    fn a_minute_at_a_waypoint_is_the_wait_for_whoever_is_still_behind() {
        let (mut patience, lag) = (Patience::default(), |stretch| [Lag { stretch, advance: None }]);
        (0..60).for_each(|_| _ = patience.lasts(&lag(0.0), true, 1.0));
        assert!(!patience.lasts(&lag(5.0), false, 1.0));
        assert!(patience.lasts(&lag(0.0), false, 1.0));
    }
}
