//! Every model on the same experiments, hard cases and hall.

use throng::{Models, Problems};

use super::{hard_cases, measure, on_all_cores, rigs};

pub fn print_table(seeds: u64) -> Result<(), Problems> {
    let (rigs, cases) = (rigs::experiments(), hard_cases::cases());
    println!(
        "| Model | Mean error | Worst error | Rigs that empty | Hard cases that hold | Person-seconds a second | Hard cases that fail |"
    );
    println!("|---|--:|--:|--:|--:|--:|---|");
    for model in Models::default().names() {
        let settings = [("simulation.model".to_owned(), model.to_owned())];
        let figures = on_all_cores(&rigs, |rig| measure::replay(rig, &settings, 1..seeds + 1));
        let figures = figures.into_iter().collect::<Result<Vec<_>, _>>()?;
        let errors: Vec<f64> =
            rigs.iter().zip(&figures).flat_map(|(rig, ours)| measure::errors(rig, *ours)).map(f64::abs).collect();
        let held = on_all_cores(&cases, |(_, level)| {
            let seeded = |seed| level.clone().with("simulation.model", model).with("simulation.seed", seed);
            (1..=seeds).try_fold(true, |so_far, seed| Ok::<_, Problems>(so_far && hard_cases::holds(&seeded(seed))?))
        });
        let held = held.into_iter().collect::<Result<Vec<_>, _>>()?;
        let failed: Vec<&str> =
            cases.iter().zip(held).filter(|(_, held)| !held).map(|((name, _), _)| name.as_str()).collect();
        println!(
            "| `{model}` | {:.0}% | {:.0}% | {} of {} | {} of {} | {:.0},000 | {} |",
            100.0 * errors.iter().sum::<f64>() / errors.len() as f64,
            100.0 * errors.iter().copied().fold(0.0, f64::max),
            figures.iter().filter(|ours| ours.left_inside == 0).count(),
            rigs.len(),
            cases.len() - failed.len(),
            cases.len(),
            hard_cases::speed(model)? / 1000.0,
            failed.join("; "),
        );
    }
    Ok(())
}
