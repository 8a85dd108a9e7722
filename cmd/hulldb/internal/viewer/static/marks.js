// What is drawn over the model and in the section. Each part of the workspace keeps its own marks here.

/** @import {Mark, Vec} from "./types.js" */
import { picked } from "./picking.js";
import { all, get, view } from "./state.js";
import { pointIn } from "./vec.js";

/** The colour of each pen, and its widths in pixels for paths and for dots. */
export const pens = {
  network: { colour: "#009e73", path: 1.5, dot: 9 },
  comb: { colour: "#7fb2dc", path: 1, dot: 1 },
  cut: { colour: "#1d1d1d", path: 1.5, dot: 2 },
  polygon: { colour: "#d55e00", path: 1, dot: 7 },
  curve: { colour: "#0064aa", path: 2.5, dot: 8 },
  bridge: { colour: "#cc79a7", path: 3, dot: 1 },
  pick: { colour: "#c2185b", path: 1, dot: 10 },
};

export class Marks {
  /** The lines of the network, for the model. @type {Vec[][]} */
  network = [];
  /** What the plane cuts of the network, for the section. @type {Mark} */
  crossings = { pen: "network" };
  /** @type {Mark} */
  cut = { pen: "cut" };
  /** @type {Mark[]} */
  fitted = [];
  /** @type {Mark[]} */
  drawn = [];

  /** The cut, the curve in the making and the picked points, in the order of drawing. @type {() => Mark[]} */
  list() {
    const typed = { fit: [get("start"), get("end")], digitise: all("through") }[view()] ?? [];
    const dots = [...typed.map(pointIn), ...picked.plane, view() === "model" ? picked.last : undefined].filter((p) => p !== undefined);
    return [this.cut, ...this.fitted, ...this.drawn, { pen: "pick", dots }];
  }
}

/** Marks as the data of an SVG path, which a canvas takes too. @type {(paths: Vec[][], pixelOf: (p: Vec) => [number, number]) => string} */
export const pathData = (paths, pixelOf) =>
  paths
    .map(
      (path) =>
        `M${path
          .map((p) =>
            pixelOf(p)
              .map((v) => v.toFixed(1))
              .join(" "),
          )
          .join("L")}${path.length === 1 ? "h.01" : ""}`,
    )
    .join("");
