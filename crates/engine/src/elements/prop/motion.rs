//! Props in a run: where they are, what people see of them, and what that does to the routes.
//!
//! People keep off their [`Outlines`] as they do off walls, whatever the model. A level without props runs none of this.

use std::sync::Arc;

use bevy::math::DVec2;
use bevy::prelude::*;

use super::state::State;
use super::{bodies, pushing};
use crate::crowd::{Body, Perceiving, Perception, Position, Route, Site, Snapshot, Wayfinder};
use crate::routing::{Costs, Graph, Router};
use crate::tick::{Clock, Rewind, Stage, Threads, Tick};
use crate::venue::{Gates, Outlines, Prop, Venue};

pub(crate) fn plugin(app: &mut App) {
    let has_props = |props: Res<Props>| !props.states.is_empty();
    let moving = (move_props, keep_routes_up).chain().after(Stage::Leave).before(Stage::Measure);
    app.add_systems(Tick, (notice_props.in_set(Stage::Perceive).after(Perceiving), moving).run_if(has_props));
    app.rewind_resource::<Props>().rewind_resource::<Outlines>();
}

#[derive(Resource, Clone)]
pub struct Props {
    /// One for each of the venue's props.
    states: Vec<State>,
    /// The routes' graph with no props in it.
    pub bare_graph: Arc<Graph>,
    /// The states that the routes know of, and the tick at which they learnt them.
    routed: (Vec<State>, u64),
}

/// A prop at one moment.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PropState<'a> {
    /// Its id in the level.
    pub id: &'a str,
    /// The id of the floor that it is on.
    pub floor: &'a str,
    /// Its centre of mass, in the level's own coordinates.
    pub position: DVec2,
    /// How far it has turned anticlockwise from how it was drawn, in degrees.
    pub turn: f64,
    /// It has been knocked flat, and people walk over it.
    pub is_toppled: bool,
}

/// A prop to draw. `pose` takes the points of `prop.shape` to the venue's coordinates.
#[derive(Clone, Copy)]
pub struct PosedProp<'a> {
    pub prop: &'a Prop,
    pub pose: Isometry2d,
    pub is_toppled: bool,
}

impl Props {
    pub fn at_home(venue: &Venue, bare_graph: &Arc<Graph>) -> Self {
        let states: Vec<State> = venue.props.iter().map(State::at_home).collect();
        Self { routed: (states.clone(), 0), states, bare_graph: Arc::clone(bare_graph) }
    }

    /// In the order of the level.
    pub fn posed<'a>(&self, venue: &'a Venue) -> impl Iterator<Item = PosedProp<'a>> {
        let states = venue.props.iter().zip(&self.states);
        states.map(|(prop, state)| PosedProp { prop, pose: state.pose, is_toppled: state.is_toppled })
    }

    pub fn outlines(&self, venue: &Venue) -> Outlines {
        Outlines::new(venue, self.states.iter().map(|state| (!state.is_toppled).then_some(state.pose)))
    }

    /// Starts to drag a prop's centre to a point in the level's coordinates.
    pub fn drag(&mut self, id: &str, to: DVec2, venue: &Venue) {
        let to = (to - venue.origin).as_vec2();
        if let Some(index) = venue.props.iter().position(|prop| prop.id == id).filter(|_| to.is_finite()) {
            self.states[index].drag_to(to);
        }
    }

    /// Puts the props into the router's graph and costs as they are now. Its searches are then out of date.
    pub fn fence(&mut self, router: &mut Router, venue: &Venue, tick: u64) {
        if self.states.is_empty() {
            return;
        }
        router.finish_update();
        let tolls: Vec<f32> = self.states.iter().zip(&venue.props).map(|(state, prop)| state.toll(prop)).collect();
        let graph = Arc::new(self.bare_graph.fenced(venue, &self.outlines(venue), &tolls));
        let mut costs = Costs::new(venue, &graph, router.costs.parameters);
        costs.recall(&graph, &router.costs, &graph, &(0..venue.surfaces.len()).map(Some).collect::<Vec<_>>());
        costs.keep_smoke_of(&router.costs);
        (router.graph, router.costs, self.routed) = (graph, Arc::new(costs), (self.states.clone(), tick));
    }

    /// Whether the routes are no longer true to the props.
    pub fn has_outrun_routes(&self, venue: &Venue) -> bool {
        self.states.iter().zip(&self.routed.0).zip(&venue.props).any(|((now, then), prop)| now.differs_from(then, prop))
    }

    /// Leaves each prop where it had got to in the `old` venue, unless the edit redrew it or built on that place.
    pub fn carry_over(&mut self, venue: &Venue, earlier: &Self, old: &Venue) {
        for (state, prop) in self.states.iter_mut().zip(&venue.props) {
            let is_same = |(other, _): &(&Prop, &State)| {
                other.id == prop.id
                    && old.surface(other.surface).id == venue.surface(prop.surface).id
                    && other.home.distance(prop.home) < 1e-3
                    && (other.shape.low - prop.shape.low)
                        .abs()
                        .max((other.shape.high - prop.shape.high).abs())
                        .max_element()
                        < 1e-3
            };
            let before = old.props.iter().zip(&earlier.states).find(is_same);
            *state = State::at_home(prop);
            if let Some((other, before)) = before.filter(|(_, before)| before.fits(prop, venue)) {
                *state =
                    if (other.mass, other.friction) == (prop.mass, prop.friction) { *before } else { before.untried() };
            }
        }
    }
}

/// A prop is a wall to find one's way along, unless the way leads through it.
fn notice_props(
    mut people: Query<(&Position, &Body, &Route, &mut Perception)>,
    (site, gates, router, outlines): (Res<Site>, Res<Gates>, Res<Router>, Res<Outlines>),
) {
    let wayfinder = Wayfinder { venue: &site.0, gates: &gates, router: &router };
    for (position, body, route, mut seen) in &mut people {
        let has_to_push = || {
            let field = &router.fields[route.field? as usize];
            let node = wayfinder.locate(position, body, |node| field.reaches(node))?;
            Some(field.leads_through_prop(&router.graph, node))
        };
        for outline in outlines.around(position.surface, position.point) {
            let offset = outline.offset_from(position.point);
            if offset.length() < seen.wall.length() && !(offset.length() < body.radius && has_to_push() == Some(true)) {
                seen.bypass_change_detection().wall = offset;
            }
        }
    }
}

fn move_props(
    people: Query<(&Position, &Body, &Route)>,
    (mut props, mut outlines): (ResMut<Props>, ResMut<Outlines>),
    (site, gates, snapshot, clock): (Res<Site>, Res<Gates>, Res<Snapshot>, Res<Clock>),
) {
    let (venue, seconds) = (&*site.0, clock.seconds());
    let before = props.states.clone();
    let mut is_pushed = vec![false; before.len()];
    let mut bystanders = Vec::new();
    for (position, body, route) in &people {
        for outline in outlines.around(position.surface, position.point) {
            let index = outline.prop;
            if let Some(push) = pushing::push_on(outline, position, body, route, &snapshot) {
                props.states[index].take(push, &venue.props[index], seconds);
                is_pushed[index] |= push.is_meant;
            }
            bystanders.push(bodies::Bystander { prop: index, point: position.point, core: body.core() });
        }
    }
    props.states.iter_mut().zip(&venue.props).for_each(|(state, prop)| state.slide(prop, seconds));
    bodies::step(&mut props.states, &bystanders, venue, &gates, seconds);
    for ((state, prop), is_pushed) in props.states.iter_mut().zip(&venue.props).zip(is_pushed) {
        state.bear(is_pushed, prop, seconds);
    }
    let is_still = |(now, then): (&State, &State)| (now.pose, now.is_toppled) == (then.pose, then.is_toppled);
    let is_listed = outlines.all.len() == before.iter().filter(|state| !state.is_toppled).count();
    if !is_listed || !props.states.iter().zip(&before).all(is_still) {
        *outlines = props.outlines(venue);
    }
}

fn keep_routes_up(
    (mut props, mut router): (ResMut<Props>, ResMut<Router>),
    (site, gates, clock, threads): (Res<Site>, Res<Gates>, Res<Clock>, Res<Threads>),
) {
    /// Routes follow the props twice a second, or more seldom on a site where that would take most of the time.
    const NODES_A_SECOND: f64 = 25_000.0;
    let seconds = ((router.graph.nodes.len() * (1 + router.fields.len())) as f64 / NODES_A_SECOND).clamp(0.5, 5.0);
    if clock.tick >= props.routed.1 + clock.ticks_in(seconds) && props.has_outrun_routes(&site.0) {
        props.fence(&mut router, &site.0, clock.tick);
        router.search_all(&site.0, &gates, *threads);
    }
}
