// The model, its section and their controls. The model, fit and digitise views share them.

import { downloads } from "./answer.js";
import { revision } from "./archive.js";
import { choice, field, param, referenceChoice, when } from "./controls.js";
import { cropControls } from "./crop.js";
import { digitising } from "./digitise.js";
import { el, group } from "./dom.js";
import { fitting } from "./fit.js";
import { Marks } from "./marks.js";
import { networkControls } from "./network.js";
import { startPicking } from "./picking.js";
import { planeControls } from "./plane-controls.js";
import { Scene } from "./scene.js";
import { section, sliceParams } from "./section.js";
import { get, rebuilt, view, watch } from "./state.js";

function colourControls() {
  const hasColour = () => revision()?.columns?.some((name) => name === "red" || name === "intensity");
  const byDeviation = () => get("colour") === "deviation";
  /** @type {[string, string][]} */
  const ways = [
    ["height", "height"],
    ["colour", "its own colour"],
    ["deviation", "deviation"],
  ];
  return group(
    "Colour",
    choice(
      "By",
      param("colour", () => "height"),
      () => ways.filter(([way]) => way !== "colour" || hasColour()),
    ),
    when(byDeviation, referenceChoice()),
    when(byDeviation, field("± mm", param("scale"), { placeholder: "to suit" })),
  );
}

export function workspace() {
  const marks = new Marks();
  const scene = new Scene(marks);
  const fit = fitting(marks);
  const sliceFiles = rebuilt(
    group("Download the slice"),
    () => JSON.stringify(sliceParams()),
    () => [el("legend", {}, "Download the slice"), downloads("slice", sliceParams(), ["csv", "json", "ply", "svg", "pdf"])],
  );
  /** @type {<E extends HTMLElement>(name: string, element: E) => E} */
  const inView = (name, element) => when(() => view() === name, element);
  const panel = el(
    "aside",
    { class: "panel", "aria-label": "Settings" },
    planeControls(true),
    inView(
      "model",
      el(
        "div",
        {},
        colourControls(),
        cropControls(() => scene.boxInView()),
        sliceFiles,
      ),
    ),
    inView("fit", fit.controls),
    inView("digitise", digitising(marks)),
    when(() => view() !== "model", networkControls(marks)),
  );
  const stage = el("div", { class: "stage" }, scene.element, section(marks), inView("fit", fit.plot));
  const whole = el("div", { class: "split" }, stage, panel);
  whole.addEventListener("keydown", (event) => {
    if (event.key === "Escape") startPicking("");
  });
  return watch(whole, () => {
    stage.dataset.view = view();
  });
}
