//! The commands that help to write a spec.

use crate::limits::LimitFlags;
use crate::{Outcome, colour, complain, load, say};
use pgeon_gen::syntax::{LIBRARY, summary};
use pgeon_gen::tools::compare::Effort;
use pgeon_gen::tools::testing;
use pgeon_gen::tools::trial::TRIAL;
use pgeon_gen::{Error, Spec};
use std::io::Write;
use std::path::{Path, PathBuf};

pub fn new(name: &Path) -> Outcome {
    let mut path = name.as_os_str().to_owned();
    path.push(if name.extension().is_some_and(|ending| ending == "pg") { "" } else { ".pg" });
    let path = PathBuf::from(path);
    let write =
        std::fs::File::create_new(&path).and_then(|mut file| file.write_all(pgeon_gen::tools::STARTER.as_bytes()));
    write.map_err(Error::file("create", &path))?;
    say(&format!("Wrote {0}. Try: pgeon run {0} -e 'p | ~p' --proof text\n", path.display()))
}

pub fn check(paths: &[PathBuf]) -> Outcome {
    let mut code = 0;
    for path in paths {
        match pgeon_gen::load(path) {
            Ok(mut spec) => {
                let lints = pgeon_gen::check::lint(&spec);
                spec.report.diagnostics.extend(lints);
                complain(&spec.report.render(colour()));
                say(&format!("{}: no errors, {} warning(s)\n", path.display(), spec.report.diagnostics.len()))?;
            }
            Err(error) => {
                complain(&error.render(colour()));
                code = 2;
            }
        }
    }
    Ok(code)
}

pub fn explain(spec: &Spec, strategy: Option<&str>) -> Outcome {
    let named = strategy
        .map_or(Some(&spec.strategies[spec.main]), |name| spec.strategies.iter().find(|named| named.name == name));
    let names = || spec.strategies.iter().map(|named| named.name.as_str()).collect::<Vec<_>>().join(", ");
    let named = named.ok_or_else(|| {
        Error::new(format!("there is no strategy `{}`; the spec has {}", strategy.unwrap_or_default(), names()))
    })?;
    say(&pgeon_gen::plan::explain(spec, named))
}

pub fn test(path: &Path, problems: usize, seed: u64, mut flags: LimitFlags) -> Outcome {
    let effort = Effort { problems, time: flags.time_limit.unwrap_or(TRIAL.time), seed, ..TRIAL };
    // `--time-limit 0` leaves out the random problems, and gives the other tests the time that they need.
    flags.time_limit = flags.time_limit.filter(|time| !time.is_zero());
    let limits = flags.enforce()?;
    let passes = testing::test_within(&load(path)?, &effort, &limits, &mut |text| say(text).map(drop))?;
    Ok(u8::from(!passes))
}

pub fn library(name: Option<&str>) -> Outcome {
    let Some(name) = name else {
        return say(&LIBRARY.iter().map(|(name, text)| format!("{name:30} {}\n", summary(text))).collect::<String>());
    };
    let found = LIBRARY.iter().find(|entry| entry.0 == name || entry.0.strip_suffix(".pg") == Some(name));
    say(found.ok_or_else(|| Error::new(format!("the library has no `{name}`; `pgeon library` lists what it has")))?.1)
}
