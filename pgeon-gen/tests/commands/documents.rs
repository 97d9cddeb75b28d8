//! Proofs and calculi in the programs that show them.

use crate::Desk;
use pgeon_runtime::term::{latex_math, latex_text};

const ODD: &str = r"'<script>' & 'a_%\\b'";

/// That `holes + 1` pigeons do not fit.
fn pigeons(holes: usize) -> String {
    let nests = (0..=holes).map(|it| (0..holes).map(|hole| format!("p{it}_{hole}")).collect::<Vec<_>>().join(" | "));
    let pairs = (0..holes)
        .flat_map(|hole| (0..=holes).flat_map(move |a| (0..a).map(move |b| format!("~p{a}_{hole} | ~p{b}_{hole}"))));
    nests.chain(pairs).collect::<Vec<_>>().join(" ;\n")
}

fn desk(name: &str) -> Desk {
    let desk = Desk::new(name);
    desk.expect("pgeon build s4", 0, "s4");
    desk.write("closed", &format!("[](({ODD}) | q) ; []~q ; <>~({ODD})"));
    desk.write("open", &format!("[]<>({ODD}) ; []<>~({ODD})"));
    desk.write("medium", &pigeons(4));
    desk.write("large", &pigeons(6));
    desk
}

/// Uses the page as a reader would, and leaves what it saw in the title.
const READER: &str = r#"<script>
const rows = [...document.querySelectorAll(".row")], step = rows.findLast((row) => row.matches(".closed[data-rule]"));
step.dispatchEvent(new MouseEvent("mouseover", { bubbles: true }));
const marked = [...document.querySelectorAll(".premise")].map((row) => row.id.slice("line-".length));
const seen = { rows: rows.length, marks: marked.sort().join() === step.dataset.from.split(" ").sort().join() && marked.length > 0 };
seen.rule = document.getElementById("panel").textContent.startsWith("rule clash");
const branch = step.closest("details") ?? document.querySelector("details"), inside = branch.querySelector(".row");
branch.querySelector("summary").click();
seen.folds = !inside.checkVisibility();
document.getElementById("unfold").click();
seen.unfolds = inside.checkVisibility();
const hidden = () => rows.filter((row) => getComputedStyle(row).visibility === "hidden").length;
const after = (button) => (document.getElementById(button).click(), hidden());
const counts = [after("first"), after("forward"), after("back"), after("last")];
seen.steps = counts[0] > counts[1] && counts[2] === counts[0] && counts[3] === 0;
seen.fits = document.documentElement.scrollWidth <= innerWidth;
seen.logic = document.body.innerText.includes("The modal logic S4");
seen.alone = !document.querySelector("[src], link") && document.scripts.length === 2;
seen.text = document.body.innerText.includes("'<script>'") && document.body.innerText.includes("'a_%\\\\b'");
document.title = JSON.stringify(seen);
</script>"#;

/// Points at a conjunction that holds at one of two worlds.
const POINTER: &str = r#"<script>
const part = [...document.querySelectorAll("[data-holds]")].findLast((it) => it.textContent.startsWith("('<script>' ∧"));
part.dispatchEvent(new MouseEvent("mouseover", { bubbles: true }));
const count = (kind) => document.querySelectorAll(".world" + kind).length;
document.title = JSON.stringify({ holds: count(".holds"), fails: count(".fails"), roots: count(".root") });
</script>"#;

/// What a script leaves in the title of the page for a problem, in a window as narrow as a phone's.
fn seen(desk: &Desk, problem: &str, script: &str) -> serde_json::Value {
    desk.write("reader", script);
    let script = format!(
        "./s4 {problem} -p html -o {problem}.html && cat {problem}.html reader > used.html &&
        chromium --headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \\
        --disable-component-update --disable-sync --user-data-dir=$PWD/{problem}-profile --window-size=375,800 \\
        $([ $(id -u) = 0 ] && echo --no-sandbox) --dump-dom used.html 2>/dev/null | grep '<title>'"
    );
    let page = desk.expect(&script, 0, "<title>{");
    serde_json::from_str(page.split_once("<title>").unwrap().1.split_once("</title>").unwrap().0).unwrap()
}

#[test]
#[ignore = "needs chromium"]
fn a_page_folds_steps_and_highlights_in_a_browser() {
    let desk = desk("browser");
    assert_eq!(seen(&desk, "open", POINTER), serde_json::json!({ "holds": 1, "fails": 1, "roots": 1 }));
    for (problem, least) in [("closed", 10), ("large", 5000)] {
        let seen = seen(&desk, problem, READER);
        assert!(seen["rows"].as_u64().unwrap() >= least && seen["text"] == (problem == "closed"), "{seen}");
        assert!(
            ["marks", "rule", "folds", "unfolds", "steps", "fits", "logic", "alone"].iter().all(|it| seen[it] == true),
            "{seen}"
        );
    }
}

#[test]
fn latex_has_every_character_of_the_library() {
    for (file, text) in pgeon_gen::syntax::LIBRARY {
        for line in text.lines() {
            assert!(!latex_text(line).contains("U+"), "{file}: {}", latex_text(line));
        }
    }
    let desk = Desk::new("latex signs");
    for (command, words) in [
        ("doc ifol", "W : -  L"),
        ("doc lc", r#"G\"{o}del\textrm{--}Dummett"#),
        ("doc l3", r"\textrm{\L}ukasiewicz"),
        ("doc ck", r"\textsf{\^{C} }"),
        (r#"run --interpret prop -p latex -e "'Gödel−1' |- 'Gödel−1'""#, r#"\texttt{G\"{o}del\ensuremath{-}1}"#),
    ] {
        let document = desk.expect(&format!("pgeon {command}"), 0, words);
        assert!(!document.contains("U+") && document.is_ascii(), "{document}");
    }
}

#[test]
fn latex_sets_accents_dashes_and_signs_and_runs_no_command_of_the_text() {
    assert_eq!(latex_text("Erdős—naïve, Jaśkowski"), r#"Erd\textrm{\H{o}}s\textrm{---}na\"{\i}ve, Ja\'{s}kowski"#);
    assert_eq!(latex_text("Go\u{308}del"), latex_text("Gödel"));
    assert_eq!(latex_text("a ∪ b"), r"a \ensuremath{\cup} b");
    assert_eq!(latex_math(" ⊭ "), r" \nvDash  ");
    assert_eq!(latex_text("\\ö$"), r#"\texttt{\symbol{92}}\"{o}\texttt{\symbol{36}}"#);
    assert_eq!(latex_text("理"), "U+7406");
}

#[test]
#[ignore = "needs pdflatex"]
fn every_character_that_has_a_command_compiles() {
    let is_known = |text: &String| !latex_text(text).starts_with("U+");
    let known: Vec<String> = ('\u{a1}'..='\u{1d7ff}').map(String::from).filter(is_known).collect();
    assert!(known.len() > 400, "{}", known.len());
    let uses = |sign: &String| format!("{0} \\texttt{{{0}}} $a {1} b$\\par\n", latex_text(sign), latex_math(sign));
    let body: String = known.iter().map(uses).collect();
    let desk = Desk::new("latex characters");
    let preamble = r"\documentclass{article}\usepackage{amssymb,graphicx}\begin{document}";
    desk.write("all.tex", &format!("{preamble}\n{body}\\end{{document}}\n"));
    desk.expect("pdflatex -halt-on-error all.tex && ! grep 'Missing character' all.log", 0, "Output written");
}

#[test]
#[ignore = "needs pdflatex, pdftotext and dot"]
fn latex_and_dot_compile_and_keep_names_as_text() {
    let desk = desk("typeset");
    let typeset = |name: &str| format!("pdflatex -halt-on-error {name}.tex && pdftotext {name}.pdf -");
    for (problem, words) in [("closed", "<script>"), ("open", "a_%\\b"), ("medium", "clash")] {
        desk.expect(&format!("./s4 {problem} -p latex -o {problem}.tex && {}", typeset(problem)), 0, words);
        let words = words.replace('<', "&lt;").replace('>', "&gt;").replace('\\', "\\\\");
        desk.expect(&format!("./s4 {problem} -p dot -o {problem}.dot && dot -Tsvg {problem}.dot"), 0, &words);
    }
    desk.expect("./s4 large -p dot -o large.dot && dot -Tsvg -o large.svg large.dot && tail -1 large.svg", 0, "</svg>");
    for spec in ["alc", "ck", "fol", "g4ip", "ifol", "l3", "lc", "mall", "s4-theta", "s5"] {
        desk.expect(&format!("pgeon doc {spec} > {spec}.tex && {}", typeset(spec)), 0, "Strategies");
    }
}
