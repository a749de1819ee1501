// Talks to the server, one request at a time, and shows each answer. The server holds all the work.

import { byId, on, say } from "./dom.js";
import { patch, resetField } from "./patch.js";

const STEPS = ["files", "cells", "floor", "compare"];
const BUSY_POLL_MS = 250;
const IDLE_POLL_MS = 1000;
const GONE = "The workbench does not answer. The work is saved: start it again, and open its new address.";

let revision = -1;
let selected = -1;
let isSearching = false;
let waiting = 0;
let failures = 0;
let queue = Promise.resolve();
/** The fields whose value the server has not heard of yet. @type {Set<Element>} */
const edited = new Set();

/**
 * Throws an error that can be shown, unless the server agrees.
 * @param {string} address
 * @param {RequestInit} [request]
 */
async function fetched(address, request) {
  const response = await fetch(address, request).catch(() => null);
  if (!response || response.status === 403) throw new Error(GONE);
  if (!response.ok) throw new Error((await response.json()).error);
  return response;
}

/**
 * @param {string} path
 * @param {Record<string, string>} [query]
 * @param {BodyInit} [body]
 */
async function exchange(path, query, body) {
  const step = STEPS.find((name) => location.hash === `#${name}`) ?? "files";
  const tab = new URLSearchParams({ step, selected: `${selected}`, has: `${revision}`, ...query });
  const answer = await (await fetched(`${path}?${tab}`, { method: body ? "POST" : "GET", body })).json();
  revision = answer.revision;
  isSearching = Boolean(answer.progress);
  say("progress", answer.progress ?? "");
  if (answer.html) draw(answer.html);
}

/** @param {string} html */
function draw(html) {
  const app = byId("app");
  const focused = document.activeElement?.id ?? "";
  if (app) patch(app, html);
  // A part that has moved to another cell is a new element.
  if (document.activeElement?.id !== focused) byId(focused)?.focus({ preventScroll: true });
  resetFields();
}

function resetFields() {
  for (const field of document.querySelectorAll("[data-action][name]")) {
    if (!edited.has(field)) resetField(field);
  }
}

/**
 * Resolves to whether it was done. What was asked before a failure was seen is dropped, as it may rest on it.
 * @param {() => Promise<void>} task
 * @param {boolean} [isHarmless] Then it is never dropped.
 */
function inTurn(task, isHarmless) {
  const failuresSeen = failures;
  document.body.ariaBusy = `${++waiting > 0}`;
  queue = queue.then(async () => {
    try {
      if (isHarmless || failures === failuresSeen) await task();
    } catch (error) {
      failures += 1;
      say("error", error instanceof Error ? error.message : `${error}`);
      resetFields();
    }
    document.body.ariaBusy = `${--waiting > 0}`;
  });
  return queue.then(() => failures === failuresSeen);
}

/**
 * @param {string} action
 * @param {object | (() => object)} values A function is called when its turn comes.
 * @param {Element} [field] The one that the values came from.
 */
export async function act(action, values, field) {
  say("error", "");
  const isDone = await inTurn(() => {
    if (field) edited.delete(field);
    return exchange(`act/${action}`, {}, JSON.stringify(typeof values === "function" ? values() : values));
  });
  if (field && !isDone && edited.delete(field)) resetField(field);
  return isDone;
}

/**
 * One bad file does not hold back the others.
 * @param {File[]} files
 */
export function upload(files) {
  say("error", "");
  return inTurn(async () => {
    /** @type {string[]} */
    const faults = [];
    for (const file of files) {
      await exchange("files", { name: file.name }, file).catch((error) => faults.push(error.message));
    }
    if (faults.length) throw new Error(faults.join(". "));
  });
}

/**
 * A plain link could not show why a file cannot be made.
 * @param {HTMLAnchorElement} link
 */
export function download(link) {
  say("error", "");
  return inTurn(async () => {
    const saver = document.createElement("a");
    saver.href = URL.createObjectURL(await (await fetched(link.href)).blob());
    saver.download = link.download;
    saver.click();
    setTimeout(() => URL.revokeObjectURL(saver.href), 60_000);
  });
}

/**
 * Say which part or station the next page is to show in detail. -1 is none.
 * @param {number} position
 */
export function select(position) {
  selected = position;
}

export function redraw() {
  return inTurn(() => exchange("page", { has: "-1" }), true);
}

/** Keep up with a search, and with other tabs. */
export async function poll() {
  queue = queue
    .then(() => exchange("page"))
    .then(
      () => (byId("error")?.textContent === GONE ? say("error", "") : undefined),
      (error) => say("error", error.message),
    );
  await queue;
  setTimeout(poll, isSearching ? BUSY_POLL_MS : IDLE_POLL_MS);
}

on("input", "[data-action]", (field) => edited.add(field));
