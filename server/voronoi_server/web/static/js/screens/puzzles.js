// The screen at /puzzles. The server judges each of Black's points, and plays White.

import { Draft } from "../board/draft.js";
import { stepButtons } from "../board/steps.js";
import { getStored, setStored } from "../net/storage.js";
import { fetchAnalysis } from "../net/worker.js";
import { Game } from "../rules/game.js";
import { shareLabel } from "../rules/numerals.js";
import { capitalised, counted, positionList } from "../rules/phrases.js";
import { formatPosition, readFraction, readPosition } from "../rules/position.js";
import { studyLayout } from "../study/layout.js";
import { analysisLink } from "../study/links.js";
import { VariationView } from "../study/variation.js";
import { button, linkButton } from "../ui/controls.js";
import { flexRow, h, setChildren, titleBar } from "../ui/dom.js";
import { linkRow } from "../ui/listings.js";
import { moveFocus, setTitle } from "../ui/navigation.js";

const GRADES = { easy: "one move", medium: "two moves", hard: "three moves" };
const MAX_STORED_SOLVED = 5000;

/** A board view that takes a move only at the end of the moves so far. */
class PuzzleView extends VariationView {
  get canMove() {
    return this.isPlaying && this.game.ply === this.moves.length;
  }
}

/**
 * Build the screen of a "Black to play and win" puzzle, by default today's.
 * @type {import("../ui/navigation.js").ScreenBuilder}
 */
export async function puzzlesScreen(signal, requested) {
  const isDaily = !requested || requested === "daily";
  /** @type {Puzzle} */
  const first = await fetchAnalysis(`puzzles/${requested || "daily"}`, signal);
  const { id, grade, rules } = first;
  const title = isDaily ? "Today’s puzzle" : `Puzzle ${id.slice(grade.length + 1)}`;
  if (!signal.aborted) setTitle(title);
  const start = new Game(rules, singlePointMoves(first.start));
  const view = new PuzzleView(start);
  /** The puzzle's state at the start, and after each correct point. */
  const path = [first];
  const verdict = h("div", { "aria-live": "polite" });
  const actions = flexRow();
  const menu = h("div");

  const draft = new Draft(view, async ([point]) => {
    const own = path[path.length - 1].moves.filter((_, index) => index % 2 === 0);
    const points = [...own, formatPosition(point)].join(",");
    /** @type {Puzzle} */
    const next = await fetchAnalysis(`puzzles/${id}?${new URLSearchParams({ points })}`, signal);
    if (next.status !== "refuted") path.push(next);
    if (next.status === "solved")
      setStored("puzzles", [...new Set([...solvedIds(), id])].slice(-MAX_STORED_SOLVED));
    show(next);
  });

  /**
   * Show a puzzle's state: its board, the feedback, and the buttons for what to do next.
   * @param {Puzzle} puzzle
   */
  function show(puzzle) {
    const { status, moves, refutation } = puzzle;
    const hadFocus = actions.contains(document.activeElement) || status !== "open";
    view.isPlaying = status === "open";
    view.setMoves(singlePointMoves([...first.start, ...moves, ...refutation]));
    /** Take back a wrong move, by showing the puzzle as it was after the last correct one. */
    const retry = () => show(path[path.length - 1]);
    /** Take back any wrong move in the puzzle, and show the winning positions. */
    const reveal = () => {
      retry();
      const { answers } = path[path.length - 1];
      view.suggest(answers.map(readPosition));
      verdict.append(h("p.lesson", `${positionList(answers, [], " or ")} wins, marked ★.`));
    };
    verdict.replaceChildren(puzzleFeedback(puzzle, view.game.left("black")));
    /** @type {HTMLElement[]} */
    const buttons =
      status === "solved"
        ? [
            linkButton(nextPuzzlePath(grade), "Next puzzle", "primary"),
            linkButton(analysisLink(start), "Analyse"),
          ]
        : [button("Show the answer", reveal)];
    if (status === "refuted") buttons.unshift(button("Try again", retry, { class: "primary" }));
    actions.replaceChildren(...buttons);
    setChildren(menu, [puzzleMenu()]);
    if (hadFocus) moveFocus(screen, status === "open" ? null : buttons[0]);
  }

  const tag = h("span.tag", capitalised(grade));
  const status = [titleBar(title, tag), verdict, actions];
  const record = [stepButtons(view), menu];
  const screen = studyLayout(view, draft, signal, { status, record, hasTools: false });
  view.aids = { keypoints: false, snap: true, confirm: view.aids.confirm };
  show(first);
  return screen;
}

/**
 * Create the paragraph that sets the task, or says that the last point was right or wrong. `left`
 * is how many points Black has yet to place.
 * @param {Puzzle} puzzle @param {number} left
 */
function puzzleFeedback({ status, moves, refutation, score, rules }, left) {
  const share = shareLabel(readFraction(score.black));
  if (status === "solved") return h("p.right", `Solved! You win with ${share}.`);
  if (status === "open") {
    const task = moves.length
      ? `Right. White answers ${positionList(moves.slice(-1))}.`
      : "Black to play and win.";
    const grid = `Points go on the ticks, which are 1/${rules.grid} apart.`;
    return h("p", h("strong", task), ` You have ${counted(left, "point")} left. ${grid}`);
  }
  const end = `${share}, and ${score.black === "1/2" ? "only tie" : "lose"}`;
  const why = refutation.length
    ? `White answers ${positionList(refutation.slice(0, 1))}. Even with your best play, which the board shows, you end with ${end}.`
    : `You end with ${end}.`;
  return h("p.wrong", `${positionList(moves.slice(-1))} does not win. ${why}`);
}

/** Create the list of links to today's puzzle, and to the next puzzle of each grade. */
function puzzleMenu() {
  const rows = Object.entries(GRADES).map(([grade, length]) => {
    const count = solvedIds().filter((id) => id.startsWith(`${grade}-`)).length;
    const tally = h("span.tag", `${count} solved`);
    return linkRow(nextPuzzlePath(grade), capitalised(grade), `Win in ${length}`, tally);
  });
  return h("ul.rows", linkRow("/puzzles", "Today’s puzzle"), ...rows);
}

/** Return the ids of the puzzles that this browser has solved. @returns {string[]} */
function solvedIds() {
  return getStored("puzzles", []);
}

/**
 * Return the address of the first unsolved puzzle of a difficulty, after the one on screen if that
 * is of the same difficulty.
 * @param {string} grade
 */
function nextPuzzlePath(grade) {
  const done = new Set(solvedIds());
  let seed =
    Number(new RegExp(`^/puzzles/${grade}-(\\d{1,9})$`).exec(location.pathname)?.[1] ?? 0) + 1;
  while (done.has(`${grade}-${seed}`)) seed++;
  return `/puzzles/${grade}-${seed}`;
}

/** Read positions that the server wrote as moves of one point each. @param {string[]} texts */
function singlePointMoves(texts) {
  return texts.map((text) => [readPosition(text)]);
}
