// A double click or a double tap is one act. By its second half the page may have changed, so that
// it would land on something else: the next turn, a confirmation, or another screen.

export const DOUBLE_MS = 500;
const DOUBLE_PIXELS = 12;

let last = { x: 0, y: 0, at: Number.NEGATIVE_INFINITY };
let isRepeat = false;

/** Whether the latest press came just after another in the same place. */
export function isRepeatedPress() {
  return isRepeat;
}

/** Buttons that are meant to be pressed again and again have `data-repeats`. */
export function startPresses() {
  const first = { capture: true };
  addEventListener("input", () => Object.assign(last, { at: Number.NEGATIVE_INFINITY }), first);
  addEventListener(
    "pointerdown",
    ({ clientX: x, clientY: y, timeStamp: at }) => {
      isRepeat = at - last.at < DOUBLE_MS && Math.hypot(x - last.x, y - last.y) < DOUBLE_PIXELS;
      last = { x, y, at };
    },
    first,
  );
  addEventListener(
    "click",
    (event) => {
      const control = event.target instanceof Element && event.target.closest("a, button");
      if (event.detail < 2 || !isRepeat || !control || control.hasAttribute("data-repeats")) return;
      event.preventDefault();
      event.stopPropagation();
    },
    first,
  );
}
