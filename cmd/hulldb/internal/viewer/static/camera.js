// A parallel projection, in which lengths can be compared by eye.

/** @import {Box, Vec} from "./types.js" */
/** @import {Pixel} from "./gestures.js" */
import { add, centreOf, cross, dot, reachOf, scale, sub } from "./vec.js";

export class Camera {
  /**
   * @param {Vec} right
   * @param {Vec} up
   * @param {Vec} target The point at the middle of the picture.
   * @param {number} zoom In pixels a metre.
   * @param {Pixel} size
   */
  constructor(right, up, target, zoom, size) {
    this.right = right;
    this.up = up;
    this.toEye = cross(right, up);
    this.target = target;
    this.zoom = zoom;
    this.size = size;
  }

  /** The camera that shows all of a box. @type {(right: Vec, up: Vec, box: Box, size: Pixel) => Camera} */
  static showing(right, up, box, size) {
    // There is room at the top and the bottom for what is written over the picture.
    const room = [0.86 * size[0], Math.max(0.86 * size[1] - 30, 0.5 * size[1])];
    const zooms = [right, up].map((along, i) => {
      const [low, high] = reachOf(box, along);
      return Math.max(room[i], 1) / (high - low);
    });
    const zoom = Math.min(...zooms);
    return new Camera(right, up, centreOf(box), Number.isFinite(zoom) ? zoom : 100, size);
  }

  /** @type {(point: Vec) => Pixel} */
  pixelOf(point) {
    const p = sub(point, this.target);
    return [this.size[0] / 2 + this.zoom * dot(p, this.right), this.size[1] / 2 - this.zoom * dot(p, this.up)];
  }

  /** The point that a pixel shows, at the depth of the target. @type {(pixel: Pixel) => Vec} */
  pointAt([x, y]) {
    return add(this.target, add(scale((x - this.size[0] / 2) / this.zoom, this.right), scale((this.size[1] / 2 - y) / this.zoom, this.up)));
  }

  /** @type {(dx: number, dy: number) => Camera} */
  panned(dx, dy) {
    return new Camera(this.right, this.up, this.pointAt([this.size[0] / 2 - dx, this.size[1] / 2 - dy]), this.zoom, this.size);
  }

  /** Zooms about a pixel, from a kilometre a pixel to a micrometre. @type {(factor: number, at: Pixel) => Camera} */
  zoomed(factor, at) {
    if (this.zoom * factor < 1e-3 || this.zoom * factor > 1e6) return this;
    const fixed = this.pointAt(at);
    return new Camera(this.right, this.up, add(fixed, scale(1 / factor, sub(this.target, fixed))), this.zoom * factor, this.size);
  }

  /** As the URL holds it: the width of the picture in metres, and the target. */
  toString() {
    return [Number((this.size[0] / this.zoom).toPrecision(5)), ...this.target.map((v) => Number(v.toFixed(5)))].join(",");
  }

  /** The same camera where some numbers of toString put it. @type {(numbers: number[] | undefined) => Camera} */
  placed(numbers) {
    if (!numbers || numbers[0] <= 0) return this;
    return new Camera(this.right, this.up, [numbers[1], numbers[2], numbers[3]], Math.max(this.size[0], 1) / numbers[0], this.size);
  }
}

/** The directions across and up the picture, from an eye at a bearing from the bow to port, and a height, in degrees. @type {(bearing: number, height: number) => [Vec, Vec]} */
export function facing(bearing, height) {
  const [b, h] = [(bearing * Math.PI) / 180, (height * Math.PI) / 180];
  return [
    [-Math.sin(b), Math.cos(b), 0],
    [-Math.sin(h) * Math.cos(b), -Math.sin(h) * Math.sin(b), Math.cos(h)],
  ];
}
