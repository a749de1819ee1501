// The controls that every step has. Markup names the action, and the server does it.

import { act, download, poll, redraw, select } from "./client.js";
import { on, say } from "./dom.js";
import "./cells.js";
import "./files.js";
import "./floor.js";

/**
 * @param {HTMLElement} control
 * @param {object} [more]
 */
function perform(control, more) {
  const { action = "", values = "{}" } = control.dataset;
  return act(action, { ...JSON.parse(values), ...more }, control);
}

on("click", "button[data-action]", (button) => {
  if (!button.dataset.confirm || confirm(button.dataset.confirm)) perform(button);
});

on("change", "[data-action][name]", (element) => {
  const field = /** @type {HTMLInputElement} */ (element);
  perform(field, { [field.name]: field.type === "checkbox" ? field.checked : field.value });
});

on("submit", "form[data-action]", async (element, event) => {
  event.preventDefault();
  const form = /** @type {HTMLFormElement} */ (element);
  const filled = [...new FormData(form)].filter(([, value]) => value);
  if ((await perform(form, Object.fromEntries(filled))) && form.dataset.action === "keep") form.reset();
});

on("click", "a[download]", (link, event) => {
  event.preventDefault();
  download(/** @type {HTMLAnchorElement} */ (link));
});

on("click", "#error", () => say("error", ""));

on("keydown", "body", (_, event) => {
  const key = event.key.toLowerCase();
  const isTyping = event.target instanceof Element && event.target.matches("input:not([type]), textarea");
  if ((event.ctrlKey || event.metaKey) && (key === "z" || key === "y") && !isTyping) {
    event.preventDefault();
    act("go", { steps: key === "y" || event.shiftKey ? 1 : -1 });
  } else if (key === "escape") {
    say("error", "");
    /** @type {HTMLElement | null} */ (document.querySelector(".selected"))?.focus();
  }
});

addEventListener("hashchange", async () => {
  select(-1);
  say("error", "");
  await redraw();
  scrollTo(0, 0);
});

poll();
