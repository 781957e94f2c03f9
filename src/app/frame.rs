//! One moment of a run, copied out for the window.

use std::time::{Duration, Instant};

use bevy::math::Vec2;
use bytemuck::{Pod, Zeroable};

use super::contacts::mark_contacts;
use super::wanted::Wanted;
use crate::crowd::{Body, Heading, Person, Position, Site};
use crate::simulation::Simulation;
use crate::venue::Gates;

/// One person, laid out as the shader reads them.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(super) struct Figure {
    /// Where they stood a tick earlier.
    pub previous: [f32; 2],
    pub point: [f32; 2],
    pub heading: [f32; 2],
    pub height: f32,
    pub radius: f32,
    /// The floors whose plans show them: both ends of their stair, or their own floor twice.
    pub floors: [u32; 2],
    pub crowd: u32,
    /// 1 if somebody is nearer than the sum of their radii, or else 0.
    pub in_contact: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Ending {
    /// With the evacuation time, in seconds.
    Evacuated(f64),
    OutOfTime,
}

pub(super) struct Frame {
    pub time: f64,
    pub people: Vec<Figure>,
    pub on_surface: Vec<u32>,
    pub out_by_exit: Vec<u32>,
    pub evacuated: u32,
    pub still_to_enter: u32,
    pub contacts_so_far: u64,
    pub people_in_contact: usize,
    pub has_avoidance: bool,
    pub gates: Gates,
    pub ending: Option<Ending>,
    /// Simulated seconds to a real one, once that has been measured.
    pub speed_reached: Option<f64>,
    /// The real time over which the last move is shown.
    pub glide: Duration,
    pub taken_at: Instant,
}

/// Takes the frames of one run. The stepping thread keeps one, and takes a frame again whenever `wanted` changes.
#[derive(Default)]
pub(super) struct Framer {
    /// From `View::settings.wanted()`.
    pub wanted: Wanted,
}

impl Framer {
    /// A still picture.
    pub fn frame(&mut self, simulation: &Simulation, out_by_exit: &[u32]) -> Frame {
        Frame::of(simulation, out_by_exit)
    }
}

impl Frame {
    /// A still picture.
    pub fn of(simulation: &Simulation, out_by_exit: &[u32]) -> Self {
        let world = simulation.world();
        let venue = &world.resource::<Site>().0;
        let (mut people, mut on_surface) = (Vec::new(), vec![0; venue.surfaces.len()]);
        if let Some(mut query) = world.try_query::<(&Person, &Position, &Heading, &Body)>() {
            people.extend(query.iter(world).map(|(person, position, heading, body)| {
                let surface = venue.surface(position.surface);
                on_surface[position.surface as usize] += 1;
                let ends = surface.flight.as_ref().map(|flight| flight.ends.map(|end| end.floor));
                Figure {
                    previous: position.previous.into(),
                    point: position.point.into(),
                    heading: heading.0.normalize_or(Vec2::X).into(),
                    height: surface.height(position.point),
                    radius: body.radius,
                    floors: ends.unwrap_or([position.surface; 2]),
                    crowd: person.crowd,
                    in_contact: 0,
                }
            }));
        }
        mark_contacts(&mut people);
        let ending = || simulation.summary().evacuation_time.map_or(Ending::OutOfTime, Ending::Evacuated);
        Self {
            time: simulation.time(),
            on_surface,
            out_by_exit: out_by_exit.to_vec(),
            evacuated: simulation.evacuated(),
            still_to_enter: simulation.head_count().saturating_sub(simulation.evacuated() + people.len() as u32),
            contacts_so_far: simulation.collisions(),
            people_in_contact: people.iter().filter(|person| person.in_contact != 0).count(),
            people,
            has_avoidance: simulation.has_avoidance(),
            gates: world.resource::<Gates>().clone(),
            ending: simulation.is_over().then(ending),
            speed_reached: None,
            glide: Duration::ZERO,
            taken_at: Instant::now(),
        }
    }

    /// How much of the last move to show now, from 0 to 1.
    pub fn share_of_move(&self) -> f32 {
        if self.glide.is_zero() { 1.0 } else { self.taken_at.elapsed().div_duration_f32(self.glide).min(1.0) }
    }
}
