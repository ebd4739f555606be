// Talks to the server. Its token is kept by the browser for this origin alone, and travels only in
// the Authorization header, so no link to a case holds it.

const KEY = "bn2wme-token";
const IN_LINK = "#token:";

let token = null; // for a browser that forbids storage

export function keepToken(text) {
  token = text;
  try {
    localStorage.setItem(KEY, text);
  } catch {
    // The token then lasts until the page is closed.
  }
}

function storedToken() {
  try {
    return localStorage.getItem(KEY) ?? token;
  } catch {
    return token;
  }
}

// Takes the token out of the address that the server printed.
export function takeTokenFromLink() {
  if (!location.hash.startsWith(IN_LINK)) return;
  keepToken(location.hash.slice(IN_LINK.length));
  history.replaceState(null, "", location.pathname);
}

// The JSON of a GET, or of a POST if there is a body. An error has the reply's `status`, if any.
export async function ask(path, body, signal) {
  const headers = { "Content-Type": "application/json" };
  if (storedToken()) headers.Authorization = `Bearer ${encodeURIComponent(storedToken())}`;
  const method = body ? "POST" : "GET";
  let reply, content;
  try {
    reply = await fetch(path, { method, headers, signal, body: body && JSON.stringify(body) });
    content = await reply.json();
  } catch {
    throw new Error("The server did not answer. Check that it is still running.");
  }
  if (reply.ok) return content;
  const message = String(content.error).replace(/^./, (first) => first.toUpperCase());
  throw Object.assign(new Error(`${message}.`), { status: reply.status });
}
