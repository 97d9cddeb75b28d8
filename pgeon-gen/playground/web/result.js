// The place where answers, reports and the steps on offer are shown.

import { $, button, download, element } from "./elements.js";

const HEADLINES = {
  Theorem: "A theorem",
  Unsatisfiable: "Unsatisfiable",
  CounterSatisfiable: "Not a theorem",
  Satisfiable: "Satisfiable",
  GaveUp: "No proof was found",
};

/** Clears the place, and says one thing in it. */
export function say(status, verdict = "", mood = "") {
  $("status").textContent = status;
  Object.assign($("verdict"), { textContent: verdict, className: mood });
  for (const id of ["report", "hand", "evidence", "proof-latex"]) $(id).hidden = true;
}

export function showReport(status, text) {
  say(status);
  Object.assign($("report"), { textContent: text, hidden: false });
  $("answer").scrollIntoView({ block: "nearest" });
}

export function showEvidence({ status, caveat, warnings, verdict, isVerified, page, latex }) {
  const lines = [caveat && `The search ended open, but ${caveat}.`, verdict, ...warnings.map((it) => `Warning: ${it}`)];
  say(HEADLINES[status] ?? status, lines.filter(Boolean).join("\n"), isVerified ? "good" : "");
  // This page has said already what that one starts with.
  const srcdoc = page.replace("</head>", "<style>h1, h1 + p { display: none }</style></head>");
  // The sandbox lets the page step through its proof, and keeps it from all else.
  $("evidence").replaceChildren(element("iframe", { title: "The evidence", sandbox: "allow-scripts", srcdoc }));
  $("evidence").hidden = false;
  Object.assign($("proof-latex"), { hidden: false, onclick: () => download("evidence.tex", latex) });
}

/** Each open branch, with each step below the first of its premises. `take` hears which is chosen. */
export function showBranches({ branches, offers }, steps, take) {
  const count = `${branches.length} open ${branches.length === 1 ? "branch" : "branches"}`;
  say(`${count} after ${steps} ${steps === 1 ? "step" : "steps"}`, offers.length ? "Choose a rule." : "No rule applies.");
  const step = ({ pick, rule, premises, results }) => {
    const beside = premises.length > 1 ? ` with ${premises.slice(1).join(" ; ")}` : "";
    const result = results.length ? results.map((formulas) => formulas.join(" ; ") || "nothing").join("  |  ") : "closes";
    return button(() => take(pick), element("b", {}, rule), `${beside}: ${result}`);
  };
  const branch = (formulas, number) => {
    const own = offers.filter((offer) => offer.branch === number);
    const below = (formula) => own.filter(({ premises }) => (formulas.includes(premises[0]) ? premises[0] : undefined) === formula);
    const rows = [...new Set(formulas), undefined].map((formula) => element("div", {}, formula ?? "", ...below(formula).map(step)));
    return element("li", {}, ...rows);
  };
  $("branches").replaceChildren(...branches.map(branch));
  $("hand").hidden = false;
  $("undo").disabled = steps === 0;
  ($("branches").querySelector("button") ?? $("undo")).focus({ preventScroll: true });
}
