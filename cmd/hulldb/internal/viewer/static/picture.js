/** @import {Vec} from "./types.js" */
import { request } from "./api.js";

/**
 * A revision as arrays to draw. Positions are relative to the origin.
 * @typedef {object} Picture
 * @property {string} ref
 * @property {string} from What its deviations were asked from.
 * @property {Vec} origin
 * @property {Float32Array} positions
 * @property {Uint32Array} triangles
 * @property {Uint32Array} segments
 * @property {Uint8Array} [colours]
 * @property {Float32Array} [deviations]
 * @property {boolean} thinned
 * @property {string[]} warnings
 */

/** Stands for a deviation that was not measured, since shaders need not know NaN. */
export const unmeasured = 1e30;

/** @type {(href: string, init?: RequestInit) => Promise<Picture>} */
export async function loadPicture(href, init) {
  const data = await (await request(href, init)).arrayBuffer();
  let at = 4 + new DataView(data).getUint32(0, true);
  /** @type {{ref: string, origin: Vec, points: number, triangles: number, segments: number, colours: boolean, deviations: boolean, thinned: boolean, warnings: string[]}} */
  const head = JSON.parse(new TextDecoder().decode(data.slice(4, at)));
  /** @type {(words: number) => ArrayBuffer} */
  function next(words) {
    at += 4 * words;
    return data.slice(at - 4 * words, at);
  }
  return {
    ...head,
    from: new URL(href, location.href).searchParams.get("from") ?? "",
    positions: new Float32Array(next(3 * head.points)),
    triangles: new Uint32Array(next(3 * head.triangles)),
    segments: new Uint32Array(next(2 * head.segments)),
    colours: head.colours ? new Uint8Array(next(head.points)) : undefined,
    deviations: head.deviations ? new Float32Array(next(head.points)).map((v) => (Number.isNaN(v) ? unmeasured : v)) : undefined,
  };
}

/** @type {(picture: Picture, i: number) => Vec} */
export const pointOf = ({ origin, positions }, i) => [
  origin[0] + positions[3 * i],
  origin[1] + positions[3 * i + 1],
  origin[2] + positions[3 * i + 2],
];
