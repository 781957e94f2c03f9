//! The slow part of an edit, which needs nothing of where people are.

use std::sync::Arc;

use super::{Draft, Editor};
use crate::crowd::{Placer, RevisedRoster, Roster, Site};
use crate::elements::assistance::check_staffing;
use crate::elements::prop::Props;
use crate::elements::waypoint::journey::check_reach;
use crate::level::content::{Content, Settings};
use crate::level::{Level, Place, ProblemKind, Problems, Report};
use crate::routing::Router;
use crate::simulation::doubts::Inspection;
use crate::simulation::layout::Layout;
use crate::simulation::prepare::{Prepared, warn_of_idle_urgency};
use crate::simulation::provisions;
use crate::tick::Clock;
use crate::venue::{Gates, Renumbering, Venue};

pub(super) fn draft(editor: &Editor, source: &Level) -> Result<Draft, Problems> {
    let mut report = Report::default();
    // The run has the systems of its own kinds of element, and of no others.
    let source = &source.clone().with_elements(&editor.level.elements);
    let parts = crate::simulation::filling::read(source, &mut report)
        .and_then(|content| revise(editor, source, content, &mut report));
    let problems = source.problems(report);
    match parts {
        Some((level, revised, gates)) if !problems.has_errors() => Ok(Draft {
            source: source.clone(),
            level: Arc::new(Prepared { warnings: problems, ..level }),
            revised,
            gates,
        }),
        _ => Err(problems),
    }
}

fn revise(
    editor: &Editor,
    source: &Level,
    content: Content,
    report: &mut Report,
) -> Option<(Prepared, RevisedRoster, Gates)> {
    let Editor { level: before, roster, costs, clock, threads, .. } = editor;
    // A crowd that could not be read must not be taken for one that was removed.
    let building = content.building.as_ref().filter(|_| report.error_count() == 0)?;
    let exits: Vec<&str> = building.exits.iter().map(|exit| exit.area.id.as_str()).collect();
    let mut revised = RevisedRoster::new(roster, &before.site.0, &content.crowds, &exits, report);
    let Layout { models, venue, mut router, radii, fire } = Layout::new(
        &content,
        &revised.crowds(),
        &before.known_models,
        (Some((before, clock.time())), None),
        *threads,
        report,
    )?;
    if report.error_count() > 0 {
        return None;
    }
    warn_of_fixed_settings(&content.settings, before, report);
    models.iter().for_each(|models| warn_of_idle_urgency(&content, models, report));

    let all_open = Gates::all_open(&venue);
    if revised.has_newcomers() {
        router.search_all(&venue, &all_open, *threads);
    }
    let (graph, fields, seed) = (&*router.graph, &router.fields[..], before.seed.0);
    revised.place(&Placer { venue: &venue, graph, fields, gates: &all_open, seed, clock: *clock }, report);
    revised.newcomers().iter().for_each(|cohort| check_reach(cohort, &venue, &router, &all_open, report));
    if report.error_count() == 0 {
        warn_of_slips(editor, &content, &venue, &router, report);
    }

    let surfaces = Renumbering::between(&venue, &before.site.0).surfaces;
    Arc::make_mut(&mut router.costs).recall(&router.graph, costs, &before.router.graph, &surfaces);
    let mut props = Props::at_home(&venue, &router.graph);
    props.carry_over(&venue, &editor.props, &before.site.0);
    props.fence(&mut router, &venue, clock.tick);
    let mut gates = Gates::at_start(&venue);
    gates.advance_to(clock.time());
    router.search_all(&venue, &gates, *threads);

    let level = Prepared {
        name: content.name.clone(),
        file: before.file.clone(),
        source: source.clone(),
        time_limit: content.settings.time_limit,
        warnings: Problems::default(),
        models: models?,
        known_models: before.known_models.clone(),
        elements: before.elements.clone(),
        site: Site(Arc::new(venue)),
        router,
        radii,
        props,
        fire,
        roster: Roster::new(revised.cohorts.clone()),
        clock: Clock { tick: 0, ..*clock },
        seed: before.seed,
        hand_calculation: Default::default(),
        content: Arc::new(content),
    };
    Some((level, revised, gates))
}

/// As before a run. People are placed anew for it, since the run's own places are those of an earlier building.
fn warn_of_slips(editor: &Editor, content: &Content, venue: &Venue, router: &Router, report: &mut Report) {
    let Some(building) = &content.building else { return };
    let (graph, all_open) = (&*router.graph, Gates::all_open(venue));
    let (seed, clock) = (editor.level.seed.0, Clock { tick: 0, ..editor.clock });
    // An edit may wall people in, or build where they began, so neither is a fault here.
    let placer = Placer { venue, graph, fields: &[], gates: &all_open, seed, clock };
    let mut cohorts = placer.place_from(1, &content.crowds, &mut Report::default());
    // Those who needed the help may be out already.
    check_staffing(&cohorts, report, Report::warning);
    cohorts.retain(|cohort| cohort.crowd.count() == 0 || !cohort.places.is_empty());
    let roster = Roster::new(cohorts);
    // Only the room in refuges depends on routes.
    let searched = (!venue.refuges.is_empty()).then(|| {
        let mut router = router.clone();
        router.search_all(venue, &all_open, editor.threads);
        router
    });
    provisions::check(venue, searched.as_ref().unwrap_or(router), &roster, (seed, clock), report);
    Inspection { building, venue, graph, roster: &roster }.report(report);
}

fn warn_of_fixed_settings(settings: &Settings, before: &Prepared, report: &mut Report) {
    let is_step_changed = settings.time_step.is_some_and(|step| step != before.clock.step);
    for (key, is_changed) in [
        ("seed", settings.seed != before.seed.0),
        ("time_step", is_step_changed),
        ("backend", settings.backend != before.content.settings.backend),
    ] {
        if is_changed {
            report.warning(
                Place::WholeFile
                    .fault(format!("a run keeps its `{key}`"), "start again to use the new one")
                    .of_kind(ProblemKind::Unsupported),
            );
        }
    }
}
