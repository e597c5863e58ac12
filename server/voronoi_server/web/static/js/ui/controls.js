// Buttons and fields.

import { h, setText } from "./dom.js";

let lastId = 0;

/**
 * Create a button that calls `onclick`, and submits no form.
 * @param {Child} label @param {(event: MouseEvent) => unknown} onclick @param {Attributes} attributes
 */
export function button(label, onclick, attributes = {}) {
  return h("button", { type: "button", onclick, ...attributes }, label);
}

/**
 * Create an element for errors, and `attempt`, which runs an action and shows there any error that
 * it throws. `attempt` ignores a call while an earlier action is still running.
 */
export function errorLine() {
  const element = h("p.error", { role: "alert" });
  let isBusy = false;
  /**
   * Run an action unless one is running, and show any error that it throws.
   * @param {() => unknown} action
   */
  async function attempt(action) {
    if (isBusy) return;
    isBusy = true;
    element.textContent = "";
    try {
      await action();
    } catch (error) {
      setText(element, /** @type {Error} */ (error).message);
      element.scrollIntoView({ block: "nearest" });
    } finally {
      isBusy = false;
    }
  }
  return { error: element, attempt };
}

/**
 * Create a form that calls `submit` in place of the browser's own validation and submission.
 * @param {() => unknown} submit @param {Attributes} attributes @param {Child[]} children
 */
export function form(submit, attributes, ...children) {
  /** @param {Event} event */
  const onsubmit = (event) => {
    event.preventDefault();
    submit();
  };
  return h("form", { novalidate: true, onsubmit, ...attributes }, ...children);
}

/**
 * Create a form that runs `action` on submit, and shows any error under its fields.
 * @param {() => unknown} action @param {Attributes} attributes @param {Child[]} fields @param {Child} [submit]
 */
export function actionForm(action, attributes, fields, submit) {
  const { error, attempt } = errorLine();
  return form(() => attempt(action), attributes, ...fields, error, submit);
}

/**
 * Wrap a control with its label, and with any hint.
 * @param {string} label @param {HTMLElement} control
 */
export function field(label, control, hint = "") {
  control.id = `field-${++lastId}`;
  if (hint) control.setAttribute("aria-describedby", `${control.id}-hint`);
  return h(
    "div.field",
    h("label", { for: control.id }, label),
    control,
    hint && h("small", { id: `${control.id}-hint` }, hint),
  );
}

/**
 * Create a text input with autocomplete, capitalisation and spell checking turned off.
 * @param {string} name @param {Attributes} attributes
 */
export function textInput(name, value = "", attributes = {}) {
  const plain = { autocomplete: "off", autocapitalize: "none", spellcheck: "false" };
  return h("input", { type: "text", name, value, ...plain, ...attributes });
}

/**
 * Create a text input for which a phone shows its numeric keyboard.
 * @param {string} name @param {string | number} value
 */
export function numberInput(name, value) {
  return textInput(name, String(value), { inputmode: "decimal" });
}

/**
 * Create a select element from a map of values to labels. The first option is the default.
 * @param {string} name @param {Record<string, string>} options
 */
export function dropdown(name, options) {
  const items = Object.entries(options).map(([value, label]) => h("option", { value }, label));
  return h("select", { name }, ...items);
}

/**
 * Create a labelled checkbox, and return both its input and the whole element.
 * @param {string} name @param {string} label
 */
export function checkbox(name, label, hint = "") {
  const input = h("input", { type: "checkbox", name });
  const text = h("span", label, hint && h("small", ` ${hint}`));
  return { input, element: h("label.check", input, text) };
}

/**
 * Return the number in an input, or throw an error that names the field if it is not a number from
 * `least` to `most`.
 * @param {HTMLInputElement} input @param {number} least @param {number} most
 */
export function readNumber(input, least, most, { whole = true } = {}) {
  const text = input.value.trim().replace(",", ".");
  const number = (whole ? /^\d+$/ : /^\d*\.?\d+$/).test(text) ? Number(text) : Number.NaN;
  if (number >= least && number <= most) return number;
  const kind = `${whole ? "a whole" : "a"} number from ${least} to ${most}`;
  throw new Error(`“${input.labels?.[0].textContent}” must be ${kind}, not “${input.value}”.`);
}

/**
 * Create a button that copies `text()` to the clipboard, and briefly says whether that worked.
 * @param {string} label @param {() => string} text @param {Attributes} attributes
 */
export function copyButton(label, text, attributes = {}) {
  let timer = 0;
  const copy = async () => {
    element.textContent = (await toClipboard(text())) ? "Copied" : "Could not copy";
    element.focus();
    clearTimeout(timer);
    timer = setTimeout(() => element.replaceChildren(label), 2000);
  };
  const element = button(label, copy, { "aria-live": "polite", ...attributes });
  return element;
}

/** Copy text to the clipboard, and return whether that worked. @param {string} text */
async function toClipboard(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    // A page served by plain HTTP, as on a home network, has no navigator.clipboard.
    const source = document.body.appendChild(h("textarea.unseen", text));
    source.select();
    const isCopied = document.execCommand("copy");
    source.remove();
    return isCopied;
  }
}

/**
 * Create a link that looks like a button, with any extra CSS classes.
 * @param {string} href @param {string} label
 */
export function linkButton(href, label, classes = "") {
  return h("a", { class: `button ${classes}`, href }, label);
}
