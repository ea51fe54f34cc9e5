// Elements and texts. A name reaches the page only as a text node, or as letters painted on a canvas.

const FONT = "system-ui, sans-serif";
const LABEL_SIZE = 11; // pixels
const LONGEST_LABEL = 28; // letters

function element(name, properties, ...children) {
  const made = Object.assign(document.createElement(name), properties);
  made.append(...children.filter((child) => child !== undefined && child !== null && child !== false));
  return made;
}

function link(text, onclick) {
  return element("button", { className: "link", type: "button", onclick }, text);
}

function quiet(text) {
  return element("span", { className: "quiet" }, text);
}

function shortened(text) {
  const letters = [...text];
  return letters.length > LONGEST_LABEL ? `${letters.slice(0, LONGEST_LABEL - 1).join("")}\u2026` : text;
}

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = `${LABEL_SIZE}px ${FONT}`;

function widthOf(text) {
  return ruler.measureText(text).width;
}

/** The least and the greatest of any number of values. */
function extentOf(values) {
  return values.reduce(([low, high], value) => [Math.min(low, value), Math.max(high, value)], [Infinity, -Infinity]);
}

function groupsOf(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(item);
  }
  return groups;
}
