//! One moment of a run, copied out for the window.

mod colouring;
mod contacts;
mod doors;
mod figure;
mod key;
mod lines;
mod maps;
mod posing;
mod routes;
mod seldom;
mod smoke;

use std::sync::Arc;
use std::time::{Duration, Instant};

use bevy::math::{Isometry2d, Vec2};

use self::colouring::Palette;
pub(super) use self::contacts::Contacts;
pub(super) use self::figure::Figure;
use self::figure::{Gaits, People};
pub(super) use self::key::{Key, Scale};
use self::lines::Trails;
pub(super) use self::maps::{FloorMap, Raster};
use throng_engine::crowd::{Leavers, Senses, Site, Snapshot};
use throng_engine::elements::lift::{CarPose, poses_of_cars};
use throng_engine::elements::prop::Props;
use throng_engine::elements::train::approach_of_trains;
use throng_engine::level::{Backend, Occupant};
use throng_engine::measure::Tallies;
use throng_engine::simulation::Simulation;
use throng_engine::venue::{Gates, Venue};

use self::posing::Cast;
use self::seldom::Seldom;
use super::shapes::{Mesh, Stroke};
use super::wanted::{Overlay, Overlays, Wanted};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Ending {
    /// With the evacuation time, in seconds.
    Evacuated(f64),
    /// Everybody is out or in a refuge, since this time.
    Safe(f64),
    /// All who are still inside have fallen, or are in a refuge.
    Fallen,
    OutOfTime,
}

#[derive(Clone)]
pub(super) struct Frame {
    pub time: f64,
    pub time_step: f64,
    pub people: Arc<Vec<Figure>>,
    /// Of a crowd on the GPU, the same figures there. These are drawn, and those above may lag a moment behind.
    pub posed: Option<wgpu::Buffer>,
    /// In the order of `people`.
    pub ids: Arc<Vec<u32>>,
    /// Where the selected person is among `people`.
    pub selected: Option<usize>,
    /// Those on wheels, by their place among `people`.
    pub wheeled: Vec<(usize, Occupant)>,
    /// Likewise those who have fallen.
    pub fallen: Vec<usize>,
    pub on_surface: Vec<u32>,
    pub in_lifts: u32,
    pub in_refuge: u32,
    pub out_by_exit: Vec<u32>,
    pub evacuated: u32,
    pub still_to_enter: u32,
    pub head_count: u32,
    pub contacts_so_far: u64,
    pub people_in_contact: usize,
    pub has_avoidance: bool,
    pub gates: Gates,
    /// By door, how far its leaves stand open, from 0 to 1. Empty unless they are wanted.
    pub door_swings: Vec<f32>,
    /// The pose of each of the venue's props, and whether it has toppled.
    pub props: Vec<(Isometry2d, bool)>,
    pub cars: Vec<CarPose>,
    /// As [`approach_of_trains`] gives it.
    pub trains: Vec<Option<f32>>,
    pub ending: Option<Ending>,
    /// What it was taken for, which lags a moment behind the settings.
    pub wanted: Wanted,
    /// What the people's colours mean, and the floor's.
    pub keys: Vec<Key>,
    /// Routes, trails and links.
    pub lines: Vec<Stroke>,
    /// Where among `lines` the selected person's route begins. It runs to their end.
    pub selected_route: usize,
    pub map: Option<Arc<FloorMap>>,
    pub smoke: Option<Arc<Mesh>>,
    pub senses: Senses,
    /// A corner and the size of the neighbour grid's cells.
    pub grid: [Vec2; 2],
    /// Simulated seconds to a real one, once that has been measured.
    pub speed_reached: Option<f64>,
    /// The real time over which the last move is shown.
    pub glide: Duration,
    pub taken_at: Instant,
}

impl Frame {
    /// Not if all the doors that lead to it are shut.
    pub fn is_exit_open(&self, venue: &Venue, exit: usize) -> bool {
        let doors = venue.doors.iter().zip(&self.gates.doors);
        let own = doors.filter(|(door, _)| door.way_out.is_some_and(|way| way.exit as usize == exit));
        self.gates.exits[exit].is_open()
            && own.map(|(_, gate)| gate.is_open()).reduce(|one, other| one || other).unwrap_or(true)
    }

    /// How much of the last move to show now, from 0 to 1.
    pub fn share_of_move(&self) -> f32 {
        if self.glide.is_zero() { 1.0 } else { self.taken_at.elapsed().div_duration_f32(self.glide).min(1.0) }
    }
}

/// Takes the frames of one run. The stepping thread keeps one, and takes a frame again whenever `wanted` changes.
#[derive(Default)]
pub(super) struct Framer {
    /// From `View::settings.wanted()`.
    pub wanted: Wanted,
    /// For a film, in which no part of any frame may lag.
    pub is_always_exact: bool,
    /// The time of any run beside this one, which goes on after this one's end.
    pub clock: f64,
    /// What the last frame was taken for, and its time.
    last: Option<(Wanted, f64)>,
    gaits: Gaits,
    trails: Trails,
    contacts: Seldom<Contacts>,
    routes: Seldom<Vec<Stroke>>,
    map: Seldom<Option<Arc<FloorMap>>>,
    smoke_tiles: smoke::Smoke,
    smoke: Seldom<Option<Arc<Mesh>>>,
    cast: Option<Cast>,
}

impl Framer {
    /// As [`Self::frame`], but a crowd on the GPU is read back only when it must be. A frame that `will_stay` is exact.
    pub fn frame_of_run(&mut self, simulation: &mut Simulation, will_stay: bool) -> Frame {
        let (wanted, time, began) = (self.wanted, simulation.time(), Instant::now());
        // These are drawn from the CPU's figures, and must not trail behind the GPU's.
        let follows_people = wanted.selected.is_some()
            || wanted.overlays.split(Overlays::of(&[Overlay::Numbers, Overlay::Trails, Overlay::Links])).0
                != Overlays::default();
        let may_lag = !will_stay && !follows_people && self.last.is_some_and(|(before, _)| before == wanted);
        let serves =
            |cast: &Cast| cast.time() <= time && simulation.on_device().is_some_and(|crowd| cast.still_serves(&crowd));
        let (kept, out_by_exit) =
            (self.cast.take().filter(serves), simulation.world().resource::<Tallies>().out_by_exit());
        let mut cast = match kept.filter(|_| may_lag) {
            Some(cast) => cast,
            None => {
                simulation.refresh();
                // With no picture before it, no part of this one is old.
                self.last.take_if(|_| will_stay);
                let frame = self.frame(simulation, &out_by_exit);
                let Some(crowd) = simulation.on_device() else { return frame };
                Cast::new(frame, &crowd, began)
            }
        };
        let crowd = simulation.on_device().expect("a cast is of a crowd on the device");
        let frame = cast.pose(&crowd, time, simulation.time_step());
        self.cast = Some(cast);
        let (evacuated, contacts_so_far) = (simulation.evacuated(), simulation.collisions());
        let gates = simulation.world().resource::<Gates>().clone();
        Frame { out_by_exit, evacuated, contacts_so_far, gates, taken_at: Instant::now(), ..frame }
    }

    /// A still picture of a world that is up to date.
    pub fn frame(&mut self, simulation: &Simulation, out_by_exit: &[u32]) -> Frame {
        let (world, wanted, time) = (simulation.world(), self.wanted, simulation.time());
        let (wanted_before, time_before) = self.last.replace((wanted, time)).unwrap_or((wanted, time));
        // A picture that will stay on the screen must be exact. One of a running crowd may have parts that lag.
        let must_be_exact =
            self.is_always_exact || wanted != wanted_before || time <= time_before || simulation.is_over();
        let has = |overlay| wanted.overlays.has(overlay);

        let contacts = self.contacts.get(must_be_exact, || Contacts::of(world));
        let palette = Palette::new(simulation, wanted.colouring);
        let marked = has(Overlay::Contacts).then_some(contacts);
        let people = People::of(simulation, &palette, marked, &mut self.gaits, (time - time_before) as f32);
        let selected = wanted.selected.and_then(|id| people.ids.iter().position(|other| *other == id));

        let mut lines = Vec::new();
        if has(Overlay::Routes) {
            lines.extend_from_slice(self.routes.get(must_be_exact, || routes::of_some(world, &people)).as_slice());
        }
        self.trails.update(has(Overlay::Trails), simulation, &people, &mut lines);
        if has(Overlay::Links) {
            lines::add_links(world, &mut lines);
        }
        let selected_route = lines.len();
        lines.extend(wanted.selected.into_iter().flat_map(|id| routes::of_selected(world, id)));

        let map =
            self.map.get(must_be_exact, || FloorMap::of(simulation, wanted.overlays, self.clock).map(Arc::new)).clone();
        // It would hide the very part of a fire's map that matters.
        let shows_smoke = has(Overlay::Smoke) && ![Overlay::Margin, Overlay::Aset, Overlay::Rset].into_iter().any(has);
        let draw_smoke = || shows_smoke.then(|| self.smoke_tiles.of(simulation)).flatten();
        let smoke = self.smoke.get(must_be_exact, draw_smoke).clone();
        let smoke_key = simulation.fire().filter(|_| smoke.is_some()).map(|fire| smoke::key(fire));
        let venue = &world.resource::<Site>().0;
        let mut on_surface = vec![0; venue.surfaces.len()];
        people.figures.iter().for_each(|figure| on_surface[figure.surface() as usize] += 1);
        // They are still drawn, as they walk away outside.
        world
            .resource::<Leavers>()
            .surfaces()
            .for_each(|surface| on_surface[surface as usize] = u32::saturating_sub(on_surface[surface as usize], 1));
        let inside: u32 = on_surface.iter().sum();
        let ending =
            || {
                let summary = simulation.summary();
                summary.evacuation_time.map(Ending::Evacuated).or(summary.safe_time.map(Ending::Safe)).unwrap_or(
                    if simulation.time() < simulation.time_limit() { Ending::Fallen } else { Ending::OutOfTime },
                )
            };
        Frame {
            time,
            time_step: simulation.time_step(),
            selected,
            wheeled: people.wheeled,
            fallen: people.fallen,
            on_surface,
            in_lifts: people.in_lifts,
            in_refuge: simulation.in_refuge(),
            out_by_exit: out_by_exit.to_vec(),
            evacuated: simulation.evacuated(),
            head_count: simulation.head_count(),
            still_to_enter: simulation.head_count().saturating_sub(simulation.evacuated() + inside),
            contacts_so_far: simulation.collisions(),
            people_in_contact: contacts.count,
            people: Arc::new(people.figures),
            posed: None,
            ids: Arc::new(people.ids),
            has_avoidance: simulation.has_avoidance(),
            gates: world.resource::<Gates>().clone(),
            door_swings: match (wanted.has_leaves, simulation.backend()) {
                (false, _) => Vec::new(),
                (true, Backend::Gpu) => vec![1.0; venue.doors.len()],
                (true, _) => doors::swings(world),
            },
            props: world.resource::<Props>().posed(venue).map(|prop| (prop.pose, prop.is_toppled)).collect(),
            cars: poses_of_cars(world),
            trains: approach_of_trains(world),
            ending: (simulation.is_over() && simulation.failure().is_none()).then(ending),
            wanted,
            keys: [palette.key()].into_iter().chain(map.iter().map(|map| map.key.clone())).chain(smoke_key).collect(),
            lines,
            selected_route,
            map,
            smoke,
            senses: *world.resource::<Senses>(),
            grid: match simulation.backend() {
                Backend::Gpu => {
                    [Vec2::ZERO, Vec2::splat(throng_engine::simulation::gpu::cells_per_metre(world).recip())]
                }
                _ => world.resource::<Snapshot>().lattice(),
            },
            speed_reached: None,
            glide: Duration::ZERO,
            taken_at: Instant::now(),
        }
    }
}

#[cfg(test)]
mod tests;
