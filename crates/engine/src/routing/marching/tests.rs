use std::sync::Arc;

use super::*;
use crate::Simulation;
use crate::crowd::Site;
use crate::random::{Purpose, Random};
use crate::routing::ways::PAGE;
use crate::routing::{CrowdSample, Crowding, Extent, Field, Router, Whereabouts};
use crate::simd::instruction_sets;

const FIRST_EXITS: [End; 2] =
    [End { target: 0, exit: 0, halt: 0, toll: 0.0 }, End { target: 1, exit: 1, halt: 0, toll: 0.0 }];

fn through_empty<'a>(graph: &'a Graph, tolls: &'a [f32], empty: &'a [f32], ends: &'a [End]) -> March<'a> {
    March {
        graph,
        tolls,
        tolls_back: tolls,
        ends,
        rides: &[],
        per_metre: empty,
        empty,
        longest_delay: f32::INFINITY,
        keeps_sides: false,
        has_habits: false,
        wanted: None,
        range: None,
    }
}

#[test]
fn the_habit_of_climbing_a_stair_is_not_kept_by_turning_back_at_its_head() {
    let dead_end = "floor = [{ id = 'low', walkable = { rect = [-100, 0, 0, 2] } },
                { id = 'high', elevation = 2, walkable = { rect = [4, 0, 8, 2] } }]
            stair = [{ lower = { floor = 'low', edge = [[0, 0], [0, 2]] }, upper = { floor = 'high', edge = [[4, 0], [4, 2]] } }]
            exit = [{ floor = 'low', edge = [[-100, 0], [-100, 2]] }]
            crowd = [{ floor = 'high', positions = [[6, 1]] }]";
    let simulation = Simulation::new(&crate::Level::from_text("test", dead_end)).unwrap();
    let Router { graph, costs, fields, .. } = simulation.world().resource();
    let march = through_empty(graph, fields[0].tolls(), &costs.empty, &FIRST_EXITS[..1]);
    let on = |surface| (0..graph.nodes.len() as u32).filter(move |node| graph.node(*node).surface == surface);
    let (high, stair, mut ways) = (1, 2, Ways::default());
    let from_above = on(high).flat_map(|node| graph.links_of(node)).find(|link| link.sides.is_joint());
    march.run(&mut ways);
    for node in on(stair).map(|node| node as usize) {
        ways.page_mut(node / PAGE)[node % PAGE].sides = SidesPassed::NONE.after(from_above.unwrap().sides);
    }
    March { has_habits: true, ..march }.run(&mut ways);
    assert_eq!(on(stair).filter(|node| ways.at(*node).lead.direction.x > 0.0).count(), 0);
}

#[test]
fn every_instruction_set_finds_the_same_ways() {
    let simulation = Simulation::new(&crate::Level::load("school").unwrap()).unwrap();
    let Router { graph, costs, .. } = simulation.world().resource();
    let (tolls, mut random) = (vec![0.0; graph.barriers.len()], Random::new(1, Purpose::Whim, 0, 0));
    let per_metre: Vec<f32> = costs.empty.iter().map(|empty| empty * random.between(1.0, 9.0) as f32).collect();
    let march =
        March { per_metre: &per_metre, longest_delay: 9.0, ..through_empty(graph, &tolls, &costs.empty, &FIRST_EXITS) };
    let found = |level: Level| {
        let mut ways = Ways::default();
        march.run_on(level, &mut ways);
        let leads = (0..graph.nodes.len() as u32).map(|node| ways.at(node).lead);
        leads.map(|lead| (lead.cost, lead.direction)).collect::<Vec<_>>()
    };
    let wanted = found(Level::baseline());
    assert!(wanted.iter().filter(|(cost, _)| cost.is_finite()).count() > graph.nodes.len() / 2);
    assert!(instruction_sets().into_iter().all(|level| found(level) == wanted));
}

#[test]
fn a_search_round_some_people_gives_them_the_ways_that_a_whole_one_does() {
    for name in ["school", "hospital-ward"] {
        // Where delays are cut short, a cost depends on which of two equal ways came first.
        let level = crate::Level::load(name).unwrap().with("routing.longest_delay", 10_000);
        let simulation = Simulation::new(&level).unwrap();
        let (world, mut passed_over) = (simulation.world(), 0);
        let (Router { graph, costs, fields, .. }, venue) = (world.resource(), &world.resource::<Site>().0);
        for seed in 0..6 {
            let (mut random, field) = (Random::new(seed, Purpose::Whim, 0, 0), &fields[seed as usize % fields.len()]);
            let nodes: Vec<u32> = (0..graph.nodes.len() as u32).filter(|node| field.reaches(*node)).collect();
            let people = [(); 5].map(|()| nodes[random.index(nodes.len())]);
            let jams = [(); 12].map(|()| graph.node(nodes[random.index(nodes.len())]));
            let crowding = graph.nodes.iter().map(|node| {
                let is_in_jam =
                    jams.iter().any(|jam| jam.surface == node.surface && jam.point.distance(node.point) < 2.0);
                Crowding { density: 3.0 * f32::from(is_in_jam), progress: 0.1 }
            });
            let mut costs = Arc::clone(costs);
            Arc::make_mut(&mut costs)
                .observe(graph, CrowdSample { crowding: crowding.collect(), seconds: 100.0, wall_share: 1.0 });
            let [whole, part] =
                [Extent::Whole, Extent::Around(Arc::new(Whereabouts::new(graph, people)))].map(|extent| {
                    let mut field = field.clone();
                    field.search(graph, venue, world.resource(), &costs, &extent);
                    field
                });
            let costs = |field: &Field, node: u32| [field.lead(node).cost, field.lead(node).cost + field.delay(node)];
            for node in people {
                let (one, other) = (costs(&whole, node), costs(&part, node));
                let is_alike = (0..2).all(|pass| (one[pass] - other[pass]).abs() < 0.005 * one[pass] + 0.05);
                assert!(
                    is_alike && whole.lead(node).exit == part.lead(node).exit,
                    "{name}, {seed}: {one:?}, {other:?}"
                );
            }
            assert!(nodes.iter().all(|node| part.reaches(*node)));
            passed_over += nodes.iter().filter(|node| costs(&whole, **node) != costs(&part, **node)).count();
        }
        assert!(passed_over > graph.nodes.len() / 2, "{name}: {passed_over}");
    }
}

/// A field of 60 by 60 metres with a person in it, and what `part` writes for each of 15 by 15 places.
fn bytes_of_fields(crowd: &str, part: impl Fn(usize, String) -> String) -> (usize, usize) {
    let place = |number: usize| [number % 15, number / 15].map(|index| 4 * index + 1);
    let shape = |[x, y]: [usize; 2]| format!("shape = {{ rect = [{x}, {y}, {x}.6, {y}.6] }}");
    let parts: String = (0..225).map(|number| part(number, shape(place(number)))).collect();
    let text = format!(
        "floor = [{{ walkable = {{ rect = [0, 0, 60, 60] }} }}]
        crowd = [{{ positions = [[31, 31]], {crowd} }}]\n{parts}"
    );
    let mut simulation = Simulation::new(&crate::Level::from_text("test", &text)).unwrap();
    (0..30).for_each(|_| simulation.step());
    let fields = &simulation.world().resource::<Router>().fields;
    assert!(fields.len() > 200);
    (fields.iter().map(Field::bytes).sum(), fields.iter().map(Field::bytes).max().unwrap())
}

#[test]
fn of_a_great_many_exits_each_is_searched_only_from_nearby() {
    let (all, largest) = bytes_of_fields("indecision = 0.3", |_, shape| format!("[[exit]]\n{shape}\n"));
    assert!(all < 225 / 5 * largest, "{all}, {largest}");
}

#[test]
fn the_way_to_a_waypoint_is_not_searched_until_somebody_wants_it() {
    let via = format!("via = {:?}", (1..225).map(|number| format!("w{number}")).collect::<Vec<_>>());
    let part = |number, shape| match number {
        0 => format!("[[exit]]\n{shape}\n"),
        _ => format!("[[waypoint]]\nid = 'w{number}'\n{shape}\n"),
    };
    let (all, largest) = bytes_of_fields(&via, part);
    assert!(all < 5 * largest, "{all}, {largest}");
}
