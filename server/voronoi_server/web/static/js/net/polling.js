// Keeping a screen current where the server sends no events.

const PAUSE_MS = 1500;

/**
 * Refresh now, and then again and again while the tab is in view, until `refresh` returns false.
 * @param {() => Promise<boolean>} refresh @param {AbortSignal} until
 */
export async function keepFresh(refresh, until) {
  async function again() {
    if (until.aborted) return;
    if (document.hidden || (await refresh().catch(() => true))) setTimeout(again, PAUSE_MS);
  }
  if (await refresh()) setTimeout(again, PAUSE_MS);
}
