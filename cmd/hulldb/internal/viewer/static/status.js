// Every part of the page that asks the server is loading, ready, empty or in error, and says which.

import { button, el } from "./dom.js";
import { underWay, watch } from "./state.js";

/** @type {(id: string) => HTMLDivElement} */
export const statusLine = (id) => el("div", { id, class: "status", role: "status", "data-state": "empty" });

/** @type {(status: HTMLElement, state: "loading" | "ready" | "empty" | "error", text?: string, warnings?: string[]) => void} */
export function report(status, state, text = "", warnings = []) {
  status.dataset.state = state;
  status.replaceChildren(
    ...[text].filter(Boolean).map((words) => el("p", {}, words)),
    ...warnings.map((warning) => el("p", { class: "warning" }, `Warning: ${warning}`)),
  );
}

/** @type {(error: unknown) => string} */
export const reasonOf = (error) => (error instanceof Error ? error.message : String(error));

/** Does one thing at the user's word, and says how it went. @type {(status: HTMLElement, doing: string, work: () => Promise<{text: string, warnings?: string[]}>) => Promise<void>} */
export async function attempt(status, doing, work) {
  if (status.dataset.state === "loading") return;
  report(status, "loading", doing);
  try {
    const { text, warnings } = await work();
    report(status, "ready", text, warnings);
  } catch (error) {
    report(status, "error", reasonOf(error));
  }
}

/**
 * What to fetch, with a stamp that changes if the same address would give another answer; or why there is nothing to.
 * @typedef {{href: string, stamp: string} | {empty: string}} Wanted
 */

/**
 * Keeps an answer in step with the URL.
 * @template T
 * @param {HTMLElement} status
 * @param {object} how
 * @param {() => Wanted} how.wanted
 * @param {string} how.doing
 * @param {(href: string, init: RequestInit) => Promise<T>} how.load
 * @param {(answer: T | undefined) => {text?: string, warnings?: string[]} | undefined} how.show Gets undefined when there is no answer.
 * @param {boolean} [how.live] Lets an outdated request finish, and shows it while the next is fetched, as a drag needs.
 */
export function follow(status, { wanted, doing, load, show, live }) {
  let asked = "";
  /** @type {AbortController | undefined} */
  let running;

  /** @type {(href: string) => Promise<void>} */
  async function run(href) {
    const mine = new AbortController();
    running = mine;
    underWay.set(mine, status);
    if (live && status.dataset.state === "ready") status.dataset.state = "loading";
    else report(status, "loading", doing);
    if (!live) show(undefined);
    try {
      const answer = await load(href, { signal: mine.signal });
      if (mine.signal.aborted || !status.isConnected) return;
      const { text, warnings } = show(answer) ?? {};
      report(status, "ready", text, warnings);
    } catch (error) {
      if (mine.signal.aborted || !status.isConnected) return;
      show(undefined);
      report(status, "error", reasonOf(error));
      status.append(button("Try again", () => run(href)));
    } finally {
      underWay.delete(mine);
    }
    running = undefined;
    update();
  }

  function update() {
    const next = wanted();
    const key = JSON.stringify(next);
    if (key === asked || (live && running && "href" in next)) return;
    asked = key;
    running?.abort();
    running = undefined;
    if ("href" in next) {
      run(next.href);
    } else {
      show(undefined);
      report(status, "empty", next.empty);
    }
  }

  return watch(status, update);
}
