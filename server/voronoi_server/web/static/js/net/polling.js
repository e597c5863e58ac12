// Polling, for screens about which the server sends no events.

const POLL_MS = 1500;

/**
 * Call `refresh` now, and then repeatedly while the tab is visible, until it returns false or
 * `signal` aborts. Only the first call's error is thrown; later ones are retried.
 * @param {() => Promise<boolean>} refresh @param {AbortSignal} signal
 */
export async function poll(refresh, signal) {
  /**
   * Call `refresh` unless the tab is hidden, and schedule the next call unless it returns false.
   */
  async function repeat() {
    if (signal.aborted) return;
    if (document.hidden || (await refresh().catch(() => true))) setTimeout(repeat, POLL_MS);
  }
  if (await refresh()) setTimeout(repeat, POLL_MS);
}
