// Describes a tournament in words.

import { connection } from "../net/reconnection.js";
import {
  capitalised,
  counted,
  datePhrase,
  shownName,
  termsPhrase,
  timePhrase,
} from "../rules/phrases.js";
import { h } from "../ui/dom.js";

export const FORMATS = {
  "round-robin": "Round robin",
  swiss: "Swiss",
  knockout: "Knockout",
  arena: "Timed arena",
};

/**
 * Describe a tournament's format, length, rules and clock in one line.
 * @param {TournamentPlan} plan
 */
export function planPhrase(plan) {
  const parts = [
    FORMATS[plan.format],
    plan.rounds && counted(plan.rounds, "round"),
    plan.duration_ms && `lasts ${counted(plan.duration_ms / 60_000, "minute")}`,
    plan.pairs > 1 && `${plan.pairs} pairs a meeting`,
    plan.rated && "rated",
    plan.scoring === "territory" && "scored by territory",
    termsPhrase(plan),
  ];
  return parts.filter(Boolean).join(" · ");
}

/**
 * Say when an open tournament starts, or how long a timed one still runs. Otherwise return "".
 * @param {TournamentSummary} summary
 */
export function timingPhrase({ status, plan, organiser, ends_at }) {
  if (status === "open") {
    return `It starts ${plan.starts_at ? datePhrase(plan.starts_at) : `when ${shownName(organiser)} says so`}.`;
  }
  if (status !== "running" || !ends_at) return "";
  const left = ends_at - connection.now();
  return left > 0 ? `Pairing goes on for ${timePhrase(left)}.` : "The last games are finishing.";
}

/**
 * Create the coloured tag for a tournament's status, such as Running.
 * @param {TournamentSummary} summary
 */
export function statusTag({ status }) {
  return h(`span.tag.${status}`, capitalised(status));
}

/** Format a score in half points, like "2½". @param {number} points */
export function pointsText(points) {
  return points % 1 ? `${Math.floor(points) || ""}½` : `${points}`;
}
