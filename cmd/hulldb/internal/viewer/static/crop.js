// The crop box, inside which a cloud is refined.

/** @import {Box} from "./types.js" */
import { lengthField } from "./controls.js";
import { button, group, hint, row } from "./dom.js";
import { bounds } from "./plane.js";
import { get, set } from "./state.js";
import { figure, numbersIn, stepOf } from "./vec.js";

/** The box that is shown: the crop box, or else the item's own. @type {() => Box} */
export function shownBox() {
  const v = numbersIn(get("box"), 6);
  if (!v) return bounds();
  return {
    min: [Math.min(v[0], v[3]), Math.min(v[1], v[4]), Math.min(v[2], v[5])],
    max: [Math.max(v[0], v[3]), Math.max(v[1], v[4]), Math.max(v[2], v[5])],
  };
}

/** The six figures of a box, rounded outward. @type {(box: Box) => string[]} */
function faces({ min, max }) {
  const step = stepOf(bounds());
  return [...min.map((v) => Math.floor(v / step + 1e-6) * step), ...max.map((v) => Math.ceil(v / step - 1e-6) * step)].map((v) =>
    figure(v, 9),
  );
}

/** @param {() => Box | undefined} inView */
export function cropControls(inView) {
  /** @type {(label: string, i: number) => HTMLElement} */
  function face(label, i) {
    /** @type {(text: string) => void} */
    function write(text) {
      const all = faces(shownBox());
      all[i] = numbersIn(text, 1) ? text : faces(bounds())[i];
      set({ box: all.join(), eye: "" });
    }
    return lengthField(label, { id: `box-${i}`, read: () => faces(shownBox())[i], write });
  }
  function cropToView() {
    const box = inView();
    if (box) set({ box: faces(box).join() });
  }
  return group(
    "Crop box",
    ...[0, 1, 2].map((k) => row(face(`${"xyz"[k]} from`, k), face("to", k + 3))),
    row(
      button("Crop to the view", cropToView, { id: "crop" }),
      button("Show all", () => set({ box: "", eye: "" }), { id: "uncrop" }),
    ),
    hint("A cloud is refined inside the box. The archive is not changed."),
  );
}
