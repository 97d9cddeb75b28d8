//! What the playground's page can ask for. A request and its reply are JSON, and nothing is kept between two.
//!
//! | `task` | Takes | Gives |
//! | --- | --- | --- |
//! | `library` | | each calculus with its text |
//! | `check` | `name`, `spec` | its diagnostics, signs and examples |
//! | `prove` | also `problem` | the status, the page of evidence, and the checker's verdict |
//! | `by_hand` | also `picks` | the branches and the steps on offer, or else the same as `prove` |
//! | `test`, `explain`, `latex` | `name`, `spec` | what `pgeon test`, `explain` and `doc` do |
//! | `crate` | also `runtime`, the site's `runtime.json` | the files that `pgeon gen` writes |

#[cfg(target_family = "wasm")]
mod host;
mod proving;
mod spec;

use pgeon_gen::tools::{testing, trial::TRIAL, typeset};
use pgeon_gen::{Error, Spec};
use serde_json::{Value, json};

/// The reply to a request. If that fails, it has just an `error`.
pub fn reply(request: &str) -> String {
    let request = serde_json::from_str(request).map_err(|error| Error::new(format!("the request is no JSON: {error}")));
    request
        .and_then(|request| answer(&request))
        .unwrap_or_else(|error| json!({ "error": error.to_string() }))
        .to_string()
}

fn answer(request: &Value) -> Result<Value, Error> {
    let field = |name: &str| request[name].as_str().unwrap_or_default();
    let parsed = || pgeon_gen::parse(field("name"), field("spec"));
    match field("task") {
        "library" => Ok(spec::library()),
        "check" => spec::describe(parsed()),
        "prove" => proving::prove(&parsed()?, field("problem")),
        "by_hand" => {
            let picks: Vec<_> =
                serde_json::from_value(request["picks"].clone()).map_err(|_| Error::new("these are no steps"))?;
            proving::by_hand(&parsed()?, field("problem"), &picks)
        }
        "test" => test(&parsed()?),
        "explain" => {
            parsed().map(|spec| json!({ "text": pgeon_gen::plan::explain(&spec, &spec.strategies[spec.main]) }))
        }
        "latex" => Ok(json!({ "text": typeset::latex(&parsed()?) })),
        "crate" => generate(&parsed()?, &request["runtime"]),
        other => Err(Error::new(format!("there is no task `{other}`"))),
    }
}

/// The runtime's source is a quarter of the site. Few visitors want it, so it is not in this module.
fn generate(spec: &Spec, runtime: &Value) -> Result<Value, Error> {
    let files = runtime.as_object().ok_or_else(|| Error::new("the request lacks the runtime's source"))?;
    let source: Vec<(&str, &str)> =
        files.iter().filter_map(|(path, text)| Some((path.as_str(), text.as_str()?))).collect();
    Ok(json!({ "files": pgeon_gen::emit::standalone_with(spec, &source)?.files }))
}

fn test(spec: &Spec) -> Result<Value, Error> {
    let mut text = String::new();
    let passes = testing::test(spec, &TRIAL, &mut |finding| {
        text += finding;
        Ok(())
    })?;
    Ok(json!({ "text": text, "passes": passes }))
}
