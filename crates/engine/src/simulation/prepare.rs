//! A level, checked and made ready to run.

use std::sync::{Arc, OnceLock};

use super::gpu_limits;
use super::layout::Layout;
use crate::crowd::{Placer, Roster, Seed, Site};
use crate::elements::prop::Props;
use crate::elements::waypoint::journey;
use crate::elements::{Elements, assistance};
use crate::fire::Scenario;
use crate::level::content::Content;
use crate::level::{Backend, Level, Place, ProblemKind, Problems, Report, Urgency};
use crate::measure::HandCalculation;
use crate::models::{ModelSet, Models};
use crate::progress::Phase;
use crate::routing::Router;
use crate::tick::{Clock, Threads};
use crate::venue::Gates;

pub(crate) struct Prepared {
    pub name: String,
    /// As problems name it.
    pub file: String,
    pub source: Level,
    pub time_limit: f64,
    pub warnings: Problems,
    pub models: ModelSet,
    pub known_models: Models,
    pub elements: Elements,
    pub content: Arc<Content>,
    pub site: Site,
    pub router: Router,
    /// The smallest and the largest radius that the router's graph serves.
    pub radii: [f32; 2],
    pub props: Props,
    pub fire: Option<Arc<Scenario>>,
    pub roster: Roster,
    pub clock: Clock,
    pub seed: Seed,
    pub hand_calculation: OnceLock<HandCalculation>,
}

/// It is known before anybody is placed, which for a crowd that is too large would take long.
pub(super) fn suits_backend(content: &Content, models: &Models, report: &mut Report) -> bool {
    if content.settings.backend == Backend::Cpu {
        return true;
    }
    let names: Vec<_> = models.names().map(|name| (name, name)).collect();
    let model = content.settings.model.as_ref();
    let model = model.and_then(|node| gpu_limits::lacks_model(node.choice(&names).ok()?, &node.place));
    gpu_limits::lacks(content).into_iter().chain(model).map(|fault| report.error(fault)).count() == 0
}

/// Goes on as far as it can after a problem, to find the others too.
pub(super) fn prepare(
    content: Content,
    level: &Level,
    (known_models, like): (&Models, Option<&Prepared>),
    report: &mut Report,
) -> Option<Prepared> {
    let Content { settings, crowds, .. } = &content;
    let threads = Threads { is_parallel: true };
    let Layout { models, venue, mut router, radii, fire } =
        Layout::new(&content, crowds, known_models, (None, like), threads, report)?;
    let (all_open, at_start) = (Gates::all_open(&venue), Gates::at_start(&venue));
    router.search_all(&venue, &all_open, threads);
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
    roster.cohorts.iter().for_each(|cohort| journey::check_reach(cohort, &venue, &router, &all_open, report));
    if report.error_count() == 0 {
        assistance::check_staffing(&roster.cohorts, report, Report::error);
    }
    if let Some(building) = content.building.as_ref().filter(|_| report.error_count() == 0) {
        super::provisions::check(&venue, &router, &roster, (settings.seed, clock), report);
        super::doubts::Inspection { building, venue: &venue, graph: &router.graph, roster: &roster }.report(report);
    }
    models.iter().for_each(|models| warn_of_idle_urgency(&content, models, report));
    let mut props = Props::at_home(&venue, &router.graph);
    props.fence(&mut router, &venue, 0);
    if !venue.props.is_empty() || at_start.doors.iter().chain(&at_start.exits).any(|gate| !gate.is_open()) {
        router.search_all(&venue, &at_start, threads);
    }

    Some(Prepared {
        name: content.name.clone(),
        file: level.file().to_owned(),
        source: level.clone(),
        elements: level.elements().clone(),
        time_limit: settings.time_limit,
        warnings: Problems::default(),
        models: models?,
        site: Site(Arc::new(venue)),
        router,
        roster,
        clock,
        seed: Seed(settings.seed),
        hand_calculation: OnceLock::new(),
        radii,
        props,
        fire,
        known_models: known_models.clone(),
        content: Arc::new(content),
    })
}

pub(super) fn warn_of_idle_urgency(Content { settings, crowds, .. }: &Content, models: &ModelSet, report: &mut Report) {
    let has_urgency = settings.urgency != Urgency::Calm || crowds.iter().any(|crowd| crowd.urgency != Urgency::Calm);
    let model = models.first_name();
    if has_urgency && model != "fuzzy" {
        let cause = format!("model `{model}` has no urgencies, so `urgency` changes nothing");
        let place = settings.model.as_ref().map_or(&Place::WholeFile, |node| &node.place);
        report.warning(place.fault(cause, "use `fuzzy`, or leave `urgency` out").of_kind(ProblemKind::Unsupported));
    }
}
