//! Past each limit there is a refusal that names it, and just inside there is none.

use throng::{Level, Simulation};

use crate::common::{hall, level};
use crate::import::{Outcome, import_bytes};

fn dxf(blocks: &str, entities: &str) -> Outcome {
    let text = format!("0 SECTION 2 BLOCKS {blocks} 0 ENDSEC 0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 EOF");
    import_bytes(text.split_whitespace().collect::<Vec<_>>().join("\n").as_bytes(), &["--walls", "0", "--unit", "m"])
}

/// Each block holds `copies` of the one below it.
fn nested(depth: usize, copies: usize) -> Outcome {
    let block =
        |level: usize| format!("0 BLOCK 2 b{} {} 0 ENDBLK ", level + 1, format!("0 INSERT 2 b{level} ").repeat(copies));
    let blocks: String = (1..depth).map(block).collect();
    dxf(&format!("0 BLOCK 2 b1 0 CIRCLE 40 9 0 ENDBLK {blocks}"), &format!("0 INSERT 2 b{depth}"))
}

#[test]
fn blocks_are_limited_in_depth_and_in_what_they_expand_to() {
    nested(64, 1).says(0, &["18 m by 18 m"]);
    nested(65, 1).says(2, &["limit of 64 deep"]);
    nested(20_000, 1).says(2, &["limit of 64 deep"]);
    nested(60, 10).says(2, &["expand to more than the limit of 2 million entities"]);
    dxf("0 BLOCK 2 a 0 INSERT 2 A 0 ENDBLK", "0 INSERT 2 a").says(2, &["holds itself"]);
    dxf("0 BLOCK 2 a 0 ENDBLK", "0 INSERT 2 a 70 32767 71 32767").says(2, &["expand to"]);
    dxf("0 BLOCK 2 a 0 CIRCLE 40 9000 0 ENDBLK", "0 INSERT 2 a 70 1000").says(2, &["2 million corners"]);
}

#[test]
fn lines_that_cross_without_end_are_refused_in_a_plan_and_in_a_level() {
    let lines = |line: fn(u32) -> String| (0..1000).map(line).collect::<String>();
    dxf("", &lines(|at| format!("0 LINE 10 {at} 20 -1 11 {at} 21 1000 0 LINE 10 -1 20 {at} 11 1000 21 {at} ")))
        .says(2, &["limit of 500000 times"]);
    let walls =
        lines(|at| format!("{{ points = [[{at}, -1], [{at}, 1000]] }}, {{ points = [[-1, {at}], [1000, {at}]] }},"));
    assert!(
        refusal(&level(&format!("[[floor]]\nwalkable = {{ rect = [0, 0, 9, 9] }}\nwalls = [{walls}]")))
            .contains("limit of 500000 times")
    );
}

fn refusal(level: &Level) -> String {
    Simulation::new(level).err().expect("it was accepted").to_string()
}

#[test]
fn files_past_their_size_are_refused_unread() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::File::create(folder.path().join("large")).unwrap().set_len((128 << 20) + 1).unwrap();
    for (command, limit) in [("check", "limit of 64 MB"), ("import", "limit of 128 MB")] {
        let output = crate::common::throng(folder.path(), &[command, "large"]);
        assert!(output.status.code() == Some(2) && String::from_utf8_lossy(&output.stderr).contains(limit));
    }
}

#[test]
fn a_level_is_limited_in_people_values_and_depth() {
    let crowd = "[[crowd]]\nshape = { rect = [1, 1, 9, 9] }\ncount = 3000000\n";
    assert!(refusal(&hall(&crowd.repeat(2))).contains("6000000 people in all"));
    assert!(refusal(&level(&format!("x = [{}]", "1,".repeat(10_000_001)))).contains("10 million values"));
    assert!(refusal(&level(&format!("x = {}", "[".repeat(1 << 20)))).contains("nest too deep"));
    import_bytes("GEOMETRYCOLLECTION (".repeat(100_000).as_bytes(), &[]).says(2, &["nest too deep"]);
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    let problems = Simulation::new(&hall(&"[[crowd]]\n".repeat(3000))).err().unwrap();
    assert!(problems.iter().len() == 1001 && problems.to_string().contains("5000 more errors"));
    assert!(Simulation::new(&level(&"= =\n".repeat(1 << 20))).err().unwrap().iter().len() <= 100);
}
