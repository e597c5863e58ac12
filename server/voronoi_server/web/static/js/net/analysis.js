// What the server's worker works out, and when it must not be asked.

import { ownGames } from "./games.js";
import { fetchApi, Refused } from "./wire.js";

const MOST_TRIES = 4;

/** It waits its turn if the worker is busy. @param {string} path @param {AbortSignal} until */
export async function askWorker(path, until) {
  for (let tries = 1; ; tries++) {
    try {
      return await fetchApi(path);
    } catch (error) {
      const wait = error instanceof Refused && error.code === "rate_limited" && error.retryAfter;
      if (!wait || tries === MOST_TRIES) throw error;
      await new Promise((resolve) => setTimeout(resolve, wait * 1000));
      if (until.aborted) throw error;
    }
  }
}

/** A pair's games share an opening, so even a finished game can give help. @param {Rules} rules */
export function wouldHelpLiveGame({ arena, n }) {
  return ownGames().some(({ started: { rules } }) => rules.arena === arena && rules.n === n);
}
