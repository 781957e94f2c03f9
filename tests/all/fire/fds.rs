//! Reading the results of FDS.

use std::path::Path;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use tempfile::{TempDir, tempdir};
use throng::{Level, Simulation};
use throng_engine::fire::{Air, Hazard};

use super::case::{Case, EXTINCTION, Slice, nodes};
use super::{aset_at, exposure, staying_at};
use crate::common::{assert_near, at, problems, run_until, start};

const FIRE: &str = "[[fire]]\nid = 'fire'\nfds = 'case.smv'\n";

/// With somebody who stays at a point.
fn with(case: &Case, point: [f64; 2]) -> (TempDir, Level) {
    let folder = tempdir().unwrap();
    case.write(folder.path());
    let level = staying_at(point, FIRE).in_folder(folder.path());
    (folder, level)
}

fn air_at(seconds: f64, level: &Level) -> Air {
    exposure(&at(seconds + 0.05, level), 1).air
}

/// Each of time and place has digits of its own.
fn telltale(time: f64, [x, y, z]: [f64; 3]) -> f64 {
    time + x / 100.0 + y / 1000.0 + z
}

#[track_caller]
fn assert_any_says(level: &Level, words: &[&str]) {
    let all = problems(level);
    assert!(all.iter().any(|one| words.iter().all(|word| one.contains(word))), "{words:?} in {all:#?}");
}

#[test]
fn a_value_is_that_of_the_nearest_node_or_of_the_cell_and_changes_evenly_between_frames() {
    for is_old in [false, true] {
        for (is_cell_centred, point, place) in [
            (false, [12.3, 4.1], [12.5, 4.0, 2.0]),
            (true, [12.3, 4.1], [12.25, 4.25, 1.75]),
            (true, [10.1, 0.3], [10.25, 0.25, 1.75]),
            (true, [9.9, 9.7], [9.75, 9.75, 1.75]),
        ] {
            let case = Case::over_the_hall([Slice { is_cell_centred, ..Slice::of(EXTINCTION, telltale) }]);
            let (_folder, level) = with(&Case { is_old, ..case }, point);
            assert_near(air_at(14.0, &level)[Hazard::Smoke].into(), telltale(14.0, place), 1e-5);
        }
    }
}

#[test]
fn each_floor_takes_its_own_plane_of_a_stretched_volume_wherever_and_whenever_the_case_is_put() {
    let meshes = vec![[nodes(-5.0, 15.0), nodes(-2.0, 8.0), vec![0.0, 0.2, 1.0, 1.5, 2.8, 4.0, 5.0, 5.4, 7.0]]];
    let case =
        Case { meshes, slices: vec![Slice { layers: [0, 8], ..Slice::of(EXTINCTION, telltale) }], is_old: false };
    let (_folder, level) = with(&case, [12.0, 4.0]);
    let level = level.with("fire.fire.offset", "[5, 2]").with("fire.fire.starts_at", -20);
    for (floor, shift, z) in [(0.0, 0.0, 1.5), (3.5, 0.0, 5.0), (103.7, 100.0, 5.4)] {
        let level = level.clone().with("floor.ground.elevation", floor).with("fire.fire.elevation", shift);
        assert_near(air_at(5.0, &level)[Hazard::Smoke].into(), telltale(25.0, [7.0, 2.0, z]), 1e-5);
    }
}

#[test]
fn every_quantity_comes_in_the_units_of_the_level() {
    let gases = [
        Slice::of("TEMPERATURE", |_, _| 60.0),
        Slice::of("CARBON MONOXIDE VOLUME FRACTION", |_, _| 0.001),
        Slice::of("CARBON DIOXIDE VOLUME FRACTION", |_, _| 0.02),
        Slice::of("OXYGEN VOLUME FRACTION", |_, _| 0.18),
        Slice::of("HYDROGEN CYANIDE VOLUME FRACTION", |_, _| 0.0001),
        Slice::of("U-VELOCITY", |_, _| 7.0),
    ];
    for (smoke, extinction) in [
        (Slice::of("SOOT VISIBILITY", |_, _| 6.0), 0.5),
        (Slice::of("SOOT VISIBILITY", |_, _| 30.0), 0.0),
        (Slice::of("SOOT DENSITY", |_, _| 1e-4), 0.87),
        (Slice::of("SOOT OPTICAL DENSITY", |_, _| 1.0), std::f64::consts::LN_10),
    ] {
        let (_folder, level) = with(&Case::over_the_hall([&gases[..], &[smoke]].concat()), [5.0, 5.0]);
        assert_eq!(problems(&level), Vec::<String>::new());
        for (value, wanted) in air_at(1.0, &level).0.into_iter().zip([extinction, 60.0, 1000.0, 2.0, 18.0, 100.0]) {
            assert_near(value.into(), wanted, 1e-3);
        }
    }
}

#[test]
fn a_place_fails_when_its_smoke_or_its_heat_passes_the_limit() {
    let smoke = Slice::of(EXTINCTION, |time, [x, ..]| if x < 10.0 { time / 80.0 } else { 0.0 });
    let heat = Slice::of("TEMPERATURE", |time, [_, y, _]| if y < 5.0 { 20.0 + time / 2.0 } else { 20.0 });
    let (_folder, level) = with(&Case::over_the_hall([smoke, heat]), [5.0, 5.0]);
    let simulation = start(&level);
    assert_near(aset_at(&simulation, [3.0, 8.0]), 24.0, 1e-3);
    assert_near(aset_at(&simulation, [15.0, 2.0]), 50.0, 1e-3);
    assert_eq!(aset_at(&simulation, [15.0, 8.0]), f64::INFINITY);
    let method = simulation.summary().fire.unwrap().method.join(" ");
    assert!(
        method.contains("FDS 6.10.1, with extinction at 2 m, temperature at 2 m above `ground`, until 60 s"),
        "{method}"
    );
    assert_any_says(&level, &["case.smv has no CO, CO2, O2, HCN"]);
}

#[test]
fn no_data_never_counts_as_safe() {
    let judged = |level: &Level| start(&level.clone().with("crowd.0.premovement", 20)).run();
    let clear = Slice::of(EXTINCTION, |_, _| 0.0);
    let (_folder, level) = with(&Case::over_the_hall([clear.clone()]), [15.0, 5.0]);
    let summary = judged(&level);
    let fire = summary.fire.unwrap();
    assert_eq!((fire.is_safe, fire.highest_fed), (Some(true), None));
    assert_near(fire.margin.unwrap(), 60.0 - summary.evacuation_time.unwrap(), 0.01);
    assert!(fire.verdict.contains("at least"), "{}", fire.verdict);

    let (beside, early) = (level.clone().with("fire.fire.offset", "[-8, 0]"), level.with("fire.fire.starts_at", -50));
    assert_any_says(&beside, &["m² of floor", "outside the meshes"]);
    assert!(judged(&early).warnings.iter().any(|warning| warning.contains("ends at 10 s")));
    let (_folder, only_heat) = with(&Case::over_the_hall([Slice::of("TEMPERATURE", |_, _| 20.0)]), [15.0, 5.0]);
    let (_folder, broken) = with(&Case::over_the_hall([Slice { values: |_, _| f64::NAN, ..clear }]), [15.0, 5.0]);
    for level in [&beside, &early, &only_heat, &broken] {
        let fire = judged(level).fire.unwrap();
        assert!(fire.is_safe.is_none() && fire.margin.is_none() && fire.verdict.starts_with("Not known"), "{fire:?}");
    }
    assert_eq!(judged(&beside.with("fire.fire.outside", "clear")).fire.unwrap().is_safe, Some(true));
}

fn rewrite(path: &Path, change: impl FnOnce(&mut Vec<u8>)) {
    let mut bytes = std::fs::read(path).unwrap();
    change(&mut bytes);
    std::fs::write(path, bytes).unwrap();
}

#[test]
fn a_file_that_is_cut_off_foreign_or_missing_is_named_with_its_remedy() {
    type Change = fn(&mut Vec<u8>);
    let case = Case::over_the_hall([Slice::of(EXTINCTION, telltale)]);
    let changes: [(&str, Change, &[&str]); 7] = [
        ("case_2_1.sf", |bytes| bytes.truncate(bytes.len() - 9), &["warning", "half a frame", "50.0 s of case_2_1.sf"]),
        ("case_2_1.sf", |bytes| bytes.truncate(100), &["case_2_1.sf is cut off before its first frame"]),
        ("case_1_1.sf", |bytes| bytes.fill(b'x'), &["case_1_1.sf is not a slice file of FDS"]),
        ("case_1_1.sf", |bytes| bytes[122] = 19, &["is not the slice that case.smv lists"]),
        ("case_1_1.sf", |bytes| bytes[146] = 5, &["damaged at frame 1"]),
        ("case.smv", |bytes| bytes.truncate(600), &["case.smv, line", "cut off"]),
        ("case.smv", |bytes| *bytes = b"&HEAD CHID='case' /".to_vec(), &["not the index of an FDS case", ".fds"]),
    ];
    for (file, change, words) in changes {
        let (folder, level) = with(&case, [5.0, 5.0]);
        rewrite(&folder.path().join(file), change);
        assert_any_says(&level, words);
    }
    let (folder, level) = with(&case, [5.0, 5.0]);
    assert_any_says(&level.clone().with("fire.fire.fds", "other.smv"), &["there is no file", "other.smv"]);
    assert_any_says(&level.clone().with("fire.fire.offset", "[100, 0]"), &["x = 100.0 to 120.0", "`offset`"]);
    assert_any_says(&level.clone().with("fire.fire.elevation", 1.5), &["no level slice", "extinction at z = 2.00 m"]);
    assert_any_says(&level.clone().with("fire.fire.elevation", -0.8), &["0.8 m too low"]);

    let mut simulation = at(1.0, &level.clone().with("simulation.time_limit", 40));
    std::fs::remove_file(folder.path().join("case_1_1.sf")).unwrap();
    let summary = simulation.run();
    assert!(summary.warnings.iter().any(|warning| warning.contains("could not be read")), "{summary:?}");
    assert_any_says(&level, &["not beside it: case_1_1.sf"]);
}

#[test]
fn a_restarted_job_gives_its_later_frames() {
    let slice =
        Slice { times: vec![0.0, 10.0, 30.0, 20.0, 25.0], ..Slice::of(EXTINCTION, |time, _| time * time / 100.0) };
    let (_folder, level) = with(&Case::over_the_hall([slice]), [5.0, 5.0]);
    assert_eq!([15.0, 40.0].map(|time| air_at(time, &level)[Hazard::Smoke]), [2.5, 6.25]);
}

#[test]
fn no_damage_to_a_case_makes_it_panic_or_gives_a_figure_that_is_no_number() {
    let volume = Slice { layers: [0, 6], is_cell_centred: true, ..Slice::of("TEMPERATURE", telltale) };
    let case = Case::over_the_hall([Slice::of("SOOT VISIBILITY", telltale), volume]);
    let (folder, level) = with(&case, [5.0, 5.0]);
    let (mut random, mut ran) = (Xoshiro256PlusPlus::seed_from_u64(7), 0);
    for _ in 0..400 {
        let path =
            folder.path().join(["case.smv", "case.smv", "case_1_1.sf", "case_1_2.sf"][random.random_range(0..4)]);
        let sound = std::fs::read(&path).unwrap();
        rewrite(&path, |bytes| {
            // Most of what steers a reader is near one end.
            let within = [170, bytes.len()][random.random_range(0..2)];
            let at = random.random_range(0..within);
            let at = if path.ends_with("case.smv") { bytes.len() - 1 - at } else { at };
            match random.random_range(0..5) {
                0 => bytes.truncate(at),
                1 => drop(bytes.remove(at)),
                2 => drop(bytes.splice(at..at, *b"99999999999999999")),
                3 => bytes[at..].iter_mut().take(8).for_each(|byte| *byte = 0xFF),
                _ => bytes[at] = b"0123456789 -&\n\x7f"[random.random_range(0..15)],
            }
        });
        if let Ok(mut simulation) = Simulation::new(&level) {
            run_until(1.0, &mut simulation);
            let fire = simulation.summary().fire.unwrap();
            assert!(fire.highest_heat_dose.is_finite() && fire.least_visibility.is_finite(), "{fire:?}");
            ran += 1;
        }
        std::fs::write(path, sound).unwrap();
    }
    assert!((50..380).contains(&ran), "{ran}");
}
