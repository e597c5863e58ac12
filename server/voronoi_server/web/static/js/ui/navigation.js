// The router, which shows the screen for the address, and the document's title.

import { Emitter } from "../net/emitter.js";
import { linkButton } from "./controls.js";
import { byId, h, inPlace } from "./dom.js";

/**
 * A function that builds a screen. `signal` aborts when the user leaves the screen, and `id` is the
 * second part of its address, like the game's id in /games/ID.
 * @typedef {(signal: AbortSignal, id: string) => HTMLElement | Promise<HTMLElement>} ScreenBuilder
 */

/** @type {[RegExp, ScreenBuilder][]} */
let routes = [];
let screenController = new AbortController();
let shownPath = "";
let screenTitle = "";
let titleAlert = "";

/** Emits whenever a screen starts to load. */
export const navigations = new Emitter();

/**
 * Show the screen for the current address, and handle links and the Back button from now on.
 * @param {[RegExp, ScreenBuilder][]} table
 */
export function startNavigation(table) {
  routes = table;
  addEventListener("popstate", () => location.pathname !== shownPath && showScreen(true));
  document.addEventListener("click", (event) => {
    const anchor = event.target instanceof Element ? event.target.closest("a") : null;
    const isUnmodified = !(event.ctrlKey || event.metaKey || event.shiftKey || event.altKey);
    const path = anchor?.getAttribute("href");
    if (!isUnmodified || !path?.startsWith("/") || anchor?.hasAttribute("download")) return;
    event.preventDefault();
    navigate(path);
  });
  showScreen(false);
}

/**
 * Go to a path on this site without a page load. With `replace`, add no history entry.
 * @param {string} path
 */
export function navigate(path, { replace = false } = {}) {
  if (path === location.pathname) return;
  history[replace ? "replaceState" : "pushState"](null, "", path);
  showScreen(true);
}

/** Build the screen for the current address again. */
export function rebuildScreen() {
  showScreen(false);
}

/** Set the screen's part of the document's title. @param {string} title */
export function setTitle(title) {
  screenTitle = title;
  document.title = [titleAlert, inPlace(title), "Voronoi"].filter(Boolean).join(" · ");
}

/**
 * Put an alert such as "Your turn" first in the document's title, or with "" remove it.
 * @param {string} text
 */
export function setTitleAlert(text) {
  titleAlert = text;
  setTitle(screenTitle);
}

/**
 * Replace the screen with the one for the current address, or with an error if that fails.
 * @param {boolean} takeFocus
 */
async function showScreen(takeFocus) {
  screenController.abort();
  screenController = new AbortController();
  const signal = screenController.signal;
  const path = location.pathname;
  const main = byId("main");
  shownPath = path;
  main.replaceChildren(h("p.loading", "Loading…"));
  navigations.emit();
  let screen;
  try {
    const route = routes.find(([pattern]) => pattern.test(path));
    if (!route) throw new Error("There is nothing at this address.");
    screen = await route[1](signal, decodePathPart(path.split("/")[2] ?? ""));
  } catch (error) {
    if (signal.aborted) return;
    const { code, message } = /** @type {Error & {code?: string}} */ (error);
    screen = errorCard(message, code === "game_pruned" ? "This game has been pruned" : undefined);
  }
  if (signal.aborted) return;
  main.replaceChildren(screen);
  if (!takeFocus) return;
  scrollTo(0, 0);
  moveFocus(screen);
}

/**
 * Focus `preferred`, or else a screen's `data-first-focus` element, or else the main area.
 * @param {Element} screen @param {Element | null} preferred
 */
export function moveFocus(screen, preferred = null) {
  const target = preferred ?? screen.querySelector("[data-first-focus]") ?? byId("main");
  /** @type {HTMLElement} */ (target).focus({ preventScroll: true });
}

/**
 * Decode a part of an address, or return it unchanged if its percent escapes are malformed.
 * @param {string} text
 */
function decodePathPart(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/**
 * Create the card that shows an error in place of a screen, and set the document's title.
 * @param {string} why
 */
export function errorCard(why, title = "Nothing here") {
  setTitle(title);
  const back = linkButton("/", "Back to the lobby", "primary");
  return h("section.card.narrow.centred", h("h1", title), h("p", why), back);
}
