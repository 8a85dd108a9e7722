/** @import {Box, Spline, Vec} from "./types.js" */

/** @type {(a: Vec, b: Vec) => Vec} */
export const add = (a, b) => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
/** @type {(a: Vec, b: Vec) => Vec} */
export const sub = (a, b) => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
/** @type {(k: number, a: Vec) => Vec} */
export const scale = (k, a) => [k * a[0], k * a[1], k * a[2]];
/** @type {(a: Vec, b: Vec) => number} */
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
/** @type {(a: Vec, b: Vec) => Vec} */
export const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
/** @type {(a: Vec) => number} */
export const norm = (a) => Math.hypot(...a);
/** @type {(a: Vec) => Vec} */
export const unit = (a) => scale(1 / norm(a), a);
/** @type {(a: Vec, b: Vec, t: number) => Vec} */
export const between = (a, b, t) => add(a, scale(t, sub(b, a)));
/** @type {(v: number, low: number, high: number) => number} */
export const clamp = (v, low, high) => Math.min(Math.max(v, low), high);
/** @type {(box: Box) => Vec} */
export const centreOf = (box) => between(box.min, box.max, 0.5);
/** The length of a box's diagonal, which is never zero. @type {(box: Box) => number} */
export const sizeOf = (box) => norm(sub(box.max, box.min)) || 1;

/** The corners of a box. Bit k of a corner's index says whether it is high on axis k. @type {(box: Box) => Vec[]} */
const cornersOf = ({ min, max }) =>
  [0, 1, 2, 3, 4, 5, 6, 7].map((i) => [(i & 1 ? max : min)[0], (i & 2 ? max : min)[1], (i & 4 ? max : min)[2]]);

/** @type {(box: Box) => [Vec, Vec][]} */
export function edgesOf(box) {
  const corners = cornersOf(box);
  return corners.flatMap((from, i) =>
    [1, 2, 4].filter((bit) => !(i & bit)).map((bit) => /** @type {[Vec, Vec]} */ ([from, corners[i | bit]])),
  );
}

/** The least and the greatest that a box reaches along a direction. @type {(box: Box, along: Vec) => [number, number]} */
export function reachOf(box, along) {
  const reaches = cornersOf(box).map((corner) => dot(corner, along));
  return [Math.min(...reaches), Math.max(...reaches)];
}

/** The least of 1, 2 or 5 times a power of ten that is at least v. @type {(v: number) => number} */
export function roundUp(v) {
  const power = 10 ** Math.floor(Math.log10(v));
  return Number((([1, 2, 5].find((k) => k * power >= v) ?? 10) * power).toPrecision(1));
}

/** The power of ten that is about a ten-thousandth of a box's size. @type {(box: Box) => number} */
export const stepOf = (box) => Number((10 ** (Math.floor(Math.log10(sizeOf(box))) - 4)).toPrecision(1));

/** Writes a number to so many decimals at most. @type {(v: number, decimals?: number) => string} */
export const figure = (v, decimals = 6) => String(Number(v.toFixed(decimals)) + 0);

/** @type {(values: number[], decimals?: number) => string} */
export const figures = (values, decimals = 6) => values.map((v) => figure(v, decimals)).join(",");

/** @type {Record<string, number>} */
const metresIn = { "": 1, m: 1, cm: 0.01, mm: 0.001, ft: 0.3048, in: 0.0254 };
export const lengthPattern = String.raw`\s*([+\-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+\-]?\d+)?)\s*(${Object.keys(metresIn).join("|")})\s*`;
const lengthForm = new RegExp(`^${lengthPattern}$`);

/** A number, or a length with its unit as metres; else NaN. @type {(text: string) => number} */
function numberIn(text) {
  const [, digits, unitName] = lengthForm.exec(text) ?? [];
  return Number(digits) * metresIn[unitName];
}

/** Reads a list of exactly so many finite numbers. @type {(text: string, count: number) => number[] | undefined} */
export function numbersIn(text, count) {
  const values = text.split(",").map(numberIn);
  return values.length === count && values.every(Number.isFinite) ? values : undefined;
}

/** @type {(text: string) => Vec | undefined} */
export const pointIn = (text) => /** @type {Vec | undefined} */ (numbersIn(text, 3));

/** Points on a spline, some for each stretch between knots, by de Boor's rule. @type {(spline: Spline) => Vec[]} */
export function trace({ degree, knots, control_points: control }) {
  const steps = degree === 1 ? 1 : clamp(Math.ceil(200 / control.length), 2, 24);
  const points = [];
  for (let k = degree; k < control.length; k++) {
    for (let step = points.length ? 1 : 0; step <= steps && knots[k] < knots[k + 1]; step++) {
      const t = knots[k] + ((knots[k + 1] - knots[k]) * step) / steps;
      const d = control.slice(k - degree, k + 1);
      for (let round = 1; round <= degree; round++) {
        for (let j = degree; j >= round; j--) {
          const low = knots[j + k - degree];
          d[j] = between(d[j - 1], d[j], (t - low) / (knots[j + 1 + k - round] - low));
        }
      }
      points.push(d[degree]);
    }
  }
  return points;
}
