// A command's answer as the page shows it: plot, tables, the command itself, and its downloads.

/** @import {Answer, Grid, Params} from "./types.js" */
import { apiAddress, ask, request } from "./api.js";
import { stampOf } from "./archive.js";
import { el } from "./dom.js";
import { attempt, follow, statusLine } from "./status.js";

/** @type {(grid: Grid) => HTMLElement} */
export function tableOf({ headings, numeric, rows }) {
  if (!headings) {
    const facts = rows.map(([label, value]) => el("tr", {}, el("th", { scope: "row" }, label), el("td", {}, value)));
    return el("table", { class: "facts" }, ...facts);
  }
  /** @type {(i: number) => string} */
  const kind = (i) => (numeric?.[i] ? "number" : "text");
  /** A date or a ref is not broken across lines. @type {(text: string, i: number) => HTMLElement} */
  const cell = (text, i) => el("td", { class: text.length <= 16 ? `${kind(i)} short` : kind(i) }, text);
  const table = el(
    "table",
    { class: "figures" },
    el("thead", {}, el("tr", {}, ...headings.map((text, i) => el("th", { scope: "col", class: kind(i) }, text)))),
    el("tbody", {}, ...rows.map((cells) => el("tr", {}, ...cells.map(cell)))),
  );
  return el("div", { class: "scroll" }, table);
}

/** @type {(command: string) => HTMLElement} */
export const commandLine = (command) => el("p", { class: "command" }, el("code", {}, command));

/** Links that fetch a command's answer in some forms, and say why if they cannot. @type {(command: string, params: Params, forms: string[]) => HTMLElement} */
export function downloads(command, params, forms) {
  const status = statusLine("");
  const links = forms.map((form) => {
    const href = apiAddress(`${command}.${form}`, params);
    const link = el("a", { href, download: true, "aria-label": `Download ${command} as ${form}` }, form.toUpperCase());
    link.addEventListener("click", (event) => {
      event.preventDefault();
      attempt(status, "Making the file…", () => save(href, `${command}.${form}`));
    });
    return link;
  });
  return el("div", { class: "downloads" }, ...links, status);
}

/** @type {(href: string, fallback: string) => Promise<{text: string, warnings: string[]}>} */
async function save(href, fallback) {
  const response = await request(href);
  const [, starred, name = fallback] = /filename(\*=utf-8''|=)"?([^"]+)/.exec(response.headers.get("Content-Disposition") ?? "") ?? [];
  const link = el("a", { href: URL.createObjectURL(await response.blob()), download: starred ? decodeURIComponent(name) : name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  return { text: `Saved ${link.download}.`, warnings: JSON.parse(decodeURIComponent(response.headers.get("Hulldb-Warnings") ?? "[]")) };
}

/**
 * A part of a view that shows the answer of one command, and follows the URL.
 * @param {string} id
 * @param {string} title
 * @param {() => [command: string, params: Params] | string} question Or why there is none to ask.
 */
export function answerPanel(id, title, question) {
  const body = el("div", { class: "answer" });
  const status = follow(statusLine(`${id}-status`), {
    doing: "Computing…",
    wanted() {
      const q = question();
      if (typeof q === "string") return { empty: q };
      return { href: apiAddress(`${q[0]}.page`, q[1]), stamp: stampOf(...[q[1].ref, q[1].from ?? []].flat()) };
    },
    load: ask,
    /** @param {Answer<object> | undefined} answer */
    show(answer) {
      const q = question();
      body.replaceChildren();
      if (!answer || typeof q === "string") return undefined;
      const forms = answer.plot ? ["csv", "json", "svg", "png", "pdf"] : ["csv", "json"];
      if (answer.plot)
        body.append(el("img", { src: `data:image/svg+xml,${encodeURIComponent(answer.plot)}`, alt: `${title}, as in the tables` }));
      body.append(el("div", {}, ...answer.grids.map(tableOf), commandLine(answer.command), downloads(q[0], q[1], forms)));
      return { warnings: answer.warnings };
    },
  });
  return el("section", { id }, el("h2", {}, title), status, body);
}
