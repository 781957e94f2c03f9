//! Import, export and studies give a program what the subcommands give.

use std::fs::read_to_string;

use throng::{Elements, Export, Import, LayerUse, Level, ProblemKind, Study};

use super::slow_zone::{HALL, SlowZone};
use crate::common::{level, run, start, throng};

#[test]
fn an_import_makes_the_level_that_the_command_does() {
    let plan = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/drawings/jupedsim.dxf");
    let folder = tempfile::tempdir().unwrap();
    assert!(throng(folder.path(), &["import", plan, "--output", "plan.toml"]).status.success());
    let imported = Import::open(plan).unwrap().make_level().unwrap();
    assert_eq!(imported.text, read_to_string(folder.path().join("plan.toml")).unwrap());
    assert!(run(&imported.level()).evacuation_time.is_some());

    let kind_of = |import: Result<Import, throng::Problems>| import.err().unwrap().kind();
    assert_eq!(kind_of(Import::open("no-such.dxf")), Some(ProblemKind::NotFound));
    assert_eq!(kind_of(Import::open(plan).unwrap().with_unit("yards")), Some(ProblemKind::BadValue));
    assert_eq!(
        kind_of(Import::open(plan).unwrap().with_layer("roof", LayerUse::Walls)),
        Some(ProblemKind::UnknownName)
    );
}

#[test]
fn an_export_writes_the_files_that_the_command_does() {
    let (theirs, ours) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let flags = "run two-crowds --trajectories t.csv --counts c.csv --people p.csv --fps 2 --report r.html";
    assert!(throng(theirs.path(), &flags.split(' ').collect::<Vec<_>>()).status.success());
    let at = |name| ours.path().join(name);
    let export = Export::new().trajectories(at("t.csv")).counts(at("c.csv")).people(at("p.csv")).report(at("r.html"));
    let level = Level::load("two-crowds").unwrap();
    assert_eq!(export.frames_per_second(2.0).run(&level).unwrap(), run(&level));
    for name in ["t.csv", "c.csv", "p.csv", "r.html"] {
        let [ours, theirs] = [at(name), theirs.path().join(name)].map(|path| read_to_string(path).unwrap());
        let unlike = ours.split('<').zip(theirs.split('<')).find(|(one, other)| one != other);
        assert!(ours == theirs, "{name}: {unlike:?}");
    }
}

#[test]
fn an_export_that_fails_or_is_dropped_leaves_nothing() {
    let (folder, level) = (tempfile::tempdir().unwrap(), Level::load("two-crowds").unwrap());
    let kind_of = |name: &str| Export::new().trajectories(folder.path().join(name)).run(&level).unwrap_err().kind();
    assert_eq!(kind_of("t.doc"), Some(ProblemKind::BadValue));
    assert_eq!(kind_of("no/such/folder/t.csv"), Some(ProblemKind::Unwritable));
    drop(Export::new().trajectories(folder.path().join("t.csv")).start(&level, &mut start(&level)).unwrap());
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

#[test]
fn a_study_varies_an_element_from_outside_and_goes_on_where_it_stopped() {
    let (folder, hall) =
        (tempfile::tempdir().unwrap(), level(HALL).with_elements(&Elements::default().with::<SlowZone>()));
    let study = Study::new(&hall).vary("slow_zone.mud.factor", [1.0, 0.7]);
    study.clone().runs(2).run(folder.path()).unwrap();
    let results = study.runs(3).run(folder.path()).unwrap();
    assert_eq!(results.found_done, 4);
    let third = run(&hall.clone().with("slow_zone.mud.factor", 0.7).with("simulation.seed", 3));
    assert_eq!(results.variants[1].times[2], (3, third.evacuation_time));
    assert!(results.variants[0].mean < results.variants[1].mean);
    assert!(read_to_string(results.report).unwrap().contains("Slow zones"));

    let another = Study::new(&Level::load("two-crowds").unwrap()).run(folder.path());
    assert_eq!(another.unwrap_err().kind(), Some(ProblemKind::Conflict));
}
