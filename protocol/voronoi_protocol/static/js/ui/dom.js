// Builds DOM elements. Strings only ever become text nodes, so nothing that a user wrote is read as
// markup. Text cannot disturb its neighbours either, as with `in_place` in display.py.

/** @typedef {Node | string | false | null | undefined} Child */
/** @typedef {Record<string, string | number | boolean | null | undefined | ((event: any) => unknown)>} Attributes */

/**
 * Create an HTML element, like `h("p.muted", { role: "status" }, "Text", link)`. CSS classes follow
 * the tag after dots. Each part is a child, or an object of attributes, in which a function such as
 * `onclick` becomes an event listener. Falsy parts are skipped.
 * @template {keyof HTMLElementTagNameMap} T
 * @param {T | `${T}.${string}`} selector @param {(Attributes | Child)[]} parts
 */
export function h(selector, ...parts) {
  const [tag, ...classes] = selector.split(".");
  return populate(document.createElement(/** @type {T} */ (tag)), classes, parts);
}

/**
 * Create an SVG element, with classes, attributes and children as for `h`.
 * @param {keyof SVGElementTagNameMap | `${keyof SVGElementTagNameMap}.${string}`} selector
 * @param {(Attributes | Child)[]} parts
 */
export function svg(selector, ...parts) {
  const [tag, ...classes] = selector.split(".");
  return populate(document.createElementNS("http://www.w3.org/2000/svg", tag), classes, parts);
}

/**
 * Add classes, attributes, event listeners and children to an element, and return the element.
 * @template {Element} T
 * @param {T} element @param {string[]} classes @param {(Attributes | Child)[]} parts
 */
function populate(element, classes, parts) {
  for (const part of parts) {
    if (!part) continue;
    if (typeof part === "string" || part instanceof Node)
      element.append(isolateText(part, element));
    else setAttributes(element, part);
  }
  for (const name of classes) element.classList.add(name);
  return element;
}

/** @param {Element} element @param {Attributes} attributes */
function setAttributes(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice(2), value);
    else if (value === true) element.setAttribute(name, "");
    else if (value !== false && value != null) element.setAttribute(name, String(value));
  }
}

const RIGHT =
  "\\u0590-\\u08ff\\ufb1d-\\ufdff\\ufe70-\\ufefc\\u{10800}-\\u{10fff}\\u{1e800}-\\u{1efff}";
const WORD = `[${RIGHT}](?:[${RIGHT}0-9]|\\p{M}|\\u200c|\\u200d)*`;
const RIGHT_TO_LEFT = new RegExp(`(${WORD}(?:(?:[ ._'"-]|[.:] | [0-9]+ )${WORD})*)`, "gu");

/**
 * Return text with at most four combining marks, such as accents, on each character.
 * @param {string} text
 */
function withoutStackedMarks(text) {
  return text.replace(/((?:[\p{Mn}\p{Me}]\p{Cf}*){4})[\p{Mn}\p{Me}\p{Cf}]+/gu, "$1");
}

/**
 * Return text made safe for a place without elements, such as the document's title: right-to-left
 * letters cannot reorder the text around it, and piles of accents are cut short.
 * @param {string} text
 */
export function inPlace(text) {
  return withoutStackedMarks(text).replace(RIGHT_TO_LEFT, "\u200e$1\u200e");
}

/**
 * Return a child ready to append to `parent`, with any right-to-left text isolated so that it
 * cannot reorder a score beside it, and with stacked accents cut so that they cover nothing.
 * @param {Node | string} child @param {Element} parent
 */
function isolateText(child, parent) {
  if (typeof child !== "string" || !/[\u0080-\uffff]/.test(child)) return child;
  if (!(parent instanceof HTMLElement) || parent.matches("option")) return inPlace(child);
  const parts = withoutStackedMarks(child).split(RIGHT_TO_LEFT);
  if (parts.length === 1) return parts[0];
  const whole = document.createElement("span"); // so that it stays one flex item
  for (const [index, part] of parts.entries()) {
    const holder = index % 2 ? whole.appendChild(document.createElement("bdi")) : whole;
    holder.append(part);
  }
  return whole;
}

/**
 * Replace an element's children, but keep those whose markup is unchanged, so that a live list
 * keeps the focus, the selection and a click in progress.
 * @param {Element} parent @param {(Element | false | null | undefined)[]} children
 */
export function setChildren(parent, children) {
  const old = new Map([...parent.children].map((child) => [child.outerHTML, child]));
  const wanted = children.flatMap((child) => {
    if (!child) return [];
    const markup = child.outerHTML;
    const existing = old.get(markup);
    old.delete(markup);
    return [existing ?? child];
  });
  for (const child of [...parent.children]) if (!wanted.includes(child)) child.remove();
  wanted.forEach((child, index) => {
    if (parent.children[index] !== child)
      parent.insertBefore(child, parent.children[index] ?? null);
  });
}

/**
 * Set an element's text, leaving the DOM alone if the text is unchanged.
 * @param {Element} element @param {string} text
 */
export function setText(element, text) {
  if (element.textContent !== text) element.replaceChildren(isolateText(text, element));
}

/** Return the document's element with this id. @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** Have a screen reader read out a text. @param {string} text */
export function announce(text) {
  const log = byId("announcer");
  log.append(h("p", text));
  if (log.children.length > 8) log.firstElementChild?.remove();
}

/** Create a row that lays controls side by side, and wraps. @param {Child[]} children */
export function flexRow(...children) {
  return h("div.flex-row", ...children);
}

/**
 * Create a screen's main heading, with other elements beside it.
 * @param {string} title @param {Child[]} beside
 */
export function titleBar(title, ...beside) {
  return h("div.title", h("h1", title), ...beside);
}
