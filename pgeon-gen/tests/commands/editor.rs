//! `pgeon lsp`, spoken to over its standard input and output.

use crate::Desk;
use serde_json::{Value, json};
use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Stdio};

/// The comments hold a character that is four bytes in UTF-8 and two units in UTF-16.
const MAIN: &str = r#"import "parts/modal.pg"
import "own.pg"

/* 𝔸 □ */ rule next : ◇A ; □...X ; ...Z --> A ; ...X
/* 𝔸 ◇ */ main strategy prove : (local || unwrap || next)*
"#;
const OWN: &str = "/* é𝔸 */ function wrap : formula -> formula\nrule unwrap : wrap(A) ==> A\n";

struct Editor {
    desk: Desk,
    server: Child,
    output: BufReader<ChildStdout>,
    texts: HashMap<&'static str, String>,
    /// The latest, by URI.
    diagnostics: HashMap<String, Value>,
    /// The patterns of the files that the server has asked to have watched.
    watched: Vec<Value>,
}

impl Editor {
    /// Opens both files. Neither has been saved.
    fn new(name: &str) -> Editor {
        Editor::with_capabilities(name, json!({}))
    }

    fn with_capabilities(name: &str, capabilities: Value) -> Editor {
        let desk = Desk::new(name);
        let mut command = desk.shell("PGEON_CACHE=cache exec pgeon lsp 2>errors");
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let output = BufReader::new(server.stdout.take().unwrap());
        let mut editor =
            Editor { desk, server, output, texts: HashMap::new(), diagnostics: HashMap::new(), watched: Vec::new() };
        let offer = editor.ask("initialize", json!({ "capabilities": capabilities }));
        assert_eq!(offer["result"]["capabilities"]["hoverProvider"], true);
        editor.tell("initialized", json!({}));
        for (file, text) in [("main.pg", MAIN), ("own.pg", OWN)] {
            editor.texts.insert(file, text.to_string());
            let document = json!({ "uri": editor.uri(file), "languageId": "pgeon", "version": 0, "text": text });
            editor.tell("textDocument/didOpen", json!({ "textDocument": document }));
        }
        editor
    }

    fn uri(&self, file: &str) -> String {
        let path = self.desk.0.canonicalize().unwrap().join(file);
        let escaped = |byte: u8| match byte {
            b'/' | b'-' | b'.' | b'_' | b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z' => char::from(byte).to_string(),
            _ => format!("%{byte:02X}"),
        };
        format!("file://{}", path.to_str().unwrap().bytes().map(escaped).collect::<String>())
    }

    fn send(&mut self, message: Value) {
        let text = message.to_string();
        write!(self.server.stdin.as_mut().unwrap(), "Content-Length: {}\r\n\r\n{text}", text.len()).unwrap();
    }

    fn tell(&mut self, method: &str, params: Value) {
        self.send(json!({ "jsonrpc": "2.0", "method": method, "params": params }));
    }

    fn ask(&mut self, method: &str, params: Value) -> Value {
        self.send(json!({ "jsonrpc": "2.0", "id": 1, "method": method, "params": params }));
        loop {
            let mut header = String::new();
            while !header.ends_with("\r\n\r\n") {
                assert!(self.output.read_line(&mut header).unwrap() > 0, "{}", self.desk.run("cat errors").1);
            }
            let mut body = vec![0; header.trim().strip_prefix("Content-Length: ").unwrap().parse().unwrap()];
            self.output.read_exact(&mut body).unwrap();
            let message: Value = serde_json::from_slice(&body).unwrap();
            if message["method"] == "client/registerCapability" {
                self.register(&message);
                continue;
            }
            let Some(uri) = message["params"]["uri"].as_str() else { return message };
            self.diagnostics.insert(uri.to_string(), message["params"]["diagnostics"].clone());
        }
    }

    fn register(&mut self, request: &Value) {
        for registration in request["params"]["registrations"].as_array().unwrap() {
            assert_eq!(registration["method"], "workspace/didChangeWatchedFiles");
            let watchers = registration["registerOptions"]["watchers"].as_array().unwrap();
            self.watched.extend(watchers.iter().map(|watcher| watcher["globPattern"].clone()));
        }
        self.send(json!({ "jsonrpc": "2.0", "id": request["id"], "result": null }));
    }

    fn edit(&mut self, file: &'static str, old: &str, new: &str) {
        self.texts.insert(file, self.texts[file].replacen(old, new, 1));
        let (document, text) = (json!({ "uri": self.uri(file), "version": 1 }), &self.texts[file]);
        self.tell("textDocument/didChange", json!({ "textDocument": document, "contentChanges": [{ "text": text }] }));
    }

    /// Where a text last starts, as the protocol counts.
    fn position(&self, file: &str, text: &str) -> Value {
        let before = &self.texts[file][..self.texts[file].rfind(text).unwrap()];
        let line = before.rsplit('\n').next().unwrap();
        json!({ "line": before.matches('\n').count(), "character": line.encode_utf16().count() })
    }

    fn at(&mut self, method: &str, (file, text): (&str, &str), mut params: Value) -> Value {
        (params["textDocument"], params["position"]) = (json!({ "uri": self.uri(file) }), self.position(file, text));
        self.ask(&format!("textDocument/{method}"), params)
    }

    fn errors(&mut self, file: &str) -> Vec<Value> {
        assert_eq!(self.ask("no/such/method", json!({}))["error"]["code"], -32601);
        let all = self.diagnostics[&self.uri(file)].as_array().unwrap();
        all.iter().filter(|it| it["severity"] == 1).cloned().collect()
    }

    fn quit(mut self) {
        self.ask("shutdown", Value::Null);
        self.tell("exit", Value::Null);
        assert!(self.server.wait().unwrap().success());
    }
}

#[test]
fn errors_follow_the_typing_also_in_an_unsaved_import() {
    let mut editor = Editor::new("editor é diagnostics");
    assert_eq!((editor.errors("main.pg"), editor.errors("own.pg")), (vec![], vec![]));
    editor.edit("main.pg", "next)", "nest)");
    let error = editor.errors("main.pg").remove(0);
    assert_eq!(error["range"]["start"], editor.position("main.pg", "nest"));
    assert!(error["message"].as_str().unwrap().contains("`next`"), "{error}");

    editor.edit("main.pg", "nest)", "next)");
    editor.edit("own.pg", "-> formula", "-> formual");
    assert_eq!(editor.errors("own.pg")[0]["range"]["start"], editor.position("own.pg", "formual"));
    assert_eq!(editor.errors("main.pg")[0]["range"]["start"]["line"], 1);
    editor.quit();
}

#[test]
fn errors_follow_an_import_that_changes_on_disk() {
    let watching = json!({ "dynamicRegistration": true, "relativePatternSupport": true });
    let capabilities = json!({ "workspace": { "didChangeWatchedFiles": watching } });
    let mut editor = Editor::with_capabilities("editor watching", capabilities);
    std::fs::create_dir(editor.desk.0.join("shared")).unwrap();
    editor.desk.write("shared/saved.pg", OWN);
    editor.edit("main.pg", "own.pg", "shared/saved.pg");
    assert_eq!(editor.errors("main.pg"), Vec::<Value>::new());
    let folder = json!({ "baseUri": editor.uri("shared"), "pattern": "*.pg" });
    assert!(editor.watched.contains(&json!("**/*.pg")) && editor.watched.contains(&folder), "{:?}", editor.watched);

    let watched = editor.watched.len();
    editor.desk.write("shared/saved.pg", &OWN.replace("unwrap", "peel"));
    let changes = json!({ "changes": [{ "uri": editor.uri("shared/saved.pg"), "type": 2 }] });
    editor.tell("workspace/didChangeWatchedFiles", changes);
    assert_eq!(editor.errors("main.pg")[0]["range"]["start"], editor.position("main.pg", "unwrap"));
    assert_eq!(editor.watched.len(), watched);
    editor.quit();
}

#[test]
fn a_request_after_shutdown_is_invalid_and_the_server_waits_for_exit() {
    let mut editor = Editor::new("editor shutdown");
    assert_eq!(editor.ask("shutdown", Value::Null), json!({ "jsonrpc": "2.0", "id": 1, "result": null }));
    editor.edit("main.pg", "next)", "nest)");
    assert_eq!(editor.at("hover", ("main.pg", "local"), json!({}))["error"]["code"], -32600);
    assert_eq!(editor.ask("shutdown", Value::Null)["error"]["code"], -32600);
    assert!(editor.watched.is_empty(), "this editor did not offer to watch files");
    editor.tell("exit", Value::Null);
    assert!(editor.server.wait().unwrap().success());
}

#[test]
fn a_name_leads_to_its_definition_and_shows_its_rule_even_in_a_broken_file() {
    let mut editor = Editor::new("editor navigation");
    editor.edit("main.pg", "\n\n", "\nrule half : ( ==>\n");
    let found = editor.at("definition", ("main.pg", "next)"), json!({}));
    assert_eq!(found["result"]["range"]["start"], editor.position("main.pg", "next :"));
    let found = editor.at("definition", ("own.pg", "wrap(A)"), json!({}));
    assert_eq!(found["result"]["range"]["start"], json!({ "line": 0, "character": 19 }));

    let found = editor.at("definition", ("main.pg", "local"), json!({}))["result"].take();
    assert!(found["uri"].as_str().unwrap().ends_with("/parts/modal.pg"), "{found}");
    let line = found["range"]["start"]["line"].as_u64().unwrap() + 1;
    editor.desk.expect(&format!("sed -n {line}p cache/library/*/parts/modal.pg"), 0, "strategy local");

    let hover = editor.at("hover", ("main.pg", "next)"), json!({}))["result"]["contents"]["value"].to_string();
    assert!(["◇A", "──", "learning"].iter().all(|it| hover.contains(it)), "{hover}");
    editor.quit();
}

#[test]
fn names_are_completed_and_renamed_in_all_files_but_the_librarys() {
    let mut editor = Editor::new("editor changes");
    let offers = editor.at("completion", ("main.pg", "next)"), json!({}))["result"].take();
    let has = |label: &str| offers.as_array().unwrap().iter().any(|it| it["label"] == label);
    assert!(has("unwrap") && has("local") && !has("wrap"), "{offers}");

    let changes = editor.at("rename", ("main.pg", "unwrap"), json!({ "newName": "peel" }))["result"]["changes"].take();
    for file in ["main.pg", "own.pg"] {
        let edits = changes[editor.uri(file)].as_array().unwrap();
        assert_eq!((edits.len(), &edits[0]["range"]["start"]), (1, &editor.position(file, "unwrap")), "{changes}");
    }
    for (old, new, reason) in
        [("local", "mine", "library"), ("unwrap", "next", "taken"), ("unwrap", "a b", "cannot be a name")]
    {
        let refusal = editor.at("rename", ("main.pg", old), json!({ "newName": new }));
        assert!(refusal["error"]["message"].as_str().unwrap().contains(reason), "{refusal}");
    }
    editor.quit();
}

#[test]
fn no_prefix_of_a_spec_and_no_position_stops_the_server() {
    let mut editor = Editor::new("editor prefixes");
    let document = json!({ "uri": editor.uri("main.pg") });
    for (end, _) in MAIN.char_indices().step_by(3) {
        let whole = editor.texts["main.pg"].clone();
        editor.edit("main.pg", &whole, &MAIN[..end]);
        for position in [
            editor.position("main.pg", ""),
            json!({ "line": 3, "character": 4 }),
            json!({ "line": 99, "character": 99 }),
        ] {
            for method in ["completion", "hover"] {
                let reply = editor
                    .ask(&format!("textDocument/{method}"), json!({ "textDocument": document, "position": position }));
                assert!(reply["error"].is_null(), "{reply}");
            }
        }
        let tokens = editor.ask("textDocument/semanticTokens/full", json!({ "textDocument": document }));
        assert_eq!(tokens["result"]["data"].as_array().unwrap().len() % 5, 0);
    }
    editor.quit();
}
