// The network into which curves are saved: its name, its lines, and their constraints.

/** @import {Binding} from "./controls.js" */
/** @import {Marks} from "./marks.js" */
/** @import {Answer, Line, Network, Params, Slice} from "./types.js" */
import { apiAddress, ask, change } from "./api.js";
import { itemOf, refresh, revision, revisionOf, shortRef, stampOf, vessel, vesselNameOf } from "./archive.js";
import { choice, field, menu, param, tick } from "./controls.js";
import { button, counted, el, group, row } from "./dom.js";
import { plane, planeParams } from "./plane.js";
import { announce, get, rebuilt, set, view } from "./state.js";
import { attempt, follow, statusLine } from "./status.js";
import { trace } from "./vec.js";

/** @type {[string, string][]} */
const constraints = [
  ["none", "position only"],
  ["knuckle", "knuckle"],
  ["tangent", "tangent"],
];

// A trial line must not end up in offsets or a lines plan, whose volume it would change.
const isNetwork = () => ["fit", "network", "topology"].includes(revision()?.operation ?? "");
const networkName = param("network", () => (isNetwork() ? shortRef(itemOf(get("ref"))) : "network"));

/** The item that curves are saved in, which need not exist yet. */
export const networkItem = () => `${vesselNameOf(get("ref"))}/${networkName.read()}`;

/** Its latest revision, if it has one. */
export const networkRef = () => revisionOf(networkItem())?.ref ?? "";

/** The controls of what a new line is, and what it imposes on those that cross it. @type {(id: string, unnamed: string) => HTMLElement[]} */
export const lineControls = (id, unnamed) => [
  field("Name", { ...param("name"), id: `${id}-name` }, { placeholder: unnamed }),
  choice("Constraint", { ...param("constraint", () => "none"), id: `${id}-constraint` }, () => constraints),
  tick("Straight between its ends and crossings", { ...param("straight"), id: `${id}-straight` }),
];

/** Changes the archive, and tells of it. @type {(status: HTMLElement, command: string, params: Params, done?: Params) => Promise<void>} */
export const save = (status, command, params, done = {}) =>
  attempt(status, "Saving…", async () => {
    /** @type {Answer<{ref: string, saved?: string, name?: string, refitted?: string[]}>} */
    const { result, warnings } = await change(command, params);
    await refresh();
    set(done);
    const followed = result.refitted?.length ? ` These followed: ${result.refitted.join(", ")}.` : "";
    return { text: `Saved ${result.name ? `"${result.name}" ` : ""}in ${result.saved ?? result.ref}.${followed}`, warnings };
  });

/** @type {(line: Line, status: HTMLElement) => HTMLElement} */
function lineRow(line, status) {
  /** @type {(action: string, params?: Params) => Promise<void>} */
  const edit = (action, params = {}) => save(status, "network", { ref: networkItem(), action, line: line.name, ...params }).then(announce);
  /** @type {Binding} */
  const constraint = {
    id: `constraint-${line.name}`,
    read: () => line.constraint ?? "none",
    write: (kind) => edit("set", { constraint: kind }),
  };
  /** @type {Binding} */
  const straight = {
    id: `straight-${line.name}`,
    read: () => String(line.straight),
    write: (on) => edit("set", { [on ? "straight" : "curved"]: "true" }),
  };
  const remove = button("Remove", () => edit("remove"), { id: `remove-${line.name}`, "aria-label": `Remove ${line.name}` });
  return el(
    "li",
    {},
    el("b", {}, line.name),
    row(
      menu(constraint, () => constraints, { "aria-label": `Constraint of ${line.name}` }),
      tick("straight", straight),
      remove,
    ),
  );
}

/** @param {Marks} marks */
export function networkControls(marks) {
  const [list, saving] = [el("ul", { id: "lines", class: "lines" }), statusLine("edit-status")];
  const inUse = () => view() !== "model" && networkRef();
  const status = follow(statusLine("network-status"), {
    live: true,
    doing: "Loading…",
    wanted: () =>
      inUse()
        ? { href: apiAddress("network.page", { ref: networkRef() }), stamp: stampOf(networkRef()) }
        : { empty: "It has no lines yet. The first that is saved makes it." },
    load: ask,
    /** @param {Answer<Network> | undefined} answer */
    show(answer) {
      const [lines, focused] = [answer?.result.lines ?? [], list.contains(document.activeElement) && document.activeElement?.id];
      marks.network = lines.flatMap((line) => line.spans.map(trace));
      list.replaceChildren(...lines.map((line) => lineRow(line, saving)));
      if (focused) document.getElementById(focused)?.focus();
      announce();
      return { text: `${answer?.result.ref} has ${counted(lines.length, "line")}.` };
    },
  });
  const crossings = follow(el("div", { hidden: true }), {
    live: true,
    doing: "",
    wanted: () =>
      inUse()
        ? { href: apiAddress("slice.page", { ref: networkRef(), ...planeParams(plane()) }), stamp: stampOf(networkRef()) }
        : { empty: "" },
    load: ask,
    /** @param {Answer<Slice> | undefined} answer */
    show(answer) {
      marks.crossings = { pen: "network", paths: answer?.result.polylines, dots: answer?.result.points };
      announce();
      return undefined;
    },
  });
  const names = () =>
    vessel()
      ?.items.filter((item) => item.kind === "curves")
      .map((item) => shortRef(itemOf(item.ref))) ?? [];
  const known = rebuilt(
    el("datalist", { id: "networks" }),
    () => names().join("/"),
    () => names().map((value) => el("option", { value })),
  );
  return group("Network", field("Item", networkName, { list: "networks" }), known, status, list, saving, crossings);
}
