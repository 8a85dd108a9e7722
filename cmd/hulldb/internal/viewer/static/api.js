/** @import {Answer, Params} from "./types.js" */
import { address, get, set } from "./state.js";

// The token comes in the link that serve prints. It is kept for other tabs, and taken out of the address so
// that a view can be passed on without it.
const token = get("token");
if (token) {
  try {
    localStorage.setItem("token", token);
  } catch {
    // Without storage it lasts as long as this page.
  }
  set({ token: "" });
}

function bearer() {
  try {
    return `Bearer ${localStorage.getItem("token") ?? token}`;
  } catch {
    return `Bearer ${token}`;
  }
}

/** @type {(file: string, params: Params) => string} */
export const apiAddress = (file, params) => address(`/api/${file}`, params);

/** Fetches from the server, and throws the reason if it refuses. @type {(href: string, init?: RequestInit) => Promise<Response>} */
export async function request(href, init = {}) {
  const response = await fetch(href, init).catch(() => {
    throw new Error("The server does not answer. Is hulldb serve still running?");
  });
  if (response.ok) return response;
  /** @type {{error?: string}} */
  const body = await response.json().catch(() => ({}));
  throw new Error(body.error ?? `The server answered ${response.status} ${response.statusText}.`);
}

/** @type {<T>(href: string, init?: RequestInit) => Promise<Answer<T>>} */
export async function ask(href, init) {
  const answer = await (await request(href, init)).json();
  if (answer.error) throw new Error(answer.error);
  return answer;
}

/** Runs a command that changes the archive. @type {<T>(command: string, params: Params) => Promise<Answer<T>>} */
export const change = (command, params) =>
  ask(`/api/${command}.page`, {
    method: "POST",
    headers: { Authorization: bearer() },
    body: new URLSearchParams(address("", params)),
  });
