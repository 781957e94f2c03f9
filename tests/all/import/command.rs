//! Choosing layers, and the files that are read and written.

use super::{drawing, import, import_bytes};
use crate::common::throng;

#[test]
fn with_no_layers_named_it_lists_them_and_suggests_a_command() {
    let refused = import("doors-over-walls", &[]).says(2, &["Way out", "--walls Walls --doors Doors"]);
    assert!(refused.printed.is_empty());
    let listed = import("hidden", &["--layers"]).says(0, &[]).printed;
    assert!(listed.contains("hidden  Old walls") && listed.ends_with("--walls Walls\n"), "{listed}");
}

#[test]
fn a_layer_with_no_telling_name_is_suggested_by_its_lines() {
    let plan = std::fs::read_to_string(drawing("lines")).unwrap().replace("Walls", "it's $(x)");
    import_bytes(plan.as_bytes(), &[]).says(2, &[r"--walls 'it'\''s $(x)'"]);
}

#[test]
fn a_wrong_layer_gets_the_nearest_right_one() {
    import("lines", &["--walls", "Wals"]).says(2, &["no layer `Wals`", "did you mean `Walls`?"]);
    import("lines", &["--walls", "Walls", "--doors", "walls"]).says(2, &["both --walls and --doors"]);
}

#[test]
fn a_file_that_is_cut_short_or_of_another_kind_is_refused() {
    for name in ["r12", "r12-binary"] {
        let plan = std::fs::read(drawing(name)).unwrap();
        import_bytes(&plan[..plan.len() - 60], &["--walls", "Wände"]).says(2, &["ends before", "export it again"]);
    }
    import_bytes(b"0\nSECTION\n2\nENTITIES\n0\nLINE\n10\nnan\n", &[]).says(2, &["plan:8", "finite number"]);
    import_bytes(b"AC1032\0\0\0", &[]).says(2, &["DWG"]);
    import_bytes(b"", &[]).says(2, &["empty"]);
}

#[test]
fn it_writes_a_level_that_checks_and_never_over_the_plan() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::copy(drawing("jupedsim"), folder.path().join("Salle \"été\"")).unwrap();
    let status = |arguments: &[&str]| throng(folder.path(), arguments).status.code();
    assert_eq!(status(&["import", "Salle \"été\"", "-o", "./Salle \"été\""]), Some(2));
    assert_eq!(status(&["import", "Salle \"été\"", "-o", "my level.toml"]), Some(0));
    assert_eq!(status(&["check", "my level.toml"]), Some(0));
}

#[test]
#[ignore = "needs Python with ezdxf"]
fn the_drawings_are_what_their_script_draws() {
    let folder = tempfile::tempdir().unwrap();
    let script = drawing("").with_file_name("generate.py");
    assert!(std::process::Command::new("python3").arg(script).arg(folder.path()).status().unwrap().success());
    for fresh in std::fs::read_dir(folder.path()).unwrap().map(|entry| entry.unwrap().path()) {
        let name = fresh.file_stem().unwrap().to_str().unwrap();
        let layers = import(name, &["--layers"]).printed;
        let flags = ["--walls", layers.rsplit("--walls ").next().unwrap().split_whitespace().next().unwrap()];
        let again = import_bytes(&std::fs::read(&fresh).unwrap(), &flags);
        let kept = import(name, &flags);
        assert_eq!((again.printed, again.said), (kept.printed, kept.said), "{name}");
    }
}
