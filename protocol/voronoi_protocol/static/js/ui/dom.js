// Making elements. Text only ever becomes text nodes, so nothing that a user wrote is markup, and
// is kept in its place, as by `in_place` in display.py.

/** @typedef {Node | string | false | null | undefined} Child */
/** @typedef {Record<string, string | number | boolean | null | undefined | ((event: any) => unknown)>} Attributes */

/**
 * An attribute that is a function listens for the event of its name, less the "on".
 * @template {keyof HTMLElementTagNameMap} T
 * @param {T} tag @param {Attributes} attributes @param {Child[]} children
 */
export function h(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} T
 * @param {T} tag @param {Attributes} attributes @param {Child[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** @template {Element} T @param {T} element @param {Attributes} attributes @param {Child[]} children */
function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice(2), value);
    else if (value === true) element.setAttribute(name, "");
    else if (value !== false && value != null) element.setAttribute(name, String(value));
  }
  for (const child of children) if (child) element.append(placed(child, element));
  return element;
}

const RIGHT =
  "\\u0590-\\u08ff\\ufb1d-\\ufdff\\ufe70-\\ufefc\\u{10800}-\\u{10fff}\\u{1e800}-\\u{1efff}";
const WORD = `[${RIGHT}](?:[${RIGHT}0-9]|\\p{M}|\\u200c|\\u200d)*`;
const RIGHT_TO_LEFT = new RegExp(`(${WORD}(?:(?:[ ._'"-]|[.:] | [0-9]+ )${WORD})*)`, "gu");

/** @param {string} text */
function withoutStackedMarks(text) {
  return text.replace(/((?:[\p{Mn}\p{Me}]\p{Cf}*){4})[\p{Mn}\p{Me}\p{Cf}]+/gu, "$1");
}

/** For where there can be no elements, such as the document's title. @param {string} text */
export function inPlace(text) {
  return withoutStackedMarks(text).replace(RIGHT_TO_LEFT, "\u200e$1\u200e");
}

/** A right-to-left name must not carry a score beside it along, nor accents cover other lines.
 * @param {Node | string} child @param {Element} parent */
function placed(child, parent) {
  if (typeof child !== "string" || !/[\u0080-\uffff]/.test(child)) return child;
  if (!(parent instanceof HTMLElement) || parent.matches("option")) return inPlace(child);
  const parts = withoutStackedMarks(child).split(RIGHT_TO_LEFT);
  if (parts.length === 1) return parts[0];
  const whole = document.createElement("span"); // which stays one item of a flex box
  for (const [index, part] of parts.entries()) {
    const holder = index % 2 ? whole.appendChild(document.createElement("bdi")) : whole;
    holder.append(part);
  }
  return whole;
}

/**
 * Give an element new children, but leave in place those that look the same, so that a live list
 * keeps the focus, the selection and a click in progress.
 * @param {Element} parent @param {(Element | false | null | undefined)[]} children
 */
export function update(parent, children) {
  const old = new Map([...parent.children].map((child) => [child.outerHTML, child]));
  const wanted = children.flatMap((child) => {
    if (!child) return [];
    const markup = child.outerHTML;
    const twin = old.get(markup);
    old.delete(markup);
    return [twin ?? child];
  });
  for (const child of [...parent.children]) if (!wanted.includes(child)) child.remove();
  wanted.forEach((child, index) => {
    if (parent.children[index] !== child)
      parent.insertBefore(child, parent.children[index] ?? null);
  });
}

/** @param {Element} element @param {string} text */
export function setText(element, text) {
  if (element.textContent !== text) element.replaceChildren(placed(text, element));
}

/** A part of index.html. @param {string} id */
export function part(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** Say something to a screen reader. @param {string} text */
export function announce(text) {
  const log = part("announcer");
  log.append(h("p", {}, text));
  if (log.children.length > 8) log.firstElementChild?.remove();
}

/** Controls side by side. @param {Child[]} children */
export function line(...children) {
  return h("div", { class: "line" }, ...children);
}

/** @param {string} title @param {Child[]} beside */
export function titleBar(title, ...beside) {
  return h("div", { class: "title" }, h("h1", {}, title), ...beside);
}

/** @param {string} kind further classes @param {Child[]} children */
export function card(kind, ...children) {
  return h("section", { class: `card ${kind}` }, ...children);
}
