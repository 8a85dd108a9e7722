// What a snapped click does. The URL's pick parameter says what is being picked.

/** @import {Vec} from "./types.js" */
import { button } from "./dom.js";
import { axes, planeAlong, setPlane } from "./plane.js";
import { all, announce, get, set, view, watch } from "./state.js";
import { figures, sub } from "./vec.js";

/**
 * The ways to set a plane by points, after Bole: the axes that it holds, and so one, two or three points.
 * @type {Record<string, {title: string, holds: Vec[]}>}
 */
export const planeKinds = {
  x: { title: "station: 1 point", holds: [axes[1], axes[2]] },
  y: { title: "buttock: 1 point", holds: [axes[0], axes[2]] },
  z: { title: "waterline: 1 point", holds: [axes[0], axes[1]] },
  "along-x": { title: "diagonal: 2 points", holds: [axes[0]] },
  "along-y": { title: "raked: 2 points", holds: [axes[1]] },
  "along-z": { title: "cant: 2 points", holds: [axes[2]] },
  any: { title: "any: 3 points", holds: [] },
};

/** The points of a plane that have been picked so far, and the last point that was only looked at. @type {{plane: Vec[], last?: Vec, fault: string}} */
export const picked = { plane: [], fault: "" };

const holds = () => (planeKinds[get("by")] ?? planeKinds.x).holds;

/** What a click is for now, if anything. */
export const purpose = () => get("pick") || (view() === "digitise" ? "through" : "");

/** Tells the user what to click on. */
export function prompt() {
  const prompts = new Map([
    ["plane", `${picked.fault}Pick point ${picked.plane.length + 1} of ${3 - holds().length} for the plane. Esc cancels.`],
    ["start", "Pick where the curve starts. Esc cancels."],
    ["end", "Pick where the curve ends. Esc cancels."],
    ["through", "Pick the line's points in order."],
  ]);
  return prompts.get(purpose()) ?? (picked.last ? `Point ${figures(picked.last, 4)}` : "");
}

/** @type {(point: Vec) => void} */
function pickForPlane(point) {
  picked.plane.push(point);
  const [first, ...rest] = picked.plane;
  const [u, v] = [...holds(), ...rest.map((p) => sub(p, first))];
  if (!v) return;
  const plane = planeAlong(first, u, v);
  picked.plane = [];
  picked.fault = plane ? "" : "Those points do not fix a plane. ";
  if (!plane) return;
  setPlane(plane);
  set({ pick: "" });
}

/** @type {(point: Vec) => void} */
export function pick(point) {
  const to = purpose();
  if (to === "plane") pickForPlane(point);
  else if (to === "through") set({ through: [...all("through"), figures(point)] });
  else if (to === "start" || to === "end") set({ [to]: figures(point, 4), pick: "" });
  else picked.last = point;
  announce();
}

/** @type {(what: string) => void} */
export function startPicking(what) {
  Object.assign(picked, { plane: [], fault: "", last: undefined });
  set({ pick: what });
}

/** @type {(what: string, words: string) => HTMLButtonElement} */
export function pickButton(what, words) {
  const toggle = button("Pick", () => startPicking(get("pick") === what ? "" : what), {
    id: `pick-${what}`,
    "aria-label": `Pick ${words}`,
  });
  return watch(toggle, () => {
    toggle.ariaPressed = String(get("pick") === what);
  });
}
