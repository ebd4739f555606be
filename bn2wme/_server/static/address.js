// Keeps the case in the URL, so that Back undoes a change and a link shares the case.

import { fromFragment, toFragment } from "./case.js";

export const currentCase = () => fromFragment(location.hash.slice(1));

// Makes this the current case, and says whether that is a change.
export function record(findings) {
  const fragment = toFragment(findings);
  if (fragment === location.hash.slice(1)) return false;
  history.pushState(null, "", fragment ? `#${fragment}` : location.pathname);
  return true;
}

// Calls the listener after Back or Forward, or when the address has been edited.
export const onNavigation = (listener) => addEventListener("popstate", listener);
