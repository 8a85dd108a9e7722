// Form controls that show a parameter of the URL, and change it.

/** @import {Attributes} from "./dom.js" */
import { otherOptions, reference } from "./archive.js";
import { el } from "./dom.js";
import { get, rebuilt, set, watch } from "./state.js";
import { lengthPattern } from "./vec.js";

/** @typedef {{id: string, read: () => string, write: (value: string) => void}} Binding */
/** @typedef {[value: string, label: string]} Option */

/** @type {(name: string, fallback?: () => string) => Binding} */
export const param = (name, fallback = () => "") => ({
  id: name,
  read: () => get(name) || fallback(),
  write: (value) => set({ [name]: value }),
});

/** @type {(label: string, control: HTMLElement) => HTMLLabelElement} */
const labelled = (label, control) => el("label", {}, el("span", {}, label), control);

/** Keeps an input on its binding's value, but leaves alone what is being typed. @type {(input: HTMLInputElement, binding: Binding, event: string) => HTMLInputElement} */
function bound(input, binding, event) {
  let typing = false;
  input.addEventListener("input", () => {
    typing = event === "change";
  });
  input.addEventListener("blur", () => {
    typing = false;
  });
  input.addEventListener(event, () => {
    if (!input.reportValidity()) return;
    typing = false;
    binding.write(input.value.trim());
  });
  return watch(input, () => {
    if (!typing) input.value = binding.read();
  });
}

/** @type {(label: string, binding: Binding, attributes?: Attributes) => HTMLLabelElement} */
export const field = (label, binding, attributes = {}) =>
  labelled(label, bound(el("input", { id: binding.id, autocomplete: "off", spellcheck: "false", ...attributes }), binding, "change"));

/** A field that takes one length, or nothing, and says so of anything else. @type {(label: string, binding: Binding) => HTMLLabelElement} */
export const lengthField = (label, binding) => field(label, binding, { pattern: lengthPattern, title: "A length, as 12.5, 500mm or 40ft" });

/**
 * @param {string} label
 * @param {Binding} binding
 * @param {() => {min: number, max: number, step: number, shown: string}} range
 */
export function slider(label, binding, range) {
  const input = el("input", { id: binding.id, type: "range" });
  const output = el("span", { class: "value" });
  watch(input, () => {
    const { min, max, step, shown } = range();
    Object.assign(input, { min: String(min), max: String(max), step: String(step), ariaValueText: shown });
    output.textContent = shown;
  });
  return el("label", { class: "slider" }, el("span", {}, label), output, bound(input, binding, "input"));
}

/** @type {(binding: Binding, options: () => Option[], attributes?: Attributes) => HTMLSelectElement} */
export function menu(binding, options, attributes = {}) {
  const select = rebuilt(
    el("select", { id: binding.id, ...attributes }),
    () => JSON.stringify(options()),
    () => options().map(([value, text]) => el("option", { value }, text)),
  );
  select.addEventListener("change", () => binding.write(select.value));
  return watch(select, () => {
    select.value = binding.read();
    if (select.selectedIndex < 0) select.selectedIndex = 0;
  });
}

/** @type {(label: string, binding: Binding, options: () => Option[]) => HTMLLabelElement} */
export const choice = (label, binding, options) => labelled(label, menu(binding, options));

export const referenceChoice = () => choice("From", { ...param("reference"), read: reference }, () => otherOptions("choose…"));

/** @type {(label: string, binding: Binding) => HTMLLabelElement} */
export function tick(label, binding) {
  const input = el("input", { id: binding.id, type: "checkbox" });
  input.addEventListener("change", () => binding.write(input.checked ? "true" : ""));
  watch(input, () => {
    input.checked = binding.read() === "true";
  });
  return el("label", { class: "tick" }, input, label);
}

/** Hides an element unless a condition holds. @type {<E extends HTMLElement>(condition: () => boolean, element: E) => E} */
export const when = (condition, element) =>
  watch(element, () => {
    element.hidden = !condition();
  });
