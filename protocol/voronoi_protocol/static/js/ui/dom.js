// Making elements. Text only ever becomes text nodes, so nothing that a user wrote is markup.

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
  for (const child of children) if (child) element.append(child);
  return element;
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
  if (element.textContent !== text) element.textContent = text;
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

/** @param {string} kind further classes @param {Child[]} children */
export function card(kind, ...children) {
  return h("section", { class: `card ${kind}` }, ...children);
}
