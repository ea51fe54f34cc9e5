// The panel beside the charts: the search, and all that is known of the chosen thing.

const MOST_FOUND = 12;
const MOST_LISTED = 200;
const LONGEST_UNWRAPPED = 13; // letters of a period
const HINT =
  "Choose a name, a bar, a route or a place to follow it through the plan and see its transfers. " +
  "Drag in a chart to zoom, and with Shift to move. Escape clears the choice.";

class SidePanel {
  constructor(scene) {
    this.scene = scene;
    const placeholder = scene.map ? "Find a vehicle, door, order or place" : "Find a name";
    this.input = element("input", { type: "search", placeholder, ariaLabel: placeholder });
    this.input.oninput = () => this.showFound();
    this.input.onkeydown = (event) => event.key === "Enter" && this.chooseFirst();
    this.found = element("ul", { id: "found" });
    this.details = element("div", { id: "chosen", ariaLive: "polite" });
    this.aside = element("aside", {}, this.input, this.found, this.details);
    document.body.append(this.aside);
    document.addEventListener("keydown", (event) => event.key === "Escape" && scene.choose(null));
    scene.onChoice(() => this.showChoice());
    this.showChoice();
  }

  showFound() {
    const things = this.scene.search(this.input.value);
    const items = things.slice(0, MOST_FOUND).map((thing) => [this.scene.linkTo(thing), " ", quiet(thing.kind)]);
    if (things.length > MOST_FOUND) items.push([quiet(`and ${things.length - MOST_FOUND} more`)]);
    if (!things.length && this.input.value.trim()) items.push([quiet("Nothing has this name.")]);
    this.found.replaceChildren(...items.map((parts) => element("li", {}, ...parts)));
  }

  chooseFirst() {
    const [first] = this.scene.search(this.input.value);
    if (first) this.scene.choose(first);
  }

  showChoice() {
    const { chosen, litTransfers } = this.scene;
    this.input.value = "";
    this.found.replaceChildren();
    this.aside.scrollTop = 0;
    if (!chosen) return this.details.replaceChildren(element("p", { className: "quiet" }, HINT));
    const isRoute = chosen.kind === "vehicle";
    const bars = isRoute ? chosen.bars : [...chosen.bars].sort((one, other) => (one.start ?? 0) - (other.start ?? 0));
    const clear = link("Clear", () => this.scene.choose(null));
    this.details.replaceChildren(
      element("h2", {}, element("span", {}, chosen.name), quiet(chosen.kind), clear),
      ...listing(null, chosen.notes, (note) => rowOf(note.map((text) => [text]))),
      ...listing("Work", bars, (bar) => this.workRow(bar)),
      ...listing("Transfers", litTransfers, (transfer) => this.transferRow(transfer)),
    );
  }

  links(things) {
    return things.flatMap((thing, position) => [position ? ", " : "", this.scene.linkTo(thing)]);
  }

  workRow(bar) {
    const { scene } = this;
    const times = bar.start === undefined ? [] : [...new Set([bar.start, bar.end].map((time) => scene.tell(time)))];
    const mention = (word, thing) => (thing && thing !== scene.chosen ? [` ${word} `, scene.linkTo(thing)] : []);
    const orders = scene.chosen.kind === "order" ? [] : bar.orders;
    const what = [bar.op === "task" ? "" : `${bar.op} `, ...this.links(orders), ...mention("with", bar.body)];
    const when = times.join("\u2013");
    const change = bar.change && element("div", { style: `color: ${scene.colours.change}` }, bar.change);
    const row = rowOf([
      [element("span", { className: when.length <= LONGEST_UNWRAPPED ? "when" : "" }, when)],
      [...what, ...mention("at", bar.door ?? bar.place), ...mention("by", bar.owner), change],
    ]);
    return Object.assign(row, { className: bar.blamed ? "blamed" : "" });
  }

  transferRow({ from, to, orders }) {
    return rowOf([[this.scene.linkTo(from.owner), " \u2192 ", this.scene.linkTo(to.owner)], this.links(orders)]);
  }
}

function rowOf(cells) {
  return element("tr", {}, ...cells.map((parts) => element("td", {}, ...parts)));
}

function listing(title, items, rowFor) {
  const parts = [
    title && element("h3", {}, title),
    element("table", {}, ...items.slice(0, MOST_LISTED).map(rowFor)),
    items.length > MOST_LISTED && quiet(`and ${items.length - MOST_LISTED} more`),
  ];
  return items.length ? parts.filter(Boolean) : [];
}
