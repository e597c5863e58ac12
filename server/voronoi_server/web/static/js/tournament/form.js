// The form that creates a tournament.

import { botsFor, HOUSE_BOTS } from "../net/ladder.js";
import { connection } from "../net/reconnection.js";
import { randomKey } from "../net/wire.js";
import {
  actionForm,
  checkbox,
  dropdown,
  field,
  numberInput,
  readNumber,
  textInput,
} from "../ui/controls.js";
import { h } from "../ui/dom.js";
import { navigate } from "../ui/navigation.js";
import { termsFields } from "../ui/terms.js";
import { FORMATS } from "./phrases.js";

/** @type {HTMLElement | null} */
let unsentForm = null;

/**
 * Return the form that creates a tournament. It is the same element until it has been sent, so that
 * leaving the screen loses no input.
 */
export function tournamentForm() {
  unsentForm ??= newForm();
  return unsentForm;
}

/** Create a blank form for a new tournament. */
function newForm() {
  const name = textInput("title", "", { maxlength: 80, autocapitalize: "sentences" });
  const format = dropdown("format", FORMATS);
  const rounds = textInput("rounds", "", { inputmode: "numeric", placeholder: "Automatic" });
  const duration = numberInput("duration", 20);
  const pairs = numberInput("pairs", 1);
  const plies = numberInput("plies", 2);
  const firstMove = numberInput("patience", 60);
  const startsAt = h("input", { type: "datetime-local", name: "start" });
  const rated = checkbox("rated", "Rated", "Guests cannot enter.");
  const bots = Object.keys(HOUSE_BOTS).map((bot) => checkbox(bot, bot));
  const scoring = dropdown("scoring", {
    "": "As usual for the arena",
    games: "A point for each game",
    territory: "The pair to the larger area",
  });
  const terms = termsFields();
  const roundsField = field("Rounds", rounds);
  const durationField = field("Length in minutes", duration);
  const pairsField = field("Pairs a meeting", pairs, "A pair is two games.");

  /**
   * Hide the fields that do not apply to the chosen format, and bots that cannot play the arena.
   */
  function refresh() {
    roundsField.hidden = format.value !== "swiss";
    durationField.hidden = format.value !== "arena";
    pairsField.hidden = format.value === "arena";
    const supported = botsFor(terms.arena());
    for (const { input, element } of bots) element.hidden = !supported.includes(input.name);
  }

  /** Validate the form, create the tournament on the server, and go to its screen. */
  async function create() {
    if (!name.value.trim()) throw new Error("Give the tournament a name.");
    if (startsAt.validity.badInput) throw new Error("The start needs both a date and a time.");
    const minutes = durationField.hidden ? 0 : readNumber(duration, 0.1, 1440, { whole: false });
    const plan = {
      ...terms.read(),
      name: name.value.trim(),
      format: format.value,
      rated: rated.input.checked,
      pairs: pairsField.hidden ? 1 : readNumber(pairs, 1, 10),
      rounds: roundsField.hidden || !rounds.value.trim() ? null : readNumber(rounds, 1, 30),
      duration_ms: Math.round(minutes * 60_000) || null,
      random_plies: readNumber(plies, 0, 20),
      starts_at: startsAt.value ? new Date(startsAt.value).getTime() : null,
      start_ms: readNumber(firstMove, 1, 3600) * 1000,
      scoring: scoring.value || undefined,
      house: bots.flatMap(({ input, element }) =>
        input.checked && !element.hidden ? input.name : [],
      ),
    };
    const { summary } = await connection.request("create_tournament", { plan, key: randomKey() });
    unsentForm = null;
    navigate(`/tournaments/${summary.id}`);
  }

  refresh();
  terms.element.append(
    field("Scoring", scoring),
    field("Random opening moves", plies),
    field("Seconds for a first move", firstMove, "A no-show forfeits."),
  );
  const parts = [
    h(
      "div.fields",
      field("Name", name),
      field("Format", format),
      roundsField,
      durationField,
      pairsField,
      field("Start", startsAt, "Leave it empty to start by hand."),
      rated.element,
    ),
    h("fieldset", h("legend", "House bots to enter"), ...bots.map((bot) => bot.element)),
    h("details.options", h("summary", "Rules and clock"), terms.element),
  ];
  const submit = h("button.primary", "Create the tournament");
  return actionForm(create, { oninput: refresh }, parts, submit);
}
