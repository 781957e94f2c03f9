//! Feeds libFuzzer's inputs to the reader that `READER` names. `fuzz/run` builds and starts it.

#![no_main]

// The tests share these two, and use more of them.
#[allow(dead_code)]
#[path = "../tests/all/fire/case.rs"]
mod case;
#[allow(dead_code)]
#[path = "../tests/all/import/model.rs"]
mod model;

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use throng::{Import, Level, Problems, Simulation};
use throng_analysis::study::{Vary, with_settings};
use throng_engine::level::Report;

/// Between the index and the slice of an FDS case, which share one input.
const PARTING: u8 = 0xff;
const ROOM: &str = "
floor = [{ id = 'ground', walkable = { rect = [0, 0, 4, 3] } }]
room = [{ id = 'a', point = [1, 1] }]
exit = [{ id = 'out', edge = [[4, 1], [4, 2]] }]
crowd = [{ id = 'all', positions = [[1, 1], [2, 1]] }]
";

static READER: LazyLock<String> = LazyLock::new(|| std::env::var("READER").expect("start it with fuzz/run"));
static WORK: LazyLock<PathBuf> = LazyLock::new(|| std::env::var_os("WORK").expect("start it with fuzz/run").into());

libfuzzer_sys::fuzz_target!(init: write_first_inputs(), |input: &[u8]| {
    if let Err(problems) = read(input) {
        assert!(problems.has_errors() && problems.iter().all(|problem| !problem.remedy.is_empty()), "{problems}");
    }
});

fn file(name: &str, bytes: &[u8]) -> PathBuf {
    std::fs::write(WORK.join(name), bytes).unwrap();
    WORK.join(name)
}

fn read(input: &[u8]) -> Result<(), Problems> {
    let text = String::from_utf8_lossy(input);
    match READER.as_str() {
        "level" => drop(Level::load(file("level.toml", input))?.read(&mut Report::default())),
        "setting" => {
            let settings: Vec<String> = text.lines().map(str::to_owned).collect();
            settings.iter().for_each(|setting| drop(setting.parse::<Vary>()));
            with_settings(ROOM, &settings);
            settings.into_iter().fold(Level::from_text("room", ROOM), Level::with_setting).read(&mut Report::default());
        }
        "rules" => run_in_room(&format!("[models.fuzzy]\nrule_base = '''\n{text}'''"))?,
        "table" => {
            file("rooms.csv", input);
            run_in_room("[[fire]]\ntable = 'rooms.csv'\noutside = 'clear'")?;
        }
        "fds" => {
            let mut parts = input.splitn(2, |byte| *byte == PARTING);
            for name in ["case.smv", "case_1_1.sf"] {
                file(name, parts.next().unwrap_or_default());
            }
            run_in_room("[[fire]]\nfds = 'case.smv'\noutside = 'clear'")?;
        }
        kind => drop(Import::open(file(&format!("plan.{kind}"), input))?.with_likely_layers().make_level()?),
    }
    Ok(())
}

fn run_in_room(more: &str) -> Result<(), Problems> {
    let mut simulation = Simulation::new(&Level::from_text("room", &format!("{ROOM}{more}")).in_folder(&*WORK))?;
    (0..3).for_each(|_| simulation.step());
    assert!(simulation.people().iter().all(|person| person.position.is_finite()));
    Ok(())
}

/// Those that the repository has no file for.
fn write_first_inputs() {
    let inputs: Vec<Vec<u8>> = match READER.as_str() {
        "setting" => vec![
            "crowd.all.speed={ uniform = [0.5, 1.5] }\nexit.0.edge.1.1=2.5\nsimulation.model=morse".into(),
            "door.new={ edge = [[1, 0], [1, 1]] }\nroom.a=removed\nexit.out.width+crowd.0.radius=1..2:0.5,1+2".into(),
        ],
        "table" => vec![
            "time,room,extinction,co\n0,a,0,0\n100,a,1.5,400\n".into(),
            "Time,ULT_1,LLT_1,HGT_1,ULOD_1,LLOD_1\nSimulation Time,w,w,w,w,w\nTime,a,a,a,a,a\ns,C,C,m,1/m,1/m\n\
             0,80,25,3,0.5,0\n10,80,25,1,0.5,0\n"
                .into(),
        ],
        "fds" => [false, true].map(|is_old| fds_case(&WORK, is_old)).into(),
        "wkt" => vec![
            "MULTIPOLYGON Z (((0 0 1, 9 0 1, 9 9 1, 0 0 1), (5 1 1, 6 1 1, 6 2 1, 5 1 1)))\nLINESTRING (5 0, 8 4)"
                .into(),
        ],
        "ifc" => vec![model::Model::new().with_dog_leg().text().into()],
        _ => Vec::new(),
    };
    for (number, input) in inputs.iter().enumerate() {
        file(&format!("inputs/first-{number}"), input);
    }
}

fn fds_case(folder: &Path, is_old: bool) -> Vec<u8> {
    let smoke = case::Slice { times: vec![0.0, 9.0], ..case::Slice::of(case::EXTINCTION, |time, _| time / 10.0) };
    let meshes = vec![[4.0, 3.0, 3.0].map(|length| case::nodes(0.0, length))];
    let index = case::Case { meshes, slices: vec![smoke], is_old }.write(folder);
    [index, folder.join("case_1_1.sf")].map(|path| std::fs::read(path).unwrap()).join(&PARTING)
}
