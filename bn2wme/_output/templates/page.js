"use strict";
// Makes the drawing and any table of states follow the chosen explanation. Call it again after
// replacing those parts. Names reach the document only through textContent, so they stay text.
// The arrow keys choose an explanation while the focus is within `keyArea`.
function followRanking(keyArea = document) {
  const MOST_LISTED = 2000;
  const data = JSON.parse(document.getElementById("data").textContent);
  const options = [...document.querySelectorAll("#explanations li")];
  const drawings = [...document.querySelectorAll(".drawing")];
  const filter = document.getElementById("filter");
  const positionOf = new Map(data.variables.map((variable, at) => [variable.id, at]));
  let chosen = 0;
  let changes = new Map();

  const indexAt = (at) => changes.get(at) ?? data.best[at];
  const stateAt = (at) => data.variables[at].states[indexAt(at)];
  const isPresent = (at) => data.abnormal !== null && data.abnormal[at][indexAt(at)];

  function shortened(text) {
    const characters = [...text];
    if (characters.length <= data.longestLabel) return text;
    return characters.slice(0, data.longestLabel - 1).join("") + "…";
  }

  function showDrawing() {
    const drawing = drawings[data.drawings[chosen]];
    for (const each of drawings) each.hidden = each !== drawing;
    for (const box of drawing.querySelectorAll(".explained")) {
      const at = positionOf.get(Number(box.dataset.id));
      box.classList.toggle("changed", changes.has(at));
      box.classList.toggle("present", isPresent(at));
      box.querySelector(".state").textContent = shortened(stateAt(at));
    }
  }

  function showStates() {
    const wanted = filter.value.trim().toLowerCase();
    const all = [...data.variables.keys()];
    const ordered = new Set([...all.filter(isPresent), ...changes.keys(), ...all]);
    const positions = [...ordered].filter((at) =>
      data.variables[at].name.toLowerCase().includes(wanted),
    );
    const rows = positions.slice(0, MOST_LISTED).map((at) => {
      const { name, states } = data.variables[at];
      const row = document.createElement("tr");
      row.classList.toggle("changed", changes.has(at));
      row.classList.toggle("present", isPresent(at));
      for (const text of [name, stateAt(at), changes.has(at) ? states[data.best[at]] : ""])
        row.insertCell().textContent = text;
      return row;
    });
    document.querySelector("#states tbody").replaceChildren(...rows);
    const unlisted = positions.length - rows.length;
    document.getElementById("unlisted").textContent = unlisted
      ? `${unlisted} more; find them by name.`
      : "";
  }

  function choose(index) {
    chosen = Math.max(0, Math.min(index, options.length - 1));
    changes = new Map(data.changes[chosen]);
    options.forEach((option, each) => {
      option.setAttribute("aria-selected", each === chosen);
      option.tabIndex = each === chosen ? 0 : -1;
    });
    for (const why of document.querySelectorAll(".why"))
      why.hidden = Number(why.dataset.rank) !== chosen + 1;
    document.getElementById("chosen").textContent = `Rank ${chosen + 1}`;
    showDrawing();
    if (filter) showStates();
  }

  options.forEach((option, index) => (option.onclick = () => choose(index)));
  if (filter) filter.oninput = showStates;
  keyArea.onkeydown = (event) => {
    const moves = { ArrowDown: chosen + 1, ArrowUp: chosen - 1 };
    if (options.includes(event.target)) Object.assign(moves, { Home: 0, End: options.length - 1 });
    const modified = event.altKey || event.ctrlKey || event.metaKey;
    if (!(event.key in moves) || modified || event.target.matches("input, select, textarea")) return;
    event.preventDefault();
    choose(moves[event.key]);
    options[chosen].focus();
  };
  choose(options.findIndex((option) => option.getAttribute("aria-selected") === "true"));
}
