// The address, and the screen that goes with it.

import { Topic } from "../net/topic.js";
import { linkButton } from "./controls.js";
import { card, h, inPlace, part } from "./dom.js";

/** `until` is aborted when the screen is left, and `id` is the last part of its address.
 * @typedef {(until: AbortSignal, id: string) => HTMLElement | Promise<HTMLElement>} ScreenBuilder */

/** @type {[RegExp, ScreenBuilder][]} */
let routes = [];
let screenLife = new AbortController();
let shownPath = "";
let screenTitle = "";
let call = "";

export const navigations = new Topic();

/** @param {[RegExp, ScreenBuilder][]} table */
export function startNavigation(table) {
  routes = table;
  addEventListener("popstate", () => location.pathname !== shownPath && show(true));
  document.addEventListener("click", (event) => {
    const anchor = event.target instanceof Element ? event.target.closest("a") : null;
    const isPlain = !(event.ctrlKey || event.metaKey || event.shiftKey || event.altKey);
    const path = anchor?.getAttribute("href");
    if (!isPlain || !path?.startsWith("/") || anchor?.hasAttribute("download")) return;
    event.preventDefault();
    go(path);
  });
  show(false);
}

/** @param {string} path */
export function go(path, { replace = false } = {}) {
  if (path === location.pathname) return;
  history[replace ? "replaceState" : "pushState"](null, "", path);
  show(true);
}

/** Make the screen anew. */
export function showAgain() {
  show(false);
}

/** @param {string} title */
export function setTitle(title) {
  screenTitle = title;
  document.title = [call, inPlace(title), "Voronoi"].filter(Boolean).join(" · ");
}

/** What wants the player's attention. It leads the title on every screen. @param {string} text */
export function setCall(text) {
  call = text;
  setTitle(screenTitle);
}

/** @param {boolean} takeFocus */
async function show(takeFocus) {
  screenLife.abort();
  screenLife = new AbortController();
  const until = screenLife.signal;
  const path = location.pathname;
  const main = part("main");
  shownPath = path;
  main.replaceChildren(h("p", { class: "loading" }, "Loading…"));
  navigations.tell();
  let screen;
  try {
    const route = routes.find(([pattern]) => pattern.test(path));
    if (!route) throw new Error("There is nothing at this address.");
    screen = await route[1](until, decoded(path.split("/")[2] ?? ""));
  } catch (error) {
    if (until.aborted) return;
    const { code, message } = /** @type {Error & {code?: string}} */ (error);
    screen = errorCard(message, code === "game_pruned" ? "This game has been pruned" : undefined);
  }
  if (until.aborted) return;
  main.replaceChildren(screen);
  if (!takeFocus) return;
  scrollTo(0, 0);
  moveFocus(screen);
}

/** @param {Element} screen @param {Element | null} preferred */
export function moveFocus(screen, preferred = null) {
  const target = preferred ?? screen.querySelector("[data-first-focus]") ?? part("main");
  /** @type {HTMLElement} */ (target).focus({ preventScroll: true });
}

/** @param {string} text a part of an address, which may have been typed */
function decoded(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** @param {string} why */
export function errorCard(why, title = "Nothing here") {
  setTitle(title);
  const back = linkButton("/", "Back to the lobby", "primary");
  return card("narrow centred", h("h1", {}, title), h("p", {}, why), back);
}
