//! Copies, commands and changes of back end in mid-run.

use throng::{Backend, Command, Simulation};

use super::{built_in, on_gpu, room};
use crate::common::start;

fn ids(simulation: &Simulation) -> Vec<u32> {
    simulation.people().iter().map(|person| person.id).collect()
}

#[test]
#[ignore = "needs a Vulkan driver"]
fn switching_to_and_fro_loses_nobody_and_moves_nobody() {
    let mut simulation = start(&room().with("crowd.all.groups", "{ size = 2 }").with("door.door.width", 2));
    for backend in [Backend::Gpu, Backend::Cpu].into_iter().cycle() {
        let places =
            |simulation: &Simulation| Vec::from_iter(simulation.people().iter().map(|one| (one.id, one.position)));
        let before = places(&simulation);
        simulation.send(Command::SetBackend(backend));
        assert_eq!((simulation.backend(), places(&simulation)), (backend, before));
        for _ in 0..37 {
            simulation.step();
            assert_eq!(ids(&simulation).len() as u32 + simulation.evacuated(), 80);
        }
        if simulation.is_over() {
            break;
        }
    }
    let summary = simulation.summary();
    assert_eq!([summary.evacuated, summary.doors["door"].count, summary.exits["east"].count], [80; 3]);
}

#[test]
#[ignore = "needs a Vulkan driver"]
fn neither_a_read_back_nor_a_copy_changes_a_bit() {
    let busy = room().with("crowd.all.premovement", "{ uniform = [0, 6] }").with("door.door.max_flow", 1.2);
    for level in [busy.clone(), busy.with("crowd.all.groups", "{ size = 4 }"), built_in("school")] {
        let mut unwatched = start(&on_gpu(&level).with("simulation.time_limit", 14));
        unwatched.send_at(250, Command::SetBackend(Backend::Cpu));
        let mut watched = unwatched.clone();
        unwatched.run();
        while !watched.is_over() {
            watched.step();
            if watched.tick().is_multiple_of(33) {
                watched = watched.clone();
            }
        }
        assert_eq!((watched.people(), watched.summary()), (unwatched.people(), unwatched.summary()));
    }
}

#[test]
#[ignore = "needs a Vulkan driver"]
fn edits_and_parameters_take_effect_and_what_the_gpu_lacks_is_refused() {
    let level = on_gpu(&room()).with("simulation.time_limit", 25);
    let mut simulation = start(&level);
    (0..60).for_each(|_| simulation.step());
    let before = ids(&simulation);
    let with_prop = level.clone().with("prop", "[{ id = 'bench', shape = { rect = [14, 1, 15, 2] }, mass = 9 }]");
    assert!(simulation.edit(&with_prop).unwrap_err().to_string().contains("no props, such as `bench`"));
    simulation.send(Command::SetModel(simulation.model_named("fuzzy").unwrap()));
    assert!(simulation.refusals()[1].1.to_string().contains("no model `fuzzy`"));
    assert_eq!((simulation.model(), simulation.backend(), ids(&simulation)), ("social-force", Backend::Gpu, before));

    let out_after = |change: &dyn Fn(&mut Simulation)| {
        let mut twin = simulation.clone();
        change(&mut twin);
        twin.run().evacuated
    };
    let unchanged = out_after(&|_| {});
    let widened = out_after(&|twin| twin.edit(&level.clone().with("door.door.width", 4)).unwrap());
    let sluggish = simulation.tuning("social-force").unwrap().with("relaxation_time", 4).unwrap();
    let slowed = out_after(&|twin| twin.send(Command::Tune(sluggish.clone())));
    assert!(slowed + 10 < unchanged && unchanged + 20 < widened, "{slowed}, {unchanged}, {widened}");
}
