//! What the manual shows is true: its levels run, its commands are understood, and its links lead somewhere.

use std::path::{Path, PathBuf};

use crate::common::{level, start, throng};

/// Each page's path and text.
fn pages() -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let folders = ["docs", "docs/models"].into_iter();
    let docs = folders.flat_map(|folder| root.join(folder).read_dir().unwrap()).map(|entry| entry.unwrap().path());
    let pages = docs.chain([root.join("README.md")]).filter(|path| path.extension().is_some_and(|kind| kind == "md"));
    pages.map(|path| (path.clone(), std::fs::read_to_string(path).unwrap().replace('\r', ""))).collect()
}

fn blocks(language: &str) -> Vec<String> {
    let opening = format!("```{language}\n");
    let of_page = |text: &str| -> Vec<String> {
        text.split(&opening).skip(1).map(|rest| rest.split("```").next().unwrap().to_owned()).collect()
    };
    pages().iter().flat_map(|(_, text)| of_page(text)).collect()
}

#[test]
fn every_level_in_the_manual_loads_and_the_whole_ones_empty() {
    const ROOM: &str = "[[floor]]\nwalkable = { rect = [0, 0, 20, 15] }\n[[exit]]\nshape = { rect = [19, 0, 20, 2] }";
    const CROWDS: &str =
        "[[crowd]]\nid = 'visitors'\npositions = [[2, 2]]\n[[crowd]]\nid = 'guide'\npositions = [[4, 2]]";
    let blocks = blocks("toml");
    assert!(blocks.len() >= 7);
    for block in blocks {
        if block.contains("[[floor]]") {
            assert!(start(&level(&block)).run().evacuation_time.is_some(), "{block}");
        } else {
            let crowds =
                if block.contains("[[crowd]]\nshape") || block.contains("[[crowd]]\npos") { "" } else { CROWDS };
            start(&level(&format!("{block}\n{ROOM}\n{crowds}"))).step();
        }
    }
}

#[test]
fn every_command_in_the_manual_is_understood() {
    let (folder, blocks) = (tempfile::tempdir().unwrap(), blocks("sh"));
    let lines = blocks.iter().flat_map(|block| block.lines());
    let commands: Vec<&str> =
        lines.filter_map(|line| line.trim_start_matches("time ").strip_prefix("throng ")).collect();
    assert!(commands.len() >= 15);
    for command in commands {
        // The words are checked from the left, so help comes only if all before it are known.
        let words = command.split_whitespace().take_while(|word| !["#", ">", "|", "--"].contains(word));
        let output = throng(folder.path(), &words.chain(["--help"]).collect::<Vec<_>>());
        assert!(output.status.success(), "throng {command}: {}", String::from_utf8_lossy(&output.stderr));
    }
    assert!(!throng(folder.path(), &["run", "school", "--no-such-flag", "--help"]).status.success());
}

#[test]
fn every_link_in_the_manual_leads_to_a_file_and_a_heading() {
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.chars().filter(|letter| letter.is_alphanumeric() || "-_".contains(*letter)).collect::<String>()
    };
    for (path, text) in pages() {
        let links = text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
        for link in links.filter(|link| !link.starts_with("http")) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            assert!(target.exists(), "{}: {link}", path.display());
            if !heading.is_empty() {
                let text = std::fs::read_to_string(&target).unwrap();
                let mut headings = text.lines().filter(|line| line.starts_with('#')).map(anchor);
                assert!(headings.any(|found| found == heading), "{}: {link}", path.display());
            }
        }
    }
}
