// A case is a list of findings, each with a `variable`, a `relation` ("=" or "!=") and a `state`.
// It lives in the fragment of the URL, as in #flow=low&oil!=dark, which a browser never sends.

export const isSame = (a, b) =>
  a.variable === b.variable && a.relation === b.relation && a.state === b.state;

export const without = (findings, finding) => findings.filter((each) => !isSame(each, finding));

// The case with this finding, in place of any that it contradicts or makes needless.
export function withFinding(findings, finding) {
  const stays = (each) =>
    each.variable !== finding.variable ||
    (each.relation === "!=" && finding.relation === "!=" && each.state !== finding.state);
  return [...findings.filter(stays), finding];
}

export function toggled(findings, finding) {
  const isSet = findings.some((each) => isSame(each, finding));
  return isSet ? without(findings, finding) : withFinding(findings, finding);
}

// "!" is escaped too, so that a name can end with it.
const escaped = (text) => encodeURIComponent(text).replaceAll("!", "%21");

function unescaped(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text; // A stray % stands for itself.
  }
}

export const toFragment = (findings) =>
  findings.map((each) => escaped(each.variable) + each.relation + escaped(each.state)).join("&");

// A part without "=" becomes a finding with an empty relation, for `misfit` to report.
export function fromFragment(fragment) {
  const parts = new Set(fragment.split("&").filter(Boolean));
  return [...parts].map((part) => {
    const [, variable, relation, state] = part.match(/^(.*?)(!?=|$)(.*)$/s);
    return { variable: unescaped(variable), relation, state: unescaped(state) };
  });
}

// Why a finding from a link cannot be used, or null. `variables` maps names to variables.
export function misfit(finding, findings, variables) {
  const variable = variables.get(finding.variable);
  if (!finding.relation) return `“${finding.variable}” is not of the form VARIABLE=STATE.`;
  if (!variable) return `The network has no variable “${finding.variable}”.`;
  if (!variable.states.some((state) => state.name === finding.state))
    return `“${variable.text}” has no state “${finding.state}”.`;
  const observed = findings.find((each) => each.variable === variable.name && each.relation === "=");
  if (observed && observed !== finding) return `“${variable.text}” is given more than once.`;
  return null;
}

// The case as the routes and --evidence-file take it. A Map, and then Object.fromEntries, keep a
// variable named __proto__ an ordinary key.
export function asEvidence(findings) {
  const evidence = new Map();
  for (const { variable, relation, state } of findings) {
    const ruledOut = evidence.get(variable) ?? [];
    evidence.set(variable, relation === "=" ? state : [...ruledOut, `!=${state}`]);
  }
  return Object.fromEntries(evidence);
}
