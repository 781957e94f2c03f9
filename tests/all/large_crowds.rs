//! From 5,000 people on, routes are searched beside the ticks, and people are put back in order in memory.

use throng::{Level, Person, Simulation};

use crate::common::{level, start};

/// Two crowds on the same ground, which part at right angles. An exit opens while routes are in the making.
fn parting() -> Level {
    level(
        "[[floor]]\nwalkable = { rect = [0, 0, 110, 110] }\n\
         [[exit]]\nid = \"east\"\nshape = { rect = [109, 0, 110, 100] }\n\
         [[exit]]\nid = \"north\"\nshape = { rect = [0, 109, 100, 110] }\n\
         [[exit]]\nid = \"late\"\nshape = { rect = [108, 108, 110, 110] }\nopens_at = 3.2\n\
         [[crowd]]\nshape = { rect = [0, 0, 65, 65] }\ncount = 2600\nexit = [\"east\"]\n\
         [[crowd]]\nshape = { rect = [0, 0, 65, 65] }\ncount = 2600\nexit = [\"north\", \"late\"]",
    )
}

fn ids_in_memory(simulation: &Simulation) -> Vec<u32> {
    simulation.world().try_query::<&Person>().unwrap().iter(simulation.world()).map(Person::id).collect()
}

fn step_to(tick: u64, simulation: &mut Simulation) {
    (simulation.tick()..tick).for_each(|_| simulation.step());
}

#[test]
fn threads_and_copies_change_no_bit() {
    let (mut shared, mut alone) = (start(&parting()), start(&parting()));
    let at_first = ids_in_memory(&shared);
    alone.set_parallel(false);
    // The search of tick 91 is not yet due.
    step_to(92, &mut shared);
    let mut copy = shared.clone();
    [&mut shared, &mut alone, &mut copy].into_iter().for_each(|simulation| step_to(125, simulation));
    assert!(shared.people() == alone.people() && shared.people() == copy.people());
    assert!(shared.evacuated() == 0 && ids_in_memory(&shared) != at_first);
}

#[test]
fn people_leave_a_jam_for_an_exit_that_is_further_off() {
    let hall = level(
        "[[floor]]\nwalkable = { rect = [0, 0, 200, 30] }\nobstacles = [{ rect = [39, 0, 40, 30] }]\n\
         [[exit]]\nid = \"near\"\nshape = { rect = [0, 14.5, 0.3, 15.5] }\nmax_flow = 0.5\n\
         [[exit]]\nid = \"far\"\nshape = { rect = [27, 0, 28, 30] }\n\
         [[exit]]\nid = \"unused\"\nshape = { rect = [199, 0, 200, 30] }\n\
         [[crowd]]\nshape = { rect = [0, 7, 10, 23] }\ncount = 400\n\
         [[crowd]]\nshape = { rect = [41, 0, 190, 30] }\ncount = 5000\npremovement = 1000\n\
         [simulation]\ntime_limit = 35",
    );
    let by_far_exit = |level: &Level| start(level).run().exits["far"].count;
    assert_eq!(by_far_exit(&hall.clone().with("routing.congestion", 0)), 0);
    assert!(by_far_exit(&hall) > 100);
}
