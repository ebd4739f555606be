// Ties the page together. Every change is recorded in the address, and `update` then makes the page
// follow, as it does after Back or Forward.

import { currentCase, onNavigation, record } from "./address.js";
import { addDrawings, say, showAnswer, showPending, showProblem, showTests } from "./answer.js";
import { asEvidence, misfit, toggled, withFinding, without } from "./case.js";
import { byId, download } from "./dom.js";
import { showFindings } from "./findings.js";
import { Picker } from "./picker.js";
import { ask, keepToken, linesOf, nextLine, takeTokenFromLink } from "./requests.js";

let network = null; // its `variables` in order, those `byName`, their `digest`, and the `picker`
let conflict = []; // in the answer that is shown
let latest = new AbortController(); // of the only request whose reply may still be shown

const remove = (finding) => setCase(without(currentCase(), finding));

function setCase(findings) {
  if (record(findings)) update();
}

async function update() {
  takeTokenFromLink();
  latest.abort(); // This closes the connection, which makes the server stop that query.
  const { signal } = (latest = new AbortController());
  showPending();
  try {
    if (!network) {
      const listed = await ask("page/variables", undefined, signal);
      if (signal.aborted) return;
      setUp(listed);
    }
    const findings = currentCase();
    const reasonOf = (finding) => misfit(finding, findings, network.byName);
    const misfits = findings.filter(reasonOf);
    if (misfits.length) {
      showCase(findings, misfits);
      return showMisfits(findings, misfits, misfits.map(reasonOf));
    }
    const lines = linesOf("page/diagnosis", { evidence: asEvidence(findings) }, signal);
    const first = nextLine(lines);
    showCase(findings, []); // The server works meanwhile.
    const reply = await first;
    if (signal.aborted) return;
    // The server has been restarted with another network, which the listed variables do not fit.
    if (reply.digest !== network.digest) return location.reload();
    conflict = reply.conflict;
    showAnswer(reply);
    if (conflict.length || reply.suspects.length)
      showFindings(findings, network.byName, { blamed: conflict, suspect: reply.suspects }, remove);
    if (reply.awaitsTests) {
      const ranked = await nextLine(lines);
      if (signal.aborted) return;
      showTests(ranked);
    }
    for await (const { drawings } of lines) if (!signal.aborted) addDrawings(drawings);
  } catch (error) {
    if (!signal.aborted) showFailure(error);
  }
}

function setUp({ name, digest, variables }) {
  const picker = new Picker(variables, (finding) => setCase(toggled(currentCase(), finding)));
  network = { variables, digest, picker, byName: new Map(variables.map((each) => [each.name, each])) };
  document.title = document.querySelector("h1").textContent = name ? `Diagnosis: ${name}` : "Diagnosis";
  document.querySelector("aside").hidden = false;
}

function showCase(findings, misfits) {
  showFindings(findings, network.byName, { misfit: misfits }, remove);
  byId("save-case").disabled = byId("save-report").disabled = misfits.length > 0;
  network.picker.show(findings);
}

function showMisfits(findings, misfits, reasons) {
  showProblem({
    title: "This link does not fit the network",
    message: [...new Set(reasons)].join(" "),
    action: misfits.length === 1 ? "Go on without that finding" : "Go on without those findings",
    onAction: () => setCase(findings.filter((each) => !misfits.includes(each))),
  });
}

function showFailure({ status, message }) {
  if (status !== 401)
    return showProblem({ title: "There is no diagnosis", message, action: "Try again", onAction: update });
  showProblem({
    title: "This server needs its token",
    message: "Enter the token that it was started with, or what follows “token:” in the address that it printed.",
    action: "Continue",
    asksToken: true,
    onAction(token) {
      keepToken(token);
      update();
    },
  });
}

// The next test takes the place of an answered one at once, so the second half of a double click, or
// a key that is held down, would answer that too.
byId("answer").onkeydown = (event) => {
  if (event.repeat && event.key === "Enter") event.preventDefault();
};

byId("answer").onclick = ({ target, detail: clicks }) => {
  const data = target.closest("button")?.dataset;
  if (!data || clicks > 1) return;
  if (data.conflict) return remove(conflict[data.conflict]);
  const variable = network.variables[data.variable];
  if (!data.state) return network.picker.open(variable);
  const state = variable.states[data.state].name;
  setCase(withFinding(currentCase(), { variable: variable.name, relation: "=", state }));
};

byId("clear").onclick = () => setCase([]);

byId("save-case").onclick = () =>
  download("case.json", "application/json", `${JSON.stringify(asEvidence(currentCase()), null, 1)}\n`);

byId("save-report").onclick = async () => {
  say("Writing the report…");
  try {
    const { html } = await ask("page/report", { evidence: asEvidence(currentCase()) });
    download("report.html", "text/html", html);
    say();
  } catch (error) {
    say(`The report was not saved. ${error.message}`);
  }
};

onNavigation(update);
update();
