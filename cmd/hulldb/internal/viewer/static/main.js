// The frame of the page: the list of items, the tabs, and the view that the URL names.

/** @import {Revision, Vessel} from "./types.js" */
import { archive, contentOf, itemOf, poll, revision, shortRef, vessel } from "./archive.js";
import { archiveView, vesselLink, vesselView } from "./catalogue.js";
import { choice } from "./controls.js";
import { el } from "./dom.js";
import { compareView, deviationView, downloadsView, hydrostaticsView } from "./sheets.js";
import { address, get, go, hrefOf, rebuilt, some, view, watch } from "./state.js";
import { workspace } from "./workspace.js";

/** @type {Record<string, {title: string, build: () => HTMLElement}>} */
const views = {
  vessel: { title: "History", build: vesselView },
  model: { title: "Model", build: workspace },
  fit: { title: "Fit", build: workspace },
  digitise: { title: "Digitise", build: workspace },
  compare: { title: "Compare", build: compareView },
  hydrostatics: { title: "Hydrostatics", build: hydrostaticsView },
  deviation: { title: "Deviation", build: deviationView },
  downloads: { title: "Downloads", build: downloadsView },
};

/** The address of the present view on another revision. Within a vessel, the plane and the camera stay. @type {(ref: string, v: Vessel | undefined) => string} */
function hrefFor(ref, v) {
  const name = view() in views && view() !== "vessel" ? view() : "model";
  return address(`/${name}`, { ref, ...(v === vessel() ? some("x", "y", "z", "plane", "camera", "network") : {}) });
}

function itemList() {
  /** @type {(item: Revision, v: Vessel) => HTMLElement} */
  function entry(item, v) {
    const link = el(
      "a",
      { id: `item-${itemOf(item.ref)}`, class: item.kind },
      el("b", {}, shortRef(itemOf(item.ref))),
      el("small", {}, contentOf(item)),
    );
    watch(link, () => {
      link.href = hrefFor(itemOf(item.ref), v);
      link.ariaCurrent = String(itemOf(get("ref")) === itemOf(item.ref));
    });
    return el("li", {}, link);
  }
  return rebuilt(
    el("nav", { class: "items", "aria-label": "Vessels and items" }),
    () => archive.text,
    () => archive.vessels.flatMap((v) => [el("h2", {}, vesselLink(v)), el("ul", {}, ...v.items.map((item) => entry(item, v)))]),
  );
}

function tabs() {
  const links = Object.entries(views).map(([name, { title }]) =>
    watch(el("a", { id: `tab-${name}` }, title), (link) => {
      link.href = hrefOf(name, { pick: "" });
      link.ariaCurrent = name === view() ? "page" : "false";
      link.hidden = name === "vessel" ? !vessel() : !revision();
    }),
  );
  const siblings = () => vessel()?.revisions.filter((r) => itemOf(r.ref) === itemOf(get("ref"))) ?? [];
  const chooser = choice("Revision", { id: "ref", read: () => revision()?.ref ?? "", write: (ref) => go(hrefOf(view(), { ref })) }, () =>
    siblings().map((r) => [r.ref, `${shortRef(r.ref)} ${r.operation} ${r.date ?? ""}`]),
  );
  watch(chooser, () => {
    chooser.hidden = !revision();
  });
  return el("nav", { class: "tabs", "aria-label": "Views" }, ...links, chooser);
}

/** Why the view that the URL names cannot be shown, if it cannot. @type {() => [state: string, text: string] | undefined} */
function obstacle() {
  if (!archive.text) return archive.error ? ["error", ""] : ["loading", "Opening the archive…"];
  if (!view() || revision() || (view() === "vessel" && vessel())) return undefined;
  const named = get("ref") || get("vessel");
  return named ? ["error", `${named} is not in the archive.`] : ["empty", "Choose an item on the left."];
}

const builder = () => views[view()]?.build ?? archiveView;

const main = rebuilt(
  el("main", { id: "view", tabindex: -1 }),
  () => obstacle()?.join() ?? builder().name + (builder() === workspace ? itemOf(get("ref")) : ""),
  () => {
    const [state, text] = obstacle() ?? [];
    return [state ? el("div", { class: "sheet" }, el("p", { class: "status", role: "status", "data-state": state }, text)) : builder()()];
  },
);

const alert = rebuilt(
  el("div", { class: "alert", role: "alert" }),
  () => archive.error,
  () => (archive.error ? [el("p", {}, archive.error)] : []),
);

watch(main, () => {
  document.title = [revision()?.ref ?? vessel()?.name, views[view()]?.title, "hulldb"].filter(Boolean).join(" · ");
});

const skip = el("a", { class: "skip", href: "#view" }, "Skip to the view");
document.body.append(skip, el("header", {}, el("a", { href: "/", class: "name" }, "hulldb"), tabs()), itemList(), main, alert);

addEventListener("click", (event) => {
  const link = event.target instanceof Element ? event.target.closest("a") : null;
  if (!link || link.hasAttribute("download") || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
  event.preventDefault();
  if (link === skip) main.focus();
  else go(link.href);
});

poll();
