// The views that are the answers of commands: comparisons, hydrostatics, deviation and downloads.

/** @import {Params} from "./types.js" */
import { answerPanel, downloads } from "./answer.js";
import { others, reference, revision, revisionOf, stampOf, vessel, vesselNameOf } from "./archive.js";
import { field, param, referenceChoice, tick, when } from "./controls.js";
import { el, group, hint, row } from "./dom.js";
import { plane, planeParams } from "./plane.js";
import { planeControls } from "./plane-controls.js";
import { all, get, rebuilt, set, some } from "./state.js";
import { figure, roundUp } from "./vec.js";

const ref = () => revision()?.ref ?? "";

/** @type {(controls: HTMLElement[], ...panels: HTMLElement[]) => HTMLElement} */
const sheet = (controls, ...panels) =>
  el(
    "div",
    { class: "split" },
    el("div", { class: "sheet" }, ...panels),
    el("aside", { class: "panel", "aria-label": "Settings" }, ...controls),
  );

/** @type {(other: string) => HTMLElement} */
function comparedTick(other) {
  const r = revisionOf(other);
  return tick(`${other} (${r ? [r.kind, r.date].filter(Boolean).join(", ") : "not in the archive"})`, {
    id: `with-${other}`,
    read: () => String(all("with").includes(other)),
    write: (on) => set({ with: [...all("with").filter((kept) => kept !== other), on && other] }),
  });
}

export function compareView() {
  const refs = () => [ref(), ...all("with").filter((other) => other !== ref())];
  const several = () => refs().length > 1;
  /** @type {(other: string) => boolean} */
  const isCurves = (other) => revisionOf(other)?.kind === "curves";
  const byLines = () => several() && (isCurves(ref()) || refs().slice(1).every(isCurves));
  const offered = () => [...new Set([...others().map((r) => r.ref), ...refs().slice(1)])];
  const list = rebuilt(
    el("div", { class: "ticks" }),
    () => JSON.stringify(offered()),
    () => (offered().length ? offered().map(comparedTick) : [hint("The archive has no other revision.")]),
  );
  return sheet(
    [
      group("Compare with", list),
      group(
        "Area curves",
        field("Draft (m)", param("draft"), { placeholder: "each its own" }),
        field("Stations", param("stations"), { placeholder: "21" }),
      ),
      planeControls(false),
    ],
    when(
      byLines,
      answerPanel("lines", "Lines", () => (byLines() ? ["compare", { ref: refs() }] : "")),
    ),
    answerPanel("sections", "Sections", () =>
      several()
        ? ["compare", { ref: refs(), draft: get("draft"), ...planeParams(plane()) }]
        : "Tick another revision to lay its section over this one.",
    ),
    answerPanel("areas", "Area curves", () => [
      several() ? "compare" : "sac",
      { ref: refs(), draft: get("draft"), stations: get("stations") || "21" },
    ]),
  );
}

/** About ten round drafts, and then the hull's own. */
function usualDrafts() {
  const r = revision();
  if (!r) return "";
  const own = r.kind === "design" ? r.draft : (vessel()?.draft ?? r.draft);
  const [keel, top] = [r.bounds.min[2], own ?? r.bounds.max[2]];
  if (top <= keel) return String(top);
  const step = roundUp((top - keel) / 12);
  const range = [Math.ceil(keel / step + 0.5) * step, Math.floor(top / step - 0.1) * step, step].map((v) => figure(v, 9)).join(":");
  return own === undefined ? range : `${range},${own}`;
}

export function hydrostaticsView() {
  const drafts = param("drafts", usualDrafts);
  return sheet(
    [
      group(
        "Condition",
        field("Drafts (m)", drafts),
        hint("A list, as 2,3.5 or 1:10:0.5."),
        field("Trim (°)", param("trim"), { placeholder: "0; by the stern, or as 0.4m" }),
        field("Heel (°)", param("heel"), { placeholder: "0; to starboard" }),
        field("Density (t/m³)", param("density"), { placeholder: "1.025" }),
      ),
    ],
    answerPanel("table", "Hydrostatics", () => ["hydro", { ref: ref(), draft: drafts.read(), ...some("trim", "heel", "density") }]),
  );
}

export function deviationView() {
  /** @type {() => [string, Params] | string} */
  function question() {
    if (revision()?.kind !== "cloud") return "Only a scan has a deviation map. Choose a cloud on the left.";
    if (!reference()) return "Choose the design or the earlier survey to measure from.";
    return ["deviation", { ref: ref(), from: reference(), threshold: get("threshold") }];
  }
  return sheet(
    [
      group(
        "Deviation",
        referenceChoice(),
        field("Threshold", param("threshold"), { placeholder: "3 × the noise; or as 10mm" }),
        hint("Outward is positive. The hog is taken out before the map is drawn and dents are sought."),
      ),
    ],
    answerPanel("map", "Deviation and dents", question),
  );
}

const geometryForms = {
  cloud: ["ply", "las", "csv", "xyz"],
  mesh: ["stl", "obj", "ply"],
  design: ["igs", "stl", "obj"],
  surface: ["igs", "stl", "obj"],
  curves: ["igs", "dxf", "csv"],
};

export function downloadsView() {
  /** @type {(title: string, command: string, params: Params, forms: string[]) => HTMLElement} */
  const offer = (title, command, params, forms) => row(el("span", { class: "offer" }, title), downloads(command, params, forms));
  return rebuilt(
    el("div", { class: "sheet" }),
    () => stampOf(ref()) + reference(),
    () => {
      const r = revision();
      if (!r) return [];
      const of = { ref: r.ref };
      return [
        el("h1", {}, `Downloads of ${r.ref}`),
        offer("Survey report", "report", { vessel: vesselNameOf(r.ref), of: r.ref, from: r.kind === "cloud" ? reference() : "" }, ["html"]),
        offer("Geometry", "export", of, geometryForms[r.kind]),
        offer("Lines plan", "lines", of, ["pdf", "svg", "dxf", "igs"]),
        offer("Body plan", "lines", { ...of, body: "true" }, ["pdf", "svg", "dxf"]),
        offer("Table of offsets", "offsets", of, ["xlsx", "csv"]),
        offer("Area curve", "sac", of, ["csv", "json", "svg", "pdf"]),
        offer("Hydrostatic table", "hydro", { ...of, draft: usualDrafts() }, ["csv", "json", "svg", "pdf"]),
        hint("A slice, a fitted curve or a comparison is downloaded from its own view."),
      ];
    },
  );
}
