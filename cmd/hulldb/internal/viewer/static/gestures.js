// The mouse, touch and keys, read in one way for the model and the section.

/** A place in an element, in CSS pixels from its top left. @typedef {[number, number]} Pixel */

/**
 * @typedef {object} Gestures
 * @property {(dx: number, dy: number, shifted: boolean) => void} drag Shifted by the shift key or any button but the first.
 * @property {(factor: number, at: Pixel) => void} zoom
 * @property {(at: Pixel) => void} press A click, or Enter on the middle.
 * @property {(at: Pixel | undefined) => void} aim Where a press would be.
 */

/** A pointer that has moved no further than this has clicked, not dragged. */
const slack = 4;
const keyStep = 20;
const zoomStep = 1.25;

/** @type {Record<string, Pixel>} */
const arrows = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** @type {(element: HTMLElement, on: Gestures) => void} */
export function listen(element, on) {
  /** @type {(event: MouseEvent) => Pixel} */
  function pixelOf(event) {
    const { left, top } = element.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }
  /** @type {{at: Pixel, dragged: boolean} | undefined} */
  let held;
  element.addEventListener("pointerdown", (event) => {
    element.setPointerCapture(event.pointerId);
    held = { at: pixelOf(event), dragged: false };
  });
  element.addEventListener("pointermove", (event) => {
    const at = pixelOf(event);
    if (!held) return on.aim(at);
    const [dx, dy] = [at[0] - held.at[0], at[1] - held.at[1]];
    if (!held.dragged && Math.hypot(dx, dy) <= slack) return;
    held = { at, dragged: true };
    on.aim(undefined);
    on.drag(dx, dy, event.shiftKey || event.buttons > 1);
  });
  element.addEventListener("pointerup", (event) => {
    if (held && !held.dragged && event.button === 0) on.press(held.at);
    held = undefined;
  });
  element.addEventListener("pointercancel", () => {
    held = undefined;
  });
  for (const leaving of ["pointerleave", "blur"]) element.addEventListener(leaving, () => on.aim(undefined));
  element.addEventListener("contextmenu", (event) => event.preventDefault());
  element.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      on.zoom(zoomStep ** (-event.deltaY / (event.deltaMode ? 3 : 100)), pixelOf(event));
    },
    { passive: false },
  );
  element.addEventListener("keydown", (event) => {
    /** @type {Pixel} */
    const middle = [element.clientWidth / 2, element.clientHeight / 2];
    const arrow = arrows[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (arrow) on.drag(-keyStep * arrow[0], -keyStep * arrow[1], event.shiftKey);
    else if (event.key === "+" || event.key === "=") on.zoom(zoomStep, middle);
    else if (event.key === "-") on.zoom(1 / zoomStep, middle);
    else if (event.key === "Enter") on.press(middle);
    else return;
    event.preventDefault();
    on.aim(middle);
  });
}
