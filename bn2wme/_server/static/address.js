// Keeps the case in the URL. A new entry in the history makes the browser do much work of its own,
// which would slow a quick answer down, so each is written a moment after its change.

import { fromFragment, toFragment } from "./case.js";

const MILLISECONDS_UNTIL_WRITTEN = 150;

let unwritten = null; // the fragment of the current case, while the URL lacks it
let timer = null;

const currentFragment = () => unwritten ?? location.hash.slice(1);

export const currentCase = () => fromFragment(currentFragment());

// Makes this the current case, and says whether that is a change.
export function record(findings) {
  const fragment = toFragment(findings);
  if (fragment === currentFragment()) return false;
  write();
  unwritten = fragment;
  timer = setTimeout(write, MILLISECONDS_UNTIL_WRITTEN);
  return true;
}

// Calls the listener after Back or Forward, or when the address has been edited.
export function onNavigation(listener) {
  addEventListener("popstate", () => {
    forget();
    listener();
  });
}

function write() {
  if (unwritten !== null) history.pushState(null, "", unwritten ? `#${unwritten}` : location.pathname);
  forget();
}

function forget() {
  clearTimeout(timer);
  unwritten = null;
}
