// Parts are moved between cells by dragging, or by keys.

import { act, redraw, select } from "./client.js";
import { byId, isShortcut, on } from "./dom.js";

const PART = "application/x-deap-cells-part";
/** @type {Record<string, number | undefined>} */
const DIRECTIONS = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 };

/** @param {Element} [cell] */
function markTarget(cell) {
  for (const it of document.querySelectorAll("[data-cell]")) it.classList.toggle("target", it === cell);
}

/** @param {boolean} isDragging */
function offerEveryCell(isDragging) {
  document.body.classList.toggle("dragging", isDragging);
  markTarget();
}

on("dragstart", "[data-part]", (chip, event) => {
  event.dataTransfer?.setData(PART, chip.dataset.part ?? "");
  // A browser gives up a drag if the page changes under the pointer while that begins.
  setTimeout(offerEveryCell, 0, true);
});
on("dragend", "body", () => setTimeout(offerEveryCell, 0, false));

for (const name of /** @type {const} */ (["dragenter", "dragover"])) {
  on(name, "[data-cell]", (cell, event) => {
    if (!event.dataTransfer?.types.includes(PART)) return;
    event.preventDefault();
    markTarget(cell);
  });
}

on("drop", "[data-cell]", (cell, event) => {
  const part = event.dataTransfer?.getData(PART);
  if (!part) return;
  event.preventDefault();
  offerEveryCell(false);
  select(Number(part));
  act("move_part", { part, value: cell.dataset.cell });
});

on("click", "[data-part]", (chip) => {
  select(Number(chip.dataset.part));
  redraw();
});

/**
 * The cell before or after the one where the part now is. After the last comes the first.
 * @param {string} id
 * @param {number} direction
 */
function cellBeside(id, direction) {
  const count = document.querySelectorAll("#board [data-cell]").length;
  const own = Number(byId(id)?.closest("[data-cell]")?.getAttribute("data-cell") ?? 0);
  return ((own - 1 + direction + count) % count) + 1;
}

on("keydown", "[data-part]", async (chip, event) => {
  const { id, dataset } = chip;
  const direction = DIRECTIONS[event.key];
  const key = event.key.toLowerCase();
  if (isShortcut(event) || !(direction || ["p", "enter", " "].includes(key))) return;
  event.preventDefault();
  if (direction && !event.shiftKey) {
    const chips = /** @type {HTMLElement[]} */ ([...document.querySelectorAll("[data-part]")]);
    chips[chips.indexOf(chip) + direction]?.focus();
    return;
  }
  select(Number(dataset.part));
  if (direction) {
    await act("move_part", () => ({ part: dataset.part, value: cellBeside(id, direction) }));
    byId(id)?.scrollIntoView({ block: "nearest" });
  } else if (key === "p") {
    act("pin_part", () => ({ part: dataset.part, value: byId(id)?.ariaPressed !== "true" }));
  } else {
    await redraw();
    byId("to-cell")?.focus();
  }
});
