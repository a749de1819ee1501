// Files are dropped anywhere on the page, or chosen.

import { upload } from "./client.js";
import { on } from "./dom.js";

/** @param {FileList | null | undefined} files */
function add(files) {
  if (!files?.length) return;
  location.hash = "files";
  upload([...files]);
}

on("change", "#choose", (element) => {
  const chooser = /** @type {HTMLInputElement} */ (element);
  add(chooser.files);
  chooser.value = ""; // So that the same file, once mended, can be chosen again.
});

for (const name of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
  on(name, "html", (root, event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    root.classList.toggle("dropping", name === "dragover");
    if (name === "drop") add(event.dataTransfer.files);
  });
}
