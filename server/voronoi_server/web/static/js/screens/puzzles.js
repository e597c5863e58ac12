// Black to play and win. The server proves each point right or wrong, and plays White.

import { Draft } from "../board/draft.js";
import { stepButtons } from "../board/steps.js";
import { askWorker } from "../net/analysis.js";
import { recall, remember } from "../net/storage.js";
import { Game } from "../rules/game.js";
import { shareLabel } from "../rules/numerals.js";
import { capitalised, counted, positionList } from "../rules/phrases.js";
import { formatPosition, readFraction, readPosition } from "../rules/position.js";
import { analysisLink } from "../study/address.js";
import { studyLayout } from "../study/layout.js";
import { LineView } from "../study/line.js";
import { button, linkButton } from "../ui/controls.js";
import { h, titleBar, update } from "../ui/dom.js";
import { linkRow } from "../ui/listings.js";
import { moveFocus, setTitle } from "../ui/navigation.js";

const GRADES = { easy: "one move", medium: "two moves", hard: "three moves" };
const REMEMBERED = 5000;

class PuzzleView extends LineView {
  get canMove() {
    return this.isPlaying && this.game.ply === this.moves.length;
  }
}

/** @type {import("../ui/navigation.js").ScreenBuilder} */
export async function puzzlesScreen(until, given) {
  const isDaily = !given || given === "daily";
  /** @type {Puzzle} */
  const first = await askWorker(`puzzles/${given || "daily"}`, until);
  const { id, grade, rules } = first;
  const title = isDaily ? "Today’s puzzle" : `Puzzle ${id.slice(grade.length + 1)}`;
  if (!until.aborted) setTitle(title);
  const start = new Game(rules, batches(first.start));
  const view = new PuzzleView(start);
  /** Where each right point has led. */
  const path = [first];
  const verdict = h("div", { "aria-live": "polite" });
  const actions = h("div", { class: "line" });
  const others = h("div");

  const draft = new Draft(view, async ([point]) => {
    const own = path[path.length - 1].moves.filter((_, index) => index % 2 === 0);
    const points = [...own, formatPosition(point)].join(",");
    /** @type {Puzzle} */
    const next = await askWorker(`puzzles/${id}?${new URLSearchParams({ points })}`, until);
    if (next.status !== "refuted") path.push(next);
    if (next.status === "solved")
      remember("puzzles", [...new Set([...solved(), id])].slice(-REMEMBERED));
    show(next);
  });

  /** @param {Puzzle} puzzle */
  function show(puzzle) {
    const { status, moves, refutation } = puzzle;
    const hadFocus = actions.contains(document.activeElement) || status !== "open";
    view.isPlaying = status === "open";
    view.follow(batches([...first.start, ...moves, ...refutation]));
    const retry = () => show(path[path.length - 1]);
    const reveal = () => {
      retry();
      const { answers } = path[path.length - 1];
      view.suggest(answers.map(readPosition));
      verdict.append(
        h("p", { class: "lesson" }, `${positionList(answers, [], " or ")} wins, marked ★.`),
      );
    };
    verdict.replaceChildren(verdictOn(puzzle, view.game.left("black")));
    /** @type {HTMLElement[]} */
    const buttons =
      status === "solved"
        ? [
            linkButton(nextOf(grade), "Next puzzle", "primary"),
            linkButton(analysisLink(start), "Analyse"),
          ]
        : [button("Show the answer", reveal)];
    if (status === "refuted") buttons.unshift(button("Try again", retry, { class: "primary" }));
    actions.replaceChildren(...buttons);
    update(others, [choices()]);
    if (hadFocus) moveFocus(screen, status === "open" ? null : buttons[0]);
  }

  const tag = h("span", { class: "tag" }, capitalised(grade));
  const status = [titleBar(title, tag), verdict, actions];
  const record = [stepButtons(view), others];
  const screen = studyLayout(view, draft, until, { status, record, tools: false });
  view.aids = { keypoints: false, snap: true, confirm: view.aids.confirm };
  show(first);
  return screen;
}

/** @param {Puzzle} puzzle @param {number} left */
function verdictOn({ status, moves, refutation, score, rules }, left) {
  const share = shareLabel(readFraction(score.black));
  if (status === "solved") return h("p", { class: "right" }, `Solved! You win with ${share}.`);
  if (status === "open") {
    const task = moves.length
      ? `Right. White answers ${positionList(moves.slice(-1))}.`
      : "Black to play and win.";
    const grid = `Points go on the ticks, which are 1/${rules.grid} apart.`;
    return h("p", {}, h("strong", {}, task), ` You have ${counted(left, "point")} left. ${grid}`);
  }
  const end = `${share}, and ${score.black === "1/2" ? "only tie" : "lose"}`;
  const why = refutation.length
    ? `White answers ${positionList(refutation.slice(0, 1))}. Even with your best play, which the board shows, you end with ${end}.`
    : `You end with ${end}.`;
  return h("p", { class: "wrong" }, `${positionList(moves.slice(-1))} does not win. ${why}`);
}

function choices() {
  const rows = Object.entries(GRADES).map(([grade, length]) => {
    const count = solved().filter((id) => id.startsWith(`${grade}-`)).length;
    const tally = h("span", { class: "tag" }, `${count} solved`);
    return linkRow(nextOf(grade), capitalised(grade), `Win in ${length}`, tally);
  });
  return h("ul", { class: "rows" }, linkRow("/puzzles", "Today’s puzzle"), ...rows);
}

/** @returns {string[]} */
function solved() {
  return recall("puzzles", []);
}

/** The first of a grade that is neither solved nor passed over. @param {string} grade */
function nextOf(grade) {
  const done = new Set(solved());
  let seed =
    Number(new RegExp(`^/puzzles/${grade}-(\\d{1,9})$`).exec(location.pathname)?.[1] ?? 0) + 1;
  while (done.has(`${grade}-${seed}`)) seed++;
  return `/puzzles/${grade}-${seed}`;
}

/** @param {string[]} texts */
function batches(texts) {
  return texts.map((text) => [readPosition(text)]);
}
