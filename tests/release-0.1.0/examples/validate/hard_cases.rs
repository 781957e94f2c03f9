//! Meetings and plans at which crowd simulators are known to jam, and a large hall to time them on.

use std::time::Instant;

use throng::{Level, Problems, Simulation};

/// A hall of 20 by 10 m with an exit across each end, the given obstacles and crowds, and a time limit.
fn hall(name: &str, seconds: u32, obstacles: &str, crowds: &str) -> (String, Level) {
    let text = format!(
        "simulation = {{ time_limit = {seconds} }}
        floor = [{{ walkable = {{ rect = [0, 0, 20, 10] }}, obstacles = [{obstacles}] }}]
        exit = [{{ id = 'west', shape = {{ rect = [0, 0, 0.5, 10] }} }}, {{ id = 'east', shape = {{ rect = [19.5, 0, 20, 10] }} }}]
        crowd = [{crowds}]"
    );
    (name.to_owned(), Level::from_text(name, &text))
}

/// Blocks from `x0` to `x1` that leave `width` free along the middle.
fn gap(x0: f64, x1: f64, width: f64) -> String {
    format!("{{ rect = [{x0}, 0, {x1}, {}] }}, {{ rect = [{x0}, {}, {x1}, 10] }}", 5.0 - width / 2.0, 5.0 + width / 2.0)
}

pub fn cases() -> Vec<(String, Level)> {
    let at = |places: &str, exit: &str| format!("{{ positions = [{places}], exit = '{exit}', speed = 1.3 }},");
    let many = |rect: &str, count: u32, exit: &str| {
        format!("{{ shape = {{ rect = [{rect}] }}, count = {count}, exit = '{exit}' }},")
    };
    let opposed = |count| many("1, 0, 6, 10", count, "east") + &many("14, 0, 19, 10", count, "west");
    let cup = "{ rect = [13, 2, 13.2, 8] }, { rect = [9, 2, 13, 2.2] }, { rect = [9, 7.8, 13, 8] }";
    let door = gap(9.9, 10.1, 0.6);
    vec![
        hall("head-on", 20, "", &(at("[2, 5]", "east") + &at("[18, 5]", "west"))),
        hall("mirrored at a door", 25, &door, &at("[8, 4], [8, 6]", "east")),
        hall("opposed at a door", 30, &door, &(at("[8, 5]", "east") + &at("[12, 5]", "west"))),
        hall("ten on one spot", 30, "", &at(&"[5, 5],".repeat(10), "east")),
        hall("column in line", 20, "{ circle = [10, 5, 1] }", &at("[2, 5]", "east")),
        hall("cup", 60, cup, &many("9, 3, 12.5, 7", 25, "east")),
        hall("crush at a thin wall", 330, &gap(12.0, 12.05, 0.8), &many("1, 0, 12, 10", 300, "east")),
        hall("two streams at a door", 300, &door, &opposed(40)),
        hall("single file both ways", 200, &gap(7.0, 13.0, 0.5), &opposed(20)),
        hall("dense counterflow", 260, &gap(7.0, 13.0, 2.0), &opposed(100)),
    ]
}

/// Whether everybody gets out in time, with no two centres under 0.15 m apart after the first two seconds.
pub fn holds(level: &Level) -> Result<bool, Problems> {
    let mut simulation = Simulation::new(level)?;
    simulation.set_parallel(false);
    while !simulation.is_over() {
        simulation.step();
        if simulation.time() >= 2.0 && simulation.tick().is_multiple_of(4) {
            let places: Vec<_> = simulation.people().iter().map(|person| person.position).collect();
            if (1..places.len())
                .any(|last| places[..last].iter().any(|other| other.distance_squared(places[last]) < 0.15 * 0.15))
            {
                return Ok(false);
            }
        }
    }
    Ok(simulation.evacuated() == simulation.head_count())
}

/// Person-seconds a second on all cores, loading included, for 10,000 people at 1.5 a square metre.
pub fn speed(model: &str) -> Result<f64, Problems> {
    let started = Instant::now();
    let level =
        Level::from_text("hall", include_str!("../../levels/speed/hall-10000.toml")).with("simulation.model", model);
    Ok(Simulation::new(&level)?.run().person_seconds / started.elapsed().as_secs_f64())
}
