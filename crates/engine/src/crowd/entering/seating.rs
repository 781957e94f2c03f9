//! Puts crowds in their seats: spread at random, and each group side by side.

use std::ops::Range;

use super::cohort::Cohort;
use super::placement::Taken;
use super::placer::Placer;
use crate::crowd::components::CORE_SHARE;
use crate::level::content::{Seating, Start};
use crate::level::{Fault, ProblemKind, Report};
use crate::random::{Purpose, Random};
use crate::routing::RouteClass;
use crate::venue::{Seat, Venue};

/// Neighbouring seats that lead to one aisle, and that the same crowds may take.
struct Bench<'a> {
    surface: u32,
    /// From the aisle inwards.
    seats: Vec<&'a Seat>,
    /// Indices of cohorts.
    open_to: Vec<usize>,
    /// A cohort's index, and the numbers of those of its people who sit together.
    sitters: Vec<(usize, Range<u32>)>,
    free: usize,
}

fn seating(cohort: &Cohort) -> Option<&Seating> {
    match &cohort.crowd.start {
        Start::Seated(seating) => Some(seating),
        _ => None,
    }
}

impl Placer<'_> {
    /// Seats the cohorts that name a stand, and notes their places as `taken`.
    pub(crate) fn seat(&self, cohorts: &mut [Cohort], taken: &mut [Taken], report: &mut Report) {
        let walled_in = |cohort: &Cohort, surface: u32, seat: &Seat| {
            let (crowd, place) = (&cohort.crowd, (surface as usize, seat.standing));
            let class = RouteClass::widest_of(crowd);
            let has_way_out = self.has_way_out(crowd, class, 1.0, place);
            let remedy =
                "give the stand `tunnels`, a `front_floor` or a `back_floor`, with a way on from there".to_owned();
            (!has_way_out)
                .then(|| Fault { remedy, ..self.walled_in((crowd, class), "whoever sits", place, &crowd.place) })
        };
        fill(cohorts, self.venue, self.seed, walled_in, report);
        for cohort in cohorts.iter().filter(|cohort| !cohort.surfaces.is_empty()) {
            for ((place, surface), radius) in cohort.places.iter().zip(&cohort.surfaces).zip(self.radii(cohort)) {
                taken[*surface as usize].add(*place, radius);
            }
        }
    }
}

/// `walled_in` gives the fault of a cohort that has no way out from a seat on a surface.
fn fill(
    cohorts: &mut [Cohort],
    venue: &Venue,
    seed: u64,
    walled_in: impl Fn(&Cohort, u32, &Seat) -> Option<Fault>,
    report: &mut Report,
) {
    let mut benches = benches(cohorts, venue);
    let open_to = |benches: &[Bench], cohort: usize| -> Vec<usize> {
        (0..benches.len()).filter(|bench| benches[*bench].open_to.contains(&cohort)).collect()
    };
    let room = |benches: &[Bench], own: &[usize]| own.iter().map(|bench| benches[*bench].free).sum::<usize>();
    // Those with the least choice go first, and among equals those in groups.
    let mut order: Vec<usize> = (0..cohorts.len()).filter(|index| seating(&cohorts[*index]).is_some()).collect();
    order.sort_by_cached_key(|index| {
        (room(&benches, &open_to(&benches, *index)), cohorts[*index].crowd.groups.is_none())
    });
    let mut random = Random::new(seed, Purpose::Placement, 0, 1);
    for index in order {
        let (cohort, own) = (&cohorts[index], open_to(&benches, index));
        let innermost = own.iter().filter_map(|bench| Some((benches[*bench].surface, *benches[*bench].seats.last()?)));
        let fault = too_broad(cohort, venue)
            .or_else(|| too_many(cohort, room(&benches, &own)))
            .or_else(|| innermost.into_iter().find_map(|(surface, seat)| walled_in(cohort, surface, seat)));
        if let Some(fault) = fault {
            report.error(fault);
            continue;
        }
        deal(index, cohort, &mut benches, &own, &mut random);
        let (count, cohort) = (cohort.crowd.count() as usize, &mut cohorts[index]);
        (cohort.places, cohort.surfaces) = (vec![Default::default(); count], vec![0; count]);
    }
    for bench in &mut benches {
        // Each empty seat is shuffled in among the groups.
        let mut order: Vec<_> =
            bench.sitters.drain(..).map(Some).chain(std::iter::repeat_n(None, bench.free)).collect();
        random.shuffle(&mut order);
        let mut seats = bench.seats.iter();
        for sitters in order {
            let Some((cohort, numbers)) = sitters else {
                seats.next();
                continue;
            };
            for (number, seat) in numbers.zip(&mut seats) {
                cohorts[cohort].places[number as usize] = seat.standing;
                cohorts[cohort].surfaces[number as usize] = bench.surface;
            }
        }
    }
}

/// Stand by stand and aisle by aisle, so that the next bench is mostly the one behind.
fn benches<'a>(cohorts: &[Cohort], venue: &'a Venue) -> Vec<Bench<'a>> {
    let mut benches: Vec<Bench> = Vec::new();
    for stand in &venue.stands {
        let surface = stand.surface;
        let crowds = cohorts.iter().enumerate().filter_map(|(index, cohort)| {
            let seating = seating(cohort).filter(|seating| seating.stands.contains(&(surface as usize)))?;
            Some((
                index,
                seating.shape.as_ref().map(|shape| venue.surface(surface).region.part_under(shape, venue.origin)),
            ))
        });
        let crowds: Vec<_> = crowds.collect();
        let mut halves: Vec<&[Seat]> =
            stand.seats.chunk_by(|a, b| (a.block, a.row, a.aisle) == (b.block, b.row, b.aisle)).collect();
        halves.sort_by_key(|half| (half[0].block, half[0].aisle, half[0].row));
        for half in halves {
            let first = benches.len();
            for from_aisle in 0..half.len() {
                let seat = &half[if half[0].aisle == 0 { from_aisle } else { half.len() - 1 - from_aisle }];
                let allowed =
                    crowds.iter().filter(|(_, part)| part.as_ref().is_none_or(|part| part.contains(seat.standing)));
                let open_to: Vec<usize> = allowed.map(|(index, _)| *index).collect();
                match benches[first..].last_mut().filter(|bench| bench.open_to == open_to) {
                    Some(bench) => {
                        bench.seats.push(seat);
                        bench.free += 1;
                    }
                    None => benches.push(Bench { surface, seats: vec![seat], open_to, sitters: Vec::new(), free: 1 }),
                }
            }
        }
    }
    benches
}

fn too_many(cohort: &Cohort, room: usize) -> Option<Fault> {
    let Seating { count, count_place, .. } = seating(cohort)?;
    let cause =
        format!("crowd `{}` does not fit: there are free seats for {room} people, not {count}", cohort.crowd.id);
    (*count as usize > room).then(|| {
        count_place.fault(cause, format!("lower `count` to {room}, or add rows or stands")).of_kind(ProblemKind::NoRoom)
    })
}

fn too_broad(cohort: &Cohort, venue: &Venue) -> Option<Fault> {
    seating(cohort)?.stands.iter().find_map(|stand| {
        let surface = &venue.surfaces[*stand];
        let section = &surface.rake.as_ref()?.section;
        let most = section.clearway().min(section.seat_width) / (2.0 * CORE_SHARE) - 0.01;
        let cause = format!("crowd `{}` is too broad for the rows of stand `{}`", cohort.crowd.id, surface.id);
        let remedy = format!("keep its `radius` to {most:.2}, or raise the stand's `row_depth` and `seat_width`");
        (cohort.crowd.radius.high as f32 > most + 0.005)
            .then(|| cohort.crowd.place.fault(cause, remedy).of_kind(ProblemKind::NoRoom))
    })
}

/// Gives each group a bench of `own` with room for it, the largest first. One that fits on none takes several in a row.
fn deal(index: usize, cohort: &Cohort, benches: &mut [Bench], own: &[usize], random: &mut Random) {
    let mut groups: Vec<Range<u32>> = match cohort.crowd.groups {
        Some(_) => cohort.groups().collect(),
        None => (0..cohort.crowd.count()).map(|number| number..number + 1).collect(),
    };
    groups.sort_by_key(|group| std::cmp::Reverse(group.len()));
    for alike in groups.chunk_by(|a, b| a.len() == b.len()) {
        // A ticket for each group of this size that a bench has room for.
        let size = alike[0].len();
        let mut tickets: Vec<usize> =
            (0..own.len()).flat_map(|at| std::iter::repeat_n(at, benches[own[at]].free / size)).collect();
        random.shuffle(&mut tickets);
        for group in alike {
            let mut at = tickets.pop().unwrap_or_else(|| random.index(own.len()));
            let mut standing = group.clone();
            while !standing.is_empty() {
                let bench = &mut benches[own[at]];
                let seated = bench.free.min(standing.len());
                if seated > 0 {
                    bench.sitters.push((index, standing.start..standing.start + seated as u32));
                    (bench.free, standing.start) = (bench.free - seated, standing.start + seated as u32);
                }
                at = (at + usize::from(!standing.is_empty())) % own.len();
            }
        }
    }
}
