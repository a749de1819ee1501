// Machines and cells are moved on the floor by dragging, or by keys. The drawing is in metres.

import { act, redraw, select } from "./client.js";
import { byId, isShortcut, on } from "./dom.js";

const LEAST_DRAG_PIXELS = 4;
/** @type {Record<string, [number, number] | undefined>} */
const DIRECTIONS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/** @type {{ x: number, y: number, dx: number, dy: number, hasMoved: boolean } | null} */
let drag = null;

/** @param {HTMLElement} handle */
function chosen(handle) {
  const station = Number(handle.dataset.station);
  select(station);
  return { station, whole_cell: handle.classList.contains("area") };
}

on("pointerdown", "[data-station]", (handle, event) => {
  if (event.button) return;
  handle.setPointerCapture(event.pointerId);
  drag = { x: event.clientX, y: event.clientY, dx: 0, dy: 0, hasMoved: false };
});

on("pointermove", "[data-station]", (handle, event) => {
  if (!drag) return;
  const pixelsPerMetre = handle.closest("svg")?.getScreenCTM()?.a ?? 1;
  const [right, up] = [event.clientX - drag.x, drag.y - event.clientY];
  drag.hasMoved ||= Math.hypot(right, up) >= LEAST_DRAG_PIXELS;
  drag.dx = Math.round((10 * right) / pixelsPerMetre) / 10;
  drag.dy = Math.round((10 * up) / pixelsPerMetre) / 10;
  if (drag.hasMoved) handle.setAttribute("transform", `translate(${drag.dx} ${-drag.dy})`);
});

on("pointerup", "[data-station]", async (handle) => {
  if (!drag) return;
  const { dx, dy, hasMoved } = drag;
  const which = chosen(handle);
  drag = null;
  await (hasMoved ? act("move_station", { ...which, dx, dy, snap: true }) : redraw());
  if (!drag) handle.removeAttribute("transform");
});

on("pointercancel", "[data-station]", (handle) => {
  drag = null;
  handle.removeAttribute("transform");
});

on("keydown", "[data-station]", async (handle, event) => {
  const direction = DIRECTIONS[event.key];
  const key = event.key.toLowerCase();
  if (isShortcut(event) || !(direction || ["f", "enter", " "].includes(key))) return;
  event.preventDefault();
  const which = chosen(handle);
  if (direction) {
    const metres = event.shiftKey ? 0.1 : 0.5;
    act("move_station", { ...which, dx: direction[0] * metres, dy: direction[1] * metres });
  } else if (key === "f") {
    act("fix_station", () => ({ ...which, value: handle.ariaPressed !== "true" }));
  } else {
    await redraw();
    byId("fix")?.focus();
  }
});

// The property is on the root, which no answer of the server's changes.
on("input", "#zoom", (slider) => {
  const view = byId("drawing");
  if (!view) return;
  const across = (view.scrollLeft + view.clientWidth / 2) / view.scrollWidth;
  const down = (view.scrollTop + view.clientHeight / 2) / view.scrollHeight;
  document.documentElement.style.setProperty("--zoom", /** @type {HTMLInputElement} */ (slider).value);
  view.scrollTo(
    across * view.scrollWidth - view.clientWidth / 2,
    down * view.scrollHeight - view.clientHeight / 2,
  );
});
addEventListener("hashchange", () => document.documentElement.style.removeProperty("--zoom"));
