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
import { card, h, update } from "../ui/dom.js";
import { setTitle } from "../ui/navigation.js";

/** @import { Lesson } from "../study/lessons.js" */

class LessonView extends BoardView {
  isOpen = true;

  get canMove() {
    return this.isOpen;
  }

  get isPlaying() {
    return this.isOpen;
  }
}

/** How many steps of each lesson are done. @returns {Record<string, number>} */
function progress() {
  return recall("lessons", {});
}

/** @param {Lesson} lesson */
function isDone({ id, steps }) {
  return progress()[id] >= steps.length;
}

/** With no lesson named, it is the first that is not done. @type {import("../ui/navigation.js").Screen} */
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
    if (hadFocus) focusOn(screen.querySelector("[data-first-focus]"));
  };
  showStep(isDone(lesson) ? 0 : (progress()[lesson.id] ?? 0));
  return screen;
}

/** @param {Lesson} lesson @param {number} index @param {() => void} goOn @param {AbortSignal} until */
function stepPanel(lesson, index, goOn, until) {
  const { rules, moves, task, check, moral, reply } = lesson.steps[index];
  const batches = moves.split(" ").map((batch) => batch.split(";").map(readPosition));
  const view = new LessonView(new Game(rules, batches));
  view.aids = { keypoints: Boolean(lesson.hasKeypoints), snap: true, confirm: false };
  const verdict = h("div", { "aria-live": "polite" });
  const actions = h("div", { class: "line" });
  const contents = h("ol", { class: "rows", "aria-label": "Lessons" }, ...LESSONS.map(row));

  /** @param {GameOf<Position>} game @param {Position[]} batch */
  const after = (game, batch) => new Game(rules, [...game.moves, batch]);

  /** @param {GameOf<Position>} game @param {HTMLElement | null} said @param {HTMLElement | null} action */
  function show(game, said, action) {
    view.isOpen = !action;
    view.show(game);
    verdict.replaceChildren(said ?? "");
    actions.replaceChildren(action ?? "");
    focusOn(action ?? panel.querySelector("[data-first-focus]"));
  }

  const draft = new Draft(view, (batch) => {
    const before = view.game;
    const [fault, game] = [check(before, batch), after(before, batch)];
    if (fault) {
      const retry = button("Try again", () => show(before, null, null), { class: "primary" });
      show(game, h("p", { class: "wrong" }, fault), retry);
    } else if (reply && game.left("white")) {
      const next = after(game, [reply(game)]);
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
    const names = {
      class: "row",
      href: `/learn/${each.id}`,
      "aria-current": each === lesson && "step",
    };
    const title = h("div", { class: "text" }, h("div", {}, `${place + 1}. ${each.title}`));
    return h(
      "li",
      {},
      h("a", names, title, isDone(each) && h("span", { class: "tag won" }, "Done")),
    );
  }

  const place = `Lesson ${LESSONS.indexOf(lesson) + 1} of ${LESSONS.length}`;
  const part = lesson.steps.length > 1 ? `, part ${index + 1}` : "";
  const head = h(
    "div",
    { class: "title" },
    h("h1", {}, lesson.title),
    h("small", {}, place + part),
  );
  const status = card("status", head, h("p", { class: "task" }, task), verdict, actions);
  const panel = studyLayout(view, draft, until, {
    status,
    record: card("record", contents),
    tools: false,
  });
  view.changes.tell();
  return panel;
}

/** @param {Element | null} element */
function focusOn(element) {
  /** @type {HTMLElement | null} */ (element)?.focus({ preventScroll: true });
}
