// Building elements. Text only ever becomes text nodes, so nothing in a spec can become markup.

/**
 * @template {Element} T
 * @param {T} element @param {Attributes} attributes @param {Child[]} children
 */
function dressed(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value || value === 0) element.setAttribute(name, String(value));
  }
  for (const child of children) if (child) element.append(child);
  return element;
}

/** @param {string} tag @param {Attributes} attributes @param {Child[]} children */
function html(tag, attributes, ...children) {
  return dressed(document.createElement(tag), attributes, children);
}

/** @param {string} tag @param {Attributes} attributes @param {Child[]} children */
function svg(tag, attributes, ...children) {
  return dressed(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** @param {string} id */
function byId(id) {
  return /** @type {HTMLInputElement} */ (document.getElementById(id));
}

/** @param {string} id @param {Child[]} children */
function fill(id, ...children) {
  byId(id).replaceChildren();
  dressed(byId(id), {}, children);
}

/**
 * The names whose conditions hold, as a class attribute.
 * @param {Record<string, unknown>} conditions
 */
function classes(conditions) {
  return Object.keys(conditions)
    .filter((name) => conditions[name])
    .join(" ");
}

/** @param {string} text @param {number} length */
function clipped(text, length) {
  return text.length > length ? text.slice(0, length - 1) + "…" : text;
}

/**
 * Scrolls one box, and not the page, until an element in it shows.
 * @param {Element} box
 * @param {Element | null} element
 */
function reveal(box, element) {
  if (!element) return;
  const outer = box.getBoundingClientRect(),
    inner = element.getBoundingClientRect();
  if (inner.left < outer.left || inner.right > outer.right)
    box.scrollLeft += inner.right - outer.right + 40;
  if (inner.top < outer.top || inner.bottom > outer.bottom) {
    box.scrollTop += inner.top - outer.top - Math.max(8, (outer.height - inner.height) / 2);
  }
}
