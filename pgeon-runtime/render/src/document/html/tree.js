const byId = (id) => document.getElementById(id);
let lit = [];

function explain(row) {
  for (const old of lit) old.classList.remove("step", "premise");
  const premises = row.dataset.from.split(" ").filter(Boolean).map((number) => byId("line-" + number)).filter(Boolean);
  lit = [row, ...premises];
  row.classList.add("step");
  for (const premise of premises) premise.classList.add("premise");
  const rule = byId("rule-" + row.dataset.rule) ?? row.lastElementChild;
  byId("panel").textContent = [rule, ...premises.map((it) => it.firstElementChild)].map((it) => it.textContent).join("\n");
}

for (const kind of ["mouseover", "click"]) {
  document.addEventListener(kind, (event) => {
    const row = event.target.closest(".tableau .row");
    if (row && lit[0] !== row) explain(row);
  });
}

// A step is the rows of one rule application. Those of a split are at the top of its branches, and bring its lines.
const steps = [];
const reason = (row) => row.lastElementChild.textContent.replace(/^given.*/, "given");
function collect(branch, first) {
  let step = first, previous;
  for (const part of branch.children) {
    if (part.matches(".row")) {
      const carried = previous && part.dataset.rule === previous.dataset.rule && step.some((it) => it.matches(".restart"));
      const goesOn = !previous || !part.matches(".restart, .closed") && (carried || reason(part) === reason(previous));
      if (!goesOn || !step) steps.push((step = []));
      step.push((previous = part));
    } else if (part.matches(".split")) {
      const split = [part];
      steps.push(split);
      for (const child of part.firstElementChild.children) collect(child, split);
    }
  }
}
for (const tableau of document.querySelectorAll(".tableau")) collect(tableau);

let shown = steps.length;
function show(count, follow) {
  count = Math.max(1, Math.min(count, steps.length));
  for (let place = Math.min(count, shown); place < Math.max(count, shown); place++) {
    for (const part of steps[place]) part.classList.toggle("later", place >= count);
  }
  shown = count;
  byId("progress").textContent = `step ${count} of ${steps.length}`;
  byId("first").disabled = byId("back").disabled = count === 1;
  byId("last").disabled = byId("forward").disabled = count === steps.length;
  const row = follow && steps[count - 1].find((part) => part.matches(".row"));
  if (!row) return;
  for (let branch = row; (branch = branch.parentElement.closest("details")); ) branch.open = true;
  explain(row);
  row.scrollIntoView({ block: "nearest" });
}
show(shown, false);

const moves = { first: () => 1, back: () => shown - 1, forward: () => shown + 1, last: () => steps.length };
for (const [button, move] of Object.entries(moves)) byId(button).addEventListener("click", () => show(move(), true));
document.addEventListener("keydown", (event) => {
  const move = moves[{ Home: "first", ArrowLeft: "back", ArrowRight: "forward", End: "last" }[event.key]];
  if (!move || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  show(move(), true);
});

for (const [button, open] of [["fold", false], ["unfold", true]]) {
  byId(button).addEventListener("click", () => {
    for (const branch of document.querySelectorAll("details")) branch.open = open;
  });
}
