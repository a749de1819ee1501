// Make the page like the server's new one by changing only what differs, so that focus and scrolling stay.

// No section holds another, and a user's text cannot hold a tag.
const SECTION = /<section id="([\w-]+)".*?<\/section>/gs;
/** The markup that each section of the page was made from. @type {Map<string, string>} */
let sections = new Map();

/**
 * A drag changes two cells, so the others are not even parsed.
 * @param {Element} shown
 * @param {string} html
 */
export function patch(shown, html) {
  const [template, before] = [document.createElement("template"), sections];
  sections = new Map();
  template.innerHTML = html.replace(SECTION, (markup, id) => {
    sections.set(id, markup);
    return before.get(id) === markup ? `<section id="${id}" data-unchanged></section>` : markup;
  });
  const old = new Map([...shown.querySelectorAll("section")].map((it) => [it.id, it]));
  patchChildren(shown, template.content);
  // One whose parent is new has not been paired.
  for (const it of shown.querySelectorAll("[data-unchanged]")) it.replaceWith(old.get(it.id) ?? "");
}

/** @param {Node} node */
function keyOf(node) {
  return node instanceof Element && node.id ? `#${node.id}` : node.nodeName;
}

/**
 * Nodes are paired by their id, or else by their order among those of one tag.
 * @param {Node} shown
 * @param {Node} wanted
 */
function patchChildren(shown, wanted) {
  const spare = Map.groupBy(shown.childNodes, keyOf);
  const pairs = [...wanted.childNodes].map((node) => ({ node, old: spare.get(keyOf(node))?.shift() }));
  for (const node of [...spare.values()].flat()) node.remove();
  let next = shown.firstChild;
  for (const { node, old } of pairs) {
    if (old && old === next) next = old.nextSibling;
    else shown.insertBefore(old ?? node, next);
    if (old && !old.isEqualNode(node)) patchNode(old, node);
  }
}

/**
 * @param {Node} shown
 * @param {Node} wanted
 */
function patchNode(shown, wanted) {
  if (!(shown instanceof Element && wanted instanceof Element)) {
    shown.nodeValue = wanted.nodeValue;
    return;
  }
  if (wanted.hasAttribute("data-unchanged")) return;
  for (const name of shown.getAttributeNames()) {
    // Whether a section is unfolded is the user's choice.
    if (name !== "open" && !wanted.hasAttribute(name)) shown.removeAttribute(name);
  }
  for (const { name, value } of wanted.attributes) {
    if (shown.getAttribute(name) !== value) shown.setAttribute(name, value);
  }
  patchChildren(shown, wanted);
}

/**
 * Once it has been touched, a field no longer follows its markup by itself.
 * @param {Element} field
 */
export function resetField(field) {
  if (field instanceof HTMLSelectElement) {
    field.selectedIndex = Math.max(
      0,
      [...field.options].findIndex((option) => option.defaultSelected),
    );
  } else if (field instanceof HTMLInputElement && field.type === "checkbox") {
    field.checked = field.defaultChecked;
  } else if (field instanceof HTMLInputElement || field instanceof HTMLTextAreaElement) {
    field.value = field.defaultValue;
  }
}
