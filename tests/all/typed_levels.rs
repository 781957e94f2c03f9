//! Levels as people type them mean the same as clean ones, or get a message that names the cause.

use throng::{Level, Simulation};

use crate::common::{HALL, hall, level, run};

const CROWD: &str = "[[crowd]]\nid = 'a'\npositions = [[5, 5], [5.5, 5]]\n";

#[test]
fn names_of_models_profiles_and_keywords_take_any_case_and_spacing() {
    let typed = |model: &str, table: &str, profile: &str, floor: &str| {
        let text = format!(
            "{CROWD}profile = '{profile}'\n[simulation]\nmodel = '{model}'\n[models.{table}]\npreset = 'emergency'"
        );
        run(&hall(&text).with("floor.ground.walkable", floor).with("simulation.time_limit", 2))
    };
    let clean = typed("morse", "morse", "rimea", "'MULTIPOLYGON (((0 0, 20 0, 20 10, 0 10, 0 0)))'");
    assert_eq!(typed(" MORSE ", "' Morse'", "RiMEA\u{a0}", "' Multi Polygon(((0 0,20 0 ,20 10,0\t10,0 0)) )'"), clean);
    for name in ["Social Force", "social_force"] {
        assert_eq!(
            run(&hall(CROWD).with("simulation.model", name).with("simulation.time_limit", 0)).model,
            "social-force"
        );
    }
}

#[test]
fn a_model_given_twice_in_two_spellings_is_an_error_but_a_setting_finds_either() {
    assert!(Simulation::new(&hall(&format!("{CROWD}[models.morse]\n[models.Morse]"))).is_err());
    assert!(Simulation::new(&hall(&format!("{CROWD}[models.morse]")).with("models.Morse.preset", "emergency")).is_ok());
}

#[test]
fn a_decimal_comma_is_named_wherever_it_stands() {
    let lines = [
        "speed = 1,2",
        "speed = '1,2'",
        "speed = { normal = [1,34, 0,26] }",
        "speed = { normal = [1,05, 0.2] }",
        "stair_speed = { up = 0,5 }",
        "[[area]]\nshape = { rect = [0, 0, 10,5, 8] }",
        "[[area]]\nshape = 'POLYGON ((0 0, 10,5 0, 10,5 8, 0 0))'",
    ];
    let levels = lines.map(|line| hall(&format!("{CROWD}{line}")));
    for level in levels.into_iter().chain([hall(CROWD).with("crowd.a.speed", "1,2")]) {
        let problems = Simulation::new(&level).err().unwrap();
        assert!(problems.iter().all(|problem| problem.remedy.contains("not a comma")), "{problems}");
    }
}

#[test]
fn a_newer_version_is_refused_as_such_whatever_else_it_holds() {
    let problems = Simulation::new(&level("version = 2\nfloor := [a b]")).err().unwrap();
    assert!(problems.iter().len() == 1 && problems.to_string().contains("newer"), "{problems}");
}

#[test]
fn one_stray_byte_spoils_no_other_letter() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, [b"# caf\xe9\n", format!("name = 'Школа'\n{HALL}{CROWD}").as_bytes()].concat()).unwrap();
    assert_eq!(run(&Level::load(&file).unwrap().with("simulation.time_limit", 0)).name, "Школа");
}
