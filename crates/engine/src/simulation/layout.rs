//! What a level needs before anybody is placed, at its start and again after an edit.

use std::sync::Arc;

use super::prepare::Prepared;
use crate::crowd::CORE_SHARE;
use crate::elements::waypoint::journey;
use crate::fire::{Before, Scenario, sound_alarms};
use crate::level::content::{Content, Crowd, Goal};
use crate::level::{Parameters, Report, TableReader};
use crate::models::{ModelSet, Models};
use crate::progress::Phase;
use crate::routing::{Costs, Field, Graph, RouteClass, Router, RoutingParameters, routed_width};
use crate::tick::Threads;
use crate::venue::Venue;

/// A level's models, venue and routes. The routes have yet to be searched.
pub(crate) struct Layout {
    /// `None` if their tables are at fault.
    pub models: Option<ModelSet>,
    pub venue: Venue,
    pub router: Router,
    pub radii: [f32; 2],
    pub fire: Option<Arc<Scenario>>,
}

impl Layout {
    /// For these `crowds`. It keeps the origin of the level as it was `before` an edit at some time, and takes
    /// the graph of that or of one `like` it, if that fits.
    pub fn new(
        content: &Content,
        crowds: &[Crowd],
        models: &Models,
        (before, like): (Option<(&Prepared, f64)>, Option<&Prepared>),
        threads: Threads,
        report: &mut Report,
    ) -> Option<Self> {
        let (before, past) =
            before.map(|(level, time)| (level, Before { scenario: level.fire.as_ref(), time })).unzip();
        let crowd_ids: Vec<&str> = crowds.iter().map(|crowd| crowd.id.as_str()).collect();
        let models = models.read(
            content.settings.model.as_ref(),
            &content.models,
            &crowd_ids,
            before.map(|before| &before.models),
            report,
        );
        let mut routing = models.as_ref().map_or_else(RoutingParameters::default, |models| models.routing());
        if let Some(mut fields) = TableReader::new(&content.routing, "[routing]", report) {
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
        let graph = match before.or(like).filter(|other| other.radii == radii && other.site.0.has_geometry_of(&venue)) {
            Some(other) => Arc::clone(&other.props.bare_graph),
            None => Arc::new(Graph::new(&venue, routed_width(smallest), routed_width(largest), threads)),
        };
        let knows_ways_out = building.has_every_way_out
            && venue.exits.len() == building.exits.len()
            && (venue.lifts.len(), venue.refuges.len()) == (building.lifts.len(), building.refuges.len());
        let mut fields = if knows_ways_out { fields_for(crowds, &venue, &graph) } else { Vec::new() };
        fields.extend(journey::fields_to_waypoints(crowds.iter().filter(|_| knows_ways_out && has_waypoints)));
        let fire = Scenario::new(content, (&venue, &graph), past, report).map(Arc::new);
        sound_alarms(&building.alarms, &mut venue, fire.as_deref(), report);
        let mut router = Router { costs: Arc::new(Costs::new(&venue, &graph, routing)), graph, fields, update: None };
        if fire.is_some() {
            router.add_warned_fields();
        }
        Some(Self { models, venue, router, radii, fire })
    }
}

/// One search for each set of exits and width of body. Crowds with an exit bias also get one for each exit, and so
/// do groups where those cost little.
fn fields_for(crowds: &[Crowd], venue: &Venue, graph: &Graph) -> Vec<Field> {
    /// The most nodes that the searches for single exits may visit in all.
    const AFFORDABLE: usize = 150_000;
    let mut fields: Vec<Field> = Vec::new();
    for crowd in crowds {
        let Goal::Exits(exits) = &crowd.goal else { continue };
        let is_affordable = exits.len() * graph.nodes.len() <= AFFORDABLE;
        let singly = exits.chunks(1).filter(|_| crowd.exit_bias.is_some() || crowd.groups.is_some() && is_affordable);
        let reach = crowd.exit_bias.as_ref().and_then(|bias| Some((graph.reach_of_exits(exits)?, &bias.familiar)));
        let range_of = |exit: usize| {
            let ((metres, _), region) =
                (reach.filter(|(_, familiar)| !familiar.contains(&exit))?, &venue.exits[exit].region);
            Some((region.low.midpoint(region.high), metres + region.low.distance(region.high) / 2.0))
        };
        for (exits, range) in std::iter::once((&exits[..], None)).chain(singly.map(|exit| (exit, range_of(exit[0])))) {
            for class in RouteClass::all_of(crowd) {
                match fields.iter_mut().find(|field| field.exits == exits && field.class == class) {
                    Some(field) => field.range = field.range.zip(range).map(|(own, other)| (own.0, own.1.max(other.1))),
                    None => fields.push(Field::new(exits.to_vec(), class).within(range)),
                }
            }
        }
    }
    fields
}
