//! Holds the default model to laboratory experiments, and fits its parameters to them. See docs/validation.md.

mod calibrate;
mod compare;
mod hard_cases;
mod measure;
mod plot;
mod report;
mod rigs;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use clap::Parser;

/// Replays the experiments, and prints simulated against measured.
#[derive(Parser)]
struct Options {
    /// Put the tables and plots into validation.md and images/ in this folder
    #[arg(long, value_name = "DIR")]
    docs: Option<PathBuf>,
    /// Write each experiment's level file into this folder
    #[arg(long, value_name = "DIR")]
    levels: Option<PathBuf>,
    /// Fit the free parameters for this many generations, and do nothing else
    #[arg(long, value_name = "GENERATIONS")]
    calibrate: Option<u64>,
    /// Replay only the rigs whose name contains this
    #[arg(long, value_name = "TEXT", default_value = "", conflicts_with = "docs")]
    only: String,
    /// Print a table of all the models, and do nothing else
    #[arg(long)]
    compare: bool,
    /// Runs of each experiment
    #[arg(long, default_value_t = 10, value_parser = clap::value_parser!(u64).range(1..=1000))]
    seeds: u64,
    /// Values to change, such as models.fuzzy.trust=0.2
    #[arg(value_name = "KEY=VALUE", value_parser = setting)]
    settings: Vec<(String, String)>,
}

fn setting(text: &str) -> Result<(String, String), &'static str> {
    text.split_once('=').map(|(key, value)| (key.to_owned(), value.to_owned())).ok_or("write KEY=VALUE")
}

fn main() -> Result<(), Box<dyn Error>> {
    let options = Options::parse();
    if let Some(generations) = options.calibrate {
        calibrate::run(generations, &options.settings);
        return Ok(());
    }
    if options.compare {
        return Ok(compare::print_table(options.seeds)?);
    }
    let sets = [rigs::experiments(), rigs::fitted_corridors(), rigs::other_corridors()]
        .map(|set| set.into_iter().filter(|rig| rig.name.contains(&options.only)).collect::<Vec<_>>());
    let rigs: Vec<&rigs::Rig> = sets.iter().flatten().collect();
    if let Some(folder) = &options.levels {
        std::fs::create_dir_all(folder)?;
        rigs.iter().try_for_each(|rig| std::fs::write(folder.join(format!("{}.toml", rig.name)), &rig.level))?;
    }
    let figures = on_all_cores(&rigs, |rig| measure::replay(rig, &options.settings, 1..options.seeds + 1));
    let figures = figures.into_iter().collect::<Result<Vec<_>, _>>().inspect_err(|problems| eprintln!("{problems}"));
    let results: Vec<_> = rigs.into_iter().zip(figures.map_err(|_| "the settings were refused")?).collect();
    let (fitted, corridors) = results.split_at(sets[0].len());
    let (fitted_corridors, others) = corridors.split_at(sets[1].len());
    let tables = report::table("Experiments, used for fitting", fitted)?
        + &report::table("Wider corridors, used for fitting", fitted_corridors)?
        + &report::table("Corridors not used for fitting", others)?;
    print!("{tables}");
    if let Some(folder) = &options.docs {
        replace_tables(&folder.join("validation.md"), &tables)?;
        std::fs::write(folder.join("images/flow.svg"), report::flow_plot(fitted))?;
        std::fs::write(folder.join("images/speed-density.svg"), report::speed_plot(&results))?;
    }
    Ok(())
}

fn replace_tables(page: &Path, tables: &str) -> Result<(), Box<dyn Error>> {
    const MARK: &str = "<!-- tables -->\n";
    let text = std::fs::read_to_string(page)?;
    let [before, _, after] = text.split(MARK).collect::<Vec<_>>()[..] else {
        return Err(format!("{} needs two lines that read {MARK}", page.display()).into());
    };
    Ok(std::fs::write(page, [before, MARK, tables, MARK, after].concat())?)
}

/// Maps `work` over `items`, keeping their order.
fn on_all_cores<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let next = AtomicUsize::new(0);
    let take = || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|index| *index < items.len());
    let worker = || std::iter::from_fn(take).map(|index| (index, work(&items[index]))).collect::<Vec<_>>();
    let mut done: Vec<(usize, R)> = std::thread::scope(|scope| {
        let workers: Vec<_> =
            (0..std::thread::available_parallelism().map_or(1, usize::from)).map(|_| scope.spawn(worker)).collect();
        workers.into_iter().flat_map(|worker| worker.join().expect("a replay panicked")).collect()
    });
    done.sort_by_key(|(index, _)| *index);
    done.into_iter().map(|(_, result)| result).collect()
}
