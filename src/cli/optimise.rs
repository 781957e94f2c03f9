//! `throng optimise`.

use std::path::PathBuf;

use bevy::math::DVec2;
use clap::Args;
use throng_analysis::report::words::counted;
use throng_analysis::study::{Find, Plan, Search, Walls};
use throng_engine::level::{printable, suggest};
use throng_engine::text::shown;

use super::Failure;
use super::study::{StudyFlags, carry_out};

#[derive(Args)]
pub(super) struct OptimiseArgs {
    /// A level file, the name of a built-in level, or a search's folder to go on with
    level: PathBuf,
    /// Find the least value of a key that meets the criteria, such as door.main.width=0.8..2.4, or =0.8..2.4:0.1 with
    /// a step. Keys with + between share the value (repeatable: the cheapest set)
    #[arg(long, value_name = "KEY=LOW..HIGH", conflicts_with = "place_exit")]
    find: Vec<Find>,
    /// Find the greatest value instead, as of a head count
    #[arg(long, requires = "find")]
    most: bool,
    /// What one unit of a key costs, where several are to be found [default: 1]
    #[arg(long, value_name = "KEY=COST", requires = "find", value_parser = cost)]
    cost: Vec<(String, f64)>,
    /// The longest 95% time [default: as the level's criteria have it]
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    target: Option<f64>,
    /// The least margin of safety from smoke
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    margin: Option<f64>,
    /// The highest density, in people a square metre
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    density: Option<f64>,
    /// Find the best place in the outer walls for one more exit, of this many metres
    #[arg(long, value_name = "WIDTH", value_parser = metres, allow_negative_numbers = true)]
    place_exit: Option<f64>,
    /// Place this many, one after another [default: 1]
    #[arg(long, value_name = "N", requires = "place_exit", value_parser = clap::value_parser!(u8).range(1..=4))]
    exits: Option<u8>,
    /// Only in the walls along this line (repeatable)
    #[arg(long, value_name = "X1,Y1,X2,Y2", requires = "place_exit", value_parser = line, allow_hyphen_values = true)]
    along: Vec<[DVec2; 2]>,
    /// On this floor (repeatable) [default: those that have an exit]
    #[arg(long, value_name = "ID", requires = "place_exit")]
    floor: Vec<String>,
    /// The metres from one place to the next [default: so that there are about 50]
    #[arg(long, value_name = "M", requires = "place_exit", value_parser = metres)]
    step: Option<f64>,
    /// Given by the job that follows a round on a cluster. It fails if that round did, in place of sending it again.
    #[arg(long, hide = true)]
    after_round: bool,
    #[command(flatten)]
    flags: StudyFlags,
}

fn cost(text: &str) -> Result<(String, f64), &'static str> {
    let read = |(key, cost): (&str, &str)| Some((key.trim().to_owned(), cost.trim().parse().ok()?));
    let cost = text.split_once('=').and_then(read).filter(|(_, cost)| (1e-9..=1e12).contains(cost));
    cost.ok_or("write it like door.main.width=2500, with a cost above 0")
}

fn metres(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|metres| (0.1..=100.0).contains(metres)).ok_or("use a number of metres, from 0.1 to 100")
}

fn line(text: &str) -> Result<[DVec2; 2], &'static str> {
    let numbers: Option<Vec<f64>> =
        text.split(',').map(|part| part.trim().parse().ok().filter(|it: &f64| it.is_finite())).collect();
    match numbers.as_deref() {
        Some(&[x1, y1, x2, y2]) if [x1, y1] != [x2, y2] => Ok([DVec2::new(x1, y1), DVec2::new(x2, y2)]),
        _ => Err("write its two ends, such as 0,0,20,0"),
    }
}

pub(super) fn optimise(args: &OptimiseArgs) -> Result<u8, Failure> {
    let asks = !args.find.is_empty() || args.place_exit.is_some() || args.criteria().next().is_some();
    let study = args.flags.open(&args.level, asks, |plan| args.complete(plan))?;
    if !study.is_search() {
        return Err(Failure::Usage(
            format!("{} holds a study, and no search", shown(&args.level)),
            "go on with it by `throng study`".to_owned(),
        ));
    }
    if args.after_round && study.absent() > 0 {
        let cause = format!("the last round still lacks {}", counted(study.absent(), "run"));
        return Err(Failure::Machine(cause, "see its logs, and give the command that began it again"));
    }
    carry_out(&args.flags, &args.level, study)
}

impl OptimiseArgs {
    fn criteria(&self) -> impl Iterator<Item = String> {
        let all = [("time", self.target), ("margin", self.margin), ("density", self.density)];
        all.into_iter().filter_map(|(key, limit)| Some(format!("criteria.{key}={}", limit?)))
    }

    fn complete(&self, plan: &mut Plan) -> Result<(), Failure> {
        plan.level = self.criteria().fold(plan.level.clone(), throng_engine::Level::with_setting);
        let mut finds = self.find.clone();
        for (key, cost) in &self.cost {
            let remedy = suggest(key, self.find.iter().map(|find| find.key.as_str()));
            let unknown = || Failure::Usage(format!("`{}` has a cost, but is not to be found", printable(key)), remedy);
            finds.iter_mut().find(|find| find.key == *key).ok_or_else(unknown)?.cost = Some(*cost);
        }
        plan.search = Some(match self.place_exit {
            Some(width) => {
                let walls = Walls { floors: self.floor.clone(), along: self.along.clone(), step: self.step };
                Search::of_exits(&plan.level, width, self.exits.unwrap_or(1).into(), &walls)?
            }
            None if finds.is_empty() => {
                let remedy = "give --find door.main.width=0.8..2.4 with --target 120, or --place-exit 1.2";
                return Err(Failure::Usage("there is nothing to search for".to_owned(), remedy.to_owned()));
            }
            None => Search::of_values(&plan.level, &finds, self.most)?,
        });
        Ok(())
    }
}
