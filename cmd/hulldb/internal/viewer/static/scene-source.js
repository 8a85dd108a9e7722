// Fetches the picture of the model: a cloud's overview at once, and then its finer points.

/** @import {Picture} from "./picture.js" */
/** @import {Wanted} from "./status.js" */
import { apiAddress } from "./api.js";
import { contentOf, reference, revision, stampOf } from "./archive.js";
import { counted } from "./dom.js";
import { loadPicture } from "./picture.js";
import { get } from "./state.js";
import { follow, report, statusLine } from "./status.js";

/** A cloud of more points takes seconds to read, and is only refined inside a crop box. */
const refinedUnasked = 50e6;

/** @type {() => Wanted} */
function wanted() {
  const r = revision();
  if (!r) return { empty: "" };
  const from = get("colour") === "deviation" ? reference() : "";
  const refine = r.kind === "cloud" && ((r.points ?? 0) <= refinedUnasked || get("colour") === "colour");
  const params = { ref: r.ref, from, refine: refine ? "true" : "", box: r.kind === "cloud" ? get("box") : "" };
  return { href: apiAddress("picture.bin", params), stamp: stampOf(r.ref, from) };
}

/** @type {(picture: Picture) => string} */
function describe(picture) {
  const [r, points] = [revision(), picture.positions.length / 3];
  if (!r) return "";
  if (r.kind !== "cloud") return `${r.kind}, ${contentOf(r)}${picture.thinned ? ", simplified to draw" : ""}`;
  if (get("box")) return `${picture.thinned ? "A sample of" : "All"} ${counted(points, "point")} in the box`;
  return picture.thinned ? `${points.toLocaleString("en")} of ${contentOf(r)}; crop to refine` : `All ${contentOf(r)}`;
}

/** Keeps show supplied with the picture that the URL asks for, and returns the line that tells of it. @param {(picture: Picture | undefined) => void} show */
export function pictureStatus(show) {
  const status = statusLine("scene-status");
  let shown = "";
  return follow(status, {
    wanted,
    doing: "Loading…",
    async load(href, init) {
      const r = revision();
      if (r && r.ref !== shown) {
        show(undefined);
        const overview = apiAddress("picture.bin", { ref: r.ref });
        if (r.kind === "cloud" && href !== overview) {
          show(await loadPicture(overview, init));
          report(status, "loading", "Refining…");
        }
        shown = r.ref;
      }
      return loadPicture(href, init);
    },
    // The last picture of the same revision stays while the next is fetched.
    show(picture) {
      if (!picture) return undefined;
      show(picture);
      return { text: describe(picture), warnings: picture.warnings };
    },
  });
}
