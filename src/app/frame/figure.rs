//! Everybody, packed as the shaders read them.

use bevy::ecs::query::Allow;
use bevy::math::{Vec2, Vec3};
use bevy_egui::egui::Color32;
use bytemuck::{Pod, Zeroable};
use throng_engine::crowd::{Behaviour, Body, Carried, Heading, Site};
use throng_engine::fire::Exposures;
use throng_engine::level::Occupant;
use throng_engine::simulation::Simulation;
use throng_engine::venue::Footing;

use super::colouring::{Coloured, Palette};
use super::contacts::Contacts;
use crate::app::shapes::snorm;

/// `Figure` in figure.wgsl. Anything that fills a storage buffer with these can have its people drawn.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(in crate::app) struct Figure {
    feet: [f32; 3],
    colour: [u8; 3],
    /// [`IN_CONTACT`] and [`SEATED`], under six bits that pick their looks.
    marks: u8,
    /// In the last tick, in millimetres.
    moved: [i16; 3],
    surface: u16,
    /// In the frame before, and now.
    headings: [[i8; 2]; 2],
    /// In units of [`RADIUS_UNIT`].
    radius: u8,
    /// In units of [`SPEED_UNIT`].
    speed: u8,
    /// How far through a stride they are, and how far they got in the last tick, in 256ths.
    phase: [u8; 2],
}

const IN_CONTACT: u8 = 1;
const SEATED: u8 = 2;
/// In metres, and in m/s.
const RADIUS_UNIT: f32 = 0.005;
const SPEED_UNIT: f32 = 0.02;
const MILLIMETRES: f32 = 1000.0;

impl Figure {
    /// With `share` of the last move made.
    pub fn feet(&self, share: f32) -> Vec3 {
        Vec3::from(self.feet) - (1.0 - share) * Vec3::from(self.moved.map(f32::from)) / MILLIMETRES
    }

    /// From the middle of a chair or a bed, on the floor, to the feet of the figure that sits in it.
    pub fn seat_in(device: Occupant, heading: Vec2) -> Vec3 {
        if device == Occupant::Bed { (-0.35 * heading).extend(0.2) } else { (0.15 * heading).extend(0.03) }
    }

    /// With `share` of the last turn made.
    pub fn turning(&self, share: f32) -> Vec2 {
        Vec2::from(self.headings[0].map(f32::from))
            .normalize_or(Vec2::X)
            .lerp(self.heading(), share)
            .normalize_or(Vec2::X)
    }

    pub fn heading(&self) -> Vec2 {
        Vec2::from(self.headings[1].map(f32::from)).normalize_or(Vec2::X)
    }

    pub fn radius(&self) -> f32 {
        f32::from(self.radius) * RADIUS_UNIT
    }

    pub fn surface(&self) -> u32 {
        self.surface.into()
    }

    pub fn colour(&self) -> Color32 {
        Color32::from_rgb(self.colour[0], self.colour[1], self.colour[2])
    }

    pub fn is_seated(&self) -> bool {
        self.marks & SEATED != 0
    }
}

/// What is remembered of each person between frames, by id. It is for show, so the simulation does not hold it.
#[derive(Default)]
pub(super) struct Gaits(Vec<Gait>);

#[derive(Clone, Copy, Default)]
struct Gait {
    /// Smoothed, so that limbs do not twitch in a jam.
    speed: f32,
    /// In 65,536ths of a stride.
    phase: u16,
    heading: [i8; 2],
}

/// Two steps, in metres: 1.45 m at an ordinary pace, and in proportion to the root of the speed.
#[inline]
fn stride_length(speed: f32) -> f32 {
    (1.25 * speed.sqrt()).max(0.5)
}

/// Spreads ids that follow each other over all 32 bits.
#[inline]
pub(super) fn scrambled(id: u32) -> u32 {
    let mixed = id.wrapping_mul(0x9E37_79B9);
    (mixed ^ mixed >> 15).wrapping_mul(0x85EB_CA6B)
}

/// Six bits, as people.wgsl reads them. The highest quarter of their values is for the elderly.
#[inline]
fn looks(scrambled_id: u32, occupant: Occupant) -> u8 {
    const ELDERLY: u32 = 48;
    let own = scrambled_id >> 24;
    (if occupant == Occupant::Elderly { ELDERLY + own / 16 } else { own * ELDERLY / 256 }) as u8
}

pub(super) struct People {
    pub figures: Vec<Figure>,
    pub ids: Vec<u32>,
    /// Those on wheels, by their place among the figures.
    pub wheeled: Vec<(usize, Occupant)>,
    /// The places of those who have fallen. They are drawn lying, and their figures have no size.
    pub fallen: Vec<usize>,
    pub in_lifts: u32,
}

impl People {
    /// `seconds` have been simulated since the last frame.
    pub fn of(
        simulation: &Simulation,
        palette: &Palette,
        contacts: Option<&Contacts>,
        Gaits(gaits): &mut Gaits,
        seconds: f32,
    ) -> Self {
        /// In seconds.
        const SPEED_MEMORY: f32 = 0.2;
        let (world, step) = (simulation.world(), simulation.time_step() as f32);
        let (venue, exposures) = (&world.resource::<Site>().0, world.resource::<Exposures>());
        let inside = simulation.head_count().saturating_sub(simulation.evacuated()) as usize;
        let mut people = Self {
            figures: Vec::with_capacity(inside),
            ids: Vec::with_capacity(inside),
            wheeled: Vec::new(),
            fallen: Vec::new(),
            in_lifts: 0,
        };
        let query = world.try_query_filtered::<(Coloured, &Heading, &Body, Option<&Carried>), Allow<Carried>>();
        let Some(mut query) = query else { return people };
        let blend = if seconds > 0.0 { seconds / (seconds + SPEED_MEMORY) } else { 1.0 };
        query.iter(world).for_each(|(who, heading, body, carried)| {
            let (id, position) = (who.person.id, who.position);
            let surface = venue.surface(position.surface);
            let seat = surface.rake.as_ref().filter(|rake| {
                *who.behaviour == Behaviour::Wait && matches!(rake.footing(position.point), Footing::Row { .. })
            });
            let heading = snorm(seat.map_or(heading.0, |rake| rake.facing(position.point)).to_array());
            let height = carried.map_or_else(|| surface.height(position.point), Carried::height);
            let rise = match carried {
                Some(carried) => height - carried.previous_height,
                None if position.previous == position.point => 0.0,
                None => height - surface.height(position.previous),
            };
            let belt = surface.flight.as_ref().map_or(Vec2::ZERO, |flight| flight.belt_velocity(simulation.time()));
            let (mut feet, mut radius) = (position.point.extend(height), body.radius);
            if body.occupant.is_wheeled() {
                people.wheeled.push((people.figures.len(), body.occupant));
                feet += Figure::seat_in(body.occupant, Vec2::from(heading.map(f32::from)).normalize_or(Vec2::X));
                radius = Occupant::Adult.radius() as f32;
            } else if carried.is_none() && exposures.has_fallen(id) {
                people.fallen.push(people.figures.len());
                radius = 0.0;
            }
            people.in_lifts += u32::from(carried.is_some_and(|carried| carried.lift.is_some()));
            let moved = (position.point - position.previous).extend(rise) * MILLIMETRES;

            if gaits.len() <= id as usize {
                gaits.resize(id as usize + 1, Gait::default());
            }
            let gait = &mut gaits[id as usize];
            gait.speed += blend * (who.velocity.0.distance(belt) - gait.speed);
            let strides_a_second = gait.speed / stride_length(gait.speed);
            gait.phase = gait.phase.wrapping_add((65_536.0 * strides_a_second * seconds) as u32 as u16);
            let earlier = std::mem::replace(&mut gait.heading, heading);

            let (own, [red, green, blue, _]) = (scrambled(id), palette.colour(&who, body).to_array());
            let is_in_contact = contacts.is_some_and(|contacts| contacts.has(id));
            people.ids.push(id);
            people.figures.push(Figure {
                feet: feet.into(),
                colour: [red, green, blue],
                marks: looks(own, body.occupant) << 2
                    | (IN_CONTACT * u8::from(is_in_contact))
                    | (SEATED * u8::from(seat.is_some() || body.occupant.is_wheeled())),
                moved: moved.to_array().map(|part| part as i16),
                surface: position.surface as u16,
                headings: [if seconds > 0.0 { earlier } else { heading }, heading],
                radius: (radius / RADIUS_UNIT + 0.5) as u8,
                speed: (gait.speed / SPEED_UNIT) as u8,
                phase: [
                    ((gait.phase >> 8) as u8).wrapping_add((own >> 16) as u8),
                    (256.0 * strides_a_second * step) as u8,
                ],
            });
        });
        people
    }
}
