//! The module's replies, without a browser.

use serde_json::{Value, json};

fn ask(task: &str, name: &str, more: Value) -> Value {
    let spec = pgeon_gen::syntax::LIBRARY.iter().find(|file| file.0 == format!("{name}.pg")).map(|file| file.1);
    let mut request = json!({ "task": task, "name": name, "spec": spec });
    request.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    serde_json::from_str(&pgeon_playground::reply(&request.to_string())).unwrap()
}

#[test]
fn every_calculus_has_an_example_that_gets_an_answer() {
    for calculus in ask("library", "", json!({}))["calculi"].as_array().unwrap() {
        let name = calculus["name"].as_str().unwrap();
        let checked = ask("check", name, json!({}));
        assert!(checked["diagnostics"].as_array().unwrap().iter().all(|it| it["severity"] == "warning"), "{name}");
        let reply = ask("prove", name, json!({ "problem": checked["examples"][0] }));
        assert!(
            reply["isVerified"] == true || reply["status"] != "Theorem" && reply["error"].is_null(),
            "{name}: {}",
            reply["verdict"]
        );
    }
}

#[test]
fn taking_the_first_step_on_offer_ends_in_a_verified_proof() {
    for (name, problem) in [("k", "[](p & q) -> []p"), ("g3c", "p -> q, p |- q"), ("qs4-constant", "[]p(a) -> p(a)")] {
        let mut picks = Vec::new();
        let last = loop {
            let reply = ask("by_hand", name, json!({ "problem": problem, "picks": picks }));
            match reply["offers"].get(0).filter(|_| picks.len() < 20) {
                Some(offer) => picks.push(offer["pick"].clone()),
                None => break reply,
            }
        };
        assert!(last["status"] == "Theorem" && last["isVerified"] == true, "{name}: {last}");
    }
    let wild = ask("by_hand", "k", json!({ "problem": "p", "picks": [[99, 0, 0], [0, 7, 7]] }));
    assert_eq!((&wild["branches"], &wild["offers"]), (&json!([["¬p"]]), &json!([])));
}

#[test]
fn an_error_has_its_place_in_the_units_of_javascript() {
    let spec = "// 𝔸 □\nimport \"k.pg\"\nrule r : nand(A) ==X";
    let found = &ask("check", "mine", json!({ "spec": spec }))["diagnostics"][0];
    let [from, to] = ["from", "to"].map(|end| found[end].as_u64().unwrap() as usize);
    assert_eq!(String::from_utf16(&spec.encode_utf16().collect::<Vec<_>>()[from..to]).unwrap(), "nand");
    assert!(ask("prove", "k", json!({ "problem": "p &" }))["error"].as_str().unwrap().contains("expected"));
    assert!(pgeon_playground::reply("{").contains("no JSON"));
}
