// The part of the page that shows a diagnosis, or why there is none. An answer is called out of date
// from the moment that the case changes, and is removed if no new one can take its place.

import { byId, element } from "./dom.js";

const FOCUSABLE = "button, summary, li[role=option]";
const STATUS = { complete: "", impossible_evidence: "The evidence is impossible." };
// Dimming sooner would make quick updates flicker, and delay them by drawing everything twice.
const MILLISECONDS_UNTIL_DIMMED = 150;

const answer = byId("answer");
const problem = byId("problem");
let dimming = null; // the timer, while an answer is pending
let answerStatus = "";

// Shows a message, or without one the status of the answer again.
export const say = (text = answerStatus) => (byId("status").textContent = text);

export function showPending() {
  answer.ariaBusy = true;
  answer.classList.remove("awaits-tests");
  dimming ??= setTimeout(() => answer.classList.add("stale"), MILLISECONDS_UNTIL_DIMMED);
  if (problem.contains(document.activeElement)) answer.focus({ preventScroll: true });
  problem.hidden = true;
  answerStatus = "Updating…";
  say();
}

// The server's templates have escaped every name in `html`. While the tests are awaited, the old ones
// and the old remarks stay in place and out of date, so that nothing jumps.
export function showAnswer({ html, status, awaitsTests }) {
  keepingPlace(() => {
    const kept = awaitsTests ? answer.querySelectorAll("#remarks, #tests") : [];
    answer.innerHTML = html;
    putInPlace(kept);
  });
  if (document.activeElement === answer) successor(answer).focus({ preventScroll: true });
  if (byId("data")) followRanking(byId("ranking"));
  if (awaitsTests) answer.classList.add("awaits-tests");
  else endPending(status);
}

export function showTests({ tests, status }) {
  const parsed = element("template", { innerHTML: tests }).content;
  keepingPlace(() => putInPlace(parsed.children));
  endPending(status);
}

// The drawings of all the combinations. They are put in only when their list gets the focus, since
// the one in view is already right.
export function addDrawings(html) {
  const ranking = byId("ranking");
  const add = () => {
    byId("detail").innerHTML = html;
    byId("detail").classList.remove("only-best");
    followRanking(ranking);
  };
  if (ranking.contains(document.activeElement)) add();
  else ranking.addEventListener("focusin", add, { once: true });
}

// `onAction` is called by the one button, with the token if that was asked for.
export function showProblem({ title, message, action, onAction, asksToken = false }) {
  const hadFocus = answer.contains(document.activeElement);
  const [token, button] = [byId("token"), problem.querySelector("button")];
  answer.replaceChildren();
  endPending("complete");
  problem.querySelector("h2").textContent = title;
  problem.querySelector("p").textContent = message;
  button.textContent = action;
  token.hidden = !asksToken;
  token.value = "";
  problem.querySelector("form").onsubmit = (event) => {
    event.preventDefault();
    onAction(token.value.trim());
  };
  problem.hidden = false;
  if (asksToken) token.focus();
  else if (hadFocus) button.focus();
}

// Each part replaces the element that has its `id`.
function putInPlace(parts) {
  for (const part of [...parts]) byId(part.id).replaceWith(part);
}

function endPending(status) {
  clearTimeout(dimming);
  dimming = null;
  answer.classList.remove("stale", "awaits-tests");
  answer.ariaBusy = false;
  answerStatus = STATUS[status] ?? "Stopped at a limit.";
  say();
}

// Makes a change after which the same folds are open, and the focus is where it was.
function keepingPlace(change) {
  const focused = answer.contains(document.activeElement) ? document.activeElement : null;
  const section = focused?.closest("section")?.id;
  const unfolded = new Set([...answer.querySelectorAll("details[open]")].map(placeOf));
  change();
  for (const details of answer.querySelectorAll("details")) details.open = unfolded.has(placeOf(details));
  if (focused && focused !== document.activeElement) successor(focused, section).focus({ preventScroll: true });
}

function placeOf(details) {
  const section = details.closest("section");
  return `${section.id} ${[...section.querySelectorAll("details")].indexOf(details)}`;
}

// What takes the focus from an element that was replaced: the same control if it is still there, or
// else the first of its section, which after a test is the first outcome of the best next test.
// Until there are tests, the line that stands in for them holds the focus.
function successor(old, section) {
  const candidates = [...(byId(section)?.querySelectorAll(FOCUSABLE) ?? [])].filter(
    (each) => each.matches("summary") || !each.closest("details:not([open])"),
  );
  const isLikeOld = (each) =>
    each.tagName === old.tagName &&
    each.dataset.variable === old.dataset.variable &&
    each.dataset.state === old.dataset.state;
  return candidates.find(isLikeOld) ?? candidates[0] ?? answer.querySelector("button, #awaited") ?? answer;
}
