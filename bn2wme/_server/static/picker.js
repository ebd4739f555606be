// The list of variables, in which each state can be set or ruled out. The list is one stop for the
// Tab key, and the arrow keys move within it.

import { isSame } from "./case.js";
import { byId, element } from "./dom.js";

const MOST_LISTED = 100;
const MOST_STATES = 6; // A variable with more is folded, unless it is the first match of a search.

// The buttons that live.css leaves in view.
const SHOWN = `.variable:not(.folded) span button, .folded .unfold,
  .folded span:has([aria-pressed="true"]) button`;

const buttonsIn = (part) => [...part.querySelectorAll(SHOWN)];

export class Picker {
  #variables;
  #findings = [];
  #findingOf = new Map(); // for each button of a state
  #search = byId("search");
  #list = byId("variables");

  // `onChoose` is called with the finding of a button that was pressed.
  constructor(variables, onChoose) {
    this.#variables = variables;
    this.#search.oninput = () => this.#fill();
    this.#search.onkeydown = (event) => {
      if (event.key !== "ArrowDown" && event.key !== "Enter") return;
      event.preventDefault();
      buttonsIn(this.#list)[0]?.focus();
    };
    this.#list.onclick = ({ target }) => {
      if (!target.matches("button")) return;
      const row = target.closest(".variable");
      row.classList.remove("folded");
      if (this.#findingOf.has(target)) onChoose(this.#findingOf.get(target));
      else buttonsIn(row)[0].focus();
    };
    this.#list.onkeydown = (event) => this.#move(event);
    this.#list.addEventListener("focusin", ({ target }) => this.#makeTabStop(target));
    document.addEventListener("keydown", (event) => {
      if (event.key !== "/" || event.ctrlKey || event.metaKey || event.target.matches("input")) return;
      event.preventDefault();
      this.#focusSearch();
    });
    this.#fill();
  }

  // Shows which states are set or ruled out. The buttons stay, and so does the focus.
  show(findings) {
    this.#findings = findings;
    for (const [button, finding] of this.#findingOf) {
      const pressed = String(findings.some((each) => isSame(each, finding)));
      if (button.ariaPressed !== pressed) button.ariaPressed = pressed;
    }
    if (!this.#list.querySelector("[tabindex='0']")?.matches(SHOWN))
      this.#makeTabStop(buttonsIn(this.#list)[0]);
  }

  // Brings one variable to the top, with the focus on its first state.
  open(variable) {
    this.#search.value = variable.text;
    this.#fill(variable);
    buttonsIn(this.#list)[0].focus();
  }

  // Names can differ in case alone, so the `first` variable may be given.
  #fill(first = this.#variables.find(({ text }) => text === this.#search.value.trim())) {
    const wanted = this.#search.value.trim().toLowerCase();
    const found = this.#variables.filter(({ text, label }) =>
      wanted.split(/\s+/).every((word) => `${text} ${label}`.toLowerCase().includes(word)),
    );
    const groupOf = (each) =>
      each === first ? 0 : each.text.toLowerCase() === wanted ? 1 : each.isTest ? 2 : 3;
    const listed = found.sort((a, b) => groupOf(a) - groupOf(b)).slice(0, MOST_LISTED);
    this.#findingOf.clear();
    const rows = listed.flatMap((variable, at) => {
      const startsGroup = !wanted && variable.isTest !== listed[at - 1]?.isTest;
      const title = variable.isTest ? "Tests" : "Other variables";
      const isFolded = variable.states.length > MOST_STATES && !(wanted && at === 0);
      return [...(startsGroup ? [element("h3", {}, title)] : []), this.#row(variable, isFolded)];
    });
    const more = found.length - listed.length;
    const remark = more ? `${more.toLocaleString("en")} more; find them by name.` : "No variable matches.";
    if (more || !found.length) rows.push(element("p", { className: "quiet" }, remark));
    this.#list.replaceChildren(...rows);
    this.#list.scrollTop = 0;
    this.show(this.#findings);
  }

  #row(variable, isFolded) {
    const button = (state, relation, properties, text) => {
      const made = element("button", { tabIndex: -1, ...properties }, text);
      this.#findingOf.set(made, { variable: variable.name, relation, state: state.name });
      return made;
    };
    const choices = variable.states.map((state) => {
      const title = `Rule out ${state.text}`;
      const is = button(state, "=", { className: "is" }, state.text);
      const isNot = button(state, "!=", { className: "is-not", title, ariaLabel: title }, "≠");
      return element("span", {}, is, isNot);
    });
    const unfold = element("button", { className: "plain unfold", tabIndex: -1 }, `${choices.length} states…`);
    return element(
      "div",
      { className: isFolded ? "variable folded" : "variable", role: "group", ariaLabel: variable.text },
      element("b", {}, variable.text),
      element("span", { className: "quiet" }, variable.label === variable.text ? "" : variable.label),
      element("div", { className: "choices" }, ...choices, unfold),
    );
  }

  #makeTabStop(button) {
    if (!button?.matches("button")) return;
    for (const each of this.#list.querySelectorAll("[tabindex='0']")) each.tabIndex = -1;
    button.tabIndex = 0;
  }

  #focusSearch() {
    this.#search.focus();
    this.#search.select();
  }

  #move(event) {
    if (!event.target.matches("button") || event.altKey || event.ctrlKey || event.metaKey) return;
    const buttons = buttonsIn(this.#list);
    const rows = [...this.#list.querySelectorAll(".variable")];
    const at = buttons.indexOf(event.target);
    const row = rows.indexOf(event.target.closest(".variable"));
    const moves = {
      ArrowLeft: () => buttons[at - 1]?.focus(),
      ArrowRight: () => buttons[at + 1]?.focus(),
      ArrowDown: () => rows[row + 1] && buttonsIn(rows[row + 1])[0].focus(),
      ArrowUp: () => (row ? buttonsIn(rows[row - 1])[0].focus() : this.#focusSearch()),
      Escape: () => this.#focusSearch(),
    };
    if (!(event.key in moves)) return;
    event.preventDefault();
    moves[event.key]();
  }
}
