// Makes a double click or a double tap count once. By its second half the page may have changed, so
// that it would land on something else: the next turn, a confirmation, or another screen.

export const DOUBLE_CLICK_MS = 500;
const DOUBLE_CLICK_PIXELS = 12;

let last = { x: 0, y: 0, at: Number.NEGATIVE_INFINITY };
let isRepeat = false;

/**
 * Return whether the latest click or tap came within half a second of another in the same place.
 */
export function isRepeatedPress() {
  return isRepeat;
}

/** Ignore the second click of a double click on any link or button without `data-repeats`. */
export function suppressDoubleClicks() {
  const capture = { capture: true };
  addEventListener("input", () => Object.assign(last, { at: Number.NEGATIVE_INFINITY }), capture);
  addEventListener("pointerdown", recordPress, capture);
  addEventListener("click", cancelSecondClick, capture);
}

/**
 * Record where and when the pointer went down, and whether that makes a double click or tap.
 * @param {PointerEvent} event
 */
function recordPress({ clientX: x, clientY: y, timeStamp: at }) {
  const distance = Math.hypot(x - last.x, y - last.y);
  isRepeat = at - last.at < DOUBLE_CLICK_MS && distance < DOUBLE_CLICK_PIXELS;
  last = { x, y, at };
}

/**
 * Cancel the second click of a double click on a link or button without `data-repeats`.
 * @param {MouseEvent} event
 */
function cancelSecondClick(event) {
  const control = event.target instanceof Element && event.target.closest("a, button");
  if (event.detail < 2 || !isRepeat || !control || control.hasAttribute("data-repeats")) return;
  event.preventDefault();
  event.stopPropagation();
}
