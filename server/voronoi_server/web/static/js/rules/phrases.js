// Formats names, rules, times and results as text.

import { ARENAS } from "../arenas/arenas.js";
import { opponent, SIDE_NAMES } from "./colors.js";
import { marginLabel, positionLabel, positionText } from "./numerals.js";
import { readFraction, readPosition } from "./position.js";

/** @type {Record<string, string>} */
const LOSSES = { resign: "resigned", timeout: "ran out of time", forfeit: "forfeited" };

const DELETED = "_deleted-";

/** Return whether a name is the placeholder of a deleted account. @param {string} name */
export function isDeleted(name) {
  return name.startsWith(DELETED);
}

/**
 * Return a player's name for display. A deleted account is "Deleted player" and the first four
 * characters of the id in its placeholder name, so that two of them can be told apart.
 * @param {string} name
 */
export function shownName(name) {
  return isDeleted(name) ? `Deleted player ${name.slice(DELETED.length).slice(0, 4)}` : name;
}

/** Format a rating change as a whole number with a plus or minus sign. @param {number} change */
export function signed(change) {
  return `${change < 0 ? "−" : "+"}${Math.abs(Math.round(change))}`;
}

/**
 * Describe how a pair of games changed one or both players' ratings, or why it was not rated.
 * @param {RatingChange[]} changes
 */
export function ratingPhrase(changes) {
  if (changes[0].unrated) return `The pair was not rated. ${changes[0].unrated}`;
  const each = changes.map(({ name, change }) => `${shownName(name)} ${signed(change)}`);
  return `The pair was rated: ${each.join(", ")}.`;
}

/**
 * Format a count with its noun, like "1 point" or "2 points".
 * @param {number} count @param {string} noun
 */
export function counted(count, noun) {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** @param {string} text */
export function capitalised(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/**
 * Format positions that the server wrote as a list of short labels, as by `positionLabel`.
 * @param {string[]} texts @param {Position[]} others
 */
export function positionList(texts, others = [], separator = ", ") {
  return texts.map((text) => positionLabel(readPosition(text), others)).join(separator);
}

/**
 * Describe rules and a clock in one line, like "Circle · 5 points each · 5 min + 2 s".
 * @param {Terms} terms
 */
export function termsPhrase({ rules, clock }) {
  const { initial_ms: initial, increment_ms: increment } = clock;
  const time = initial % 30_000 ? `${initial / 1000} s` : `${initial / 60_000} min`;
  const parts = [
    capitalised(rules.arena),
    `${counted(rules.n, "point")} each`,
    batchesPhrase(rules.batches),
    rules.free_opening && "free opening",
    rules.grid && rules.grid !== ARENAS[rules.arena]?.defaultGrid && `grid of ${rules.grid}`,
    rules.spacing && spacingPhrase(rules.spacing),
    rules.touching && "touching",
    (increment ? `${time} + ${increment / 1000} s` : time).replaceAll(" ", "\u00a0"),
  ];
  return parts.filter(Boolean).join(" · ");
}

/** Describe the least distance between points, like "spacing 1/15". @param {string} spacing */
function spacingPhrase(spacing) {
  const at = readFraction(spacing);
  if (!at.sign) return "no spacing";
  return `spacing\u00a0${at.numerator === 1n ? at : positionText({ at, side: 0 })}`;
}

/**
 * Describe a rule for batch sizes. The text is empty for one point a turn.
 * @param {Rules["batches"]} batches
 */
function batchesPhrase(batches) {
  if (Array.isArray(batches)) return `batches ${batches.join(" ")}`;
  if (typeof batches === "number") return `batches of ${batches}`;
  return batches === "single" ? "" : `${batches} batches`;
}

/**
 * Describe an offer's terms to the player who would accept it, with the colour that they get.
 * @param {Offer} offer
 */
export function offerPhrase(offer) {
  if (offer.rated) return `${termsPhrase(offer)} · rated pair`;
  const side = offer.color ? ` · you play ${SIDE_NAMES[opponent(offer.color)]}` : "";
  return termsPhrase(offer) + side;
}

/**
 * Return the absolute difference between the two shares of a score.
 * @param {Record<Color, string>} score
 */
export function marginOf(score) {
  return readFraction(score.white).minus(readFraction(score.black)).abs();
}

/**
 * Describe a game's outcome, like "Black wins by 2.5%" or "Black wins: White resigned".
 * @param {Outcome} outcome
 */
export function resultPhrase({ winner, reason, score }) {
  if (reason === "abort") return "The game was aborted";
  if (!winner) return "The game is a tie";
  if (score) return `${SIDE_NAMES[winner]} wins by ${marginLabel(marginOf(score))}`;
  const how = LOSSES[reason ?? ""] ?? "lost";
  return `${SIDE_NAMES[winner]} wins: ${SIDE_NAMES[opponent(winner)]} ${how}`;
}

/** Format a duration as a clock shows it: m:ss, or h:mm:ss. @param {number} ms */
export function timePhrase(ms) {
  const seconds = Math.floor(ms / 1000);
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  /** @param {number} part */
  const padded = (part) => String(part).padStart(2, "0");
  return `${hours ? `${hours}:${padded(minutes)}` : minutes}:${padded(seconds % 60)}`;
}

/** Format a time in milliseconds since 1970 as a local date and time. @param {number} at */
export function datePhrase(at) {
  return new Date(at).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
}
