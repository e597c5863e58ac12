// Requests and replies over a connection that comes and goes. Every request is safe to repeat, so
// whatever is unanswered is simply sent again.

import { ARENAS } from "../arenas/arenas.js";
import { abandon, adopt, followClaim, identity, reloadAsAnother } from "./identity.js";
import { Topic } from "./topic.js";
import { decode, dial, encode, Refused } from "./wire.js";

const PING_MS = 4000;
const SILENT_PINGS = 3;
const LONGEST_PAUSE_MS = 3000;

/** @typedef {{message: object, resolve: (reply: any) => void, reject: (why: Refused) => void}} Pending */

class Connection {
  /** @type {"connecting" | "online" | "offline" | "refused"} */
  state = "connecting";
  /** @type {Player | null} */
  player = null;
  /** The player's name, and that of the guest that they were, which a game may still have.
   * @type {string[]} */
  names = [];
  /** Why the server will not let this player in. */
  refusal = "";
  changes = new Topic();
  /** @type {Topic<Welcome>} */
  welcomes = new Topic();
  /** The ids of the player's live games, after each welcome. @type {Topic<string[]>} */
  liveGames = new Topic();
  /** @type {Topic<ServerEvent>} */
  events = new Topic();

  /** @type {WebSocket | null} */
  #socket = null;
  /** @type {Map<number, Pending>} */
  #pending = new Map();
  /** Who this socket said hello as. @type {import("./identity.js").Identity | null} */
  #who = null;
  #lastId = 0;
  #offset = 0;
  #silence = 0;
  #failures = 0;
  #timer = 0;

  open() {
    this.#dial();
    setInterval(() => this.#ping(), PING_MS);
    const wake = () => {
      if (this.state === "offline" && !this.#socket) this.#dial();
      else if (this.state === "online") this.#send({ type: "ping" });
    };
    addEventListener("online", wake);
    addEventListener("offline", () => this.#drop());
    document.addEventListener("visibilitychange", wake);
  }

  /** @param {string} name */
  isSelf(name) {
    return name === this.player?.name;
  }

  /** The server's time, late by one message's journey. */
  now() {
    return performance.now() + this.#offset;
  }

  /**
   * Waits out lost connections and rate limits.
   * @template {keyof Replies} T @param {T} type @param {object} fields
   * @returns {Promise<Replies[T]>}
   */
  request(type, fields = {}) {
    return new Promise((resolve, reject) => {
      const id = ++this.#lastId;
      this.#pending.set(id, { message: { type, id, ...fields }, resolve, reject });
      this.#transmit(id);
    });
  }

  /** Act now if signed in, and at each later welcome. @param {() => void} act @param {AbortSignal} until */
  whenever(act, until) {
    this.welcomes.on(act, until);
    if (this.state === "online") act();
  }

  #dial() {
    clearTimeout(this.#timer);
    const who = identity();
    const socket = dial(who ? { name: who.name, token: who.token } : {});
    socket.onmessage = ({ data }) => this.#receive(decode(data));
    socket.onclose = () => this.#drop();
    this.#socket = socket;
    this.#who = who;
    this.#silence = 0;
  }

  /** @param {number} [pause] */
  #drop(pause) {
    if (!this.#socket) return;
    this.#socket.onmessage = this.#socket.onclose = null;
    this.#socket.close();
    this.#socket = null;
    if (this.state === "refused") return;
    const backoff = Math.min(200 * 2 ** this.#failures++, LONGEST_PAUSE_MS);
    this.#timer = setTimeout(() => this.#dial(), pause ?? backoff * (0.5 + Math.random() / 2));
    this.#become("offline");
  }

  #ping() {
    if (++this.#silence > SILENT_PINGS) this.#drop();
    else if (this.state === "online") this.#send({ type: "ping" });
  }

  /** @param {Connection["state"]} state */
  #become(state) {
    if (state === this.state) return;
    this.state = state;
    this.changes.tell();
  }

  /** @param {object} message */
  #send(message) {
    if (this.#socket?.readyState === WebSocket.OPEN) this.#socket.send(encode(message));
  }

  /** @param {number} id */
  #transmit(id) {
    const pending = this.#pending.get(id);
    if (!pending || this.state !== "online") return;
    this.#send(pending.message);
    if ("resend" in pending.message) pending.message.resend = true;
  }

  /** @param {any} message */
  #receive(message) {
    this.#silence = 0;
    if ("now" in message) this.#offset = message.now - performance.now();
    if (message.type === "welcome") this.#welcome(message);
    else if (message.id === 0) this.#refused(new Refused(message));
    else if ("id" in message) this.#answer(message);
    else this.events.tell(message);
  }

  /** @param {any} reply */
  #answer(reply) {
    if (reply.type === "error" && reply.retry_after !== null) {
      setTimeout(() => this.#transmit(reply.id), reply.retry_after * 1000);
      return;
    }
    const pending = this.#pending.get(reply.id);
    this.#pending.delete(reply.id);
    if (reply.type === "error") pending?.reject(new Refused(reply));
    else pending?.resolve(reply);
  }

  /** @param {Welcome} welcome */
  #welcome(welcome) {
    const { player, token } = welcome;
    if (token && identity()) return this.#drop(0); // another tab became a guest first
    if (token) adopt({ name: player.name, token, guest: true });
    else if (this.#who && this.#who.name !== player.name)
      adopt({ ...this.#who, name: player.name });
    if (this.player && this.player.name !== player.name) return reloadAsAnother(this.player.name);
    const unanswered = [...this.#pending.keys()];
    this.player = player;
    this.names = [player.name, welcome.former_name ?? this.names[1]].filter(Boolean);
    this.#failures = 0;
    this.#become("online");
    // It holds for the requests behind it, so it goes first.
    this.request("opt_in", { play: Object.keys(ARENAS) }).then(
      ({ games }) => this.liveGames.tell(games),
      () => this.liveGames.tell(welcome.games),
    );
    for (const id of unanswered) this.#transmit(id);
    this.welcomes.tell(welcome);
  }

  /** @param {Refused} refusal */
  #refused(refusal) {
    if (refusal.retryAfter !== null) return this.#drop(refusal.retryAfter * 1000);
    if (refusal.code === "internal") return this.#drop();
    const who = this.#who;
    this.refusal = refusal.message;
    this.#become("refused");
    this.#drop();
    if (who && refusal.code === "account_deleted") abandon(who.name, refusal.message);
    else if (who && refusal.code === "name_changed") followClaim(who.name, refusal.message);
    else if (who?.guest && refusal.code !== "banned") {
      abandon(who.name, `The server no longer knows ${who.name}: its database has gone back.`);
    }
  }
}

export const connection = new Connection();
