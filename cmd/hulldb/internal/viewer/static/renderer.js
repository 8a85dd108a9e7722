// Draws a picture with WebGL2.

/** @import {Camera} from "./camera.js" */
/** @import {Colouring} from "./colouring.js" */
/** @import {Picture} from "./picture.js" */
/** @import {Box} from "./types.js" */
import { unmeasuredColour } from "./colouring.js";
import { unmeasured } from "./picture.js";
import { clamp, dot, reachOf, sub } from "./vec.js";

const vertexShader = `#version 300 es
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 colour;
layout(location = 2) in float deviation;
uniform vec4 rows[3];
uniform vec2 range;
uniform int by;
uniform float pointSize;
out vec3 place, own;
out float level, depth, lost;
void main() {
  vec4 p = vec4(position, 1);
  gl_Position = vec4(dot(rows[0], p), dot(rows[1], p), dot(rows[2], p), 1);
  gl_PointSize = pointSize;
  lost = by == 2 && deviation > ${unmeasured / 2} ? 1.0 : 0.0;
  level = ((by == 2 ? deviation * (1.0 - lost) : position.z) - range.x) / (range.y - range.x);
  place = position;
  own = colour;
  depth = gl_Position.z;
}`;

const fragmentShader = `#version 300 es
precision highp float;
precision highp int;
uniform vec3 ramp[10], low, high, light;
uniform int by;
uniform bool faced;
uniform float shade;
in vec3 place, own;
in float level, depth, lost;
out vec4 pixel;
void main() {
  vec3 normal = normalize(cross(dFdx(place), dFdy(place)));
  if (any(lessThan(place, low)) || any(greaterThan(place, high))) discard;
  float t = 8.0 * clamp(level, 0.0, 1.0);
  int i = min(int(t), 7);
  vec3 colour = by == 1 ? own : lost > 0.0 ? ramp[9] : mix(ramp[i], ramp[i + 1], t - float(i));
  colour *= shade;
  if (faced) colour *= 0.5 + 0.55 * abs(dot(normal, light));
  // What is far off is paler, unless the colour is to be read against the legend's zero.
  pixel = vec4(by == 2 ? colour : mix(colour, vec3(1), 0.15 * (depth + 1.0)), 1);
}`;

/** @type {(hex: string) => number[]} */
const channels = (hex) => [1, 3, 5].map((i) => Number.parseInt(hex.slice(i, i + 2), 16) / 255);

/** A size in pixels at which the points all but close into a surface. @type {(count: number, camera: Camera, box: Box) => number} */
function pointSize(count, camera, box) {
  const [, breadth, length] = sub(box.max, box.min).sort((a, b) => a - b);
  return clamp(1.4 * camera.zoom * Math.sqrt((breadth * length) / count), 2, 6);
}

export class Renderer {
  /** @type {Picture | undefined} */
  #loaded;

  /** @param {WebGL2RenderingContext} gl */
  constructor(gl) {
    this.gl = gl;
    this.program = gl.createProgram();
    this.buffers = [0, 1, 2, 3].map(() => gl.createBuffer());
    this.#attach(gl.VERTEX_SHADER, vertexShader);
    this.#attach(gl.FRAGMENT_SHADER, fragmentShader);
    gl.linkProgram(this.program);
    if (!gl.getProgramParameter(this.program, gl.LINK_STATUS))
      throw new Error(`WebGL2 cannot draw here: ${gl.getProgramInfoLog(this.program)}`);
    gl.useProgram(this.program);
    gl.enable(gl.DEPTH_TEST);
  }

  /** @type {(kind: number, source: string) => void} */
  #attach(kind, source) {
    const shader = this.gl.createShader(kind);
    if (!shader) return;
    this.gl.shaderSource(shader, source);
    this.gl.compileShader(shader);
    this.gl.attachShader(this.program, shader);
  }

  /** @param {Picture} picture */
  #load(picture) {
    const { gl } = this;
    const attributes = [
      { values: picture.positions, size: 3, type: gl.FLOAT },
      { values: picture.colours, size: 4, type: gl.UNSIGNED_BYTE },
      { values: picture.deviations, size: 1, type: gl.FLOAT },
    ];
    for (const [i, { values, size, type }] of attributes.entries()) {
      gl.disableVertexAttribArray(i);
      if (!values) continue;
      gl.bindBuffer(gl.ARRAY_BUFFER, this.buffers[i]);
      gl.bufferData(gl.ARRAY_BUFFER, values, gl.STATIC_DRAW);
      gl.vertexAttribPointer(i, size, type, true, 0, 0);
      gl.enableVertexAttribArray(i);
    }
    gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, this.buffers[3]);
    gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, picture.triangles.length ? picture.triangles : picture.segments, gl.STATIC_DRAW);
    this.#loaded = picture;
  }

  clear() {
    const { gl } = this;
    gl.viewport(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
  }

  /** Draws the part of a picture that lies in a box. @type {(picture: Picture, camera: Camera, box: Box, colouring: Colouring) => void} */
  draw(picture, camera, box, colouring) {
    const { gl } = this;
    const { origin, positions, triangles, segments } = picture;
    if (picture !== this.#loaded) this.#load(picture);
    /** @type {(name: string) => WebGLUniformLocation | null} */
    const uniform = (name) => gl.getUniformLocation(this.program, name);
    const [far, near] = reachOf(box, camera.toEye);
    const deep = 0.51 * (near - far) + 1e-3;
    const fromTarget = sub(origin, camera.target);
    const rows = [
      [...camera.right, dot(fromTarget, camera.right)].map((v) => (2 * camera.zoom * v) / camera.size[0]),
      [...camera.up, dot(fromTarget, camera.up)].map((v) => (2 * camera.zoom * v) / camera.size[1]),
      [...camera.toEye, dot(origin, camera.toEye) - (far + near) / 2].map((v) => -v / deep),
    ];
    const base = colouring.by === "deviation" ? 0 : origin[2];
    // Single precision must not cut off a face that lies on the box.
    const slack = 1e-5 * deep;
    gl.uniform4fv(uniform("rows"), rows.flat());
    gl.uniform2f(uniform("range"), colouring.low - base, colouring.high - base);
    gl.uniform1i(uniform("by"), ["height", "colour", "deviation"].indexOf(colouring.by));
    gl.uniform3fv(uniform("ramp"), [...colouring.ramp, unmeasuredColour].flatMap(channels));
    gl.uniform3fv(
      uniform("low"),
      sub(box.min, origin).map((v) => v - slack),
    );
    gl.uniform3fv(
      uniform("high"),
      sub(box.max, origin).map((v) => v + slack),
    );
    gl.uniform3fv(
      uniform("light"),
      camera.toEye.map((v, i) => 0.85 * v + 0.4 * camera.up[i] - 0.34 * camera.right[i]),
    );
    // Lines are a pixel wide, and would be lost in the paler colours.
    gl.uniform1f(uniform("shade"), segments.length && colouring.by === "height" ? 0.7 : 1);
    gl.uniform1i(uniform("faced"), triangles.length ? 1 : 0);
    gl.uniform1f(uniform("pointSize"), devicePixelRatio * pointSize(positions.length / 3, camera, box));
    if (triangles.length) gl.drawElements(gl.TRIANGLES, triangles.length, gl.UNSIGNED_INT, 0);
    else if (segments.length) gl.drawElements(gl.LINES, segments.length, gl.UNSIGNED_INT, 0);
    else gl.drawArrays(gl.POINTS, 0, positions.length / 3);
  }
}
