// Drawing a line through snapped points.

/** @import {Marks} from "./marks.js" */
/** @import {Answer, Network, Params} from "./types.js" */
import { apiAddress, ask } from "./api.js";
import { stampOf } from "./archive.js";
import { field } from "./controls.js";
import { button, counted, el, group, hint, row } from "./dom.js";
import { lineControls, networkItem, networkRef, save } from "./network.js";
import { all, announce, get, rebuilt, set, some, view } from "./state.js";
import { follow, report, statusLine } from "./status.js";
import { trace } from "./vec.js";

/** Stands for a name that has not been typed yet. It is never saved. */
const unnamed = "(the new line)";

/** @type {() => Params} */
const lineParams = () => ({
  ref: networkItem(),
  action: "add",
  line: get("name") || unnamed,
  ...some("through", "constraint", "straight"),
});

/** A field for each point, and one more to type the next in. */
function pointFields() {
  return rebuilt(
    el("div"),
    () => String(all("through").length),
    () =>
      [...all("through"), ""].map((_, i) =>
        field(
          `Point ${i + 1}`,
          {
            id: `through-${i}`,
            read: () => all("through")[i] ?? "",
            write: (text) => set({ through: Object.assign(all("through"), { [i]: text }) }),
          },
          { placeholder: "x,y,z" },
        ),
      ),
  );
}

/** @param {Marks} marks */
export function digitising(marks) {
  const saving = statusLine("line-saved");
  const status = follow(statusLine("line-status"), {
    live: true,
    doing: "Drawing…",
    wanted() {
      if (view() !== "digitise" || all("through").length < 2) return { empty: "A line needs two points or more." };
      return { href: apiAddress("network.page", lineParams()), stamp: stampOf(networkRef()) };
    },
    load: ask,
    /** @param {Answer<Network> | undefined} answer */
    show(answer) {
      if (saving.dataset.state === "error") report(saving, "empty");
      const line = answer?.result.lines.find(({ name }) => name === lineParams().line);
      marks.drawn = line ? [{ pen: "curve", paths: line.spans.map(trace) }] : [];
      announce();
      const attached = line?.parents ? `, attached to ${line.parents.join(", ")}` : "";
      return line && { text: `${counted(line.spans.length, "span")}${attached}.`, warnings: answer?.warnings };
    },
  });
  function saveLine() {
    if (get("name")) save(saving, "network", lineParams(), { through: [], name: "" });
    else report(saving, "error", "Give the line a name.");
  }
  return group(
    "Digitise",
    hint("Click on the model or the section. A click near a line of the network is attached to it."),
    pointFields(),
    row(
      button("Undo a point", () => set({ through: all("through").slice(0, -1) }), { id: "undo" }),
      button("Clear", () => set({ through: [] })),
    ),
    status,
    ...lineControls("line", "as chine"),
    button("Save in the network", saveLine, { id: "line-save", class: "primary" }),
    saving,
  );
}
