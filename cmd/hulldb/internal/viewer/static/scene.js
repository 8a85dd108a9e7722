// The model in three dimensions, with the plane and the marks drawn over it.

/** @import {Pixel} from "./gestures.js" */
/** @import {Marks} from "./marks.js" */
/** @import {Picture} from "./picture.js" */
/** @import {Mark} from "./types.js" */
import { Camera, facing } from "./camera.js";
import { colouringOf, legendOf } from "./colouring.js";
import { shownBox } from "./crop.js";
import { button, eachFrame, el } from "./dom.js";
import { listen } from "./gestures.js";
import { pathData, pens } from "./marks.js";
import { pick, prompt, purpose } from "./picking.js";
import { axes, movePlaneTo, outlineOf, plane } from "./plane.js";
import { Renderer } from "./renderer.js";
import { pictureStatus } from "./scene-source.js";
import { boxInView, nearestInPicture, nearestPoint } from "./snap.js";
import { announce, get, rebuilt, set, watch } from "./state.js";
import { reasonOf, report, statusLine } from "./status.js";
import { clamp, dot, figures, numbersIn, scale, stepOf } from "./vec.js";

/** The bearing and the height of the eye. Their keys are 1 to 7. */
const standardViews = { Quarter: "-50,20", Starboard: "-90,0", Port: "90,0", Bow: "0,0", Stern: "180,0", Top: "-90,90", Bottom: "-90,-90" };

const degreesPerPixel = 0.35;

const angles = () => numbersIn(get("camera"), 2) ?? numbersIn(standardViews.Quarter, 2) ?? [];

export class Scene {
  /** @type {Picture | undefined} */
  #picture;
  /** @type {Renderer | undefined} */
  #renderer;
  /** @type {Pixel | undefined} */
  #aim;
  /** What the WebGL canvas shows, so that a moved plane does not draw the model again. @type {{picture?: Picture, key?: string}} */
  #drawn = {};
  #model = el("canvas");
  #overlay = el("canvas");
  #fault = statusLine("scene-fault");
  #handle = el("button", { id: "handle", type: "button", title: "Drag the plane", "aria-label": "Move the plane with the arrow keys" });
  #surface = el(
    "div",
    {
      id: "scene",
      class: "pad",
      tabindex: 0,
      role: "application",
      "aria-label":
        "The model. Arrows turn it, with Shift they pan, + and - zoom, 1 to 7 are the standard views, and Enter picks the point at the middle.",
    },
    this.#model,
    this.#overlay,
  );

  /** @param {Marks} marks */
  constructor(marks) {
    this.marks = marks;
    const redraw = eachFrame(() => this.#draw());
    const views = Object.entries(standardViews).map(([name, camera], i) =>
      watch(
        button(name, () => set({ camera, eye: "" }), { id: `view-${name.toLowerCase()}`, title: `Key ${i + 1}` }),
        (b) => {
          b.ariaPressed = String(angles().join() === camera);
        },
      ),
    );
    const legend = rebuilt(
      el("div", { id: "legend", class: "legend" }),
      () => JSON.stringify(this.#picture && [colouringOf(this.#picture), this.#picture.from]),
      () => (this.#picture ? legendOf(colouringOf(this.#picture)) : []),
    );
    const status = pictureStatus((picture) => {
      this.#picture = picture;
      announce();
    });
    const said = rebuilt(el("div", { id: "prompt", class: "prompt", role: "status" }), prompt, () => [prompt()]);
    const bar = el("div", { class: "views", role: "group", "aria-label": "Standard views" }, ...views);
    this.element = watch(
      el("div", { class: "scene" }, bar, this.#surface, this.#handle, said, legend, el("div", { class: "foot" }, this.#fault, status)),
      redraw,
    );
    new ResizeObserver(redraw).observe(this.#surface);
    this.#startRenderer(redraw);
    this.#listen(redraw);
    this.#listenToHandle();
  }

  /** @param {() => void} redraw */
  #startRenderer(redraw) {
    const start = () => {
      try {
        const gl = this.#model.getContext("webgl2", { preserveDrawingBuffer: true });
        if (!gl) throw new Error("This browser has no WebGL2, so the model cannot be drawn. The section and the other views still work.");
        this.#renderer = new Renderer(gl);
        this.#drawn = {};
        redraw();
      } catch (error) {
        report(this.#fault, "error", reasonOf(error));
      }
    };
    this.#model.addEventListener("webglcontextlost", (event) => event.preventDefault());
    this.#model.addEventListener("webglcontextrestored", start);
    start();
    // A browser has few contexts, so this one is given back when the view goes.
    new ResizeObserver(() => {
      if (!this.element.isConnected) this.#renderer?.gl.getExtension("WEBGL_lose_context")?.loseContext();
    }).observe(this.element);
  }

  #camera() {
    const [bearing, height] = angles();
    const whole = Camera.showing(...facing(bearing, height), shownBox(), [this.#surface.clientWidth, this.#surface.clientHeight]);
    return whole.placed(numbersIn(get("eye"), 4));
  }

  boxInView() {
    return this.#picture && boxInView(this.#picture, this.#camera());
  }

  /** A line of the network draws the pointer first, so that a new line is attached to it. @param {Pixel} at */
  #snap(at) {
    const camera = this.#camera();
    return (
      nearestPoint(this.marks.network.flat(), camera, at, 6) ?? (this.#picture && nearestInPicture(this.#picture, shownBox(), camera, at))
    );
  }

  /** @param {() => void} redraw */
  #listen(redraw) {
    listen(this.#surface, {
      drag: (dx, dy, shifted) => {
        const [[bearing, height], camera] = [angles(), this.#camera()];
        const turned = [(bearing - degreesPerPixel * dx) % 360, clamp(height + degreesPerPixel * dy, -90, 90)];
        set(shifted ? { eye: String(camera.panned(dx, dy)) } : { camera: figures(turned, 1), eye: String(camera) });
      },
      zoom: (factor, at) => set({ eye: String(this.#camera().zoomed(factor, at)) }),
      press: (at) => {
        const point = this.#snap(at);
        if (point) pick(point);
      },
      aim: (at) => {
        this.#aim = at;
        if (purpose()) redraw();
      },
    });
    this.#surface.addEventListener("keydown", (event) => {
      const camera = Object.values(standardViews)[Number(event.key) - 1];
      if (camera && !event.ctrlKey && !event.altKey && !event.metaKey) set({ camera, eye: "" });
    });
  }

  #listenToHandle() {
    /** @type {{x: number, y: number, offset: number} | undefined} */
    let held;
    this.#handle.addEventListener("pointerdown", (event) => {
      this.#handle.setPointerCapture(event.pointerId);
      held = { x: event.clientX, y: event.clientY, offset: plane().offset };
    });
    this.#handle.addEventListener("lostpointercapture", () => {
      held = undefined;
    });
    this.#handle.addEventListener("pointermove", (event) => {
      if (!held) return;
      const [camera, { normal }] = [this.#camera(), plane()];
      const [right, up] = [event.clientX - held.x, held.y - event.clientY];
      const [u, v] = [dot(normal, camera.right), dot(normal, camera.up)];
      // A plane that is seen square on follows the pointer up and down.
      const pixels = u * u + v * v < 0.02 ? up : (right * u + up * v) / (u * u + v * v);
      movePlaneTo(held.offset + pixels / camera.zoom);
    });
    this.#handle.addEventListener("keydown", (event) => {
      const steps = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 }[event.key];
      if (!steps) return;
      event.preventDefault();
      movePlaneTo(plane().offset + steps * (event.shiftKey ? 1 : 100) * stepOf(shownBox()));
    });
  }

  #draw() {
    const camera = this.#camera();
    if (!camera.size[0] || !camera.size[1]) return;
    const [width, height] = camera.size.map((v) => Math.round(v * devicePixelRatio));
    const picture = this.#picture;
    const key = JSON.stringify([camera, shownBox(), picture && colouringOf(picture), width]);
    if (picture !== this.#drawn.picture || key !== this.#drawn.key) {
      if (this.#model.width !== width || this.#model.height !== height) Object.assign(this.#model, { width, height });
      this.#renderer?.clear();
      if (picture) this.#renderer?.draw(picture, camera, shownBox(), colouringOf(picture));
      this.#drawn = { picture, key };
    }
    const ink = Object.assign(this.#overlay, { width, height }).getContext("2d");
    if (!ink) return;
    ink.scale(devicePixelRatio, devicePixelRatio);
    Object.assign(ink, { lineCap: "round", lineJoin: "round", font: "12px sans-serif" });
    this.#drawPlane(ink, camera);
    const aimed = this.#aim && purpose() && this.#snap(this.#aim);
    /** @type {Mark[]} */
    const marks = [{ pen: "network", paths: this.marks.network }, ...this.marks.list(), { pen: "pick", dots: aimed ? [aimed] : [] }];
    for (const mark of marks.filter(({ pen }) => pen !== "comb" && pen !== "polygon")) drawMark(ink, camera, mark);
    drawAxes(ink, camera);
  }

  /** @type {(ink: CanvasRenderingContext2D, camera: Camera) => void} */
  #drawPlane(ink, camera) {
    const corners = outlineOf(plane(), shownBox());
    if (corners.length) {
      const outline = new Path2D(`${pathData([corners], (p) => camera.pixelOf(p))}Z`);
      Object.assign(ink, { fillStyle: "#d55e0018", strokeStyle: "#d55e00", lineWidth: 1 });
      ink.fill(outline);
      ink.stroke(outline);
    }
    const [x, y] = corners.map((p) => camera.pixelOf(p)).sort((a, b) => a[1] - b[1])[0] ?? [camera.size[0] / 2, 0];
    this.#handle.style.left = `${clamp(x, 12, camera.size[0] - 12)}px`;
    this.#handle.style.top = `${clamp(y, 52, camera.size[1] - 12)}px`;
  }
}

/** @type {(ink: CanvasRenderingContext2D, camera: Camera, mark: Mark) => void} */
function drawMark(ink, camera, { pen, paths = [], dots = [] }) {
  const { colour, path, dot: size } = pens[pen];
  Object.assign(ink, { strokeStyle: colour, fillStyle: colour, lineWidth: path });
  ink.stroke(new Path2D(pathData(paths, (p) => camera.pixelOf(p))));
  for (const point of dots) {
    const [x, y] = camera.pixelOf(point);
    ink.fillRect(x - 0.4 * size, y - 0.4 * size, 0.8 * size, 0.8 * size);
  }
}

/** @type {(ink: CanvasRenderingContext2D, camera: Camera) => void} */
function drawAxes(ink, camera) {
  const corner = new Camera(camera.right, camera.up, [0, 0, 0], 22, [2 * camera.size[0] - 80, 80]);
  Object.assign(ink, { strokeStyle: "#555", fillStyle: "#555", lineWidth: 1, textAlign: "center", textBaseline: "middle" });
  for (const [i, axis] of axes.entries()) {
    if (Math.abs(dot(axis, camera.toEye)) > 0.98) continue;
    ink.stroke(new Path2D(pathData([[[0, 0, 0], axis]], (p) => corner.pixelOf(p))));
    ink.fillText("xyz"[i], ...corner.pixelOf(scale(1.4, axis)));
  }
}
