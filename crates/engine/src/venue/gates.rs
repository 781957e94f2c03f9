//! Doors and exits over time: which are open, and how soon each lets the next person through.

use bevy::ecs::resource::Resource;

use super::{DoorRole, Renumbering, Venue};
use crate::level::content::Control;
use crate::random::Random;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GateState {
    Open,
    OpensLater,
    Shut,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Gate {
    control: Control,
    pub state: GateState,
    pub(crate) has_leaf: bool,
    /// When its flow cap allows the next person, in seconds.
    next_turn: Option<f64>,
    /// Who had the last turns, and when. In a crush they may be jostled back over the line, and need no second turn.
    last_turns: [Option<(u32, f64)>; 3],
    /// Whom a gate is serving, or served last, and until when.
    serving: Option<(u32, f64)>,
    /// What a train's exit is in place of what its timetable says, and how many more it has room for.
    overruled: Option<(GateState, u32)>,
}

/// Absorbs the rounding in tick × step, in seconds.
const INSTANT: f64 = 1e-9;

impl Gate {
    fn new(control: Control, has_leaf: bool) -> Self {
        Self {
            state: state_at(&control, 0.0),
            control,
            has_leaf,
            next_turn: None,
            last_turns: [None; 3],
            serving: None,
            overruled: None,
        }
    }

    pub fn is_open(&self) -> bool {
        self.state == GateState::Open
    }

    /// Whether it is a wall for now.
    #[inline]
    pub fn is_solid(&self) -> bool {
        self.has_leaf && !self.is_open()
    }

    fn has_just_let_through(&self, id: u32, time: f64) -> bool {
        /// In seconds.
        const JUST: f64 = 10.0;
        self.last_turns.iter().flatten().any(|(who, when)| *who == id && time - when < JUST)
    }

    pub(crate) fn overrule(&mut self, state: GateState, room: u32) {
        self.overruled = Some((state, room));
    }

    /// Begins to serve somebody who has come to a gate, unless it is busy. They are its only one until they have passed.
    pub(crate) fn serve(&mut self, id: u32, time: f64, random: impl FnOnce() -> Random) {
        /// Whoever steps up within this many seconds was queueing, and is served as if they had taken no time to.
        /// So a lane passes just what its service time says.
        const STEPPING_UP: f64 = 2.0;
        let Some(service_time) = self.control.service_time.filter(|_| !self.has_just_let_through(id, time)) else {
            return;
        };
        let is_free = |(last, until): (u32, f64)| self.has_just_let_through(last, time) || time > until + STEPPING_UP;
        if self.serving.is_none_or(is_free) {
            let from = self.serving.map(|(_, until)| until).filter(|until| time <= until + STEPPING_UP).unwrap_or(time);
            self.serving = Some((id, from + service_time.draw(&mut random())));
        }
    }

    /// Whether the flow cap, the service and the room allow this person through at `time`.
    pub fn has_turn(&self, id: u32, time: f64) -> bool {
        let is_served = |(who, until): (u32, f64)| who == id && until <= time + INSTANT;
        self.has_just_let_through(id, time)
            || self.next_turn.is_none_or(|turn| turn <= time + INSTANT)
                && self.serving.is_none_or(is_served)
                && self.overruled.is_none_or(|(_, room)| room > 0)
    }

    pub fn take_turn(&mut self, id: u32, time: f64) {
        /// A turn taken this many seconds late is not lost, so a queue reaches the cap though it comes on unevenly.
        const GRACE: f64 = 1.5;
        if self.has_just_let_through(id, time) {
            return;
        }
        self.overruled = self.overruled.map(|(state, room)| (state, room.saturating_sub(1)));
        self.last_turns.rotate_right(1);
        self.last_turns[0] = Some((id, time));
        self.next_turn =
            self.control.max_flow.map(|flow| self.next_turn.unwrap_or(time).max(time - GRACE) + 1.0 / flow);
    }
}

fn state_at(control: &Control, time: f64) -> GateState {
    let has_passed = |moment: f64| time + INSTANT >= moment;
    match control.open.as_deref() {
        None => GateState::Open,
        Some(periods) if periods.iter().any(|[from, until]| has_passed(*from) && !has_passed(*until)) => {
            GateState::Open
        }
        Some(periods) if periods.iter().any(|[from, _]| !has_passed(*from)) => GateState::OpensLater,
        Some(_) => GateState::Shut,
    }
}

#[derive(Resource, Clone, Debug, PartialEq)]
pub struct Gates {
    pub doors: Vec<Gate>,
    pub exits: Vec<Gate>,
    /// For each refuge, whether it has room.
    pub refuges: Vec<bool>,
    /// For each stop of each lift, the seconds that people expect to wait. It is infinite where no car will come.
    pub lift_waits: Vec<Vec<f32>>,
    /// Routes have to be searched again for one of those two.
    has_news: bool,
}

impl Gates {
    pub fn at_start(venue: &Venue) -> Self {
        Self::with(venue, Control::clone)
    }

    /// As if nothing were ever shut: what is cut off even so is cut off by fixed geometry.
    pub fn all_open(venue: &Venue) -> Self {
        Self::with(venue, |_| Control::default())
    }

    fn with(venue: &Venue, control: impl Fn(&Control) -> Control) -> Self {
        Self {
            doors: venue
                .doors
                .iter()
                .map(|door| Gate::new(control(&door.control), door.role != DoorRole::StairEntry))
                .collect(),
            exits: venue.exits.iter().map(|exit| Gate::new(control(&exit.control), false)).collect(),
            refuges: vec![true; venue.refuges.len()],
            lift_waits: venue.lifts.iter().map(|lift| vec![0.0; lift.stops.len()]).collect(),
            has_news: false,
        }
    }

    pub(crate) fn set_refuge_room(&mut self, refuge: usize, has_room: bool) {
        self.has_news |= std::mem::replace(&mut self.refuges[refuge], has_room) != has_room;
    }

    /// People notice only a change that is worth a thought.
    pub(crate) fn set_lift_waits(&mut self, lift: usize, waits: Vec<f32>) {
        let differs = |(was, is): (&f32, &f32)| was != is && (was - is).abs() > 5.0 + 0.1 * was.min(*is);
        if self.lift_waits[lift].iter().zip(&waits).any(differs) {
            (self.lift_waits[lift], self.has_news) = (waits, true);
        }
    }

    pub(crate) fn ask_for_search(&mut self) {
        self.has_news = true;
    }

    /// The gates of an edited venue at `time`. A turn that was taken under the same cap is not given again.
    pub fn carried_over(&self, venue: &Venue, renumbering: &Renumbering, time: f64) -> Self {
        let mut gates = Self::at_start(venue);
        for (old, indices, new) in
            [(&self.doors, &renumbering.doors, &mut gates.doors), (&self.exits, &renumbering.exits, &mut gates.exits)]
        {
            for (old, index) in old.iter().zip(indices).filter_map(|(old, index)| Some((old, (*index)?))) {
                new[index].next_turn = old.next_turn.filter(|_| old.control.max_flow == new[index].control.max_flow);
                new[index].last_turns = old.last_turns;
                new[index].serving = old.serving.filter(|_| new[index].control.service_time.is_some());
            }
        }
        for train in &venue.trains {
            let was = renumbering.exits.iter().position(|index| *index == Some(train.exit));
            gates.exits[train.exit].overruled = was.and_then(|was| self.exits[was].overruled);
        }
        gates.advance_to(time);
        gates
    }

    pub fn has_states_of(&self, other: &Self) -> bool {
        let [mine, theirs] = [self, other].map(|gates| gates.doors.iter().chain(&gates.exits).map(|gate| gate.state));
        mine.eq(theirs)
    }

    /// Opens and shuts by the timetable. True if anything changed.
    pub fn advance_to(&mut self, time: f64) -> bool {
        let mut changed = std::mem::take(&mut self.has_news);
        for gate in self.doors.iter_mut().chain(&mut self.exits) {
            let state = gate.overruled.map_or_else(|| state_at(&gate.control, time), |(state, _)| state);
            changed |= std::mem::replace(&mut gate.state, state) != state;
        }
        changed
    }
}
