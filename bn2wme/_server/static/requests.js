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

// Each line of JSON in the reply to a GET, or to a POST if there is a body, as soon as it is whole.
// An error has the reply's `status`, if there was a reply.
export async function* linesOf(path, body, signal) {
  const headers = { "Content-Type": "application/json" };
  if (storedToken()) headers.Authorization = `Bearer ${encodeURIComponent(storedToken())}`;
  const method = body ? "POST" : "GET";
  let reply, refusal;
  try {
    reply = await fetch(path, { method, headers, signal, body: body && JSON.stringify(body) });
    if (reply.ok) return yield* parsedLines(reply.body.getReader());
    refusal = (await reply.json()).error.replace(/^./, (first) => first.toUpperCase());
  } catch {
    throw new Error("The server did not answer. Check that it is still running.");
  }
  throw Object.assign(new Error(`${refusal}.`), { status: reply.status });
}

// One of those lines that must be there. Behind a proxy, a reply that was cut off can look whole.
export async function nextLine(lines) {
  const { done, value } = await lines.next();
  if (done) throw new Error("The server’s reply was cut off. Check that it is still running.");
  return value;
}

// The only line of a reply.
export const ask = (...request) => nextLine(linesOf(...request));

async function* parsedLines(reader) {
  const decoder = new TextDecoder();
  let unfinished = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const lines = decoder.decode(chunk.value, { stream: true }).split("\n");
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop();
    for (const line of lines) yield JSON.parse(line);
  }
  if (unfinished) yield JSON.parse(unfinished);
}
