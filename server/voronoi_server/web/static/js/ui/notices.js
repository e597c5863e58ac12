// The tray of notices that is on every screen: offers, live games elsewhere, and messages.

import { gameChanges, gameResets, ownColor, ownGames } from "../net/games.js";
import { takeReloadReason } from "../net/identity.js";
import {
  challenges,
  decline,
  offerChanges,
  offerMessages,
  ownOffers,
  withdraw,
} from "../net/offers.js";
import { connection } from "../net/reconnection.js";
import { offerPhrase, ratingPhrase, termsPhrase } from "../rules/phrases.js";
import { button, linkButton } from "./controls.js";
import { byId, h, setChildren } from "./dom.js";
import { rowText } from "./listings.js";
import { navigate, navigations } from "./navigation.js";

const MESSAGE_MS = 10_000;
const MAX_CHALLENGES = 3;

/** The messages in the tray, each with the timer that removes it. @type {Map<string, number>} */
const messages = new Map();

/**
 * Keep the page's notices (connection, challenges, live games, messages) up to date from now on.
 */
export function startNotices() {
  for (const events of [offerChanges, connection.changes, navigations]) events.on(renderTray);
  gameChanges.on(renderTray);
  offerMessages.on(notify);
  gameResets.on(({ why }) => notify(why));
  connection.events.on((event) => {
    // The screen of the pair's own game shows the rating change itself.
    if (event.type !== "rated" || location.pathname.includes(event.result.pair)) return;
    notify(ratingPhrase([event.result]));
  });
  const why = takeReloadReason();
  if (why) notify(why);
}

/** Show a message among the page's notices for ten seconds. @param {string} text */
function notify(text) {
  clearTimeout(messages.get(text));
  const timer = setTimeout(() => dismiss(text), MESSAGE_MS);
  messages.set(text, timer);
  renderTray();
}

/** Show an error's message among the page's notices. @param {Error} error */
export function notifyError(error) {
  notify(error.message);
}

/** Accept an offer, and go to its game. @param {string} offer */
export async function acceptOffer(offer, { replace = false } = {}) {
  const { game } = await connection.request("accept", { offer });
  navigate(`/games/${game}`, { replace });
}

/** Remove a message from the page's notices. @param {string} text */
function dismiss(text) {
  clearTimeout(messages.get(text));
  messages.delete(text);
  renderTray();
}

/**
 * Redraw the page's notices: a lost connection, challenges, the player's open offers, their live
 * games that are not on screen, and messages.
 */
function renderTray() {
  const elsewhere = ownGames().filter((log) => location.pathname !== `/games/${log.id}`);
  setChildren(byId("tray"), [
    connectionNotice(),
    ...[...challenges.values()].slice(0, MAX_CHALLENGES).map(challengeNotice),
    ...[...ownOffers.values()].map(({ offer }) => waitingNotice(offer)),
    ...elsewhere.slice(0, 2).map(gameNotice),
    ...[...messages.keys()].map(messageNotice),
  ]);
}

/** Create the notice that the connection is lost or refused, or return false if it is neither. */
function connectionNotice() {
  const { state, refusal } = connection;
  if (state === "offline") {
    const advice = "Trying again. You will be back where you were.";
    return h("div.notice.busy", rowText("The connection is lost", advice));
  }
  const account = linkButton("/account", "Account", "primary");
  return state === "refused" && h("div.notice", rowText("You are not signed in", refusal), account);
}

/** Create the notice for a message, with a Dismiss button. @param {string} text */
function messageNotice(text) {
  const close = button("Dismiss", () => dismiss(text));
  return h("div.notice", rowText(text, ""), close);
}

/**
 * Create the notice for a challenge to the player, with Accept and Decline buttons.
 * @param {Offer} offer
 */
function challengeNotice(offer) {
  const key = { "data-offer": offer.id };
  const title = `${offer.by.name} ${offer.rematch ? "wants a rematch" : "challenges you"}`;
  return h(
    "div.notice",
    rowText(title, offerPhrase(offer)),
    button("Accept", () => acceptOffer(offer.id).catch(notifyError), { class: "primary", ...key }),
    button("Decline", () => decline(offer.id).catch(notifyError)),
  );
}

/**
 * Create the notice for one of the player's own open offers, with a Cancel button.
 * @param {Offer} offer
 */
function waitingNotice(offer) {
  const title = offer.to ? `Waiting for ${offer.to}…` : "Looking for an opponent…";
  const cancel = button("Cancel", () => withdraw(offer.id), { "data-offer": offer.id });
  return h("div.notice.busy", rowText(title, termsPhrase(offer)), cancel);
}

/**
 * Create the notice that links back to a live game of the player's that is not on screen.
 * @param {GameLog} log
 */
function gameNotice(log) {
  const own = ownColor(log);
  const other = log.started[own === "white" ? "black" : "white"];
  const detail = log.turn === own ? "It is your turn." : "It is their turn.";
  const back = linkButton(`/games/${log.id}`, "Back to the game", "primary");
  return h("div.notice", rowText(`You are playing ${other.name}`, detail), back);
}
