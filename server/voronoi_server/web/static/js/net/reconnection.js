// Requests and replies over a WebSocket that reconnects. Every request is safe to repeat, so any
// that is unanswered is sent again.

import { ARENAS } from "../arenas/arenas.js";
import { Emitter } from "./emitter.js";
import {
  becomeNewGuest,
  recoverClaim,
  reloadWithNewIdentity,
  storedIdentity,
  storeIdentity,
} from "./identity.js";
import { decode, encode, openSocket, RequestError } from "./wire.js";

const PING_MS = 4000;
const MAX_SILENT_PINGS = 3;
const MAX_BACKOFF_MS = 3000;

/** @typedef {{message: object, resolve: (reply: any) => void, reject: (why: RequestError) => void}} Pending */

/** The tab's connection to the server, which signs in, reconnects and resends by itself. */
class Connection {
  /** @type {"connecting" | "online" | "offline" | "refused"} */
  state = "connecting";
  /** @type {Player | null} */
  player = null;
  /**
   * The player's name, and their former name as a guest, which a game may still use.
   * @type {string[]}
   */
  names = [];
  /** The server's reason for refusing to sign the player in. */
  refusal = "";
  changes = new Emitter();
  /** @type {Emitter<Welcome>} */
  welcomes = new Emitter();
  /** The ids of the player's live games, after each welcome. @type {Emitter<string[]>} */
  liveGames = new Emitter();
  /** @type {Emitter<ServerEvent>} */
  events = new Emitter();

  /** @type {WebSocket | null} */
  #socket = null;
  /** @type {Map<number, Pending>} */
  #pending = new Map();
  /**
   * The identity with which this socket said hello.
   * @type {import("./identity.js").Identity | null}
   */
  #identity = null;
  #lastId = 0;
  #clockOffsetMs = 0;
  #silentPings = 0;
  #failures = 0;
  #retryTimer = 0;

  /** Connect, and keep the connection alive with pings and reconnects for the life of the page. */
  open() {
    this.#connect();
    setInterval(() => this.#ping(), PING_MS);
    /**
     * Reconnect at once if offline, or ping if online, when the network or tab visibility changes.
     */
    const wake = () => {
      if (this.state === "offline" && !this.#socket) this.#connect();
      else if (this.state === "online") this.#send({ type: "ping" });
    };
    addEventListener("online", wake);
    addEventListener("offline", () => this.#reconnect());
    document.addEventListener("visibilitychange", wake);
  }

  /** Return whether a name is that of the signed-in player. @param {string} name */
  isSelf(name) {
    return name === this.player?.name;
  }

  /** Return the server's time in milliseconds. It is behind by one message's latency. */
  now() {
    return performance.now() + this.#clockOffsetMs;
  }

  /**
   * Send a request and return its reply, retrying after a lost connection or a rate limit. Any
   * other error from the server is thrown as a `RequestError`.
   * @template {keyof Replies} T @param {T} type @param {object} fields
   * @returns {Promise<Replies[T]>}
   */
  request(type, fields = {}) {
    return new Promise((resolve, reject) => {
      const id = ++this.#lastId;
      this.#pending.set(id, { message: { type, id, ...fields }, resolve, reject });
      this.#sendPending(id);
    });
  }

  /**
   * Call `action` now if signed in, and after each later sign-in, until `signal` aborts.
   * @param {() => void} action @param {AbortSignal} signal
   */
  onSignedIn(action, signal) {
    this.welcomes.on(action, signal);
    if (this.state === "online") action();
  }

  /** Open a socket, and sign in with the stored identity, or else as a new guest. */
  #connect() {
    clearTimeout(this.#retryTimer);
    const who = storedIdentity();
    const socket = openSocket(who ? { name: who.name, token: who.token } : {});
    socket.onmessage = ({ data }) => this.#receive(decode(data));
    socket.onclose = () => this.#reconnect();
    this.#socket = socket;
    this.#identity = who;
    this.#silentPings = 0;
  }

  /**
   * Close the socket, and connect again after `delayMs` or a backoff, unless sign-in was refused.
   * @param {number} [delayMs]
   */
  #reconnect(delayMs) {
    if (!this.#socket) return;
    this.#socket.onmessage = this.#socket.onclose = null;
    this.#socket.close();
    this.#socket = null;
    if (this.state === "refused") return;
    const backoff = Math.min(200 * 2 ** this.#failures++, MAX_BACKOFF_MS);
    const jitter = 0.5 + Math.random() / 2;
    this.#retryTimer = setTimeout(() => this.#connect(), delayMs ?? backoff * jitter);
    this.#setState("offline");
  }

  /** Send a ping, or reconnect if the server has been silent for too many pings. */
  #ping() {
    if (++this.#silentPings > MAX_SILENT_PINGS) this.#reconnect();
    else if (this.state === "online") this.#send({ type: "ping" });
  }

  /** @param {Connection["state"]} state */
  #setState(state) {
    if (state === this.state) return;
    this.state = state;
    this.changes.emit();
  }

  /**
   * Send a message if the socket is open, and otherwise drop the message.
   * @param {object} message
   */
  #send(message) {
    if (this.#socket?.readyState === WebSocket.OPEN) this.#socket.send(encode(message));
  }

  /** Send the unanswered request with this id, if signed in. @param {number} id */
  #sendPending(id) {
    const pending = this.#pending.get(id);
    if (!pending || this.state !== "online") return;
    this.#send(pending.message);
    if ("resend" in pending.message) pending.message.resend = true;
  }

  /**
   * Dispatch a message from the server: a welcome, a refused sign-in, a reply or an event.
   * @param {any} message
   */
  #receive(message) {
    this.#silentPings = 0;
    if ("now" in message) this.#clockOffsetMs = message.now - performance.now();
    if (message.type === "welcome") this.#handleWelcome(message);
    else if (message.id === 0) this.#handleRefusal(new RequestError(message));
    else if ("id" in message) this.#handleReply(message);
    else this.events.emit(message);
  }

  /**
   * Resolve or reject the request that a reply answers, or schedule the retry that it asks for.
   * @param {any} reply
   */
  #handleReply(reply) {
    if (reply.type === "error" && reply.retry_after !== null) {
      setTimeout(() => this.#sendPending(reply.id), reply.retry_after * 1000);
      return;
    }
    const pending = this.#pending.get(reply.id);
    this.#pending.delete(reply.id);
    if (reply.type === "error") pending?.reject(new RequestError(reply));
    else pending?.resolve(reply);
  }

  /**
   * Finish signing in: store any new identity, tell the server that this page can play every arena,
   * and resend the unanswered requests.
   * @param {Welcome} welcome
   */
  #handleWelcome(welcome) {
    const { player, token } = welcome;
    if (token && storedIdentity()) return this.#reconnect(0); // another tab became a guest first
    if (token) storeIdentity({ name: player.name, token, guest: true });
    else if (this.#identity && this.#identity.name !== player.name)
      storeIdentity({ ...this.#identity, name: player.name });
    if (this.player && this.player.name !== player.name)
      return reloadWithNewIdentity(this.player.name);
    const unanswered = [...this.#pending.keys()];
    this.player = player;
    this.names = [player.name, welcome.former_name ?? this.names[1]].filter(Boolean);
    this.#failures = 0;
    this.#setState("online");
    // Opting in applies only to later requests, so it goes first.
    this.request("opt_in", { play: Object.keys(ARENAS) }).then(
      ({ games }) => this.liveGames.emit(games),
      () => this.liveGames.emit(welcome.games),
    );
    for (const id of unanswered) this.#sendPending(id);
    this.welcomes.emit(welcome);
  }

  /**
   * Handle a refused sign-in: retry if it is temporary, or else stop, and replace an identity that
   * is no longer valid.
   * @param {RequestError} refusal
   */
  #handleRefusal(refusal) {
    if (refusal.retryAfter !== null) return this.#reconnect(refusal.retryAfter * 1000);
    if (refusal.code === "internal") return this.#reconnect();
    const who = this.#identity;
    this.refusal = refusal.message;
    this.#setState("refused");
    this.#reconnect();
    if (who && refusal.code === "account_deleted") becomeNewGuest(who.name, refusal.message);
    else if (who && refusal.code === "name_changed") recoverClaim(who.name, refusal.message);
    else if (who?.guest && refusal.code !== "banned") {
      const why = `The server no longer knows ${who.name}: its database has gone back.`;
      becomeNewGuest(who.name, why);
    }
  }
}

export const connection = new Connection();
