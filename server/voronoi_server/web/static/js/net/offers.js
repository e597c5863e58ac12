// The player's own offers, and the challenges that they have received.

import { Emitter } from "./emitter.js";
import { gameStarts, ownGames } from "./games.js";
import { connection } from "./reconnection.js";
import { saveForNextPage, takeFromLastPage } from "./storage.js";
import { randomKey } from "./wire.js";

/** @typedef {"seek" | "challenge" | "rematch"} Kind */

/**
 * The player's open offers by id, each with the request that posts it again.
 * @type {Map<string, {offer: Offer, type: Kind, fields: object}>}
 */
export const ownOffers = new Map();
/** The open challenges to the player, by id. @type {Map<string, Offer>} */
export const challenges = new Map();
export const offerChanges = new Emitter();
/** Emits a message when an offer fails, or will not be rated. @type {Emitter<string>} */
export const offerMessages = new Emitter();
/**
 * Emits a game's id when the server says that an offer of the player's has started that game.
 * @type {Emitter<string>}
 */
export const offersTaken = new Emitter();

const lastPage = takeFromLastPage("offers", { name: "", offers: [...ownOffers.values()] });
let offersFromLastPage = lastPage.offers;

/**
 * Post a seek, a challenge or a rematch, after withdrawing the player's other offers.
 * @param {Kind} type @param {object} fields
 */
export async function offerGame(type, fields) {
  await Promise.all([...ownOffers.keys()].map(withdraw));
  await post(type, type === "rematch" ? fields : { ...fields, key: randomKey(), resend: false });
}

/** Cancel one of the player's own offers. @param {string} id */
export async function withdraw(id) {
  forget(id);
  await connection.request("cancel", { offer: id }).catch(() => {}); // it may have been accepted
}

/** Decline a challenge to the player. @param {string} id */
export async function decline(id) {
  forget(id);
  await connection.request("decline", { offer: id });
}

/**
 * Send a seek, a challenge or a rematch to the server, and add it to the player's open offers
 * unless it has started a game already.
 * @param {Kind} type @param {object} fields
 */
async function post(type, fields) {
  const { offer, game, unrated } = await connection.request(type, fields);
  if (unrated) offerMessages.emit(`This pair will not be rated. ${unrated}`);
  if (game) offersTaken.emit(game);
  else if (!ownGames().some((log) => log.started.offers.includes(offer.id))) {
    ownOffers.set(offer.id, { offer, type, fields });
  }
  offerChanges.emit();
}

/** Remove an offer from this tab's lists, without telling the server. @param {string} id */
function forget(id) {
  ownOffers.delete(id);
  challenges.delete(id);
  offerChanges.emit();
}

// Somebody who has a game is no longer looking for one.
gameStarts.on(({ log, isResumed }) => {
  for (const id of ownOffers.keys())
    if (!isResumed && !log.started.offers.includes(id)) withdraw(id);
});

// The server drops offers with their connection, so save them to post again after a reload.
addEventListener("pagehide", () => {
  const offers = [...ownOffers.values(), ...offersFromLastPage];
  saveForNextPage("offers", { name: connection.player?.name ?? lastPage.name, offers });
});

connection.welcomes.on(({ player }) => {
  const inherited = player.name === lastPage.name ? offersFromLastPage : [];
  const toRepost = [...ownOffers.values(), ...inherited];
  offersFromLastPage = [];
  ownOffers.clear();
  challenges.clear();
  offerChanges.emit();
  for (const { type, fields } of toRepost) {
    post(type, type === "rematch" ? fields : { ...fields, resend: true }).catch((error) =>
      offerMessages.emit(error.message),
    );
  }
});

connection.events.on((event) => {
  if (event.type === "challenged") {
    challenges.set(event.offer.id, event.offer);
    offerChanges.emit();
  } else if (event.type === "started") {
    event.offers.forEach(forget);
  } else if (event.type === "offer_closed") {
    const own = ownOffers.get(event.offer)?.offer;
    forget(event.offer);
    if (own && event.game) offersTaken.emit(event.game);
    else if (own && event.reason === "declined") offerMessages.emit(`${own.to} declined.`);
    else if (own && event.reason === "expired") offerMessages.emit(`${own.to} did not answer.`);
    else if (own) offerMessages.emit(`Your ${own.kind} was withdrawn.`);
  }
});
