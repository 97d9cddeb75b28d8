const panel = document.getElementById("panel");
let lit = [];

document.addEventListener("mouseover", (event) => {
  const row = event.target.closest(".row");
  if (!row || lit[0] === row) return;
  for (const old of lit) old.classList.remove("step", "premise");
  const numbers = row.dataset.from.split(" ").filter(Boolean);
  const premises = numbers.map((number) => document.getElementById("line-" + number)).filter(Boolean);
  lit = [row, ...premises];
  row.classList.add("step");
  for (const premise of premises) premise.classList.add("premise");
  const rule = document.getElementById("rule-" + row.dataset.rule) ?? row.lastElementChild;
  panel.textContent = [rule, ...premises.map((premise) => premise.firstElementChild)].map((it) => it.textContent).join("\n");
});

for (const [button, open] of [["fold", false], ["unfold", true]]) {
  document.getElementById(button).addEventListener("click", () => {
    for (const branch of document.querySelectorAll("details")) branch.open = open;
  });
}
