// The vessels and their revisions, asked for again and again so that what other commands add shows up.

/** @import {Revision, Vessel} from "./types.js" */
/** @import {Option} from "./controls.js" */
import { request } from "./api.js";
import { counted } from "./dom.js";
import { announce, get } from "./state.js";
import { reasonOf } from "./status.js";

const pollEvery = 1500;

/** @type {{text: string, vessels: Vessel[], error: string}} */
export const archive = { text: "", vessels: [], error: "" };

let asked = 0;

export async function refresh() {
  const mine = ++asked;
  const before = archive.text + archive.error;
  try {
    const text = await (await request("/api/archive.json")).text();
    if (mine !== asked) return;
    if (text !== archive.text) archive.vessels = JSON.parse(text).vessels;
    Object.assign(archive, { text, error: "" });
  } catch (error) {
    archive.error = reasonOf(error);
  }
  if (archive.text + archive.error !== before) announce();
}

export async function poll() {
  if (!document.hidden || !archive.text) await refresh();
  setTimeout(poll, pollEvery);
}

/** @type {(ref: string) => string} */
export const vesselNameOf = (ref) => ref.split("/")[0];
/** VESSEL/NAME, without the number. @type {(ref: string) => string} */
export const itemOf = (ref) => ref.split("@")[0];
/** NAME@N, without the vessel. @type {(ref: string) => string} */
export const shortRef = (ref) => ref.slice(ref.indexOf("/") + 1);
/** @type {(revision: Revision) => string} */
export const dayOf = (revision) => revision.date ?? revision.created.slice(0, 10);

/** @type {(name: string) => Vessel | undefined} */
const vesselNamed = (name) => archive.vessels.find((v) => v.name === name);

/** The revision that a ref names, which without a number is the latest. @type {(ref: string) => Revision | undefined} */
export function revisionOf(ref) {
  const owner = vesselNamed(vesselNameOf(ref));
  const numbered = owner?.items.find((r) => itemOf(r.ref) === ref)?.ref ?? ref;
  return owner?.revisions.find((r) => r.ref === numbered);
}

export const revision = () => revisionOf(get("ref"));
/** What deviations are measured from: the ref that the URL names, with its number, unless that is the revision itself. */
export const reference = () => {
  const named = revisionOf(get("reference"));
  return named && named !== revision() ? named.ref : "";
};
export const vessel = () => vesselNamed(vesselNameOf(get("ref")) || get("vessel"));

/** Changes whenever an answer about some revisions may. @type {(...refs: string[]) => string} */
export const stampOf = (...refs) =>
  JSON.stringify(
    refs.map((ref) => {
      const owner = vesselNamed(vesselNameOf(ref));
      return [revisionOf(ref)?.ref, revisionOf(ref)?.created, owner?.lpp, owner?.draft];
    }),
  );

/** Every other revision, this vessel's first. @type {() => Revision[]} */
export const others = () => [...new Set([vessel(), ...archive.vessels])].flatMap((v) => v?.revisions ?? []).filter((r) => r !== revision());

/** @type {(none: string) => Option[]} */
export const otherOptions = (none) => [["", none], ...others().map((r) => /** @type {Option} */ ([r.ref, `${r.ref} (${r.kind})`]))];

/** @type {(revision: Revision) => string} */
export function contentOf({ kind, points = 0, triangles = 0, curves = 0, patches = 0, model = "" }) {
  return {
    cloud: counted(points, "point"),
    mesh: counted(triangles, "triangle"),
    curves: counted(curves, "curve"),
    surface: counted(patches, "patch"),
    design: model,
  }[kind];
}
