//! The limits and the exit codes of the command itself.

use std::io::Read;
use std::process::{Command, Stdio};

fn pgeon(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_pgeon"));
    command.args(arguments);
    command
}

#[track_caller]
fn expect(command: &mut Command, code: i32, words: &str) {
    let output = command.output().unwrap();
    let text = String::from_utf8_lossy(&output.stdout) + String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(code) && text.contains(words), "{command:?}: {}\n{text}", output.status);
}

/// Each command waits for a spec that never comes, so only a limit can end it.
#[test]
#[cfg(unix)]
fn a_limit_ends_each_command_while_it_loads_its_spec() {
    let commands: [&[&str]; 4] = [
        &["test", "/dev/stdin"],
        &["derive", "/dev/stdin"],
        &["compare", "/dev/stdin"],
        &["verify", "/dev/stdin", "problem", "certificate"],
    ];
    let limits = [(["--time-limit", "0.1"], "the time limit"), (["--memory-limit", "1"], "the memory limit")];
    let mut children = Vec::new();
    for arguments in commands {
        for (limit, words) in limits {
            let child = pgeon(arguments).args(limit).stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
            children.push((child, words));
        }
    }
    for (mut child, words) in children {
        let mut message = String::new();
        child.stderr.take().unwrap().read_to_string(&mut message).unwrap();
        assert!(child.wait().unwrap().code() == Some(2) && message.contains(words), "{message}");
    }
}

#[test]
fn a_time_limit_of_nothing_leaves_out_the_random_problems() {
    expect(&mut pgeon(&["test", "prop", "--time-limit", "0"]), 0, "No random problem is tested");
}

#[test]
fn limits_that_are_not_reached_change_nothing() {
    let generous = ["--time-limit", "18446744073709551615", "--memory-limit", "18446744073709551615"];
    expect(pgeon(&["test", "prop", "--problems", "25"]).args(generous), 0, "No wrong answer");
    expect(pgeon(&["compare", "prop", "--problems", "25"]).args(generous), 0, "No difference");
    expect(pgeon(&["derive", "prop"]).args(generous), 0, "main strategy");
}

#[test]
fn a_comparison_of_nothing_is_no_agreement() {
    expect(&mut pgeon(&["compare", "prop", "--problems", "0"]), 2, "nothing was compared");
}

#[test]
#[cfg(unix)]
fn where_cargo_fails_the_interpreter_is_suggested() {
    use std::os::unix::fs::PermissionsExt;

    let folder = tempfile::tempdir().unwrap();
    let cargo = folder.path().join("cargo");
    std::fs::write(&cargo, "#!/bin/sh\necho 'no toolchain is installed' >&2\nexit 1\n").unwrap();
    std::fs::set_permissions(&cargo, std::fs::Permissions::from_mode(0o755)).unwrap();
    let mut command = pgeon(&["run", "prop", "-e", "p"]);
    command.env("CARGO", cargo).env("PGEON_CACHE", folder.path().join("cache"));
    expect(&mut command, 2, "no toolchain is installed\n`pgeon run --interpret`");
}
