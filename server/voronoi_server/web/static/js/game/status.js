// Whose turn it is, and at the end the result in words and what to do next.

import { houseOpponent } from "../net/ladder.js";
import { propose } from "../net/offers.js";
import { connection } from "../net/reconnection.js";
import { opponent, SIDE_NAMES } from "../rules/colors.js";
import { botsFor } from "../rules/house.js";
import {
  counted,
  isDeleted,
  marginOf,
  resultPhrase,
  shownName,
  timePhrase,
} from "../rules/phrases.js";
import { button, linkButton } from "../ui/controls.js";
import { card, h, line, setText, update } from "../ui/dom.js";
import { setTitle } from "../ui/navigation.js";
import { report } from "../ui/notices.js";

/** @param {View} view @param {Draft} draft */
export function statusPanel(view, draft) {
  const { log } = view;
  const headline = h("h2");
  const advice = h("p", { class: "advice muted" });
  const ending = h("div", { class: "aftermath" });
  const element = card("status", headline, advice, ending);

  function tick() {
    setText(advice, log.ended ? verdict(view, log.ended) : guidance(view, draft));
  }

  view.ticks.on(tick);
  view.changes.on(() => {
    const { white, black } = log.started;
    const text = draft.isSending ? "Sending your move…" : situation(view);
    setText(headline, text);
    setTitle(`${shownName(white.name)} v ${shownName(black.name)}`);
    element.classList.toggle("yours", draft.isOpen);
    element.classList.toggle("over", log.ended !== null);
    update(ending, log.ended ? [exactMargin(log.ended), lesson(view), nextSteps(view)] : []);
    tick();
  });
  return element;
}

/** The state of play in one line. @param {View} view */
export function situation({ log, own }) {
  if (log.ended) return resultPhrase(log.ended);
  if (!log.turn) return "Counting…";
  const [least, most] = log.gameAt().batchSizes();
  const size = least < most ? `${least} to ${most} points` : counted(most, "point");
  return log.turn === own ? `Your turn: place ${size}` : `${SIDE_NAMES[log.turn]} to place ${size}`;
}

/** @param {View} view @param {Draft} draft */
function guidance({ log, isLatest, zoom, aids, game }, draft) {
  if (!isLatest) return "You are looking at an earlier move.";
  if (!log.turn) return "";
  const due = log.clocksRun ? "" : ` Start within ${timePhrase(log.grace(connection.now()))}.`;
  if (!draft.isOpen)
    return log.clocksRun
      ? `Waiting for ${log.started[log.turn].name}.`
      : `Waiting for their first move: ${timePhrase(log.grace(connection.now()))} left.`;
  const where = zoom && game.arena.drawCloseUp ? "zoomed strip" : log.started.rules.arena;
  if (draft.isBatch) return `Pick spots, then send them.${due}`;
  if (draft.typed && draft.aim) return `Press Place, or aim again.${due}`;
  return aids.confirm
    ? `Pick a spot, then press Place.${due}`
    : `Pick a spot on the ${where}.${due}`;
}

/** @param {View} view @param {Outcome} ended */
function verdict({ log, own }, { winner, reason }) {
  if (reason === "abort") return "It was called off, or a first move did not come in time.";
  if (!winner) return "Each side owns exactly half.";
  const who = own
    ? `You ${own === winner ? "won" : "lost"}`
    : `${shownName(log.started[winner].name)} won`;
  if (reason !== "score") return `${who}.`;
  return `${who}: more of the ${log.started.rules.arena} is nearest to ${SIDE_NAMES[winner]}’s points.`;
}

/** @param {Outcome} ended */
function exactMargin({ winner, score }) {
  if (!winner || !score) return null;
  const margin = h("code", {}, `${marginOf(score).reduced()}`);
  return h("details", {}, h("summary", {}, "The exact margin"), margin);
}

/** @param {View} view */
function lesson({ log: { ended, started }, own, game }) {
  if (own !== "white" || ended?.winner !== "black" || !ended.score) return null;
  const { grid, touching, free_opening } = started.rules;
  const isProved = !(grid || touching || free_opening || started.opening.length);
  const why = isProved ? "Black can always win with perfect play" : "Black has the last move";
  const text = `${why}, so as White the aim is to lose by less. ${game.arena.words.defence}`;
  return h("p", { class: "lesson" }, text);
}

/** @param {View} view */
function nextSteps(view) {
  const { log, own } = view;
  const { leg } = log.started;
  const goesOn = leg?.number === 1 && log.ended?.reason !== "abort";
  const hasLeft = isDeleted(log.started.white.name) || isDeleted(log.started.black.name);
  const rematch = () => propose("rematch", { game: log.id }).catch(report);
  const rung = ladderButton(view);
  return line(
    goesOn && linkButton(`/games/${leg.pair}-2`, "Second game", "primary"),
    rung,
    own &&
      !goesOn &&
      !leg?.tournament &&
      !hasLeft &&
      button("Rematch", rematch, { class: !rung && "primary", title: "With colours swapped" }),
    rung && log.ended?.winner === opponent(own ?? "white") && linkButton("/learn", "Learn to win"),
    leg?.tournament
      ? linkButton(`/tournaments/${leg.tournament}`, "Standings")
      : linkButton("/", "New game"),
  );
}

/** After a house bot: the next one up for a win, or else the same again. @param {View} view */
function ladderButton({ log, own }) {
  const bot = houseOpponent(log);
  if (!bot) return null;
  const { rules, clock } = log.started;
  const bots = botsFor(rules.arena);
  const hasWon = log.ended?.winner === own;
  const to = hasWon ? bots[bots.indexOf(bot) + 1] : bot;
  if (!to) return null;
  const challenge = () => propose("challenge", { to, rules, clock, color: own }).catch(report);
  return button(hasWon ? `Next rung: ${to}` : "Try again", challenge, { class: "primary" });
}
