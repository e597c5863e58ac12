// Notices that follow the player from screen to screen: offers, games in progress and mishaps.

import { gameChanges, gameResets, ownColor, ownGames } from "../net/games.js";
import { reasonForReload } from "../net/identity.js";
import {
  challenges,
  decline,
  offerChanges,
  offerRemarks,
  posted,
  withdraw,
} from "../net/offers.js";
import { connection } from "../net/reconnection.js";
import { offerPhrase, ratingPhrase, termsPhrase } from "../rules/phrases.js";
import { button, linkButton } from "./controls.js";
import { h, part, update } from "./dom.js";
import { rowText } from "./listings.js";
import { go, navigations } from "./navigation.js";

const NOTE_MS = 10_000;
const MOST_CHALLENGES = 3;

/** Each text, with the timer that takes it away. @type {Map<string, number>} */
const notes = new Map();

export function startNotices() {
  for (const topic of [offerChanges, connection.changes, navigations]) topic.on(render);
  gameChanges.on(render);
  offerRemarks.on(notify);
  gameResets.on(({ why }) => notify(why));
  connection.events.on((event) => {
    // The pair's own page shows it in place.
    if (event.type !== "rated" || location.pathname.includes(event.result.pair)) return;
    notify(ratingPhrase([event.result]));
  });
  const why = reasonForReload();
  if (why) notify(why);
}

/** @param {string} text */
function notify(text) {
  clearTimeout(notes.get(text));
  const timer = setTimeout(() => dismiss(text), NOTE_MS);
  notes.set(text, timer);
  render();
}

/** @param {Error} error */
export function report(error) {
  notify(error.message);
}

/** Take an offer, and go to its game. @param {string} offer */
export async function accept(offer, { replace = false } = {}) {
  const { game } = await connection.request("accept", { offer });
  go(`/games/${game}`, { replace });
}

/** @param {string} text */
function dismiss(text) {
  clearTimeout(notes.get(text));
  notes.delete(text);
  render();
}

function render() {
  const elsewhere = ownGames().filter((log) => location.pathname !== `/games/${log.id}`);
  update(part("tray"), [
    connectionNotice(),
    ...[...challenges.values()].slice(0, MOST_CHALLENGES).map(challengeNotice),
    ...[...posted.values()].map(({ offer }) => waitingNotice(offer)),
    ...elsewhere.slice(0, 2).map(gameNotice),
    ...[...notes.keys()].map(messageNotice),
  ]);
}

function connectionNotice() {
  const { state, refusal } = connection;
  if (state === "offline") {
    return notice(
      "busy",
      "The connection is lost",
      "Trying again. You will be back where you were.",
    );
  }
  const account = linkButton("/account", "Account", "primary");
  return state === "refused" && notice("", "You are not signed in", refusal, account);
}

/** @param {string} text */
function messageNotice(text) {
  const close = button("Dismiss", () => dismiss(text));
  return notice("", text, "", close);
}

/** @param {Offer} offer */
function challengeNotice(offer) {
  const key = { "data-offer": offer.id };
  return notice(
    "",
    `${offer.by.name} ${offer.rematch ? "wants a rematch" : "challenges you"}`,
    offerPhrase(offer),
    button("Accept", () => accept(offer.id).catch(report), { class: "primary", ...key }),
    button("Decline", () => decline(offer.id).catch(report)),
  );
}

/** @param {Offer} offer */
function waitingNotice(offer) {
  const title = offer.to ? `Waiting for ${offer.to}…` : "Looking for an opponent…";
  const cancel = button("Cancel", () => withdraw(offer.id), { "data-offer": offer.id });
  return notice("busy", title, termsPhrase(offer), cancel);
}

/** @param {GameLog} log */
function gameNotice(log) {
  const own = ownColor(log);
  const other = log.started[own === "white" ? "black" : "white"];
  const detail = log.turn === own ? "It is your turn." : "It is their turn.";
  const back = linkButton(`/games/${log.id}`, "Back to the game", "primary");
  return notice("", `You are playing ${other.name}`, detail, back);
}

/** @param {string} kind @param {string} title @param {string} detail @param {HTMLElement[]} actions */
function notice(kind, title, detail, ...actions) {
  return h("div", { class: `notice ${kind}` }, rowText(title, detail), ...actions);
}
