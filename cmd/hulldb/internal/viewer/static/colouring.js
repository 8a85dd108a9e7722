// How the model is coloured, and the legend that says so.

/** @import {Picture} from "./picture.js" */
import { reference } from "./archive.js";
import { el } from "./dom.js";
import { unmeasured } from "./picture.js";
import { get } from "./state.js";
import { figure, numbersIn, roundUp } from "./vec.js";

/**
 * @typedef {object} Colouring
 * @property {"height" | "colour" | "deviation"} by
 * @property {string[]} ramp Nine colours, from low to high.
 * @property {number} low In metres, as is high.
 * @property {number} high
 */

// Both stay in order for readers with the common kinds of colour blindness. The second is that of the deviation map.
const heights = ["#2b2a6b", "#33518c", "#2e728f", "#26918c", "#35ad80", "#6cc463", "#b0d34a", "#e0cc3c", "#f0b030"];
const deviations = ["#053061", "#2166ac", "#5aa0cd", "#afd4e8", "#d6d6d0", "#fac8a0", "#eb875a", "#be2d2d", "#67001f"];

/** For points that were not compared. */
export const unmeasuredColour = "#a9c49a";

/** @type {WeakMap<Picture, {low: number, high: number, spread: number}>} */
const ranges = new WeakMap();

/** The heights that a picture spans, and a round size that all but a fiftieth of its deviations stay within. @param {Picture} picture */
function rangeOf(picture) {
  let range = ranges.get(picture);
  if (!range) {
    const zs = picture.positions.filter((_, i) => i % 3 === 2).sort();
    const sizes =
      picture.deviations
        ?.filter((v) => v < unmeasured / 2)
        .map(Math.abs)
        .sort() ?? [];
    const spread = roundUp(Math.max(sizes[Math.floor(0.98 * sizes.length)] ?? 0, 1e-4));
    range = { low: picture.origin[2] + (zs[0] ?? 0), high: picture.origin[2] + (zs.at(-1) ?? 0), spread };
    ranges.set(picture, range);
  }
  return range;
}

/** The colouring that the URL asks for, as far as the picture allows. @type {(picture: Picture) => Colouring} */
export function colouringOf(picture) {
  const { low, high, spread } = rangeOf(picture);
  if (get("colour") === "deviation" && picture.deviations && picture.from === reference()) {
    const size = Math.abs(numbersIn(get("scale").replace(/\d$/, "$&mm"), 1)?.[0] ?? 0) || spread;
    return { by: "deviation", ramp: deviations, low: -size, high: size };
  }
  return { by: get("colour") === "colour" && picture.colours ? "colour" : "height", ramp: heights, low, high: Math.max(high, low + 1e-6) };
}

/** @type {(colouring: Colouring) => HTMLElement[]} */
export function legendOf({ by, ramp, low, high }) {
  if (by === "colour") return [el("span", {}, "colour or intensity, as scanned")];
  const bar = el("div", { class: "ramp" });
  bar.style.background = `linear-gradient(to right, ${ramp.join()})`;
  const ticks = [low, (low + high) / 2, high].map((v) => el("span", {}, by === "height" ? figure(v, 2) : figure(1000 * v, 2)));
  const title = by === "height" ? "z (m)" : `mm outward of ${reference()}, hog included`;
  const parts = [el("span", {}, title), bar, el("div", { class: "marks" }, ...ticks)];
  if (by === "height") return parts;
  const swatch = el("i", { class: "swatch" });
  swatch.style.background = unmeasuredColour;
  return [...parts, el("span", {}, swatch, "not compared")];
}
