//! The files that a run writes, and what becomes of them when something goes wrong.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

use crate::common::{HALL, assert_near, throng};

/// Two floors and a stair between them. The upper floor has a name that no file can have.
pub const STOREYS: &str = r#"
[[floor]]
id = "ground"
walkable = { rect = [0, 0, 16, 8] }
[[floor]]
id = "../=first; <b>"
elevation = 3
walkable = { rect = [0, 0, 6, 8] }
[[stair]]
lower = { floor = "ground", edge = [[11, 3], [11, 5]] }
upper = { floor = "../=first; <b>", edge = [[6, 3], [6, 5]] }
[[exit]]
id = "@out"
floor = "ground"
shape = { rect = [15.5, 0, 16, 8] }
[[crowd]]
id = "+up, \"there\""
floor = "../=first; <b>"
shape = { rect = [0, 0, 5, 8] }
count = 20
[[area]]
id = "-head"
floor = "../=first; <b>"
shape = { rect = [4, 3, 6, 5] }
"#;

/// At 20 frames a second, every step is then a frame.
const SHORT_STEPS: &str = "[simulation]\ntime_step = 0.05";

pub fn folder_with(level: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("level.toml"), level).unwrap();
    folder
}

/// The exit status, stdout and stderr.
pub fn call(folder: &TempDir, line: &str) -> (i32, String, String) {
    let output = throng(folder.path(), &line.split(' ').collect::<Vec<_>>());
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), out, err)
}

/// The stdout of a call that must succeed.
#[track_caller]
pub fn succeed(folder: &TempDir, line: &str) -> String {
    let (status, out, err) = call(folder, line);
    assert_eq!(status, 0, "{line}: {err}");
    out
}

pub fn program(folder: &TempDir, line: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_throng"));
    command.current_dir(folder.path()).args(line.split(' ')).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub type Row = BTreeMap<String, String>;

pub fn table(folder: &TempDir, name: &str) -> Vec<Row> {
    csv::Reader::from_path(folder.path().join(name)).unwrap().deserialize().map(Result::unwrap).collect()
}

pub fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap_or_else(|_| panic!("{column} in {row:?}"))
}

pub fn names_in(folder: &Path) -> Vec<String> {
    let entries = std::fs::read_dir(folder).into_iter().flatten();
    let mut names: Vec<String> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[track_caller]
pub fn wait_until(mut is_so: impl FnMut() -> bool) {
    let pause = || std::thread::sleep(std::time::Duration::from_millis(5));
    assert!((0..24_000).any(|_| is_so() || (pause(), false).1), "it never came to pass");
}

#[cfg(unix)]
pub fn send_signal(child: &std::process::Child, signal: &str) {
    let kill = format!("kill -{signal} {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}

#[test]
fn a_row_for_each_person_gives_their_start_exit_time_distance_and_delay() {
    let crowds = "[[crowd]]\npositions = [[10.5, 2]]\nspeed = 1\npremovement = 3\nexit = 'west'\n\
        [[crowd]]\npositions = [[14.5, 8]]\nspeed = 1\nexit = 'east'\n\
        [[crowd]]\npositions = [[3, 8], [3, 8], [3, 8]]\nrate = 0.05\nexit = 'west'";
    let folder = folder_with(&format!("{HALL}{crowds}\n{SHORT_STEPS}"));
    let line = "run level.toml --people people.csv --time-limit 30 --set exit.east.opens_at=15";
    assert_eq!(call(&folder, line).0, 3);
    let rows = table(&folder, "people.csv");
    let [free, held, _, late, absent] = &rows[..] else { panic!("{rows:?}") };
    let cells = ["id", "start_floor", "start_x", "start_y", "entered", "premovement", "free_speed", "exit"];
    assert_eq!(cells.map(|column| &free[column]), ["1", "ground", "10.5", "2", "0", "3", "1", "west"]);
    assert_near(number(free, "distance"), 10.0, 0.15);
    assert_near(number(free, "delay"), 0.25, 0.25);
    assert_near(number(free, "time") - number(free, "delay"), 13.0, 0.15);
    // Five seconds from an exit that opens after fifteen.
    assert_near(number(held, "delay"), number(held, "time") - 5.0, 0.8);
    assert!(number(held, "delay") > 9.0);
    assert_eq!([&late["entered"], &absent["entered"], &absent["exit"], &absent["time"]], ["20", "", "", ""]);
}

#[test]
fn a_stair_with_the_id_of_a_floor_takes_nobody_from_its_file() {
    let rows_upstairs = |stair: &str| {
        let level = STOREYS.replace("../=first; <b>", "first");
        let folder = folder_with(&level.replace("[[stair]]", &format!("[[stair]]\nid = '{stair}'")));
        let (status, _, err) = call(&folder, "run level.toml --trajectories t.sqlite");
        assert_eq!((status, err.contains("results call it `first-stair`")), (0, stair == "first"), "{err}");
        let file = rusqlite::Connection::open(folder.path().join("t-first.sqlite")).unwrap();
        file.query_row("SELECT COUNT(*) FROM trajectory_data", [], |row| row.get::<_, i64>(0)).unwrap()
    };
    assert_eq!(rows_upstairs("first"), rows_upstairs("steps").max(1));
}

#[test]
fn a_line_counts_each_crossing_by_its_direction_but_no_swaying() {
    let more = "[[line]]\nid = 'middle'\nedge = [[10, 0], [10, 10]]\n\
        [[crowd]]\nshape = { rect = [8, 0, 12, 10] }\ncount = 8\ngoal = 'wander'";
    let folder = folder_with(&format!("{HALL}{more}\n{SHORT_STEPS}"));
    succeed(&folder, "run level.toml --time-limit 100 --counts counts.csv --trajectories all.csv --fps 20");
    let (mut sides, mut crossings) = (BTreeMap::new(), Vec::new());
    for row in table(&folder, "all.csv") {
        let side = if number(&row, "x") > 10.0 { "east" } else { "west" };
        if sides.insert(row["id"].clone(), side).is_some_and(|before| before != side) {
            crossings.push((row["id"].clone(), side, number(&row, "time")));
        }
    }
    let (counts, mut so_far) = (table(&folder, "counts.csv"), BTreeMap::new());
    for row in &counts {
        let is_it = |(id, side, time): &(String, &str, f64)| {
            (id, *side) == (&row["person"], &*row["direction"]) && (time - number(row, "time")).abs() < 0.051
        };
        crossings.remove(crossings.iter().position(is_it).unwrap());
        let count = so_far.entry(&row["direction"]).or_insert(0.0);
        *count += 1.0;
        assert_eq!(number(row, "count"), *count);
    }
    // What is left is those who turned back at once.
    assert!(counts.len() > 40 && crossings.len() < 10 && crossings.len() % 2 == 0, "{crossings:?}");
}

#[test]
fn each_floor_has_a_database_and_names_stay_text_in_every_file() {
    let folder = folder_with(STOREYS);
    let line = "run level.toml --json --trajectories t.sqlite --counts c.csv --areas a.csv --people p.csv";
    let json: Value = serde_json::from_str(&succeed(&folder, line)).unwrap();
    let files = ["a.csv", "c.csv", "level.toml", "p.csv", "t-____first___b_.sqlite", "t-ground.sqlite"];
    assert_eq!(names_in(folder.path()), files);
    let (person, crossing) = (&table(&folder, "p.csv")[0], &table(&folder, "c.csv")[19]);
    let cells = [&person["crowd"], &person["start_floor"], &person["exit"], &crossing["name"]];
    assert_eq!(cells, ["'+up, \"there\"", "../=first; <b>", "'@out", "'@out"]);
    assert_eq!(table(&folder, "a.csv")[0]["area"], "'-head");
    assert_near(number(crossing, "flow"), json["exits"]["@out"]["flow"].as_f64().unwrap(), 1e-4);

    succeed(&folder, "run level.toml --trajectories t.csv");
    let ask = |file: &str, query: &str| -> f64 {
        let database = rusqlite::Connection::open(folder.path().join(file)).unwrap();
        database.query_row(&format!("SELECT CAST(({query}) AS REAL)"), [], |row| row.get(0)).unwrap()
    };
    let rows: f64 = files[4..].iter().map(|file| ask(file, "SELECT count(*) FROM trajectory_data")).sum();
    assert_eq!(rows, table(&folder, "t.csv").len() as f64);
    let metadata = |key| ask(files[4], &format!("SELECT value FROM metadata WHERE key = '{key}'")).round();
    assert_eq!(["version", "fps", "xmin", "xmax", "ymax"].map(metadata), [2.0, 10.0, 0.0, 6.0, 8.0]);
}

#[test]
fn no_output_overwrites_the_level_or_another_output() {
    let folder = folder_with(STOREYS);
    std::fs::write(folder.path().join("t-ground.sqlite"), STOREYS).unwrap();
    std::fs::create_dir(folder.path().join("sub.csv")).unwrap();
    #[cfg_attr(not(unix), expect(unused_mut))]
    let mut cases = vec![
        (
            "run level.toml --counts a.csv --people sub.csv/../a.csv",
            2,
            "the table of people would overwrite the counts",
        ),
        ("run t-ground.sqlite --trajectories t.sqlite", 2, "would overwrite the level"),
        ("run level.toml --people other.toml", 2, "end the name in .csv"),
        ("run level.toml --counts a.csv --people sub.csv", 1, "not an ordinary file"),
        ("run level.toml --counts a.csv --people nowhere/p.csv", 1, "make the folder first"),
    ];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("level.toml", folder.path().join("link.csv")).unwrap();
        std::os::unix::fs::symlink("a.csv", folder.path().join("dangling.csv")).unwrap();
        cases.push(("run level.toml --areas link.csv", 2, "would overwrite the level"));
        cases.push(("run level.toml --counts a.csv --areas dangling.csv", 2, "would overwrite the counts"));
    }
    let before = names_in(folder.path());
    for (line, wanted, message) in cases {
        let (status, out, err) = call(&folder, line);
        assert!(status == wanted && out.is_empty() && err.contains(message), "{line}: {status} {err}");
        assert_eq!(names_in(folder.path()), before, "{line}");
    }
}

/// A limit on the size of files fails a write just as a full disk does, and needs no disk of its own.
#[test]
#[cfg(unix)]
fn a_write_that_fails_says_so_and_keeps_the_earlier_file() {
    let folder = folder_with(&format!("{HALL}[[crowd]]\nshape = {{ rect = [5, 0, 15, 10] }}\ncount = 100"));
    for (blocks, flag, file) in
        [("0", "--people", "p.csv"), ("60", "--trajectories", "t.txt"), ("60", "--trajectories", "t.sqlite")]
    {
        std::fs::write(folder.path().join(file), "earlier").unwrap();
        let limited = ["-c", "trap '' XFSZ; ulimit -f $0; exec \"$@\"", blocks, env!("CARGO_BIN_EXE_throng")];
        let mut command = Command::new("sh");
        let output =
            command.args(limited).args(["run", "level.toml", flag, file]).current_dir(&folder).output().unwrap();
        let err = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.code() == Some(1) && err.contains(&format!("{file} cannot be written")), "{err}");
        assert!(blocks != "0" || output.stdout.is_empty(), "with no room at all, the run does not start");
        assert_eq!(std::fs::read_to_string(folder.path().join(file)).unwrap(), "earlier");
    }
    assert_eq!(names_in(folder.path()).len(), 4);
}

#[test]
fn a_closed_pipe_is_reported_and_costs_no_file() {
    let folder = folder_with(STOREYS);
    let writer = std::io::pipe().unwrap().1;
    // More than a pipe holds, so that the write cannot succeed while another test's child holds the pipe for a moment.
    let line = "run level.toml --json --people p.csv --time-limit 0.1 --set crowd.0.count=5000 --set crowd.0.rate=1";
    let output = program(&folder, line).stdout(writer).output().unwrap();
    let err = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.code() == Some(1) && err.contains("the pipe that they go to is closed"), "{err}");
    assert_eq!(table(&folder, "p.csv").len(), 5000);
}

#[test]
#[cfg(unix)]
fn ctrl_c_sigterm_and_sighup_leave_files_that_are_complete_so_far() {
    ["INT", "TERM", "HUP"].into_iter().for_each(|signal| stop_a_run_with(signal, false));
}

#[test]
#[cfg(unix)]
fn under_nohup_a_run_outlives_its_terminal() {
    stop_a_run_with("TERM", true);
}

#[cfg(unix)]
fn stop_a_run_with(signal: &str, is_under_nohup: bool) {
    let folder =
        folder_with(&format!("{HALL}[[crowd]]\nshape = {{ rect = [5, 0, 15, 10] }}\ncount = 50\ngoal = 'wander'"));
    let line = "run level.toml --json --time-limit 1000000 --trajectories t.csv --people p.csv";
    let mut command = std::process::Command::new("env");
    // Whether the tests themselves are under nohup must not matter.
    command.args(if is_under_nohup {
        Some("nohup")
    } else {
        cfg!(target_os = "linux").then_some("--default-signal=HUP")
    });
    command.arg(env!("CARGO_BIN_EXE_throng")).args(line.split(' ')).current_dir(&folder);
    let child = command.stdout(std::process::Stdio::piped()).spawn().unwrap();
    let size = |name: &String| folder.path().join(name).metadata().map_or(0, |file| file.len());
    let largest = || names_in(folder.path()).iter().map(size).max().unwrap_or(0);
    wait_until(|| largest() > 100_000);
    if is_under_nohup {
        send_signal(&child, "HUP");
        let then = largest();
        wait_until(|| largest() > then + 1_000_000);
    }
    send_signal(&child, signal);
    let output = child.wait_with_output().unwrap();
    let json: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!((output.status.code(), &json["interrupted"]), (Some(130), &Value::Bool(true)));
    assert_eq!(names_in(folder.path()), ["level.toml", "p.csv", "t.csv"]);
    let frames = (json["simulated_time"].as_f64().unwrap() * 10.0 + 1e-6) as usize + 1;
    assert_eq!((table(&folder, "t.csv").len(), table(&folder, "p.csv").len()), (50 * frames, 50));
}
