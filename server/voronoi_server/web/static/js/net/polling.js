// Keeping a screen current where the server sends no events.

const PAUSE_MS = 1500;

/**
 * Refresh now, and then again and again while the tab is in view, until `refresh` returns false.
 * @param {() => Promise<boolean>} refresh @param {AbortSignal} until
 */
export async function keepFresh(refresh, until) {
  /** @param {boolean} goesOn */
  function schedule(goesOn) {
    if (!goesOn) return;
    setTimeout(async () => {
      if (!until.aborted) schedule(document.hidden || (await refresh().catch(() => true)));
    }, PAUSE_MS);
  }
  schedule(await refresh());
}
