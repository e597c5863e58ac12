// The card that says how a game stands.

import { botsFor, houseOpponent } from "../net/ladder.js";
import { offerGame } from "../net/offers.js";
import { connection } from "../net/reconnection.js";
import { opponent, SIDE_NAMES } from "../rules/colors.js";
import {
  counted,
  isDeleted,
  marginOf,
  resultPhrase,
  shownName,
  timePhrase,
} from "../rules/phrases.js";
import { button, linkButton } from "../ui/controls.js";
import { flexRow, h, setChildren, setText } from "../ui/dom.js";
import { setTitle } from "../ui/navigation.js";
import { notifyError } from "../ui/notices.js";

/**
 * Create the card that says whose turn it is, or at the end the result and what to do next.
 * @param {GameView} view @param {Draft} draft
 */
export function statusPanel(view, draft) {
  const { log } = view;
  const headline = h("h2");
  const advice = h("p.advice.muted");
  const ending = h("div.aftermath");
  const element = h("section.card.status", headline, advice, ending);

  function updateInstruction() {
    setText(advice, log.ended ? outcomePhrase(view, log.ended) : instructionPhrase(view, draft));
  }

  view.ticks.on(updateInstruction);
  view.changes.on(() => {
    const { white, black } = log.started;
    const text = draft.isSending ? "Sending your move…" : statusPhrase(view);
    setText(headline, text);
    setTitle(`${shownName(white.name)} v ${shownName(black.name)}`);
    element.classList.toggle("yours", draft.isOpen);
    element.classList.toggle("over", log.ended !== null);
    const parts = log.ended ? [exactMargin(log.ended), adviceForWhite(view), nextSteps(view)] : [];
    setChildren(ending, parts);
    updateInstruction();
  });
  return element;
}

/**
 * Say in one line who is to place how many points, or else the game's result.
 * @param {GameView} view
 */
export function statusPhrase({ log, own }) {
  if (log.ended) return resultPhrase(log.ended);
  if (!log.turn) return "Counting…";
  const [least, most] = log.gameAt().batchSizes();
  const size = least < most ? `${least} to ${most} points` : counted(most, "point");
  return log.turn === own ? `Your turn: place ${size}` : `${SIDE_NAMES[log.turn]} to place ${size}`;
}

/**
 * Say what the user should do next in a live game, or who is being waited for.
 * @param {GameView} view @param {Draft} draft
 */
function instructionPhrase({ log, isLatest, zoom, aids, game }, draft) {
  if (!isLatest) return "You are looking at an earlier move.";
  if (!log.turn) return "";
  const timeLeft = timePhrase(log.firstMoveMsLeft(connection.now()));
  const deadline = log.areClocksRunning ? "" : ` Start within ${timeLeft}.`;
  if (!draft.isOpen)
    return log.areClocksRunning
      ? `Waiting for ${log.started[log.turn].name}.`
      : `Waiting for their first move: ${timeLeft} left.`;
  const where = zoom && game.arena.drawCloseUp ? "zoomed strip" : log.started.rules.arena;
  if (draft.isBatch) return `Pick spots, then send them.${deadline}`;
  if (draft.typed && draft.aim) return `Press Place, or aim again.${deadline}`;
  return aids.confirm
    ? `Pick a spot, then press Place.${deadline}`
    : `Pick a spot on the ${where}.${deadline}`;
}

/**
 * Explain a game's outcome in one sentence, addressed to the user if they played.
 * @param {GameView} view @param {Outcome} ended
 */
function outcomePhrase({ log, own }, { winner, reason }) {
  if (reason === "abort") return "It was called off, or a first move did not come in time.";
  if (!winner) return "Each side owns exactly half.";
  const who = own
    ? `You ${own === winner ? "won" : "lost"}`
    : `${shownName(log.started[winner].name)} won`;
  if (reason !== "score") return `${who}.`;
  return `${who}: more of the ${log.started.rules.arena} is nearest to ${SIDE_NAMES[winner]}’s points.`;
}

/**
 * Create the collapsed margin as an exact fraction, or return null if nobody won on points.
 * @param {Outcome} ended
 */
function exactMargin({ winner, score }) {
  if (!winner || !score) return null;
  const margin = h("code", `${marginOf(score).reduced()}`);
  return h("details", h("summary", "The exact margin"), margin);
}

/**
 * Create the advice for a user who lost on points as White, or return null for anybody else.
 * @param {GameView} view
 */
function adviceForWhite({ log: { ended, started }, own, game }) {
  if (own !== "white" || ended?.winner !== "black" || !ended.score) return null;
  const { grid, touching, free_opening } = started.rules;
  const isProved = !(grid || touching || free_opening || started.opening.length);
  const why = isProved ? "Black can always win with perfect play" : "Black has the last move";
  const text = `${why}, so as White the aim is to lose by less. ${game.arena.words.defence}`;
  return h("p.lesson", text);
}

/**
 * Create the buttons for after a game, such as Rematch, Second game and New game.
 * @param {GameView} view
 */
function nextSteps(view) {
  const { log, own } = view;
  const { leg } = log.started;
  const hasSecondGame = leg?.number === 1 && log.ended?.reason !== "abort";
  const hasDeletedPlayer = isDeleted(log.started.white.name) || isDeleted(log.started.black.name);
  const canRematch = own && !hasSecondGame && !leg?.tournament && !hasDeletedPlayer;
  const rematch = () => offerGame("rematch", { game: log.id }).catch(notifyError);
  const rung = ladderButton(view);
  return flexRow(
    hasSecondGame && linkButton(`/games/${leg.pair}-2`, "Second game", "primary"),
    rung,
    canRematch &&
      button("Rematch", rematch, { class: !rung && "primary", title: "With colours swapped" }),
    rung && log.ended?.winner === opponent(own ?? "white") && linkButton("/learn", "Learn to win"),
    leg?.tournament
      ? linkButton(`/tournaments/${leg.tournament}`, "Standings")
      : linkButton("/", "New game"),
  );
}

/**
 * Create the button that challenges the server's next stronger bot after a win, or otherwise the
 * same bot again. Return null unless the game was a single one against one of the server's own
 * bots, or if the strongest was beaten.
 * @param {GameView} view
 */
function ladderButton({ log, own }) {
  const bot = houseOpponent(log);
  if (!bot) return null;
  const { rules, clock } = log.started;
  const bots = botsFor(rules.arena);
  const hasWon = log.ended?.winner === own;
  const to = hasWon ? bots[bots.indexOf(bot) + 1] : bot;
  if (!to) return null;
  const challenge = () =>
    offerGame("challenge", { to, rules, clock, color: own }).catch(notifyError);
  return button(hasWon ? `Next rung: ${to}` : "Try again", challenge, { class: "primary" });
}
