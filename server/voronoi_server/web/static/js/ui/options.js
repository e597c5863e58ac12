// The options for a new game.

import { botsFor, HOUSE_BOTS, nextRung } from "../net/ladder.js";
import { getStored, setStored } from "../net/storage.js";
import { SIDE_NAMES } from "../rules/colors.js";
import { termsPhrase } from "../rules/phrases.js";
import { button, checkbox, dropdown, field, form } from "./controls.js";
import { h, setText } from "./dom.js";
import { termsFields } from "./terms.js";

/**
 * Create the collapsed form of options for a new game, which the browser stores, and return it with
 * functions that read it.
 * @param {(rung: ReturnType<typeof nextRung> | null) => void} onRung
 *   is called with the ladder's next bot after each change, or with null if the user chose a bot
 */
export function gameOptions(onRung = () => {}) {
  const terms = termsFields();
  const side = dropdown("side", {
    "": "Black with a bot, else either",
    ...SIDE_NAMES,
    any: "Either",
  });
  const bots = Object.entries(HOUSE_BOTS).map(([name, style]) => [name, `${name}: ${style}`]);
  const bot = dropdown("bot", { "": "The ladder’s next", ...Object.fromEntries(bots) });
  const rated = checkbox("rated", "Rated", "Two games with colours swapped. It needs a name.");
  const house = checkbox("house", "Let a bot step in", "If nobody else turns up in a moment.");
  terms.element.prepend(field("Bot", bot), field("Your side", side));
  terms.element.append(rated.element, house.element);
  const reset = button("Back to the defaults", () => {
    fields.reset();
    applyOptions();
  });
  const fields = form(() => {}, { oninput: applyOptions }, terms.element, reset);
  const summary = h("small");
  const title = h("summary", "Options ", summary);
  const element = h("details.options", title, fields);
  const controls = [...fields.querySelectorAll("input"), ...fields.querySelectorAll("select")];

  /** @type {Record<string, string>} */
  const saved = getStored("options", {});
  // Options stored without "spacing" predate the ladder, and their "antipode" was only the default.
  if (!("spacing" in saved) && saved.bot === "antipode") saved.bot = "";
  for (const control of controls) {
    if (control instanceof HTMLInputElement && control.type === "checkbox") {
      control.checked = control.name in saved;
    } else control.value = saved[control.name] ?? control.value;
  }

  /** Store the options, and update the summary and the choice of bots to match them. */
  function applyOptions() {
    terms.refresh();
    const supported = ["", ...botsFor(terms.arena())];
    for (const option of bot.options) option.disabled = !supported.includes(option.value);
    if (!supported.includes(bot.value)) bot.value = "search";
    setStored("options", Object.fromEntries(new FormData(fields)));
    onRung(bot.value ? null : nextRung(terms.arena()));
    try {
      setText(summary, termsPhrase(terms.read()) + (rated.input.checked ? " · rated" : ""));
    } catch (error) {
      setText(summary, /** @type {Error} */ (error).message);
    }
  }

  /**
   * Return the chosen rules, clock, colour and `rated` flag for a new game, or throw if an option
   * is invalid.
   */
  function read(againstBot = false) {
    const color = side.value || (againstBot ? "black" : "any");
    return { ...terms.read(), color: color === "any" ? null : color, rated: rated.input.checked };
  }

  applyOptions();
  /** Return the name of the chosen bot, by default the next one that the player has yet to beat. */
  const opponent = () => bot.value || nextRung(terms.arena()).bot;
  return { element, read, bot: opponent, allowsHouse: () => house.input.checked };
}
