//! A level, checked and made ready: the plugin that puts its crowd into an `App`.

use std::sync::Arc;

use bevy::prelude::*;

use crate::backend;
use crate::crowd::{
    self, CORE_SHARE, Collisions, Destinations, Parties, Placer, Roster, Seed, Site, Snapshot, Switches, search_fields,
};
use crate::level::content::{Content, Crowd, Goal};
use crate::level::{Backend, Fields, Level, Parameters, Problems, Report};
use crate::measure::{self, Tallies};
use crate::models::{ModelSet, Models};
use crate::progress::Phase;
use crate::props::{self, Props};
use crate::routing::{Costs, Field, Graph, Router, RoutingParameters, routed_width, routed_widths};
use crate::tick::{self, Clock, Threads};
use crate::venue::{Gates, Venue};

/// Puts a level's crowd into a Bevy `App`. Each run of the [`Tick`](crate::Tick) schedule then moves it on by one step.
///
/// [`Simulation`](crate::Simulation) does this in a world of its own.
#[derive(Clone)]
pub struct CrowdPlugin(pub(crate) Arc<Prepared>);

pub(crate) struct Prepared {
    pub name: String,
    /// As problems name it.
    pub file: String,
    pub time_limit: f64,
    pub warnings: Problems,
    pub models: ModelSet,
    pub known_models: Models,
    pub content: Arc<Content>,
    pub site: Site,
    pub router: Router,
    /// The smallest and the largest radius that the router's graph serves.
    pub radii: [f32; 2],
    pub props: Props,
    pub roster: Roster,
    pub clock: Clock,
    pub seed: Seed,
}

impl CrowdPlugin {
    /// Checks the level, plans its routes and places its people.
    ///
    /// # Errors
    /// With everything that is wrong with the level.
    pub fn new(level: &Level) -> Result<Self, Problems> {
        Self::with_models(level, &Models::default())
    }

    /// As [`Self::new`], where the level may name any of `models`.
    ///
    /// # Errors
    /// With everything that is wrong with the level.
    pub fn with_models(level: &Level, models: &Models) -> Result<Self, Problems> {
        let plugin = Self::for_any_backend(level, models)?;
        if plugin.0.content.settings.backend != Backend::Cpu {
            return Err(Problems::of_file(
                level.file(),
                "the plugin steps on the CPU only",
                "use a `Simulation` for the GPU",
            ));
        }
        Ok(plugin)
    }

    pub(crate) fn for_any_backend(level: &Level, models: &Models) -> Result<Self, Problems> {
        let mut report = Report::default();
        let content = level.read(&mut report).filter(|content| suits_backend(content, models, &mut report));
        let prepared = content.and_then(|content| prepare(content, level.file(), models, &mut report));
        let problems = level.problems(report);
        match prepared {
            Some(prepared) if !problems.has_errors() => Ok(Self(Arc::new(Prepared { warnings: problems, ..prepared }))),
            _ => Err(problems),
        }
    }

    /// The seconds that one [`Tick`](crate::Tick) stands for.
    pub fn time_step(&self) -> f64 {
        self.0.clock.step
    }

    /// Everything but the people.
    pub(crate) fn set_the_stage(&self, app: &mut App) {
        let Prepared { models, site, router, props, roster, clock, seed, content, .. } = &*self.0;

        app.add_plugins((tick::plugin, crowd::plugin, props::plugin, measure::plugin))
            .insert_resource(Gates::at_start(&site.0))
            .insert_resource(Tallies::new(&site.0))
            .insert_resource(Threads { is_parallel: true })
            .init_resource::<Collisions>()
            .insert_resource(site.clone())
            .insert_resource(router.clone())
            .insert_resource(props.clone())
            .insert_resource(props.outlines(&site.0))
            .insert_resource(roster.clone())
            .insert_resource(Parties::new(roster))
            .insert_resource(*clock)
            .insert_resource(*seed)
            .insert_resource(Switches { avoidance: content.settings.avoidance, contact: content.settings.contact });
        if roster.cohorts.iter().any(|cohort| cohort.crowd.goal == Goal::Wander) {
            app.insert_resource(Destinations::new(&router.graph));
        }
        models.install(app);
        app.insert_resource(Snapshot::new(&site.0, app.world().resource()));
    }
}

impl Plugin for CrowdPlugin {
    fn build(&self, app: &mut App) {
        self.set_the_stage(app);
        crowd::populate(app.world_mut());
    }
}

/// A level's models, venue and routes. The routes have yet to be searched.
pub(crate) struct Layout {
    /// `None` if their tables are at fault.
    pub models: Option<ModelSet>,
    pub venue: Venue,
    pub router: Router,
    pub radii: [f32; 2],
}

impl Layout {
    /// For these `crowds`. It keeps the origin of the level as it was `before` an edit, and its graph if that still fits.
    pub fn new(
        content: &Content,
        crowds: &[Crowd],
        models: &Models,
        before: Option<&Prepared>,
        report: &mut Report,
    ) -> Option<Self> {
        let crowd_ids: Vec<&str> = crowds.iter().map(|crowd| crowd.id.as_str()).collect();
        let models = models.read(
            content.settings.model.as_ref(),
            &content.models,
            &crowd_ids,
            before.map(|before| &before.models),
            report,
        );
        let mut routing = RoutingParameters::default();
        if let Some(mut fields) = Fields::new(&content.routing, "[routing]", report) {
            routing = routing.read(&mut fields);
            fields.finish();
        }

        let building = content.building.as_ref()?;
        let smallest = crowds.iter().map(|crowd| crowd.radius.low as f32).fold(0.2, f32::min);
        let largest = crowds.iter().map(|crowd| crowd.radius.high as f32).reduce(f32::max).unwrap_or(0.2);
        let (radii, core) = ([smallest, largest], CORE_SHARE * largest);
        Phase::Building.begin();
        let mut venue = Venue::new(building, before.map(|before| before.site.0.origin), core, report)?;
        let has_waypoints = content.waypoints.as_ref().is_some_and(|all| venue.add_waypoints(all, core, report));
        venue.add_props(&content.props, report);
        Phase::Routing.begin();
        let graph = match before.filter(|before| before.radii == radii && before.site.0.has_geometry_of(&venue)) {
            Some(before) => Arc::clone(&before.props.bare_graph),
            None => Arc::new(Graph::new(&venue, routed_width(smallest), routed_width(largest))),
        };
        let knows_ways_out = building.has_every_way_out && venue.exits.len() == building.exits.len();
        let mut fields = if knows_ways_out { fields_for(crowds, graph.nodes.len()) } else { Vec::new() };
        fields.extend(crowd::fields_to_waypoints(crowds.iter().filter(|_| knows_ways_out && has_waypoints)));
        let router = Router { costs: Costs::new(&venue, &graph, routing), graph, fields };
        Some(Self { models, venue, router, radii })
    }
}

/// It is known before anybody is placed, which for a crowd that is too large would take long.
fn suits_backend(content: &Content, models: &Models, report: &mut Report) -> bool {
    if content.settings.backend == Backend::Cpu {
        return true;
    }
    let names: Vec<_> = models.names().map(|name| (name, name)).collect();
    let model = content.settings.model.as_ref();
    let model = model.and_then(|node| backend::lacks_model(node.choice(&names).ok()?, &node.place));
    backend::lacks(content).into_iter().chain(model).map(|fault| report.error(fault)).count() == 0
}

/// Goes on as far as it can after a problem, to find the others too.
fn prepare(content: Content, file: &str, known_models: &Models, report: &mut Report) -> Option<Prepared> {
    let Content { settings, crowds, .. } = &content;
    let Layout { models, venue, mut router, radii } = Layout::new(&content, crowds, known_models, None, report)?;
    let (threads, all_open, at_start) =
        (Threads { is_parallel: true }, Gates::all_open(&venue), Gates::at_start(&venue));
    search_fields(&mut router, &venue, &all_open, threads, |_| true);
    let step = settings.time_step.or(models.as_ref().map(ModelSet::time_step)).unwrap_or(0.05);
    let clock = Clock { tick: 0, step };
    let placer = Placer {
        venue: &venue,
        graph: &router.graph,
        fields: &router.fields,
        gates: &all_open,
        seed: settings.seed,
        clock,
    };
    Phase::Placing.begin();
    let roster = Roster::new(placer.place_from(1, crowds, report));
    roster.cohorts.iter().for_each(|cohort| crowd::check_reach(cohort, &venue, &router, &all_open, report));
    let mut props = Props::at_home(&venue, &router.graph);
    props.fence(&mut router, &venue, 0);
    if !venue.props.is_empty() || at_start.doors.iter().chain(&at_start.exits).any(|gate| !gate.is_open()) {
        search_fields(&mut router, &venue, &at_start, threads, |_| true);
    }

    Some(Prepared {
        name: content.name.clone(),
        file: file.to_owned(),
        time_limit: settings.time_limit,
        warnings: Problems::default(),
        models: models?,
        site: Site(Arc::new(venue)),
        router,
        roster,
        clock,
        seed: Seed(settings.seed),
        radii,
        props,
        known_models: known_models.clone(),
        content: Arc::new(content),
    })
}

/// One search for each set of exits and width of body. Crowds with a leaning also get one for each exit, and so
/// do groups where those cost little.
fn fields_for(crowds: &[Crowd], nodes: usize) -> Vec<Field> {
    /// The most nodes that the searches for single exits may visit in all.
    const AFFORDABLE: usize = 150_000;
    let mut fields: Vec<Field> = Vec::new();
    for crowd in crowds {
        let Goal::Exits(exits) = &crowd.goal else { continue };
        let is_affordable = exits.len() * nodes <= AFFORDABLE;
        let singly = exits.chunks(1).filter(|_| crowd.leaning.is_some() || crowd.groups.is_some() && is_affordable);
        for exits in std::iter::once(exits.as_slice()).chain(singly) {
            for width in routed_widths(crowd.radius.low as f32, crowd.radius.high as f32) {
                if !fields.iter().any(|field| field.exits == exits && field.body_width == width) {
                    fields.push(Field::new(exits.to_vec(), width));
                }
            }
        }
    }
    fields
}
