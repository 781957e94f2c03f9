//! Whole runs on the GPU give the CPU's results, as nearly as two runs of a crowd can.

use throng::{Level, Summary};

use super::{built_in, on_gpu, room, stand};
use crate::common::{assert_near, mean, mean_time, run, start, throng};

fn assert_same_mean_time(name: &str, level: &Level) {
    let [cpu, gpu] = [level, &on_gpu(level)].map(|level| mean_time(level, 5));
    println!("{name}: {cpu:.1} s on the CPU, {gpu:.1} s on the GPU ({:+.1}%)", 100.0 * (gpu / cpu - 1.0));
    assert_near(gpu / cpu, 1.0, 0.07);
}

#[test]
#[ignore = "needs a Vulkan driver"]
fn somebody_who_stands_in_a_passage_makes_room_and_stays_inside() {
    let level = on_gpu(&crate::common::fault("late-starter").with("simulation.model", "social-force"));
    let summary = run(&level.with("simulation.time_limit", 90));
    assert_eq!((summary.evacuated, summary.people), (30, 31));
}

#[test]
#[ignore = "needs a Vulkan driver"]
fn a_room_empties_in_the_same_mean_time() {
    assert_same_mean_time("room", &room());
}

#[test]
#[ignore = "needs a Vulkan driver"]
fn the_school_empties_in_the_same_mean_time() {
    assert_same_mean_time("school", &built_in("school"));
}

#[test]
#[ignore = "needs a Vulkan driver"]
fn groups_leave_a_stand_in_the_same_mean_time() {
    assert_same_mean_time("stand", &stand().with("crowd.fans.count", 90).with("crowd.fans.groups", "{ size = 3 }"));
}

#[test]
#[ignore = "needs a Vulkan driver"]
fn wanderers_walk_as_fast_and_keep_to_their_groups() {
    let level =
        room().with("crowd.all", "{ id = 'all', shape = { rect = [0, 0, 20, 10] }, count = 32, goal = 'wander' }");
    let figures = |level: &Level| {
        let (mut simulation, mut speeds, mut gaps) = (start(level), Vec::new(), Vec::new());
        while simulation.time() < 40.0 {
            simulation.step();
            let people = simulation.people();
            speeds.extend(people.iter().map(|one| one.velocity.length()));
            gaps.extend(people.iter().map(|one| one.position.distance(people[one.group.id() as usize - 1].position)));
        }
        (mean(speeds), mean(gaps))
    };
    let grouped = level.clone().with("crowd.all.groups", "{ size = 4 }");
    let [cpu, gpu, cpu_in_groups, gpu_in_groups] = [&level, &on_gpu(&level), &grouped, &on_gpu(&grouped)].map(figures);
    println!("speed and gap to the leader: {cpu:?} {gpu:?} {cpu_in_groups:?} {gpu_in_groups:?}");
    assert_near(gpu.0 / cpu.0, 1.0, 0.07);
    assert_near(gpu_in_groups.1 / cpu_in_groups.1, 1.0, 0.25);
}

#[test]
#[ignore = "needs a Vulkan driver"]
fn a_crush_puts_nobody_through_a_thin_wall_a_slit_or_a_shut_door() {
    let walls =
        "[{ points = [[10, 0], [10, 6.5]], thickness = 0.02 }, { points = [[10, 6.83], [10, 10]], thickness = 0.02 }]";
    let level = (on_gpu(&room()).with("floor.ground.walls", walls).with("door.door.opens_at", 12))
        .with("crowd.all.count", 250)
        .with("crowd.all.speed", 4)
        .with("simulation.time_step", 0.1)
        .with("models.social-force.wall_strength", 0);
    let (mut simulation, mut nearest) = (start(&level), 0.0_f64);
    while simulation.time() < 12.0 {
        simulation.step();
        for at in simulation.people().iter().map(|person| person.position) {
            assert!((0.0..10.0).contains(&at.x) && (0.0..10.0).contains(&at.y), "{at} at {} s", simulation.time());
            nearest = nearest.max(at.x);
        }
    }
    assert!(nearest > 9.8);
    assert_eq!(simulation.run().doors["door"].count, 250);
}

#[test]
#[ignore = "needs a Vulkan driver"]
fn gates_keep_their_timetable_and_their_cap_while_people_arrive() {
    let level = room()
        .with("crowd.all", "{ id = 'all', shape = { rect = [5, 2, 9, 8] }, count = 40, rate = 4, exit = 'east' }")
        .with("door.door.max_flow", 0.8)
        .with("door.door.opens_at", 4)
        .with("exit.east.closes_at", 40)
        .with("simulation.time_limit", 45)
        .with("line", "[{ id = 'beyond', edge = [[12, 0], [12, 10]] }]")
        .with("area", "[{ id = 'queue', shape = { rect = [7, 3, 10, 7] } }]");
    let [cpu, gpu]: [Summary; 2] = [&level, &on_gpu(&level)].map(run);
    let (door, exit) = (gpu.doors["door"], gpu.exits["east"]);
    assert!(door.first.unwrap() >= 4.0 && exit.last.unwrap() <= 40.0, "{gpu:?}");
    assert_near(door.flow.unwrap(), 0.8, 0.03);
    assert_near(exit.count.into(), cpu.exits["east"].count.into(), 2.0);
    assert_near(gpu.lines["beyond"].count.into(), cpu.lines["beyond"].count.into(), 2.0);
    assert_near(gpu.areas["queue"].mean_density.unwrap() / cpu.areas["queue"].mean_density.unwrap(), 1.0, 0.1);
    assert_near(gpu.areas["queue"].mean_speed.unwrap() / cpu.areas["queue"].mean_speed.unwrap(), 1.0, 0.2);
    assert_eq!(gpu.left_inside.len() as u32 + gpu.evacuated, 40);
}

#[test]
#[ignore = "needs a Vulkan driver"]
fn more_people_can_cross_a_line_in_one_step_than_were_expected() {
    let row = Vec::from_iter((0..300).map(|place| [5.0, 1.0 + f64::from(place)]));
    let level = crate::common::level(&format!(
        "floor = [{{ walkable = {{ rect = [0, 0, 8, 301] }} }}]
        exit = [{{ shape = {{ rect = [0, 0, 3, 301] }} }}]
        line = [{{ id = 'start', edge = [[4.999, 0], [4.999, 301]] }}]
        crowd = [{{ positions = {row:?}, speed = 1.3 }}]"
    ));
    let summary = run(&on_gpu(&level));
    assert_eq!((summary.evacuated, summary.lines["start"].count, summary.lines["start"].last), (300, 300, Some(0.05)));
}

#[test]
#[ignore = "needs a Vulkan driver"]
fn the_command_line_writes_the_same_files_as_on_the_cpu() {
    let folder = tempfile::tempdir().unwrap();
    let level = "floor = [{ walkable = { rect = [0, 0, 12, 6] } }]
        exit = [{ shape = { rect = [0, 0, 1, 6] } }]
        area = [{ id = 'middle', shape = { rect = [3, 0, 6, 6] } }]
        crowd = [{ positions = [[9, 1], [11, 5]], premovement = 1 }, { positions = [[7, 3]], rate = 1 }]";
    std::fs::write(folder.path().join("hall.toml"), level).unwrap();
    let call = |words: String| {
        let output = throng(folder.path(), &Vec::from_iter(words.split(' ')));
        assert_eq!(output.status.code(), Some(0), "{output:?}");
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap())
    };
    let files = |name| format!("--trajectories {name}.txt --people {name}.csv --report {name}.html --json");
    let [cpu, _] = call(format!("run hall.toml --model social-force {}", files("cpu")));
    let [gpu, said] = call(format!("run hall.toml --backend gpu {}", files("gpu")));
    assert!(said.contains("names no model, so it runs `social-force`") && said.contains("back end runs on"), "{said}");
    assert!(gpu.contains(r#""model":"social-force","backend":"gpu""#), "{gpu}");

    let read = |name: &str| std::fs::read_to_string(folder.path().join(name)).unwrap();
    let numbers =
        |text: &str| Vec::from_iter(text.split([' ', ',', ':', '}', '\n', '\t']).filter_map(|word| word.parse().ok()));
    let without_rooms = |json: String| {
        let mut summary: serde_json::Map<String, serde_json::Value> = serde_json::from_str(&json).unwrap();
        // The GPU does not tell when a floor or a room is clear.
        summary.retain(|key, _| !["floors", "rooms"].contains(&key.as_str()));
        serde_json::to_string(&summary).unwrap()
    };
    for [wanted, found] in
        [[cpu, gpu].map(without_rooms), ["cpu.txt", "gpu.txt"].map(read), ["cpu.csv", "gpu.csv"].map(read)]
    {
        let [wanted, found]: [Vec<f64>; 2] = [numbers(&wanted), numbers(&found)];
        assert!(wanted.len() == found.len() && wanted.len() > 10);
        wanted.into_iter().zip(found).for_each(|(wanted, found)| assert_near(found, wanted, 0.002));
    }
    assert!(read("gpu.html").contains("simulation.backend=gpu"));

    call("study hall.toml --backend gpu --model social-force --runs 3 --out study".to_owned());
    assert!(read("study/runs.csv").lines().count() == 4 && read("study/report.html").contains(">GPU<"));
}
