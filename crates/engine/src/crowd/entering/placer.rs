//! Who is in the level: where each starts or enters, and whether they can get out from there.

use bevy::math::Vec2;

use super::cohort::Cohort;
use super::placement::{Ground, Lattice, Taken};
use crate::crowd::components::CORE_SHARE;
use crate::crowd::deciding::groups;
use crate::level::content::{Crowd, Goal, Start};
use crate::level::{Fault, Place, ProblemKind, Report, Shape};
use crate::random::{Purpose, Random};
use crate::routing::{Field, Graph, Passage, RouteClass};
use crate::tick::Clock;
use crate::venue::{Gates, Region, Venue};

pub(crate) struct Placer<'a> {
    pub venue: &'a Venue,
    pub graph: &'a Graph,
    /// Searched with every door open. Empty if the ways out are not all known.
    pub fields: &'a [Field],
    pub gates: &'a Gates,
    pub seed: u64,
    pub clock: Clock,
}

impl Placer<'_> {
    pub fn place_from(&self, mut next_id: u32, crowds: &[Crowd], report: &mut Report) -> Vec<Cohort> {
        let cohort = |crowd: &Crowd| {
            let first_id = next_id;
            next_id += crowd.count();
            let group_starts = groups::draw_starts(crowd, self.seed, first_id);
            let mut cohort = Cohort::unplaced(crowd.clone(), first_id, group_starts);
            cohort.draw_headways(self.seed);
            cohort
        };
        let mut cohorts: Vec<Cohort> = crowds.iter().map(cohort).collect();
        let mut taken = vec![Taken::default(); self.venue.surfaces.len()];
        self.seat(&mut cohorts, &mut taken, report);
        let mut spread = vec![Vec::new(); taken.len()];
        let mut regions = Vec::new();
        for (index, cohort) in cohorts.iter_mut().enumerate() {
            let surface = cohort.crowd.surface;
            regions.push(match cohort.crowd.start.clone() {
                Start::Given(positions) => {
                    self.keep_positions(cohort, &positions, &mut taken[surface], report);
                    None
                }
                Start::Spread { count: 0, .. } | Start::Seated(_) => None,
                Start::Spread { shape, .. } => self.region_of(&cohort.crowd, &shape, report),
            });
            match (&regions[index], cohort.crowd.rate) {
                (Some(region), Some(_)) => {
                    cohort.places = report.keep(self.entrances(cohort, region)).unwrap_or_default()
                }
                (Some(_), None) => spread[surface].push(index),
                (None, _) => {}
            }
        }
        for (indices, taken) in spread.iter().zip(taken) {
            let members: Vec<(usize, &Region)> =
                indices.iter().filter_map(|i| Some((*i, regions[*i].as_ref()?))).collect();
            self.spread_surface(&mut cohorts, &members, &taken, report);
        }
        cohorts
    }

    pub(crate) fn radii(&self, cohort: &Cohort) -> Vec<f32> {
        let numbers = 0..cohort.crowd.count();
        match cohort.crowd.radius {
            radius if radius.low == radius.high => vec![radius.low as f32; numbers.len()],
            _ => numbers.map(|number| cohort.draw_body(number, self.seed, self.clock).radius).collect(),
        }
    }

    fn field_of(&self, crowd: &Crowd, class: RouteClass) -> Option<&Field> {
        self.fields.iter().find(|f| f.class == class && matches!(&crowd.goal, Goal::Exits(e) if *e == f.exits))
    }

    /// Stands each group in order along its way out, the leader first, so that nobody has to get past a follower.
    fn lined_up(&self, cohort: &Cohort, mut places: Vec<Vec2>) -> Vec<Vec2> {
        let (crowd, class) = (&cohort.crowd, RouteClass::widest_of(&cohort.crowd));
        let Some(field) = self.field_of(crowd, class) else { return places };
        let passage = class.passage(self.venue, self.gates);
        // The bits of a number that is not negative sort as it does.
        let way_out = |point: &Vec2| {
            let node = self.graph.locate(passage, crowd.surface as u32, *point, |node| field.reaches(node))?;
            Some(field.lead_at(self.graph, node, *point).cost.max(0.0).to_bits())
        };
        cohort.groups().for_each(|group| places[group.start as usize..group.end as usize].sort_by_cached_key(way_out));
        places
    }

    /// Whether the crowd's goal can be reached from `point`, passing gaps of `share` of the body's width on the spot.
    pub(crate) fn has_way_out(
        &self,
        crowd: &Crowd,
        class: RouteClass,
        share: f32,
        (surface, point): (usize, Vec2),
    ) -> bool {
        let field = self.field_of(crowd, class);
        let passage = Passage { body_width: share * class.body_width, ..class.passage(self.venue, self.gates) };
        self.graph.locate(passage, surface as u32, point, |node| field.is_none_or(|f| f.reaches(node))).is_some()
    }

    /// Those of a crowd who are of this `class` have no way out from a place.
    pub(crate) fn walled_in(
        &self,
        (crowd, class): (&Crowd, RouteClass),
        who: &str,
        (surface, point): (usize, Vec2),
        place: &Place,
    ) -> Fault {
        let at = self.venue.describe(surface as u32, point);
        if !class.takes_stairs {
            let cause = format!("crowd `{}` has no step-free way out, and no refuge, for {who} at {at}", crowd.id);
            let remedy = format!(
                "add a ramp, a [[refuge]] or a [[lift]] that is in use and has room, by a way at least {:.2} m wide; or have them fetched in an evacuation chair",
                class.body_width
            );
            return place.fault(cause, remedy).of_kind(ProblemKind::NoWayOut);
        }
        let exits = match &crowd.goal {
            Goal::Exits(exits) if exits.len() < self.venue.exits.len() => "none of its exits",
            _ => "no exit",
        };
        let width = class.body_width;
        let has_rules = self.venue.doors.iter().any(|door| door.control.only.is_some() || door.control.is_one_way);
        let rules = if crowd.has_lifts && class.in_a_lift.is_none() {
            "; or give it lifts = 1, since nobody else takes a lift"
        } else if has_rules {
            "; see too whether `one_way` or `only` bars its way"
        } else {
            ""
        };
        place
            .fault(
                format!("crowd `{}` is walled in: {exits} can be reached by {who} at {at}", crowd.id),
                format!("add a door, a stair or a gap at least {width:.2} m wide, or keep the crowd out of that place{rules}"),
            )
            .of_kind(ProblemKind::NoWayOut)
    }

    fn keep_positions(
        &self,
        cohort: &mut Cohort,
        positions: &[(bevy::math::DVec2, Place)],
        taken: &mut Taken,
        report: &mut Report,
    ) {
        let (radii, crowd) = (self.radii(cohort), &cohort.crowd);
        let surface = &self.venue.surfaces[crowd.surface];
        for (((given, place), radius), id) in positions.iter().zip(radii).zip(cohort.ids()) {
            let class = RouteClass::new(radius, crowd);
            let point = (*given - self.venue.origin).as_vec2();
            if !surface.region.contains(point)
                || self.venue.is_on_porch(crowd.surface as u32, point)
                || surface.clearance(point) < 0.001
            {
                let cause = format!(
                    "crowd `{}` has a position at ({}, {}), in a wall or off `{}`",
                    crowd.id, given.x, given.y, surface.id
                );
                report.error(place.misshapen(cause, "move it onto the walkable floor"));
            } else if self.venue.props_at_home.clearance(crowd.surface as u32, point) < 0.001 {
                let cause = format!("crowd `{}` has a position at ({}, {}), inside a prop", crowd.id, given.x, given.y);
                report.error(place.misshapen(cause, "move it, or the prop"));
            } else if !self.has_way_out(crowd, class, CORE_SHARE, (crowd.surface, point)) {
                report.error(self.walled_in((crowd, class), &format!("person {id}"), (crowd.surface, point), place));
            } else if crowd.rate.is_none() {
                taken.add(point, radius);
            }
            cohort.places.push(point);
        }
    }

    /// The walkable part of a crowd's shape. `None` if there is none, or people in it would be walled in.
    fn region_of(&self, crowd: &Crowd, shape: &Shape, report: &mut Report) -> Option<Region> {
        let surface = &self.venue.surfaces[crowd.surface];
        let region = self.venue.part_under(crowd.surface as u32, shape);
        if region.is_empty() {
            let cause =
                format!("crowd `{}` does not lie on the walkable part of `{}`, so 0 people fit", crowd.id, surface.id);
            report.error(shape.place.misshapen(cause, "move it onto the floor, or name another `floor`"));
            return None;
        }
        let mut radii = vec![crowd.radius_of_most() as f32, crowd.radius.high as f32];
        radii.dedup();
        radii.into_iter().all(|radius| self.is_open(crowd, radius, (shape, &region), report)).then_some(region)
    }

    /// Whether all but a small pocket of a crowd's ground has a way out for those of it who have this radius.
    fn is_open(&self, crowd: &Crowd, radius: f32, (shape, region): (&Shape, &Region), report: &mut Report) -> bool {
        let (surface, class) = (&self.venue.surfaces[crowd.surface], RouteClass::new(radius, crowd));
        // The same points whatever the seed, so that a level is not valid on some runs only.
        let anywhere = Ground { region, surface, has_way_out: &|_, _| true };
        let samples = anywhere.sample(
            4000.max(crowd.count() as usize / 4),
            radius,
            &mut Random::new(0, Purpose::Placement, 0, 0),
        );
        let enclosed: Vec<Vec2> =
            samples.iter().copied().filter(|at| !self.has_way_out(crowd, class, 1.0, (crowd.surface, *at))).collect();
        let Some(&point) = enclosed.iter().max_by(|a, b| surface.clearance(**a).total_cmp(&surface.clearance(**b)))
        else {
            return true;
        };
        let share = enclosed.len() as f64 / samples.len() as f64;
        let on_wheels = crowd.mix().groups().filter(|(occupant, _)| occupant.is_wheeled()).map(|(_, share)| share);
        let of_crowd: f64 = if radius > crowd.radius_of_most() as f32 { on_wheels.sum() } else { 1.0 };
        let people = share * of_crowd * f64::from(crowd.count());
        if people >= 0.5 || share > 0.02 {
            let who = format!("about {} of its people, such as", people.round().max(1.0));
            report.error(self.walled_in((crowd, class), &who, (crowd.surface, point), &shape.place));
            return false;
        }
        let at = self.venue.describe(crowd.surface as u32, point);
        let cause =
            format!("crowd `{}` covers a small pocket with no way out at {at}; nobody is placed there", crowd.id);
        report.warning(
            shape.place.fault(cause, "open the pocket, or draw the crowd round it").of_kind(ProblemKind::NoWayOut),
        );
        true
    }

    fn on_ground<T>(&self, cohort: &Cohort, region: &Region, work: impl FnOnce(&Ground, &mut Random) -> T) -> T {
        let crowd = &cohort.crowd;
        let [most, widest] =
            [crowd.radius_of_most(), crowd.radius.high].map(|it| (it as f32, RouteClass::new(it as f32, crowd)));
        let has_way_out = |point, clearance: f32| {
            let (radius, class) = if clearance > most.0 { widest } else { most };
            self.venue.props_at_home.clearance(crowd.surface as u32, point) >= radius
                && self.has_way_out(crowd, class, 1.0, (crowd.surface, point))
        };
        let ground = Ground { region, surface: &self.venue.surfaces[crowd.surface], has_way_out: &has_way_out };
        work(&ground, &mut Random::new(self.seed, Purpose::Placement, cohort.first_id, 0))
    }

    fn entrances(&self, cohort: &Cohort, region: &Region) -> Result<Vec<Vec2>, Fault> {
        let count = ((50.0 * region.area()) as usize).clamp(500, 100_000);
        let places = self
            .on_ground(cohort, region, |ground, random| ground.sample(count, cohort.crowd.radius.high as f32, random));
        if places.is_empty() {
            let cause = format!("crowd `{}` has no room to enter: all of its shape is against a wall", cohort.crowd.id);
            return Err(cohort
                .crowd
                .place
                .fault(cause, "make the shape reach at least a body's width into the floor")
                .of_kind(ProblemKind::NoRoom));
        }
        Ok(places)
    }

    fn spread_surface(&self, cohorts: &mut [Cohort], members: &[(usize, &Region)], given: &Taken, report: &mut Report) {
        let faults = self.spread(cohorts, members, given.clone(), None);
        let Some((first, region)) = members.first().filter(|_| !faults.is_empty()) else { return };
        // Crowds that share ground may fit on one lattice, where the first's scatter left the next no room.
        let radius = members.iter().map(|(index, _)| cohorts[*index].crowd.radius.high as f32).fold(0.0, f32::max);
        let lattices: Vec<Lattice> =
            self.on_ground(&cohorts[*first], region, |ground, _| ground.lattices(2.0 * radius, 1.0, radius).collect());
        let mut shared = lattices.into_iter().filter(|_| members.len() > 1);
        if !shared.any(|lattice| self.spread(cohorts, members, given.clone(), Some(lattice)).is_empty()) {
            faults.into_iter().for_each(|fault| report.error(fault));
        }
    }

    fn spread(
        &self,
        cohorts: &mut [Cohort],
        members: &[(usize, &Region)],
        mut taken: Taken,
        lattice: Option<Lattice>,
    ) -> Vec<Fault> {
        let mut faults = Vec::new();
        for (order, (index, region)) in members.iter().enumerate() {
            let cohort = &mut cohorts[*index];
            let radii = self.radii(cohort);
            let (count, largest) = (radii.len(), radii.iter().copied().fold(0.0, f32::max));
            let places: Result<_, usize> = self.on_ground(cohort, region, |ground, random| {
                let scattered = match (lattice, &cohort.crowd.groups) {
                    (Some(_), _) => None,
                    (None, Some(_)) => groups::scatter(ground, &radii, cohort.groups(), &taken, random),
                    (None, None) => ground.scatter(&radii, &taken, random),
                };
                if let Some(places) = scattered {
                    return Ok(places);
                }
                let mut places = match lattice {
                    Some(lattice) => ground.pack_on(lattice, count, largest, &taken, random).ok_or(0),
                    None => ground.pack(count, largest, &taken, random),
                }?;
                groups::gather(ground.surface, &mut places, cohort.groups());
                Ok(places)
            });
            match (places, &cohort.crowd.start) {
                (Ok(places), _) => cohort.places = self.lined_up(cohort, places),
                (Err(most), Start::Spread { count_place, .. }) => faults.push(
                    count_place
                        .fault(
                            format!(
                                "crowd `{}` does not fit: its {:.1} m² have room for {most} people, not {count}",
                                cohort.crowd.id,
                                region.area()
                            ),
                            format!("lower `count` to {most}, make the shape larger, or let them enter at a `rate`"),
                        )
                        .of_kind(ProblemKind::NoRoom),
                ),
                (Err(_), _) => {}
            }
            if order + 1 < members.len() {
                cohort.places.iter().zip(radii).for_each(|(place, radius)| taken.add(*place, radius));
            }
        }
        faults
    }
}
