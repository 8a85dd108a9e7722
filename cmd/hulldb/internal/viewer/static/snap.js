// Finds the point of the geometry that a click means.

/** @import {Camera} from "./camera.js" */
/** @import {Pixel} from "./gestures.js" */
/** @import {Picture} from "./picture.js" */
/** @import {Box, Vec} from "./types.js" */
import { pointOf } from "./picture.js";
import { add, between, clamp, dot, scale, sizeOf, sub } from "./vec.js";

/** How far from the pointer a point is still taken, in pixels. */
const reach = 12;

/** @type {(a: Pixel, b: Pixel) => number} */
const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** The nearest of some points, if any is within reach. @type {(points: Vec[], camera: Camera, at: Pixel, within?: number) => Vec | undefined} */
export function nearestPoint(points, camera, at, within = reach) {
  let [best, least] = [-1, within];
  for (const [i, point] of points.entries()) {
    const distance = apart(camera.pixelOf(point), at);
    if (distance < least) [best, least] = [i, distance];
  }
  return points[best];
}

/** The nearest point of some paths. An end, or a vertex that stands alone, draws the pointer to it. @type {(paths: Vec[][], camera: Camera, at: Pixel) => Vec | undefined} */
export function nearestOnPaths(paths, camera, at) {
  const ends = paths.flatMap((path) => path.filter((p, i) => !i || i === path.length - 1 || isCorner(path[i - 1], p, path[i + 1])));
  const feet = paths.flatMap((path) =>
    path.slice(1).map((to, i) => {
      const [a, b] = [camera.pixelOf(path[i]), camera.pixelOf(to)];
      const along = ((at[0] - a[0]) * (b[0] - a[0]) + (at[1] - a[1]) * (b[1] - a[1])) / apart(a, b) ** 2;
      return between(path[i], to, clamp(along || 0, 0, 1));
    }),
  );
  return nearestPoint(ends, camera, at, reach / 2) ?? nearestPoint(feet, camera, at);
}

/** Whether a path turns by over 25° at a vertex. @type {(before: Vec, at: Vec, after: Vec) => boolean} */
function isCorner(before, at, after) {
  const [u, v] = [sub(at, before), sub(after, at)];
  return dot(u, v) < 0.9 * Math.sqrt(dot(u, u) * dot(v, v));
}

/** Each point of a picture as pixels right of and above a pixel, and towards the eye. @type {(picture: Picture, camera: Camera, at: Pixel) => Float32Array} */
function seenFrom({ origin, positions }, camera, at) {
  const seen = new Float32Array(positions.length);
  const offset = sub(origin, camera.pointAt(at));
  for (const [k, along] of [camera.right, camera.up, camera.toEye].entries()) {
    const [a, b, c] = scale(camera.zoom, along);
    const d = camera.zoom * dot(offset, along);
    for (let i = 0; i < positions.length; i += 3) seen[i + k] = a * positions[i] + b * positions[i + 1] + c * positions[i + 2] + d;
  }
  return seen;
}

/** The point of the nearest face under the pointer, or a corner of it that is close. @type {(picture: Picture, seen: Float32Array, shows: (p: Vec) => boolean) => Vec | undefined} */
function onFace(picture, seen, shows) {
  const { triangles } = picture;
  /** @type {(i: number, j: number) => number} */
  const turn = (i, j) => seen[3 * i] * seen[3 * j + 1] - seen[3 * j] * seen[3 * i + 1];
  let found;
  let nearest = Number.NEGATIVE_INFINITY;
  for (let t = 0; t < triangles.length; t += 3) {
    const [u, v, w] = [
      turn(triangles[t + 1], triangles[t + 2]),
      turn(triangles[t + 2], triangles[t]),
      turn(triangles[t], triangles[t + 1]),
    ];
    if (u * v < 0 || v * w < 0 || w * u < 0 || u + v + w === 0) continue;
    const corners = [...triangles.subarray(t, t + 3)];
    const weights = [u, v, w].map((weight) => weight / (u + v + w));
    const depth = corners.reduce((sum, i, k) => sum + weights[k] * seen[3 * i + 2], 0);
    const point = corners.map((i, k) => scale(weights[k], pointOf(picture, i))).reduce(add);
    if (depth <= nearest || !shows(point)) continue;
    const close = corners.find((i) => Math.hypot(seen[3 * i], seen[3 * i + 1]) < reach / 3);
    [found, nearest] = [close === undefined ? point : pointOf(picture, close), depth];
  }
  return found;
}

/** Of the points within reach, the nearest to the pointer on the surface in front. @type {(picture: Picture, seen: Float32Array, shows: (p: Vec) => boolean) => Vec | undefined} */
function onPoint(picture, seen, shows) {
  /** @type {(i: number) => number} */
  const distance = (i) => Math.hypot(seen[3 * i], seen[3 * i + 1]);
  const near = [];
  for (let i = 0; 3 * i < seen.length; i++) {
    if (Math.abs(seen[3 * i]) < reach && distance(i) < reach && shows(pointOf(picture, i))) near.push(i);
  }
  near.sort((i, j) => distance(i) - distance(j));
  // What is drawn close round the pointer hides what is behind it.
  const closest = near.filter((i, rank) => rank < 4 || distance(i) < reach / 4);
  const front = closest.reduce((depth, i) => Math.max(depth, seen[3 * i + 2]), Number.NEGATIVE_INFINITY);
  const best = closest.find((i) => seen[3 * i + 2] > front - 2 * reach);
  return best === undefined ? undefined : pointOf(picture, best);
}

/** The point of a picture, within a box, that shows at a pixel. @type {(picture: Picture, box: Box, camera: Camera, at: Pixel) => Vec | undefined} */
export function nearestInPicture(picture, box, camera, at) {
  const slack = 1e-6 * sizeOf(box);
  /** @type {(p: Vec) => boolean} */
  const shows = (p) => p.every((v, k) => v >= box.min[k] - slack && v <= box.max[k] + slack);
  const seen = seenFrom(picture, camera, at);
  return onFace(picture, seen, shows) ?? onPoint(picture, seen, shows);
}

/** The least box round the points of a picture that are on the screen. @type {(picture: Picture, camera: Camera) => Box | undefined} */
export function boxInView(picture, camera) {
  const [x, y] = [camera.size[0] / 2, camera.size[1] / 2];
  const seen = seenFrom(picture, camera, [x, y]);
  /** @type {Box | undefined} */
  let box;
  for (let i = 0; 3 * i < seen.length; i++) {
    if (Math.abs(seen[3 * i]) > x || Math.abs(seen[3 * i + 1]) > y) continue;
    const p = pointOf(picture, i);
    box ??= { min: [...p], max: [...p] };
    for (const k of [0, 1, 2]) [box.min[k], box.max[k]] = [Math.min(box.min[k], p[k]), Math.max(box.max[k], p[k])];
  }
  return box;
}
