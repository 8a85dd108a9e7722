// The cutting plane, which the URL holds as x, y, z or plane, like the command line.

/** @import {Box, Params, Vec} from "./types.js" */
import { revision } from "./archive.js";
import { get, set } from "./state.js";
import { between, centreOf, cross, dot, edgesOf, figure, figures, norm, numbersIn, scale, sizeOf, stepOf, sub, unit } from "./vec.js";

/** The points p with normal · p = offset. The normal has unit length. @typedef {{normal: Vec, offset: number}} Plane */

/** @type {Vec[]} */
export const axes = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

/** @type {() => Box} */
export const bounds = () => revision()?.bounds ?? { min: [0, 0, 0], max: [1, 1, 1] };

/** The plane with a normal through the middle of the item, at a round offset. @type {(normal: Vec) => Plane} */
export function middlePlane(normal) {
  const step = 100 * stepOf(bounds());
  const offset = Math.round(dot(normal, centreOf(bounds())) / step) * step;
  return { normal, offset };
}

/** @type {() => Plane} */
export function plane() {
  for (const [i, normal] of axes.entries()) {
    const at = numbersIn(get("xyz"[i]), 1);
    if (at) return { normal, offset: at[0] };
  }
  const [a, b, c, d] = numbersIn(get("plane"), 4) ?? [0, 0, 0, 0];
  const length = norm([a, b, c]);
  return length > 0 ? { normal: unit([a, b, c]), offset: d / length } : middlePlane(axes[0]);
}

/** The index of the axis that is a plane's normal, or -1. @type {(p: Plane) => number} */
export const axisOf = ({ normal }) => normal.findIndex((v, i) => v === 1 && !normal[(i + 1) % 3] && !normal[(i + 2) % 3]);

/** @type {(p: Plane) => Params} */
export function planeParams(p) {
  const axis = axisOf(p);
  // A georeferenced scan lies millions of metres out, where the normal needs all its figures.
  const named = axis < 0 ? { plane: `${figures(p.normal, 13)},${figure(p.offset)}` } : { ["xyz"[axis]]: figure(p.offset) };
  return { x: "", y: "", z: "", plane: "", ...named };
}

/** Sets the plane. If it has turned, the section is shown whole again. @type {(p: Plane) => void} */
export const setPlane = (p) => set({ ...planeParams(p), ...(norm(sub(p.normal, plane().normal)) > 1e-9 ? { section: "" } : {}) });

/** Moves the plane along its normal, to a whole number of steps. @type {(offset: number) => void} */
export function movePlaneTo(offset) {
  const step = stepOf(bounds());
  setPlane({ normal: plane().normal, offset: Math.round(offset / step) * step });
}

/** @type {(p: Plane, point: Vec) => Vec} */
export const onPlane = (p, point) => sub(point, scale(dot(p.normal, point) - p.offset, p.normal));

/** The plane through a point that holds two directions, unless they are parallel. @type {(point: Vec, u: Vec, v: Vec) => Plane | undefined} */
export function planeAlong(point, u, v) {
  const across = cross(u, v);
  if (!(norm(across) > 1e-9 * norm(u) * norm(v))) return undefined;
  const largest = across.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a));
  const normal = unit(scale(1 / largest, across));
  return { normal, offset: dot(normal, point) };
}

/** The directions across and up a picture of a plane, as the plots have them. @type {(p: Plane) => {right: Vec, up: Vec, names: string[]}} */
export function frameOf(p) {
  const axis = axisOf(p);
  if (axis >= 0) {
    const [across, up] = [0, 1, 2].filter((i) => i !== axis);
    return { right: axes[across], up: axes[up], names: [`${"xyz"[across]} (m)`, `${"xyz"[up]} (m)`] };
  }
  const nearest = axes[Math.abs(p.normal[0]) > Math.SQRT1_2 ? 1 : 0];
  const right = unit(onPlane({ normal: p.normal, offset: 0 }, nearest));
  const up = cross(p.normal, right);
  return { right, up: up[2] < 0 ? scale(-1, up) : up, names: ["along the plane (m)", "up the plane (m)"] };
}

/** The corners, in order, of the plane within a box and a small margin. @type {(p: Plane, box: Box) => Vec[]} */
export function outlineOf(p, box) {
  const margin = sizeOf(box) / 100;
  const wider = { min: sub(box.min, [margin, margin, margin]), max: sub(box.max, [-margin, -margin, -margin]) };
  const corners = edgesOf(wider).flatMap(([a, b]) => {
    const [da, db] = [dot(p.normal, a) - p.offset, dot(p.normal, b) - p.offset];
    return da < 0 === db < 0 ? [] : [between(a, b, da / (da - db))];
  });
  const { right, up } = frameOf(p);
  const middle = corners.reduce((sum, corner, i) => between(sum, corner, 1 / (i + 1)), [0, 0, 0]);
  /** @type {(corner: Vec) => number} */
  const bearing = (corner) => Math.atan2(dot(sub(corner, middle), up), dot(sub(corner, middle), right));
  return corners.sort((a, b) => bearing(a) - bearing(b));
}
