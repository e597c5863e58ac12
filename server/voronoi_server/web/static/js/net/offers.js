// The player's own seeks and challenges, and challenges to them.

import { gameStarts, ownGames } from "./games.js";
import { connection } from "./reconnection.js";
import { handOver, takeOver } from "./storage.js";
import { Topic } from "./topic.js";
import { randomKey } from "./wire.js";

/** @typedef {"seek" | "challenge" | "rematch"} Kind */

/** @type {Map<string, {offer: Offer, type: Kind, fields: object}>} */
export const posted = new Map();
/** @type {Map<string, Offer>} */
export const challenges = new Map();
export const offerChanges = new Topic();
/** Why an offer came to nothing, or will move no rating. @type {Topic<string>} */
export const offerRemarks = new Topic();
/** The game that an offer turns out to have started already. @type {Topic<string>} */
export const offersTaken = new Topic();

const heir = takeOver("offers", { name: "", offers: [...posted.values()] });
let inherited = heir.offers;

/** Offer a game, in place of any other on offer. @param {Kind} type @param {object} fields */
export async function propose(type, fields) {
  await Promise.all([...posted.keys()].map(withdraw));
  await post(type, type === "rematch" ? fields : { ...fields, key: randomKey(), resend: false });
}

/** @param {string} id */
export async function withdraw(id) {
  forget(id);
  await connection.request("cancel", { offer: id }).catch(() => {}); // if it was taken, its game opens
}

/** @param {string} id */
export async function decline(id) {
  forget(id);
  await connection.request("decline", { offer: id });
}

/** @param {Kind} type @param {object} fields */
async function post(type, fields) {
  const { offer, game, unrated } = await connection.request(type, fields);
  if (unrated) offerRemarks.tell(`This pair will not be rated. ${unrated}`);
  if (game) offersTaken.tell(game);
  else if (!ownGames().some((log) => log.started.offers.includes(offer.id))) {
    posted.set(offer.id, { offer, type, fields });
  }
  offerChanges.tell();
}

/** @param {string} id */
function forget(id) {
  posted.delete(id);
  challenges.delete(id);
  offerChanges.tell();
}

// Somebody who has a game is no longer looking for one.
gameStarts.on(({ log, resumed }) => {
  for (const id of posted.keys()) if (!resumed && !log.started.offers.includes(id)) withdraw(id);
});

// Offers lapse with the connection, so those that a reload cuts off are handed to the next page.
addEventListener("pagehide", () => {
  const offers = [...posted.values(), ...inherited];
  handOver("offers", { name: connection.player?.name ?? heir.name, offers });
});

connection.welcomes.on(({ player }) => {
  const lapsed = [...posted.values(), ...(player.name === heir.name ? inherited : [])];
  inherited = [];
  posted.clear();
  challenges.clear();
  offerChanges.tell();
  for (const { type, fields } of lapsed) {
    post(type, type === "rematch" ? fields : { ...fields, resend: true }).catch((error) =>
      offerRemarks.tell(error.message),
    );
  }
});

connection.events.on((event) => {
  if (event.type === "challenged") {
    challenges.set(event.offer.id, event.offer);
    offerChanges.tell();
  } else if (event.type === "started") {
    event.offers.forEach(forget);
  } else if (event.type === "offer_closed") {
    const own = posted.get(event.offer)?.offer;
    forget(event.offer);
    if (own && event.game) offersTaken.tell(event.game);
    else if (own && event.reason === "declined") offerRemarks.tell(`${own.to} declined.`);
    else if (own && event.reason === "expired") offerRemarks.tell(`${own.to} did not answer.`);
    else if (own) offerRemarks.tell(`Your ${own.kind} was withdrawn.`);
  }
});
