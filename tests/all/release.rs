//! The levels and the command lines of release 0.1.0 still work. Its study folder is tested in `studies.rs`.

use std::path::{Path, PathBuf};

use throng::Level;

use crate::common::start;
use crate::import::drawing;
use crate::outputs::{call, folder_with, names_in, succeed};
use crate::studies::ROOM;

fn levels_in(folder: &Path) -> Vec<PathBuf> {
    let paths = names_in(folder).into_iter().map(|name| folder.join(name));
    paths.flat_map(|path| if path.is_dir() { levels_in(&path) } else { vec![path] }).collect()
}

#[test]
fn each_of_its_levels_runs_and_each_built_in_name_is_still_one() {
    let files = levels_in(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/release-0.1.0/levels").as_ref());
    assert_eq!(files.len(), 63);
    for file in files {
        let mut simulation = start(&Level::load(&file).unwrap());
        simulation.step();
        assert!(simulation.head_count() > 0 && simulation.tick() == 1, "{}", file.display());
        if ["levels", "verify"].iter().any(|built_in| file.parent().unwrap().ends_with(built_in)) {
            Level::load(file.file_stem().unwrap()).unwrap();
        }
    }
}

#[test]
fn each_of_its_flags_still_works() {
    const CHANGES: &str =
        "--seed 2 --model steering --no-avoidance --time-limit 90 --set crowd.all.count=5 --threads 1 --backend cpu";
    let files = |name: &str| {
        format!(
            "--json --report {name}.html --trajectories {name}.txt --counts {name}-counts.csv \
            --areas {name}-areas.csv --people {name}-people.csv --fps 5"
        )
    };
    let folder = folder_with(ROOM);
    std::fs::copy(drawing("jupedsim"), folder.path().join("plan.dxf")).unwrap();
    std::fs::copy(drawing("doors-over-walls"), folder.path().join("walls.dxf")).unwrap();
    let study = format!("study level.toml --out s --runs 2 --vary door.door.width=1,2 {CHANGES} {}", files("s"));
    let layers =
        "--walkable JPS-WalkableArea --obstacles obstacles --exits jps-exits --crowds jps-distributions --unit m";
    for (line, said) in [
        (format!("run level.toml {CHANGES} {}", files("r")), r#""evacuated":5"#),
        (format!("{study} --shard 0/2"), r#""missing_runs":2"#),
        (study, r#""missing_runs":0"#),
        ("study s --gather --json".into(), r#""missing_runs":0"#),
        // With no run missing, nothing is sent.
        ("study s --json --slurm --shards 2 -- --time=1".into(), r#""missing_runs":0"#),
        (format!("check level.toml {CHANGES}"), "5 people"),
        ("verify rimea-1 --seed 2 --json --report v.html".into(), "rimea-1"),
        ("verify rimea-1 --markdown".into(), "rimea-1"),
        ("import plan.dxf --layers".into(), "JPS-WalkableArea"),
        (format!("import plan.dxf --output a.toml {layers}"), ""),
        ("import walls.dxf -o b.toml --walls Walls --doors Doors".into(), ""),
        ("levels".into(), "school"),
        ("levels school".into(), "[[floor]]"),
        ("completions bash".into(), "--trajectories"),
        ("--version".into(), "throng"),
    ] {
        let out = succeed(&folder, &line);
        assert!(out.contains(said), "{line}: {out}");
    }
    let names = names_in(folder.path());
    for name in "r.html r.txt r-counts.csv r-areas.csv r-people.csv s.html s-v2-s3.txt v.html a.toml b.toml".split(' ')
    {
        assert!(names.iter().any(|own| own == name), "{name}: {names:?}");
    }
    // Words are checked from the left, so help comes only if the window's are known.
    assert_eq!(call(&folder, &format!("level.toml --view 3d --time-frames 5 {CHANGES} --help")).0, 0);
}
