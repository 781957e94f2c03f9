//! Fits the model's free parameters to the experiments, by an evolution strategy with a step size for each.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::measure::{errors, replay};
use super::on_all_cores;
use super::rigs::{Measure, Rig, experiments};

/// Each with its lowest value, the value to start from, and its highest. The bounds keep it plausible.
const FREE: [(&str, [f64; 3]); 20] = [
    ("models.fuzzy.risk_distance", [0.27, 0.275, 0.4]),
    ("models.fuzzy.comfort_distance", [1.1, 1.29, 1.8]),
    ("models.fuzzy.trust", [0.05, 0.245, 0.33]),
    ("models.fuzzy.lane_width", [0.35, 0.51, 0.6]),
    ("models.fuzzy.stagger", [3.0, 4.3, 8.0]),
    ("models.fuzzy.sparse_density", [0.5, 1.05, 1.15]),
    ("models.fuzzy.busy_density", [1.2, 1.5, 1.8]),
    ("models.fuzzy.dense_density", [1.9, 2.25, 2.4]),
    ("models.fuzzy.packed_density", [2.45, 2.7, 3.5]),
    ("models.fuzzy.opening_speed", [0.08, 0.16, 0.4]),
    ("models.fuzzy.lane_speed", [0.34, 0.48, 0.66]),
    ("models.fuzzy.personal_distance", [0.5, 0.62, 1.0]),
    ("models.fuzzy.sidestep", [40.0, 58.0, 80.0]),
    ("models.fuzzy.rivalry", [0.0, 0.5, 2.0]),
    ("models.fuzzy.wall_crowding", [0.3, 1.08, 1.6]),
    ("models.fuzzy.eager_jumping", [0.0, 0.42, 1.0]),
    ("routing.wall_cost", [0.25, 0.45, 0.7]),
    ("routing.detour", [1.2, 1.7, 2.6]),
    ("routing.density_cost", [0.0, 0.45, 1.0]),
    ("routing.crowded_wall_cost", [0.5, 1.25, 2.0]),
];
const OFFSPRING: usize = 16;
const PARENTS: usize = 6;

/// Every parameter as a share of its range.
type Genes = [f64; FREE.len()];

fn settings(genes: &Genes) -> Vec<(String, String)> {
    FREE.iter()
        .zip(genes)
        .map(|((key, [low, _, high]), share)| ((*key).to_owned(), format!("{:.3}", low + (high - low) * share)))
        .collect()
}

/// The cubic mean of the relative errors, which weighs the worst most.
fn loss(rigs: &[Rig], genes: &Genes, fixed: &[(String, String)], seed: u64) -> f64 {
    let mut cubes = Vec::new();
    for rig in rigs {
        match replay(rig, &[fixed, &settings(genes)].concat(), seed..seed + 1) {
            Ok(figures) if figures.left_inside == 0 => {
                // Flow decides a time, and a queue's density varies more between two runs of one experiment.
                let weight = |measure| if matches!(measure, Measure::Flow | Measure::Speed(..)) { 1.0 } else { 0.5 };
                let all = errors(rig, &figures).zip(&rig.figures);
                cubes.extend(all.map(|(error, figure)| (weight(figure.measure) * error.abs()).powi(3)));
            }
            _ => return f64::INFINITY,
        }
    }
    (cubes.iter().sum::<f64>() / cubes.len() as f64).cbrt()
}

/// `fixed` has values for any other parameters.
pub fn run(generations: u64, fixed: &[(String, String)]) {
    /// Fitting uses other seeds than the tables of results, and a new one each generation.
    const FIRST_SEED: u64 = 1000;
    let (rigs, mut random) = (experiments(), Xoshiro256PlusPlus::seed_from_u64(1));
    let mut mean: Genes = FREE.map(|(_, [low, start, high])| (start - low) / (high - low));
    let mut spread: Genes = [0.12; FREE.len()];
    let weights: Vec<f64> = (1..=PARENTS).map(|rank| ((PARENTS as f64 + 0.5) / rank as f64).ln()).collect();
    for generation in 0..generations {
        // Offspring come in mirrored pairs, which halves the noise in their mean.
        let mut offspring: Vec<Genes> = Vec::new();
        for _ in 0..OFFSPRING / 2 {
            let step = spread.map(|size| size * ((0..12).map(|_| random.random::<f64>()).sum::<f64>() - 6.0));
            offspring
                .extend([1.0, -1.0].map(|sign| std::array::from_fn(|i| (mean[i] + sign * step[i]).clamp(0.0, 1.0))));
        }
        let losses = on_all_cores(&offspring, |genes| loss(&rigs, genes, fixed, FIRST_SEED + generation));
        let mut ranked: Vec<(f64, Genes)> = losses.into_iter().zip(offspring).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let average = |value: &dyn Fn(&Genes) -> f64| {
            ranked.iter().zip(&weights).map(|((_, genes), weight)| weight * value(genes)).sum::<f64>()
                / weights.iter().sum::<f64>()
        };
        for i in 0..FREE.len() {
            let variance = average(&|genes| (genes[i] - mean[i]).powi(2));
            spread[i] = (0.8 * spread[i].powi(2) + 0.2 * variance).sqrt().max(0.02);
            mean[i] = average(&|genes| genes[i]);
        }
        let values: Vec<String> = settings(&mean).iter().map(|(key, value)| format!("{key}={value}")).collect();
        println!("{generation}: best {:.3}, median {:.3}: {}", ranked[0].0, ranked[OFFSPRING / 2].0, values.join(" "));
    }
}
