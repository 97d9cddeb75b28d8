// Ties the page's controls to the module.

import { strToU8, zipSync } from "fflate";
import { createEditor } from "./editor.js";
import { $, button, download, element } from "./elements.js";
import { Engine } from "./engine.js";
import { fromFragment, toFragment } from "./link.js";
import { say, showBranches, showEvidence, showReport } from "./result.js";

/** One checks as the visitor types, and the other does what may take long. */
const [checker, searcher] = [new Engine(), new Engine()];
const FIRST = { logic: "s4", problem: "□(p → q) → □(□p → □q)" };

const library = await checker.ask({ task: "library" }).catch((error) => ({ error: error.message }));
if (library.error) {
  say("The playground could not start.", `It must come from a web server, in a browser with WebAssembly.\n${library.error}`, "bad");
  throw new Error(library.error);
}
const calculi = new Map(library.calculi.map((calculus) => [calculus.name, calculus]));
const editor = createEditor($("editor"), { check, prove });
/** The chosen logic, and what the visitor has made of the others. */
let logic;
const edits = new Map();

const about = (task, more) => ({ task, name: logic, spec: editor.text(), problem: $("problem").value, ...more });

/** Runs a task that the visitor can stop, and hands a reply that is no error to `show`. */
async function work(doing, request, show) {
  const slow = setTimeout(() => {
    say(doing);
    $("stop").hidden = false;
  }, 150);
  const reply = await searcher.ask(request);
  clearTimeout(slow);
  if (!reply) return;
  if (document.activeElement === $("stop")) $("prove").focus();
  $("stop").hidden = true;
  reply.error ? showReport("That did not work", reply.error) : show(reply);
}

function stop() {
  searcher.stop();
  $("stop").hidden = true;
}

function prove() {
  work("Searching…", about("prove"), showEvidence);
}

/** The steps go on with the problem and the calculus that they began with. */
function byHand(start, picks) {
  $("undo").onclick = () => byHand(start, picks.slice(0, -1));
  work("Looking for steps…", { ...start, picks }, (reply) =>
    reply.branches ? showBranches(reply, picks.length, (pick) => byHand(start, [...picks, pick])) : showEvidence(reply),
  );
}

function insert(spelling) {
  const { selectionStart, selectionEnd } = $("problem");
  // The holes at the ends are for what stands there already, and the cursor goes into the first other one.
  const [before, ...after] = spelling.replace(/^_|_$/g, "").split("_");
  $("problem").setRangeText(before + after.join(""), selectionStart, selectionEnd);
  $("problem").setSelectionRange(selectionStart + before.length, selectionStart + before.length);
  $("problem").focus();
}

function showLanguage({ signs, examples, imports }) {
  const bare = (spelling) => spelling.replace(/^_|_$/g, "").trim().replaceAll("_", "…");
  const sign = ({ name, spellings: [first, ...others] }) => {
    const typed = others.filter((other) => /^[ -#%-~]+$/.test(other) && !/^[ -~]+$/.test(first)).slice(0, 1).map(bare);
    return Object.assign(button(() => insert(first), bare(first), ...typed.map((it) => element("small", {}, it))), { title: name });
  };
  $("signs").replaceChildren(...signs.map(sign));
  $("examples").replaceChildren(new Option("Examples", ""), ...examples.map((example) => new Option(example, example)));
  $("imports").replaceChildren(...imports.flatMap(({ name, text }) => [element("p", {}, name), element("pre", { tabIndex: 0 }, text)]));
}

async function check(spec) {
  const reply = await checker.ask({ task: "check", name: logic, spec });
  if (!reply) return [];
  const diagnostics = reply.diagnostics ?? [{ from: 0, to: 0, severity: "error", message: reply.error }];
  const first = diagnostics.find((it) => it.severity === "error") ?? diagnostics[0];
  $("errors").textContent = first ? `Line ${editor.line(first.from)}: ${first.message}` : "No errors.";
  $("errors").className = first?.severity === "error" ? "bad" : "";
  if (reply.signs) showLanguage(reply);
  return diagnostics;
}

/** Opens a logic, with its first example unless a problem is given. */
async function open({ logic: name, problem, spec }) {
  if (logic) edits.set(logic, editor.text());
  stop();
  $("logic").value = logic = calculi.has(name) ? name : FIRST.logic;
  editor.set(spec ?? edits.get(logic) ?? calculi.get(logic).spec);
  $("problem").value = problem ?? (await searcher.ask(about("check")))?.examples?.[0] ?? "";
  $("problem").value ? prove() : say("Type a problem.");
}

function follow() {
  const state = location.hash ? fromFragment(location.hash) : FIRST;
  $("link").hidden = true;
  if (state) return open({ ...state, spec: state.spec ?? calculi.get(state.logic)?.spec });
  open({ logic: FIRST.logic, problem: "" });
  say("This link is damaged.", "Perhaps it was cut short on its way.", "bad");
}

$("logic").append(...[...calculi.values()].map(({ name, about }) => new Option(`${name}: ${about}`, name)));
$("logic").onchange = () => open({ logic: $("logic").value });
$("form").onsubmit = (event) => {
  event.preventDefault();
  prove();
};
$("problem").onkeydown = (event) => {
  if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
  event.preventDefault();
  prove();
};
$("examples").onchange = () => {
  if (!$("examples").value) return;
  $("problem").value = $("examples").value;
  prove();
};
$("stop").onclick = () => {
  stop();
  say("Stopped.");
  $("prove").focus();
};
$("by-hand").onclick = () => byHand(about("by_hand"), []);
$("test").onclick = () => work("Testing…", about("test"), ({ passes, text }) => showReport(passes ? "The test passes" : "The test fails", text));
$("explain").onclick = () => work("Planning…", about("explain"), ({ text }) => showReport("The plan", text));
$("latex").onclick = () => work("Typesetting…", about("latex"), ({ text }) => download(`${logic}.tex`, text));
$("crate").onclick = async () => {
  const request = about("crate");
  const runtime = await fetch("runtime.json").then((response) => response.json()).catch(() => undefined);
  if (!runtime) return say("The crate could not be written.", "The runtime's source did not load from the server.", "bad");
  work("Writing the crate…", { ...request, runtime }, ({ files }) => {
    const entries = Object.entries(files).map(([path, text]) => [`${logic}-prover/${path}`, strToU8(text)]);
    download(`${logic}-prover.zip`, zipSync(Object.fromEntries(entries)));
    say("The crate is on its way.", "Unpack it, and run `cargo build --release` in its folder.");
  });
};
$("share").onclick = () => {
  const spec = editor.text() === calculi.get(logic).spec ? undefined : editor.text();
  history.replaceState(null, "", toFragment({ logic, problem: $("problem").value, spec }));
  Object.assign($("link"), { value: location.href, hidden: false }).select();
  // Where the clipboard is not to be had, the link is there to be copied.
  navigator.clipboard?.writeText(location.href).catch(() => {});
};
onhashchange = follow;
follow();
