//! The tables that are written when a run is over: a row for each crossing, each person, or each square of floor.

use std::collections::BTreeMap;
use std::io;
use std::iter::once;

use throng_engine::crowd::Site;
use throng_engine::fire::{Exposures, visibility_in};
use throng_engine::measure::{Journey, crossings, journeys, mean_flow};
use throng_engine::simulation::Simulation;

use super::cells::{csv_text, figure, guarded};
use super::recorder::Output;
use super::whole_file::WholeFile;

pub(super) struct Counts(pub WholeFile);

impl Output for Counts {
    fn finish(mut self: Box<Self>, simulation: &Simulation) -> io::Result<()> {
        self.0.write(b"kind,name,time,person,count,flow,direction\n")?;
        for place in crossings(simulation.world()) {
            // By direction, how many have passed and when the first did.
            let mut so_far: BTreeMap<&str, (u32, f64)> = BTreeMap::new();
            self.0.write(&csv_text(place.people.iter().map(|&(time, person, direction)| {
                let (count, first) = so_far.entry(direction).or_insert((0, time));
                *count += 1;
                let flow = mean_flow(*count, time - *first);
                let (kind, name) = (place.kind.to_owned(), guarded(place.id));
                [kind, name, figure(time), person.to_string(), count.to_string(), figure(flow), direction.to_owned()]
            })))?;
        }
        self.0.finish()
    }
}

pub(super) struct People(pub WholeFile);

impl Output for People {
    fn finish(mut self: Box<Self>, simulation: &Simulation) -> io::Result<()> {
        self.0
            .write(b"id,crowd,start_floor,start_x,start_y,entered,premovement,free_speed,exit,time,distance,delay,")?;
        self.0.write(b"fed,heat_dose,least_visibility,incapacitated\n")?;
        let has_gases = simulation.fire().is_some_and(|fire| fire.has_gases());
        for Journey { id, crowd, walk, exit } in journeys(simulation.world()) {
            let (walk, exposure) = (walk.as_ref(), simulation.world().resource::<Exposures>().of(id));
            let row = [
                id.to_string(),
                guarded(crowd),
                guarded(walk.map_or("", |walk| walk.floor)),
                figure(walk.map(|walk| walk.start[0])),
                figure(walk.map(|walk| walk.start[1])),
                figure(walk.map(|walk| walk.entered)),
                figure(walk.map(|walk| walk.premovement)),
                figure(walk.map(|walk| walk.free_speed)),
                guarded(exit.map_or("", |(exit, _)| exit)),
                figure(exit.map(|(_, time)| time)),
                figure(walk.map(|walk| walk.distance)),
                figure(walk.map(|walk| walk.delay)),
                figure(exposure.map(|own| own.toxic_dose).filter(|_| has_gases)),
                figure(exposure.map(|own| own.heat_dose)),
                figure(exposure.map(|own| visibility_in(own.thickest).into())),
                figure(exposure.and_then(|own| own.fell_at)),
            ];
            self.0.write(&csv_text(once(row)))?;
        }
        self.0.finish()
    }
}

pub(super) struct Margins(pub WholeFile);

impl Output for Margins {
    fn finish(mut self: Box<Self>, simulation: &Simulation) -> io::Result<()> {
        self.0.write(b"floor,room,x,y,aset,data_until,rset,margin\n")?;
        let Some(fire) = simulation.fire() else { return self.0.finish() };
        let (venue, exposures) = (&simulation.world().resource::<Site>().0, simulation.world().resource::<Exposures>());
        for ((cell, tenability), required) in fire.grid.cells.iter().zip(fire.tenability()).zip(exposures.last_used()) {
            let [x, y] = ((cell.place.as_dvec2() + 0.5) * fire.grid.side).to_array().map(Some);
            let margin = required.and_then(|required| tenability.margin(required).seconds());
            let [aset, data_until] = [tenability.fails_at, tenability.known_until].map(Some);
            let names = [&venue.surface(cell.surface).id, cell.name(venue)].map(guarded);
            let mut figures =
                [x, y, aset, data_until, required, margin].map(|it| figure(it.filter(|it| it.is_finite())));
            // An empty cell there would say that the data never ends.
            if tenability.known_until == f64::NEG_INFINITY {
                figures[3] = "none".to_owned();
            }
            self.0.write(&csv_text(once(names.into_iter().chain(figures))))?;
        }
        self.0.finish()
    }
}
