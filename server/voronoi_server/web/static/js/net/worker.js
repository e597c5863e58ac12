// Requests that the server's analysis worker answers: reviews, advice and puzzles.

import { ownGames } from "./games.js";
import { fetchApi, RequestError } from "./wire.js";

const MAX_TRIES = 4;

/**
 * Fetch a path under /api from the analysis worker, retrying a few times while it is busy.
 * @param {string} path @param {AbortSignal} signal
 */
export async function fetchAnalysis(path, signal) {
  for (let tries = 1; ; tries++) {
    try {
      return await fetchApi(path);
    } catch (error) {
      const waitSeconds =
        error instanceof RequestError && error.code === "rate_limited" && error.retryAfter;
      if (!waitSeconds || tries === MAX_TRIES) throw error;
      await new Promise((resolve) => setTimeout(resolve, waitSeconds * 1000));
      if (signal.aborted) throw error;
    }
  }
}

/**
 * Return whether the player has a live game with this arena and n, which analysis could help. Even
 * a finished game's review could help, because a pair's games share an opening.
 * @param {Rules} rules
 */
export function wouldHelpLiveGame({ arena, n }) {
  return ownGames().some(({ started: { rules } }) => rules.arena === arena && rules.n === n);
}
