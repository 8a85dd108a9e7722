// The plane seen square on, to scale: the live slice, and the curve that is being made in it.

/** @import {Pixel} from "./gestures.js" */
/** @import {Marks} from "./marks.js" */
/** @import {Answer, Mark, Params, Slice} from "./types.js" */
import { apiAddress, ask } from "./api.js";
import { revision, stampOf } from "./archive.js";
import { Camera } from "./camera.js";
import { shownBox } from "./crop.js";
import { button, counted, eachFrame, el, svg } from "./dom.js";
import { listen } from "./gestures.js";
import { pathData, pens } from "./marks.js";
import { pick, purpose } from "./picking.js";
import { axisOf, frameOf, onPlane, plane, planeParams } from "./plane.js";
import { nearestOnPaths, nearestPoint } from "./snap.js";
import { announce, get, set, watch } from "./state.js";
import { follow, statusLine } from "./status.js";
import { dot, figure, numbersIn, roundUp } from "./vec.js";

/** As many points as can be drawn while the plane is dragged. */
const mostDots = 20_000;

/** @type {() => Params} */
export const sliceParams = () => ({
  ref: revision()?.ref ?? "",
  ...planeParams(plane()),
  thickness: revision()?.kind === "cloud" ? get("thickness") : "",
});

/** @type {(slice: Slice) => string} */
function describe({ count, total = count, thickness, polylines = [], points = [] }) {
  if (thickness)
    return `${counted(total, "point")} in a slab ${thickness} m thick${total > count ? `; ${count.toLocaleString("en")} are shown` : ""}`;
  return [polylines.length && counted(polylines.length, "polyline"), points.length && counted(points.length, "crossing")]
    .filter(Boolean)
    .join(" and ");
}

/** @param {Marks} marks */
function sliceStatus(marks) {
  return follow(statusLine("slice-status"), {
    live: true,
    doing: "Slicing…",
    wanted: () => ({ href: apiAddress("slice.page", { ...sliceParams(), "max-points": String(mostDots) }), stamp: stampOf(get("ref")) }),
    load: ask,
    /** @param {Answer<Slice> | undefined} answer */
    show(answer) {
      marks.cut = { pen: "cut", paths: answer?.result.polylines, dots: answer?.result.points };
      announce();
      if (!answer) return undefined;
      const where = answer.grids[0].rows.find(([label]) => label === "slice")?.[1].split(",")[0];
      if (!answer.result.count) return { text: `${where}: the plane misses the item.` };
      return { text: `${where}: ${describe(answer.result)}`, warnings: answer.warnings.filter((text) => !text.includes("thinned")) };
    },
  });
}

/** Round values between two others, about a gap apart. @type {(from: number, to: number, gap: number) => number[]} */
export function ticks(from, to, gap) {
  const step = roundUp(gap);
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.max(0, Math.floor(to / step) - first + 1) }, (_, i) => (first + i) * step);
}

/** @type {(camera: Camera, names: string[]) => SVGElement[]} */
function grid({ right, up, target, zoom, size: [width, height] }, names) {
  const [u, v] = [dot(target, right), dot(target, up)];
  const across = ticks(u - width / 2 / zoom, u + width / 2 / zoom, 64 / zoom).map((at) => ({ at, x: width / 2 + (at - u) * zoom }));
  const upward = ticks(v - height / 2 / zoom, v + height / 2 / zoom, 40 / zoom).map((at) => ({ at, y: height / 2 - (at - v) * zoom }));
  return [
    svg("path", {
      class: "grid",
      d: [...across.map(({ x }) => `M${x} 0V${height}`), ...upward.map(({ y }) => `M0 ${y}H${width}`)].join(""),
    }),
    ...across.filter(({ x }) => x > 40 && x < width - 130).map(({ at, x }) => svg("text", { x: x + 3, y: height - 5 }, figure(at))),
    ...upward.filter(({ y }) => y > 34 && y < height - 16).map(({ at, y }) => svg("text", { x: 5, y: y - 3 }, figure(at))),
    svg("text", { x: width - 5, y: height - 5, "text-anchor": "end" }, names[0]),
    svg("text", { x: 5, y: 15 }, names[1]),
  ];
}

/** @type {(camera: Camera, mark: Mark) => SVGElement[]} */
function drawn(camera, { pen, paths = [], dots = [] }) {
  const { colour, path, dot: size } = pens[pen];
  /** @type {(data: string, width: number) => SVGElement} */
  const stroked = (d, width) => svg("path", { class: pen, d, stroke: colour, "stroke-width": width });
  return [
    ...(paths.length
      ? [
          stroked(
            pathData(paths, (p) => camera.pixelOf(p)),
            path,
          ),
        ]
      : []),
    ...(dots.length
      ? [
          stroked(
            pathData(
              dots.map((p) => [p]),
              (p) => camera.pixelOf(p),
            ),
            size,
          ),
        ]
      : []),
  ];
}

/** @param {Marks} marks */
export function section(marks) {
  const drawing = svg("svg", { "aria-hidden": "true" });
  const cursor = svg("circle", { class: "aim", r: 0 });
  const label = "The section. Arrows pan it, + and - zoom, and Enter picks the point nearest the middle.";
  const surface = el("div", { id: "section", class: "pad", tabindex: 0, role: "application", "aria-label": label }, drawing);

  function camera() {
    const { right, up } = frameOf(plane());
    return Camera.showing(right, up, shownBox(), [surface.clientWidth, surface.clientHeight]).placed(numbersIn(get("section"), 4));
  }

  /** A crossing of the network draws the pointer first. From the keyboard, the nearest point is taken however far off. @param {Pixel} at */
  function snap(at) {
    const [view, { dots = [], paths = [] }] = [camera(), marks.cut];
    const byKeys = at[0] === view.size[0] / 2 && at[1] === view.size[1] / 2;
    const point =
      nearestPoint(marks.crossings.dots ?? [], view, at) ??
      nearestPoint(dots, view, at) ??
      nearestOnPaths(paths, view, at) ??
      (byKeys ? nearestPoint([...dots, ...paths.flat()], view, at, Number.POSITIVE_INFINITY) : undefined);
    if (!point) return undefined;
    // A point of a slab is brought on to the plane, and exactly so if that is a principal one.
    const flat = onPlane(plane(), point);
    if (axisOf(plane()) >= 0) flat[axisOf(plane())] = plane().offset;
    return flat;
  }

  const redraw = eachFrame(() => {
    if (!surface.clientWidth || !surface.clientHeight) return;
    const view = camera();
    drawing.replaceChildren(
      ...grid(view, frameOf(plane()).names),
      ...[marks.crossings, ...marks.list()].flatMap((mark) => drawn(view, mark)),
      cursor,
    );
  });

  listen(surface, {
    drag: (dx, dy) => set({ section: String(camera().panned(dx, dy)) }),
    zoom: (factor, at) => set({ section: String(camera().zoomed(factor, at)) }),
    press(at) {
      const point = snap(at);
      if (point) pick(point);
    },
    aim(at) {
      const point = at && purpose() && snap(at);
      const [x, y] = point ? camera().pixelOf(point) : [0, 0];
      for (const [name, value] of Object.entries({ cx: x, cy: y, r: point ? 6 : 0 })) cursor.setAttribute(name, String(value));
    },
  });
  new ResizeObserver(redraw).observe(surface);
  const whole = button("Show all", () => set({ section: "" }), { id: "section-all", class: "corner" });
  return watch(el("div", { class: "section" }, surface, whole, el("div", { class: "head" }, sliceStatus(marks))), redraw);
}
