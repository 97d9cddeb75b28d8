const panel = document.getElementById("panel");

function point(event) {
  const part = event.target.closest("[data-holds]");
  if (!part) return;
  document.querySelector(".pointed")?.classList.remove("pointed");
  part.classList.add("pointed");
  const worlds = part.dataset.holds.split(" ").filter(Boolean).map((number) => "w" + number);
  for (const world of document.querySelectorAll(".world")) {
    world.classList.toggle("holds", worlds.includes(world.id));
    world.classList.toggle("fails", !worlds.includes(world.id));
  }
  const value = part.dataset.value ? ` has the value ${part.dataset.value} at w0, and` : "";
  panel.textContent = `${part.textContent}${value} holds ${worlds.length ? "at " + worlds.join(", ") : "nowhere"}.`;
}

for (const kind of ["mouseover", "focusin"]) document.addEventListener(kind, point);
