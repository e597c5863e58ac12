// One socket, one HTTP request, and the JSON that goes over them.

/** The server's no. */
export class Refused extends Error {
  /** @param {{code: string, message: string, retry_after?: number | null}} error */
  constructor({ code, message, retry_after }) {
    super(message);
    this.code = code;
    this.retryAfter = retry_after ?? null;
  }
}

// A grid may be as large as 10^18, which a JavaScript number cannot hold, so it is kept as text.
/** @param {string} text */
export function decode(text) {
  return JSON.parse(text.replace(/"grid": ?(\d{16,})/g, '"grid":"$1"'));
}

/** @param {object} message */
export function encode(message) {
  return JSON.stringify(message).replace(/"grid":"(\d+)"/g, '"grid":$1');
}

/** A socket that says hello as soon as it opens. @param {object} credentials */
export function dial(credentials) {
  const socket = new WebSocket(`${location.origin.replace("http", "ws")}/ws`, "voronoi.v1.json");
  socket.onopen = () => socket.send(encode({ type: "hello", id: 0, ...credentials }));
  return socket;
}

export function unreachable() {
  return new Refused({ code: "unreachable", message: "The server cannot be reached just now." });
}

/** @param {string} path under /api */
export async function fetchApi(path) {
  let response;
  let body;
  try {
    response = await fetch(`/api/${path}`);
    body = decode(await response.text());
  } catch {
    throw unreachable();
  }
  if (!response.ok) throw new Refused(body);
  return body;
}

/** For a token, or for a key that makes a request safe to repeat. */
export function randomKey() {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}
