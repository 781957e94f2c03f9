//! Runs a level from code: what does a narrower main door cost the school?

use throng::{Level, Problems, Simulation};

fn main() -> Result<(), Problems> {
    // A path to a file works here too.
    let school = Level::load("school")?;
    for width in [0.9, 2.4] {
        let mut simulation = Simulation::new(&school.clone().with("door.main-door.width", width))?;
        while simulation.time() < 30.0 {
            simulation.step();
        }
        let held_up = simulation.people().iter().filter(|person| person.velocity.length() < 0.2).count();
        let summary = simulation.run();
        match summary.evacuation_time {
            Some(seconds) => println!("{width} m: {held_up} stand still after 30 s, and all are out in {seconds} s"),
            None => println!("{width} m: {} are left inside", summary.left_inside.len()),
        }
    }
    Ok(())
}
