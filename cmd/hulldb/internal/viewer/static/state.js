// All that a view shows is in its URL. Elements watch that, and are brought up to date when it changes.

/** @import {Params} from "./types.js" */

let url = new URL(location.href);
let writing = 0;
let announced = false;

/** @type {WeakMap<Element, (() => void)[]>} */
const watchers = new WeakMap();

/** The requests under way, each with the element that wants its answer. @type {Map<AbortController, Element>} */
export const underWay = new Map();

export const view = () => url.pathname.slice(1);
/** @type {(name: string) => string} */
export const get = (name) => url.searchParams.get(name) ?? "";
/** @type {(name: string) => string[]} */
export const all = (name) => url.searchParams.getAll(name);
/** @type {(...names: string[]) => Params} */
export const some = (...names) => Object.fromEntries(names.map((name) => [name, all(name)]));

/** A path with a query, less the parameters that are empty. @type {(path: string, params: Params, base?: URLSearchParams) => string} */
export function address(path, params, base) {
  const query = new URLSearchParams(base);
  for (const [name, values] of Object.entries(params)) {
    query.delete(name);
    for (const value of [values].flat().filter(Boolean)) query.append(name, value);
  }
  const text = query.toString().replace(/%2C|%2F|%40/g, decodeURIComponent);
  return text ? `${path}?${text}` : path;
}

/** The address of a view with the present parameters, and some changes. @type {(name: string, changes?: Params) => string} */
export const hrefOf = (name, changes = {}) => address(`/${name}`, changes, url.searchParams);

function write() {
  clearTimeout(writing);
  writing = 0;
  history.replaceState(null, "", url);
}

/** Changes the present view. @type {(changes: Params) => void} */
export function set(changes) {
  url = new URL(hrefOf(view(), changes), url);
  // Browsers refuse to rewrite the address as often as a drag would.
  writing ||= setTimeout(write, 150);
  announce();
}

/** Goes to another view, which the back button leaves. @type {(href: string) => void} */
export function go(href) {
  write();
  url = new URL(href, url);
  history.pushState(null, "", url);
  announce();
}

addEventListener("popstate", () => {
  url = new URL(location.href);
  announce();
});

/** Brings every element on the page up to date, once the present task is done. */
export function announce() {
  if (announced) return;
  announced = true;
  queueMicrotask(() => {
    announced = false;
    for (const element of document.querySelectorAll("[data-live]")) {
      if (element.isConnected) for (const update of watchers.get(element) ?? []) update();
    }
    for (const [request, element] of underWay) if (!element.isConnected) request.abort();
  });
}

/**
 * Calls update now, and after every change for as long as the element is on the page.
 * @template {Element} E
 * @param {E} element
 * @param {(element: E) => void} update
 */
export function watch(element, update) {
  element.setAttribute("data-live", "");
  watchers.set(element, [...(watchers.get(element) ?? []), () => update(element)]);
  update(element);
  return element;
}

/**
 * Fills an element anew whenever a key changes. The focus returns to the control of the same id.
 * @template {Element} E
 * @param {E} element
 * @param {() => string} keyOf
 * @param {() => (Node | string)[]} build
 */
export function rebuilt(element, keyOf, build) {
  /** @type {string | undefined} */
  let shown;
  return watch(element, () => {
    const key = keyOf();
    if (key === shown) return;
    shown = key;
    const focused = element.contains(document.activeElement) ? document.activeElement?.id : "";
    element.replaceChildren(...build());
    if (focused) document.getElementById(focused)?.focus();
  });
}
