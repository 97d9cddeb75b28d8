//! Runs the README and the manual, each page in a folder of its own.
//!
//! A block whose fence names a file after its language is written to that file. In a `console` block, a line after
//! `$ ` is a command, and the lines below it are its output, where `...` stands for anything.

use crate::{Desk, checkout};
use std::fs;

fn fits(expected: &str, found: &str) -> bool {
    let Some((start, rest)) = expected.split_once("...") else { return expected == found };
    let Some(found) = found.strip_prefix(start) else { return false };
    let rest = rest.strip_prefix('\n').filter(|_| start.is_empty() || start.ends_with('\n')).unwrap_or(rest);
    (0..=found.len()).filter_map(|skip| found.get(skip..)).any(|found| fits(rest, found))
}

/// The commands of a page that print something else than it says, or that fail without a word.
fn faults(name: &str, page: &str) -> Vec<String> {
    let (desk, mut faults) = (Desk::new(&format!("manual/{name}")), Vec::new());
    for folder in ["examples", "provers", "dist"] {
        std::os::unix::fs::symlink(checkout().join(folder), desk.0.join(folder)).unwrap();
    }
    for block in page.split("\n```").skip(1).step_by(2) {
        let (fence, body) = block.split_once('\n').unwrap();
        if let Some((_, file)) = fence.split_once(' ') {
            desk.write(file, &format!("{body}\n"));
        }
        for step in format!("\n{body}").split("\n$ ").skip(1).filter(|_| fence == "console") {
            let step = step.replace("\\\n", "") + "\n";
            let (command, expected) = step.split_once('\n').unwrap();
            // An archive compiles the runtime once more, which is quicker without optimisation.
            let setting = if command.contains("xtask dist") { "CARGO_PROFILE_RELEASE_OPT_LEVEL=0 " } else { "" };
            let (code, found) = desk.run(&format!("{setting}{command}"));
            if !fits(expected, &found) || code != 0 && ["", "...\n"].contains(&expected) {
                faults.push(format!("{name}: $ {command}\n{found}"));
            }
        }
    }
    faults
}

#[test]
#[ignore = "needs GNU parallel, and builds many provers"]
fn every_command_prints_what_the_manual_says() {
    let mut pages: Vec<_> = fs::read_dir(checkout().join("docs")).unwrap().map(|entry| entry.unwrap().path()).collect();
    pages.retain(|path| path.extension().is_some_and(|ending| ending == "md"));
    pages.insert(0, checkout().join("README.md"));
    let faults: Vec<String> = pages
        .iter()
        .flat_map(|path| faults(path.file_stem().unwrap().to_str().unwrap(), &fs::read_to_string(path).unwrap()))
        .collect();
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn the_readme_quotes_the_librarys_lk() {
    let [readme, spec] = ["README.md", "examples/lk.pg"].map(|path| fs::read_to_string(checkout().join(path)).unwrap());
    let blocks = readme.split("\n```").filter_map(|block| block.strip_prefix("pg\n"));
    let quoted: Vec<&str> = blocks.flat_map(str::lines).collect();
    assert!(quoted.len() > 15);
    for line in quoted {
        assert!(spec.lines().any(|own| own == line), "{line}");
    }
}
