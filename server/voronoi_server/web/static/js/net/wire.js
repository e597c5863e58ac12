// The transport to the server: its WebSocket, its HTTP API, and the JSON that both carry.

/** An error reply from the server, or a failure to reach the server. */
export class RequestError extends Error {
  /** @param {{code: string, message: string, retry_after?: number | null}} error */
  constructor({ code, message, retry_after }) {
    super(message);
    this.code = code;
    this.retryAfter = retry_after ?? null;
  }
}

/**
 * Parse the server's JSON, keeping a `grid` (the number of steps across an arena) of 16 digits or
 * more as a string: it may be as large as 10^18, which a JavaScript number cannot hold.
 * @param {string} text
 */
export function decode(text) {
  return JSON.parse(text.replace(/"grid": ?(\d{16,})/g, '"grid":"$1"'));
}

/**
 * Format a message as JSON. A `grid` field, kept as a string because it may be too large for a
 * JavaScript number, is written as a number.
 * @param {object} message
 */
export function encode(message) {
  return JSON.stringify(message).replace(/"grid":"(\d+)"/g, '"grid":$1');
}

/**
 * Open a WebSocket to the server, which sends `hello` with these credentials once it connects.
 * @param {object} credentials
 */
export function openSocket(credentials) {
  const socket = new WebSocket(`${location.origin.replace("http", "ws")}/ws`, "voronoi.v1.json");
  socket.onopen = () => socket.send(encode({ type: "hello", id: 0, ...credentials }));
  return socket;
}

/** Return the error for a server that cannot be reached. */
export function unreachableError() {
  const message = "The server cannot be reached just now.";
  return new RequestError({ code: "unreachable", message });
}

/**
 * Fetch a path under /api and return its JSON, or throw a `RequestError`.
 * @param {string} path
 */
export async function fetchApi(path) {
  let response;
  let body;
  try {
    response = await fetch(`/api/${path}`);
    body = decode(await response.text());
  } catch {
    throw unreachableError();
  }
  if (!response.ok) throw new RequestError(body);
  return body;
}

/** Return 128 random bits in hex, for a token or for a key that makes a request safe to repeat. */
export function randomKey() {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}
