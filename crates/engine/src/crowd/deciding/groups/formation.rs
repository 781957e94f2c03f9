//! MaintainGroup: along the group direction, and towards the group position.

use bevy::math::Vec2;

use super::GroupContext;
use super::influence::{STEP_BEHIND, Tie, intra, room_for};
use super::mate::Mate;
use super::outsider::Followed;
use crate::crowd::components::Position;
use crate::level::{Grouping, Structure};

/// Those who are with a group, by place.
pub(super) struct Formation<'a> {
    pub members: &'a [Mate],
    pub ties: &'a [Tie],
    pub grouping: &'a Grouping,
    pub followed: Option<Followed>,
}

/// How somebody would go if they had to wait for nobody.
#[derive(Clone, Copy)]
pub(super) struct Wish {
    /// `None` keeps to their route.
    pub direction: Option<Vec2>,
    /// In m/s.
    pub speed: f32,
    /// Where the guide is, if it takes a route to get there.
    pub hidden_guide: Option<Position>,
}

/// What somebody keeps to.
#[derive(Clone, Copy)]
struct Bearing {
    /// GP.
    position: Vec2,
    /// GD, in m/s.
    velocity: Vec2,
    /// I or E.
    influence: f32,
    /// CenterDist, in metres.
    room: f32,
}

/// SideDist as a share of CenterDist, so that a group is longer than it is wide.
const SIDE_SHARE: f32 = 0.7;
/// The way must be free for this many metres before somebody leaves their route for it.
const LOOK_AHEAD: f32 = 0.9;
/// On the way out nobody turns further than 45° from their route, so every step is a step nearer. Its cosine.
const WIDEST_TURN: f32 = std::f32::consts::FRAC_1_SQRT_2;

/// The weight of v2 (Benchabane 2011, eq. 4.10), counted from the edge of the room so that it has no jump.
fn aggregation(offset: Vec2, bearing: Bearing) -> f32 {
    /// In metres: each such length beyond the room adds one's whole speed.
    const FULL_PULL: f32 = 1.5;
    let aside = bearing.velocity.normalize_or_zero().perp_dot(offset).abs();
    (offset.length() - bearing.room).max(aside - SIDE_SHARE * bearing.room).max(0.0) / FULL_PULL
}

/// v = v1 + v2 (eq. 4.6, 4.9 and 4.13), which the influence weighs against the walker's own way.
fn maintain_group(mate: &Mate, bearing: Bearing) -> Vec2 {
    let course = bearing.velocity.normalize_or_zero();
    let offset = bearing.position - STEP_BEHIND * course - mate.point();
    // Whoever is behind closes up at their own speed. If they matched a guide who slows for them, both would dawdle.
    let haste = (offset.dot(course) / STEP_BEHIND).clamp(0.0, 1.0);
    let together = bearing.velocity.lerp(course * mate.own_speed, haste)
        + aggregation(offset, bearing) * mate.own_speed * offset.normalize_or_zero();
    (mate.own_direction * mate.own_speed).lerp(together, bearing.influence)
}

fn within_widest_turn(direction: Vec2, route: Vec2) -> Vec2 {
    if direction.dot(route) >= WIDEST_TURN {
        return direction;
    }
    (route + route.perp() * route.perp_dot(direction)).normalize_or(route)
}

impl Formation<'_> {
    pub fn has(&self, id: u32) -> bool {
        self.members.iter().any(|mate| mate.id == id)
    }

    /// All who have the same head as `place`, itself among them.
    pub fn tied_to(&self, place: usize) -> impl Iterator<Item = (&Mate, &Tie)> {
        self.members.iter().zip(self.ties).filter(move |(_, tie)| tie.head == self.ties[place].head)
    }

    /// The speed of the slowest of those, where they are now.
    pub fn pace(&self, place: usize) -> f32 {
        self.tied_to(place).map(|(mate, _)| mate.own_speed).fold(f32::MAX, f32::min)
    }

    pub fn wish_of(&self, place: usize, context: GroupContext) -> Wish {
        let (mate, tie) = (&self.members[place], self.ties[place]);
        let is_leaving = mate.is_leaving();
        // From hard against a corner, a path can be lost as soon as it is planned.
        let way_out = if is_leaving || mate.own_direction != Vec2::ZERO { None } else { mate.way_off_wall(context) };
        let on_route = Wish { direction: way_out, speed: mate.own_speed, hidden_guide: None };
        let guide = tie.guide.map(|guide| &self.members[guide]);
        let follows_anybody = guide.is_some() || self.followed.is_some();
        if is_leaving && (!follows_anybody || mate.own_direction == Vec2::ZERO || mate.is_in_bottleneck(context)) {
            return on_route;
        }
        // Those who leave share a route, which brings them together. A wanderer needs one to the guide.
        let has_strayed = |guide: &&Mate| {
            let apart = guide.point().distance(mate.point());
            !is_leaving && (apart * tie.pull >= 1.0 - tie.pull || guide.position.surface != mate.position.surface)
        };
        let by_route = Wish { hidden_guide: guide.filter(has_strayed).map(|guide| guide.position), ..on_route };
        if let Some(wish) = guide.and_then(|guide| self.abreast_of(guide, mate, context)) {
            return wish;
        }
        let bearing = match (guide, self.followed) {
            (Some(guide), _) if !mate.can_reach(&guide.position, context) => return by_route,
            (Some(guide), _) => self.bearing_within(place, guide, context),
            (None, Some(followed)) if place == 0 => Bearing {
                position: followed.point,
                velocity: followed.course * mate.own_speed,
                influence: followed.influence,
                room: room_for(self.members.len()),
            },
            (None, _) => return on_route,
        };
        let velocity = maintain_group(mate, bearing);
        let (direction, speed) = (velocity.normalize_or(mate.own_direction), velocity.length());
        let (direction, speed) = match is_leaving && !(mate.is_routed_elsewhere && guide.is_some()) {
            true => (
                within_widest_turn(direction, mate.own_direction),
                speed.min(velocity.dot(mate.own_direction) / WIDEST_TURN),
            ),
            false => (direction, speed),
        };
        if (mate.is_stuck() && !is_leaving) || !mate.can_walk(direction, LOOK_AHEAD, context) {
            by_route
        } else {
            Wish { direction: Some(direction), speed, hidden_guide: None }
        }
    }

    /// Whether it is two who walk side by side, as they do wherever there is room.
    pub fn is_abreast(&self, context: GroupContext) -> bool {
        /// In metres. From further off, they first close up.
        const NEAR: f32 = 2.5;
        let ([first, second], [_, tie]) = (self.members, self.ties) else { return false };
        let has_room = |mate: &Mate| {
            mate.is_leaving()
                && !mate.is_stuck()
                && !mate.is_in_bottleneck(context)
                && !mate.is_in_crowd(|id| self.has(id), context)
        };
        !matches!(self.grouping.structure, Structure::Linear)
            && tie.pull >= 0.5
            && first.point().distance(second.point()) < NEAR
            && first.own_direction.dot(second.own_direction) > WIDEST_TURN
            && has_room(first)
            && has_room(second)
            && second.can_reach(&first.position, context)
    }

    fn abreast_of(&self, guide: &Mate, mate: &Mate, context: GroupContext) -> Option<Wish> {
        /// Between centres, in metres. Pairs on ETH's forecourt are 0.81 apart.
        const APART: f32 = 0.78;
        /// In seconds.
        const CLOSING_TIME: f32 = 1.5;
        let (course, offset) = (guide.own_direction, guide.point() - mate.point());
        let place = offset - course.perp() * APART.copysign(course.perp_dot(offset));
        let velocity = course * self.pace(0) + place / CLOSING_TIME;
        let direction = within_widest_turn(velocity.try_normalize()?, mate.own_direction);
        (self.is_abreast(context) && mate.can_walk(direction, LOOK_AHEAD, context)).then(|| Wish {
            direction: Some(direction),
            speed: velocity.length(),
            hidden_guide: None,
        })
    }

    /// GP and GD of a member (eq. 4.1 and 4.2): the leader's if seen, or else the mean of the guide and all in view.
    fn bearing_within(&self, place: usize, guide: &Mate, context: GroupContext) -> Bearing {
        let (mate, tie) = (&self.members[place], self.ties[place]);
        let influence_of = |other: usize| intra(self.grouping, self.members.len(), place, other);
        let is_seen = |other: &Mate| mate.has_in_view(other.point()) && mate.can_reach(&other.position, context);
        // What they mean to do, not what they manage: or one who is held up would stop those who hold them up.
        let of = |other: &Mate| Bearing {
            position: other.point(),
            velocity: other.direction() * other.speed(),
            influence: tie.pull,
            room: tie.room,
        };
        if influence_of(0) > 0.0 && is_seen(&self.members[0]) {
            return of(&self.members[0]);
        }
        // Stragglers who see only each other must not be content with that.
        if guide.point().distance(mate.point()) > STEP_BEHIND + tie.room {
            return of(guide);
        }
        let (mut position, mut velocity, mut total) = (Vec2::ZERO, Vec2::ZERO, 0.0);
        for (other, weight) in self.members.iter().zip((0..).map(influence_of)) {
            if weight > 0.0 && (other.id == guide.id || is_seen(other)) {
                position += weight * (other.point() - mate.point());
                velocity += weight * of(other).velocity;
                total += weight;
            }
        }
        Bearing {
            position: mate.point() + position / total.max(1e-9),
            velocity: velocity / total.max(1e-9),
            ..of(guide)
        }
    }
}
