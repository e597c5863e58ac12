// The options for a new game, folded away and remembered.

import { nextRung } from "../net/ladder.js";
import { recall, remember } from "../net/storage.js";
import { SIDE_NAMES } from "../rules/colors.js";
import { botsFor, HOUSE_BOTS } from "../rules/house.js";
import { termsPhrase } from "../rules/phrases.js";
import { button, checkbox, choice, field, form } from "./controls.js";
import { h, setText } from "./dom.js";
import { termsFields } from "./terms.js";

/** @param {(rung: ReturnType<typeof nextRung> | null) => void} onRung null with a chosen bot */
export function gameOptions(onRung = () => {}) {
  const terms = termsFields();
  const side = choice("side", {
    "": "Black with a bot, else either",
    ...SIDE_NAMES,
    any: "Either",
  });
  const bots = Object.entries(HOUSE_BOTS).map(([name, style]) => [name, `${name}: ${style}`]);
  const bot = choice("bot", { "": "The ladder’s next", ...Object.fromEntries(bots) });
  const rated = checkbox("rated", "Rated", "Two games with colours swapped. It needs a name.");
  const house = checkbox("house", "Let a bot step in", "If nobody else turns up in a moment.");
  terms.element.prepend(field("Bot", bot), field("Your side", side));
  terms.element.append(rated.element, house.element);
  const reset = button("Back to the defaults", () => {
    fields.reset();
    changed();
  });
  const fields = form(() => {}, { oninput: changed }, terms.element, reset);
  const summary = h("small");
  const title = h("summary", {}, "Options ", summary);
  const element = h("details", { class: "options" }, title, fields);
  const controls = [...fields.querySelectorAll("input"), ...fields.querySelectorAll("select")];

  /** @type {Record<string, string>} */
  const saved = recall("options", {});
  // Options with no spacing are older than the ladder, and name the bot that was then the default.
  if (!("spacing" in saved) && saved.bot === "antipode") saved.bot = "";
  for (const control of controls) {
    if (control instanceof HTMLInputElement && control.type === "checkbox") {
      control.checked = control.name in saved;
    } else control.value = saved[control.name] ?? control.value;
  }

  function changed() {
    terms.refresh();
    const able = ["", ...botsFor(terms.arena())];
    for (const option of bot.options) option.disabled = !able.includes(option.value);
    if (!able.includes(bot.value)) bot.value = "search";
    remember("options", Object.fromEntries(new FormData(fields)));
    onRung(bot.value ? null : nextRung(terms.arena()));
    try {
      setText(summary, termsPhrase(terms.read()) + (rated.input.checked ? " · rated" : ""));
    } catch (error) {
      setText(summary, /** @type {Error} */ (error).message);
    }
  }

  /** The fields of a seek or a challenge. */
  function read(againstBot = false) {
    const color = side.value || (againstBot ? "black" : "any");
    return { ...terms.read(), color: color === "any" ? null : color, rated: rated.input.checked };
  }

  changed();
  const opponent = () => bot.value || nextRung(terms.arena()).bot;
  return { element, read, bot: opponent, allowsHouse: () => house.input.checked };
}
