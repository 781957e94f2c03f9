//! No mutation of a level, a setting or a plan makes a reader panic or hang.

mod fuzzer;

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use throng::{Level, Simulation};

use self::fuzzer::{Fuzzer, HANG};
use crate::common::level;
use crate::import::drawing;
use crate::import::model::Model;

const LEVEL: &str = r#"version = 1
[simulation]
model = "steering"
[[floor]]
id = "ground"
walkable = { rect = [0, 0, 12, 6] }
obstacles = [{ circle = [3, 3, 0.4] }, [[8, 1], [9, 1], [9, 2]]]
walls = [{ points = [[6, 0], [6, 6]], thickness = 0.2 }]
[[floor]]
id = "first"
elevation = 3
walkable = "POLYGON ((17 0, 21 0, 21 6, 17 6, 17 0), (19 4, 20 4, 20 5, 19 4))"
[[stair]]
lower = { floor = "ground", edge = [[12, 2], [12, 4]] }
upper = { floor = "first", edge = [[17, 2], [17, 4]] }
[[door]]
floor = "ground"
edge = [[6, 3], [6, 4.2]]
max_flow = 1.5
[[exit]]
id = "main"
floor = "ground"
shape = { rect = [0, 4, 0.5, 6] }
[[waypoint]]
id = "desk"
floor = "ground"
shape = { circle = [10, 5, 0.5] }
[[crowd]]
id = "a"
floor = "first"
shape = { rect = [18, 1, 20, 4] }
count = 6
speed = { normal = [1.34, 0.26] }
groups = { size = 3, structure = "linear" }
via = ["desk"]
[[area]]
floor = "ground"
shape = [[1, 1], [5, 1], [5, 5]]
"#;

const TOML_WORDS: &str = "[|]|{|}|=|,|.|\"|'''|#|\\|\n|true|inf|1979-05-27|é|\u{feff}|rect|circle|uniform|lognormal|count|\
    positions|rate|radius|width|repeat|under|wander|morse|fuzzy-ant|social-force|floor|crowd|exit|first|ground|EMPTY";

fn answer(level: &Level) -> String {
    match Simulation::new(level) {
        Ok(mut simulation) => {
            (0..5).for_each(|_| simulation.step());
            assert!(simulation.people().iter().all(|person| person.position.is_finite()));
            simulation.warnings().to_string()
        }
        Err(problems) => {
            assert!(problems.has_errors() && problems.iter().all(|problem| !problem.remedy.is_empty()), "{problems}");
            problems.to_string()
        }
    }
}

#[test]
fn of_levels() {
    let target = |bytes: &[u8]| {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("level.toml");
        std::fs::write(&path, bytes).unwrap();
        answer(&Level::load(&path).unwrap()).replace(path.to_str().unwrap(), "")
    };
    Fuzzer { name: "level", inputs: vec![LEVEL.into()], words: TOML_WORDS, trials: 150, target }.run();
}

#[test]
fn of_settings() {
    let settings = [
        "crowd.a.count=8",
        "crowd.0.speed={ uniform = [0.5, 1.5] }",
        "crowd.a.groups.structure=[[0, 1, 0], [1, 0, 0.5], [1, 1, 0]]",
        "crowd.a.premovement={ lognormal = [1.5, 0.4] }",
        "floor.ground.walls.0.points=[[6, 0], [6.5, 3], [6, 6]]",
        "floor.first.walkable=POLYGON ((17 0, 22 0, 22 7, 17 6, 17 0))",
        "floor.ground.obstacles.0.circle.2=0.6",
        "stair.0.upper.edge=[[17, 1.5], [17, 4]]",
        "door.door-1.width=0.9",
        "simulation.time_step=0.02",
        "models.morse.preset=emergency",
        "routing.wall_cost=0.5",
    ];
    let target = |bytes: &[u8]| {
        let setting = String::from_utf8_lossy(bytes);
        let (key, value) = setting.split_once('=').unwrap_or((&setting, ""));
        answer(&level(LEVEL).with(key, value))
    };
    Fuzzer { name: "setting", inputs: settings.map(Vec::from).into(), words: TOML_WORDS, trials: 150, target }.run();
}

/// Imports in a process of its own, which shows an overflowing stack too, and reads the level that comes of it.
fn import(plan: &[u8], flags: &[String]) -> String {
    let folder = tempfile::tempdir().unwrap();
    let [plan_file, said] = ["plan", "said"].map(|name| folder.path().join(name));
    std::fs::write(plan_file, plan).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_throng"));
    command.current_dir(&folder).args(["import", "plan", "-o", "level.toml"]).args(flags).stdout(Stdio::null());
    let (mut child, start) = (command.stderr(std::fs::File::create(&said).unwrap()).spawn().unwrap(), Instant::now());
    while child.try_wait().unwrap().is_none() && start.elapsed() < HANG {
        std::thread::sleep(Duration::from_millis(1));
    }
    child.kill().unwrap();
    let (status, said) = (child.wait().unwrap(), std::fs::read_to_string(said).unwrap());
    assert!(matches!(status.code(), Some(0 | 2)), "{status}: {said}");
    if status.success() {
        // With a floor that cannot be read, the level is read through but no routes are planned.
        let text = std::fs::read_to_string(folder.path().join("level.toml")).unwrap();
        let problems = Simulation::new(&level(&format!("{text}\n[[floor]]\nid = 'unread'"))).err().unwrap();
        let is_expected = |cause: &str| ["`unread`", "no crowd", "no exit"].iter().any(|words| cause.contains(words));
        assert!(problems.iter().all(|problem| is_expected(&problem.cause)), "{problems}");
    }
    said
}

#[test]
fn of_wkt() {
    let plans = [
        "POLYGON ((0 0, 20 0, 20 10, 0 10, 0 0), (4 4, 6 4, 6 6, 4 4), (6 6, 9 6, 9 8.5, 6 6))",
        "MULTIPOLYGON Z (((0 0 1, 9 0 1, 9 9 1, 0 0 1)), ((9 0 1, 20 0 1, 9 9 1, 9 0 1)))\nLINESTRING (5 0, 8 4, 12 4)",
        "GEOMETRYCOLLECTION (GEOMETRYCOLLECTION (POLYGON ((0 0, 20 0, 20 10, 0 10, 0 0))),\n\
         GEOMETRYCOLLECTION (POLYGON ((19 0, 20 0, 20 2, 19 0))),\nGEOMETRYCOLLECTION (POLYGON ((1 1, 4 1, 4 4, 1 4))),\n\
         GEOMETRYCOLLECTION (POINT (10 9)),\nGEOMETRYCOLLECTION (LINESTRING (2 2, 10 9, 14 3, 19.8 1)))",
    ];
    let words = "(|)|,| |EMPTY|(EMPTY)|()|POINT|MULTIPOINT|LINESTRING|MULTILINESTRING|POLYGON|GEOMETRYCOLLECTION|Z|ZM|SRID=1;|\0|é|#";
    Fuzzer { name: "wkt", inputs: plans.map(Vec::from).into(), words, trials: 300, target: |plan| import(plan, &[]) }
        .run();
}

/// Without the tables and objects, where most mutations would otherwise fall to no effect.
fn essentials(plan: Vec<u8>) -> Vec<u8> {
    let Ok(text) = std::str::from_utf8(&plan) else { return plan };
    let section =
        |name: &str| text.split("  0\nSECTION\n").find(|section| section.starts_with(&format!("  2\n{name}")));
    let kept = ["BLOCKS", "ENTITIES"].into_iter().filter_map(section).map(|section| format!("  0\nSECTION\n{section}"));
    kept.collect::<String>().into()
}

#[test]
fn of_dxf() {
    let names = "lines arcs circles ellipses splines polylines fills blocks hidden near-misses doors-among-walls \
        doors-over-walls jupedsim r12 r12-binary";
    let inputs = names.split(' ').map(|name| essentials(std::fs::read(drawing(name)).unwrap())).collect();
    let words = "LINE|ARC|CIRCLE|ELLIPSE|SPLINE|LWPOLYLINE|POLYLINE|VERTEX|SEQEND|INSERT|HATCH|MLINE|SOLID|MTEXT|ATTRIB|BLOCK|\
        ENDBLK|ENDSEC|EOF|Walls|Doors|Exits|walkablearea|obstacles|distributions|journeys|wedge|outer|\\U+00|\\M+1|\\P|\
        42\n1.0\n|43\n0.3\n|41\n0.0\n|70\n1\n|210\n1.0\n";
    let target = |plan: &[u8]| {
        let holds = |name: &[u8]| plan.windows(name.len()).any(|window| window == name);
        let roles: [(&[u8], &str); 4] = [
            (b"\nWalls\n", "--walls=Walls"),
            (b"W\xe4nde", "--walls=Wände"),
            (b"\nDoors\n", "--doors=Doors"),
            (b"\nWay out\n", "--exits=Way out"),
        ];
        import(
            plan,
            &roles.iter().filter(|(name, _)| holds(name)).map(|(_, flag)| (*flag).to_owned()).collect::<Vec<_>>(),
        )
    };
    Fuzzer { name: "dxf", inputs, words, trials: 300, target }.run();
}

#[test]
fn of_ifc() {
    let mut model = Model::new().with_dog_leg();
    model.space("Desks", [0.0, 0.0, 6.0, 8.0], 3.0);
    let words = "#1|#7|#20|$|*|(|)|,|;|'|.T.|1.E30|-1.|0.|IFCWALL|IFCSLAB|IFCSTAIR|IFCRAMP|IFCDOOR|IFCSPACE|IFCMAPPEDITEM|\
        IFCLOCALPLACEMENT|IFCBOOLEANRESULT|.ESCALATOR.|.ELEVATOR.|\\X2\\|/*";
    Fuzzer { name: "ifc", inputs: vec![model.text().into()], words, trials: 300, target: |model| import(model, &[]) }
        .run();
}
