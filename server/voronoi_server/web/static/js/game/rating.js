// What a rated pair did to its players' ratings.

import { keepFresh } from "../net/polling.js";
import { connection } from "../net/reconnection.js";
import { fetchApi } from "../net/wire.js";
import { ratingPhrase } from "../rules/phrases.js";
import { h, update } from "../ui/dom.js";

// Spectators get no event, so they ask. A pair that was aborted is never counted.
const MOST_TRIES = 5;

/** @param {View} view @param {AbortSignal} until */
export function ratingNote({ log, changes }, until) {
  const { leg } = log.started;
  if (!leg?.rated) return null;
  const element = h("div", { role: "status" });
  let tries = 0;

  const load = async () => {
    tries += 1;
    /** @type {{changes: RatingChange[]}} */
    const pair = await fetchApi(`pairs/${leg.pair}`).catch(() => ({ changes: [] }));
    if (!pair.changes.length) return leg.number === 2 && tries < MOST_TRIES;
    update(element, [h("p", { class: "lesson" }, ratingPhrase(pair.changes))]);
    return false;
  };

  changes.on(() => log.ended && !tries && keepFresh(load, until));
  connection.welcomes.on(() => log.ended && load(), until);
  connection.events.on(
    (news) => news.type === "rated" && news.result.pair === leg.pair && load(),
    until,
  );
  return element;
}
