// The list of the case's findings, each with a button that removes it.

import { isSame } from "./case.js";
import { byId, element } from "./dom.js";

const MARKS = { misfit: "unusable", blamed: "conflict", suspect: "suspect" };

// `marked` holds the findings for each key of MARKS that has any.
export function showFindings(findings, variables, marked, onRemove) {
  const list = byId("findings");
  const hadFocus = byId("case").contains(document.activeElement);
  const focused = [...list.querySelectorAll("button")].indexOf(document.activeElement);
  const hasGrown = findings.length > list.children.length;

  const items = findings.map((finding) => {
    const variable = variables.get(finding.variable);
    const state = variable?.states.find((each) => each.name === finding.state);
    const relation = finding.relation.replace("!=", "≠");
    const text = `${variable?.text ?? finding.variable} ${relation} ${state?.text ?? finding.state}`;
    const mark = Object.keys(MARKS).find((key) => marked[key]?.some((each) => isSame(each, finding)));
    const kind = mark ?? (finding.relation === "=" ? "" : "ruled-out");
    const title = `Remove ${text}`;
    return element(
      "li",
      { className: `finding ${kind}` },
      element("span", {}, text),
      mark ? element("small", {}, MARKS[mark]) : "",
      element("button", { title, ariaLabel: title, onclick: () => onRemove(finding) }, "×"),
    );
  });
  list.replaceChildren(...items);
  byId("count").textContent = findings.length || "";
  byId("no-findings").hidden = findings.length > 0;
  byId("clear").hidden = findings.length === 0;

  const firstMarked = list.querySelector("small")?.parentElement;
  if (firstMarked) list.scrollTop = firstMarked.offsetTop - items[0].offsetTop;
  else if (hasGrown) list.scrollTop = list.scrollHeight;
  if (hadFocus && !(focused < 0 && findings.length)) {
    const nearest = items[Math.min(focused, items.length - 1)];
    (nearest?.querySelector("button") ?? byId("search")).focus();
  }
}
