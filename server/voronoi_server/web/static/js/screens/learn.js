// The screen at /learn.

import { Draft } from "../board/draft.js";
import { movePhrase } from "../board/speech.js";
import { BoardView } from "../board/view.js";
import { getStored, setStored } from "../net/storage.js";
import { Game } from "../rules/game.js";
import { readPosition } from "../rules/position.js";
import { studyLayout } from "../study/layout.js";
import { LESSONS } from "../study/lessons.js";
import { button, linkButton } from "../ui/controls.js";
import { flexRow, h, setChildren, titleBar } from "../ui/dom.js";
import { linkRow } from "../ui/listings.js";
import { moveFocus, setTitle } from "../ui/navigation.js";

/** @import { Lesson } from "../study/lessons.js" */

/**
 * Return how many steps of each lesson this browser has completed, by lesson id.
 * @returns {Record<string, number>}
 */
function lessonProgress() {
  return getStored("lessons", {});
}

/** Return whether this browser has completed every step of a lesson. @param {Lesson} lesson */
function isDone({ id, steps }) {
  return lessonProgress()[id] >= steps.length;
}

/**
 * Build the screen of the lesson with this id, or without an id of the first unfinished lesson.
 * @type {import("../ui/navigation.js").ScreenBuilder}
 */
export function learnScreen(signal, id) {
  const lesson = id
    ? LESSONS.find((each) => each.id === id)
    : (LESSONS.find((each) => !isDone(each)) ?? LESSONS[0]);
  if (!lesson) throw new Error("There is no such lesson.");
  setTitle(lesson.title);
  const screen = h("div");
  /** Replace the screen's content with the lesson's step at this index. @param {number} index */
  const showStep = (index) => {
    const hadFocus = screen.contains(document.activeElement);
    screen.replaceChildren(stepPanel(lesson, index, () => showStep(index + 1), signal));
    if (hadFocus) moveFocus(screen);
  };
  showStep(isDone(lesson) ? 0 : (lessonProgress()[lesson.id] ?? 0));
  return screen;
}

/**
 * Create the board for one step of a lesson, which checks the learner's move and gives feedback.
 * @param {Lesson} lesson @param {number} index @param {() => void} showNextStep @param {AbortSignal} signal
 */
function stepPanel(lesson, index, showNextStep, signal) {
  const { rules, moves, task, check, moral, reply } = lesson.steps[index];
  const batches = moves.split(" ").map((batch) => batch.split(";").map(readPosition));
  const view = new BoardView(new Game(rules, batches));
  view.aids = { keypoints: Boolean(lesson.hasKeypoints), snap: true, confirm: false };
  const verdict = h("div", { "aria-live": "polite" });
  const actions = flexRow();
  const contents = h("ol.rows", { "aria-label": "Lessons" }, ...LESSONS.map(lessonRow));

  /**
   * Show a lesson's board with feedback on the learner's move. While there is an `action` button,
   * the board takes no moves.
   * @param {Game} game @param {HTMLElement | null} feedback @param {HTMLElement | null} action
   */
  function show(game, feedback, action) {
    view.isPlaying = !action;
    view.show(game);
    verdict.replaceChildren(feedback ?? "");
    actions.replaceChildren(action ?? "");
    moveFocus(panel, action);
  }

  const draft = new Draft(view, (batch) => {
    const before = view.game;
    const [mistake, game] = [check(before, batch), before.after(batch)];
    if (mistake) {
      const retry = button("Try again", () => show(before, null, null), { class: "primary" });
      show(game, h("p.wrong", mistake), retry);
    } else if (reply && game.left("white")) {
      const next = game.after([reply(game)]);
      show(next, h("p.right", `Right. ${movePhrase(next.moves, game.ply)}`), null);
    } else {
      const done = Math.max(index + 1, lessonProgress()[lesson.id] ?? 0);
      setStored("lessons", { ...lessonProgress(), [lesson.id]: done });
      setChildren(contents, LESSONS.map(lessonRow));
      show(game, h("p.right", `Right. ${moral}`), nextButton());
    }
  });

  /** Create the button that leads to the next step, the next lesson, or the bots. */
  function nextButton() {
    const next = LESSONS[LESSONS.indexOf(lesson) + 1];
    if (index + 1 < lesson.steps.length) return button("Go on", showNextStep, { class: "primary" });
    if (next) return linkButton(`/learn/${next.id}`, `Next: ${next.title}`, "primary");
    return linkButton("/", "Take on the bots", "primary");
  }

  /**
   * Create the link to a lesson in the list of lessons, with a tag if the lesson is done.
   * @param {Lesson} each @param {number} number
   */
  function lessonRow(each, number) {
    const tag = isDone(each) && h("span.tag.won", "Done");
    const current = { "aria-current": each === lesson && "step" };
    return linkRow(`/learn/${each.id}`, `${number + 1}. ${each.title}`, "", tag, current);
  }

  const number = `Lesson ${LESSONS.indexOf(lesson) + 1} of ${LESSONS.length}`;
  const part = lesson.steps.length > 1 ? `, part ${index + 1}` : "";
  const head = titleBar(lesson.title, h("small", number + part));
  const status = [head, h("p.task", task), verdict, actions];
  const panel = studyLayout(view, draft, signal, { status, record: [contents], hasTools: false });
  view.changes.emit();
  return panel;
}
