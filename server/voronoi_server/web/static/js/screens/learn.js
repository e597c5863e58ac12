// The lessons, each played on the board.

import { Draft } from "../board/draft.js";
import { movePhrase } from "../board/speech.js";
import { BoardView } from "../board/view.js";
import { recall, remember } from "../net/storage.js";
import { Game } from "../rules/game.js";
import { readPosition } from "../rules/position.js";
import { studyLayout } from "../study/layout.js";
import { LESSONS } from "../study/lessons.js";
import { button, linkButton } from "../ui/controls.js";
import { h, titleBar, update } from "../ui/dom.js";
import { linkRow } from "../ui/listings.js";
import { moveFocus, setTitle } from "../ui/navigation.js";

/** @import { Lesson } from "../study/lessons.js" */

/** How many steps of each lesson are done. @returns {Record<string, number>} */
function progress() {
  return recall("lessons", {});
}

/** @param {Lesson} lesson */
function isDone({ id, steps }) {
  return progress()[id] >= steps.length;
}

/** With no lesson named, it is the first that is not done. @type {import("../ui/navigation.js").ScreenBuilder} */
export function learnScreen(until, id) {
  const lesson = id
    ? LESSONS.find((each) => each.id === id)
    : (LESSONS.find((each) => !isDone(each)) ?? LESSONS[0]);
  if (!lesson) throw new Error("There is no such lesson.");
  setTitle(lesson.title);
  const screen = h("div");
  /** @param {number} index */
  const showStep = (index) => {
    const hadFocus = screen.contains(document.activeElement);
    screen.replaceChildren(stepPanel(lesson, index, () => showStep(index + 1), until));
    if (hadFocus) moveFocus(screen);
  };
  showStep(isDone(lesson) ? 0 : (progress()[lesson.id] ?? 0));
  return screen;
}

/** @param {Lesson} lesson @param {number} index @param {() => void} goOn @param {AbortSignal} until */
function stepPanel(lesson, index, goOn, until) {
  const { rules, moves, task, check, moral, reply } = lesson.steps[index];
  const batches = moves.split(" ").map((batch) => batch.split(";").map(readPosition));
  const view = new BoardView(new Game(rules, batches));
  view.aids = { keypoints: Boolean(lesson.hasKeypoints), snap: true, confirm: false };
  const verdict = h("div", { "aria-live": "polite" });
  const actions = h("div", { class: "line" });
  const contents = h("ol", { class: "rows", "aria-label": "Lessons" }, ...LESSONS.map(row));

  /** @param {Game} game @param {HTMLElement | null} said @param {HTMLElement | null} action */
  function show(game, said, action) {
    view.isPlaying = !action;
    view.show(game);
    verdict.replaceChildren(said ?? "");
    actions.replaceChildren(action ?? "");
    moveFocus(panel, action);
  }

  const draft = new Draft(view, (batch) => {
    const before = view.game;
    const [fault, game] = [check(before, batch), before.after(batch)];
    if (fault) {
      const retry = button("Try again", () => show(before, null, null), { class: "primary" });
      show(game, h("p", { class: "wrong" }, fault), retry);
    } else if (reply && game.left("white")) {
      const next = game.after([reply(game)]);
      show(next, h("p", { class: "right" }, `Right. ${movePhrase(next.moves, game.ply)}`), null);
    } else {
      const done = Math.max(index + 1, progress()[lesson.id] ?? 0);
      remember("lessons", { ...progress(), [lesson.id]: done });
      update(contents, LESSONS.map(row));
      show(game, h("p", { class: "right" }, `Right. ${moral}`), onward());
    }
  });

  function onward() {
    const next = LESSONS[LESSONS.indexOf(lesson) + 1];
    if (index + 1 < lesson.steps.length) return button("Go on", goOn, { class: "primary" });
    if (next) return linkButton(`/learn/${next.id}`, `Next: ${next.title}`, "primary");
    return linkButton("/", "Take on the bots", "primary");
  }

  /** @param {Lesson} each @param {number} place */
  function row(each, place) {
    const tag = isDone(each) && h("span", { class: "tag won" }, "Done");
    const current = { "aria-current": each === lesson && "step" };
    return linkRow(`/learn/${each.id}`, `${place + 1}. ${each.title}`, "", tag, current);
  }

  const place = `Lesson ${LESSONS.indexOf(lesson) + 1} of ${LESSONS.length}`;
  const part = lesson.steps.length > 1 ? `, part ${index + 1}` : "";
  const head = titleBar(lesson.title, h("small", {}, place + part));
  const status = [head, h("p", { class: "task" }, task), verdict, actions];
  const panel = studyLayout(view, draft, until, { status, record: [contents], tools: false });
  view.changes.tell();
  return panel;
}
