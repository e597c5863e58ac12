// Buttons and fields.

import { h, setText } from "./dom.js";

let lastId = 0;

/** @param {Child} label @param {(event: MouseEvent) => unknown} onclick @param {Attributes} more */
export function button(label, onclick, more = {}) {
  return h("button", { type: "button", onclick, ...more }, label);
}

/** A place for errors. `attempt` does one thing at a time, and shows why it failed. */
export function errorLine() {
  const element = h("p", { class: "error", role: "alert" });
  let isBusy = false;
  /** @param {() => unknown} work */
  async function attempt(work) {
    if (isBusy) return;
    isBusy = true;
    element.textContent = "";
    try {
      await work();
    } catch (error) {
      setText(element, /** @type {Error} */ (error).message);
      element.scrollIntoView({ block: "nearest" });
    } finally {
      isBusy = false;
    }
  }
  return { error: element, attempt };
}

/** @param {() => unknown} submit @param {Attributes} more @param {Child[]} children */
export function form(submit, more, ...children) {
  /** @param {Event} event */
  const onsubmit = (event) => {
    event.preventDefault();
    submit();
  };
  return h("form", { novalidate: true, onsubmit, ...more }, ...children);
}

/** @param {() => unknown} action @param {Attributes} more @param {Child[]} fields @param {Child} [submit] */
export function actionForm(action, more, fields, submit) {
  const { error, attempt } = errorLine();
  return form(() => attempt(action), more, ...fields, error, submit);
}

/** @param {string} label @param {HTMLElement} control */
export function field(label, control, hint = "") {
  control.id = `field-${++lastId}`;
  if (hint) control.setAttribute("aria-describedby", `${control.id}-hint`);
  return h(
    "div",
    { class: "field" },
    h("label", { for: control.id }, label),
    control,
    hint && h("small", { id: `${control.id}-hint` }, hint),
  );
}

/** @param {string} name @param {Attributes} more */
export function textInput(name, value = "", more = {}) {
  const plain = { autocomplete: "off", autocapitalize: "none", spellcheck: "false" };
  return h("input", { type: "text", name, value, ...plain, ...more });
}

/** @param {string} name @param {string | number} value */
export function numberInput(name, value) {
  return textInput(name, String(value), { inputmode: "decimal" });
}

/** The first option is the default. @param {string} name @param {Record<string, string>} options */
export function choice(name, options) {
  const items = Object.entries(options).map(([value, label]) => h("option", { value }, label));
  return h("select", { name }, ...items);
}

/** @param {string} name @param {string} label */
export function checkbox(name, label, hint = "") {
  const input = h("input", { type: "checkbox", name });
  const text = h("span", {}, label, hint && h("small", {}, ` ${hint}`));
  return { input, element: h("label", { class: "check" }, input, text) };
}

/** What a field holds, or an error that names it.
 * @param {HTMLInputElement} input @param {number} least @param {number} most */
export function numberIn(input, least, most, { whole = true } = {}) {
  const text = input.value.trim().replace(",", ".");
  const number = (whole ? /^\d+$/ : /^\d*\.?\d+$/).test(text) ? Number(text) : Number.NaN;
  if (number >= least && number <= most) return number;
  const kind = `${whole ? "a whole" : "a"} number from ${least} to ${most}`;
  throw new Error(`“${input.labels?.[0].textContent}” must be ${kind}, not “${input.value}”.`);
}

/** @param {string} label @param {() => string} text @param {Attributes} more */
export function copyButton(label, text, more = {}) {
  let timer = 0;
  const copy = async () => {
    element.textContent = (await toClipboard(text())) ? "Copied" : "Could not copy";
    element.focus();
    clearTimeout(timer);
    timer = setTimeout(() => element.replaceChildren(label), 2000);
  };
  const element = button(label, copy, { "aria-live": "polite", ...more });
  return element;
}

/** @param {string} text */
async function toClipboard(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    // A page served by plain HTTP, as on a home network, has no navigator.clipboard.
    const source = document.body.appendChild(h("textarea", { class: "unseen" }, text));
    source.select();
    const isCopied = document.execCommand("copy");
    source.remove();
    return isCopied;
  }
}

/** A link that looks like a button. @param {string} href @param {string} label */
export function linkButton(href, label, kind = "") {
  return h("a", { class: `button ${kind}`, href }, label);
}
