// Rows of bars in time. Only the rows in sight are drawn, so their number does not matter.

const ROW = 30; // pixels
const AXIS = 22;
const SIDE = 8;
const MOST_ROWS = 24;
const THINNEST = 3;
const BAR = { middle: 0.2, height: 0.52 }; // in rows, downwards from the middle of one
const ABOVE = -0.28; // where a label goes that does not fit its bar
const JOURNEY = { middle: -0.26, height: 0.42 };
const CLOCK_STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, DAY];
const DRIVE_COLOUR = "#c3cad3";
const LIGHT_OPS = ["unload", "detach", "task"]; // whose bars take dark letters

class Timeline extends Chart {
  /** `name` is "vehicles", "lanes" or "bodies". */
  constructor(scene, name) {
    super(scene, name, "width", { top: AXIS, side: SIDE });
    const isDrawn = (bar) =>
      bar.start !== undefined && (Object.hasOwn(scene.colours.ops, bar.op) || bar.blamed || isChanged(bar));
    this.all = scene.rows[name].map((row) => {
      const button = Object.assign(scene.linkTo(row.thing), { title: row.thing.name });
      return { ...row, drawn: row.bars.filter(isDrawn), button };
    });
    this.inSight = Math.min(this.all.length, MOST_ROWS);
    this.names = element("div", { className: "names" });
    const style = `--row: ${ROW}px; --axis: ${AXIS}px; height: ${AXIS + ROW * this.inSight}px`;
    this.frame = element("div", { className: "rows", style, onscroll: () => this.drawSoon() }, this.names, this.plot);
    this.arrange(this.all);
    this.styleAxis();
  }

  styleAxis() {
    const { clock, colours } = this.scene;
    const [[axis], [grid]] = [this.figure.xaxes, this.figure.xgrids];
    const lineless = { axis_line_color: null, major_tick_out: 0, major_tick_in: 0, minor_tick_out: 0 };
    axis.setv({
      ...lineless,
      major_label_text_font: FONT,
      major_label_text_color: colours.ink,
      major_label_standoff: 3,
    });
    axis.formatter.use_scientific = false;
    if (clock) axis.ticker = new Bokeh.FixedTicker({ ticks: [] });
    grid.setv({ ticker: axis.ticker, grid_line_color: colours.faint });
  }

  show(section) {
    const more = this.all.length > this.inSight && quiet(`Scroll within the chart for all ${this.all.length} rows.`);
    return this.mount(section, element("div", {}, this.frame, more), this.keys());
  }

  keys() {
    const { ops, ink, faint, blame, change } = this.scene.colours;
    const bars = this.all.flatMap((row) => row.drawn);
    const keys = [
      ...Object.entries(ops).map(([name, fill]) => bars.some((bar) => bar.op === name) && { name, fill }),
      this.name === "vehicles" && bars.some((bar) => bar.drive) && { name: "drive", fill: DRIVE_COLOUR },
      bars.some((bar) => bar.owner.kind === "appointment") && { name: "appointment", edge: ink },
      this.name === "lanes" && this.all.some((row) => row.bands.length) && { name: "closed", fill: faint },
      bars.some((bar) => bar.blamed) && { name: "at fault", edge: blame },
      bars.some((bar) => bar.deadline !== undefined) && { name: "latest start", fill: blame },
      bars.some(isChanged) && { name: "changed", edge: change },
      this.scene.now !== null && { name: `now, ${this.scene.tell(this.scene.now)}`, fill: change },
    ];
    return keys.filter(Boolean);
  }

  arrange(rows) {
    this.rows = rows;
    this.names.replaceChildren();
    for (const row of rows) this.names.append(row.button);
  }

  whole() {
    const bands = this.name === "bodies" ? this.all.flatMap((row) => row.bands) : [];
    const periods = [...this.all.flatMap((row) => row.bars), ...bands];
    const times = periods.flatMap(({ start, end, deadline }) => [start, end, deadline]);
    const [first, last] = extentOf([...times, this.scene.now].filter(Number.isFinite));
    const margin = (last - first || 60) / 50;
    return { x: [first - margin, last + margin] };
  }

  /** Rows that the choice concerns come to the top, unless they are in sight as they are. */
  showChoice() {
    const { chosen, lit, partners } = this.scene;
    const isLit = (row) => row.thing === chosen || row.bars.some((bar) => lit.has(bar));
    const ranked = groupsOf(this.all, (row) => (isLit(row) ? 0 : row.bars.some((bar) => partners.has(bar)) ? 1 : 2));
    const [own, related, others] = [0, 1, 2].map((rank) => ranked.get(rank) ?? []);
    for (const row of this.all) row.button.classList.toggle("lit", isLit(row));
    const top = Math.round(this.frame.scrollTop / ROW);
    const seen = new Set(this.rows.slice(top, top + this.inSight));
    if (!chosen && this.rows !== this.all) this.arrange(this.all);
    if (![...own, ...related].every((row) => seen.has(row))) {
      this.arrange([...own, ...related, ...others]);
      this.frame.scrollTop = 0;
    }
    const bars = own.flatMap((row) => row.drawn).filter((bar) => lit.has(bar));
    this.zoom(bars.length && !bars.some((bar) => this.isInView(bar)) ? this.whole() : this.ranges);
  }

  isInView({ start, end }) {
    return (end ?? Infinity) >= this.ranges.x[0] && (start ?? -Infinity) <= this.ranges.x[1];
  }

  /** The part in view of a bar or a band, wide enough to be seen. */
  boxOf(item, y) {
    const start = Math.max(item.start ?? -Infinity, this.ranges.x[0]);
    const end = Math.max(Math.min(item.end ?? Infinity, this.ranges.x[1]), start + THINNEST / this.perMinute);
    return { item, y, start, end };
  }

  picture() {
    const [first, last] = this.ranges.x;
    this.top = this.frame.scrollTop / ROW;
    this.perMinute = this.width / (last - first);
    const rows = this.rows.slice(Math.floor(this.top), Math.ceil(this.top) + this.inSight);
    const placed = rows.map((row, position) => ({ ...row, y: Math.floor(this.top) + position }));
    const boxes = (field) =>
      placed.flatMap((row) => row[field].filter((item) => this.isInView(item)).map((item) => this.boxOf(item, row.y)));
    [this.bars, this.bands] = [boxes("drawn"), boxes("bands")];
    const arcs = this.arcs();
    if (this.scene.clock) this.setTicks();
    return {
      x: [first, last],
      y: [this.top + this.inSight - 0.5, this.top - 0.5],
      bands: this.bands.map((box) => this.bandQuad(box)),
      lines: this.name === "vehicles" ? placed.flatMap((row) => this.drives(row)) : [],
      boxes: this.bars.map((box) => this.barQuad(box)),
      dashes: this.nowLines(),
      transfers: arcs.map((points) => lineOf(points, this.scene.colours.ink, 1.1, 0.75)),
      marks: [
        ...arcs.map((points) => this.arrowHead(points.at(-1))),
        ...placed.flatMap((row) => this.deadlines(row)),
        ...this.changeMarks(),
      ],
      labels: [...this.bandLabels(this.bands), ...this.barLabels(this.bars)],
    };
  }

  setTicks() {
    const [first, last] = this.ranges.x;
    const least = (widthOf(this.scene.tell(last)) + 24) / this.perMinute;
    const step = CLOCK_STEPS.find((minutes) => minutes >= least) ?? DAY * Math.ceil(least / DAY);
    const shift = ((this.scene.clock.zero ?? 0) / 60000) % DAY;
    const start = Math.ceil((first + shift) / step) * step - shift;
    const ticks = Array.from({ length: Math.floor((last - start) / step) + 1 }, (_, count) => start + count * step);
    const [axis] = this.figure.xaxes;
    axis.ticker.ticks = ticks;
    axis.major_label_overrides = new Map(ticks.map((time) => [time, this.scene.tell(time)]));
  }

  /** A door's closed hours fill its row, and a body's journey runs above its services. */
  bandQuad(box) {
    const shape = this.name === "bodies" ? JOURNEY : { middle: 0, height: 0.9 };
    return { ...quadOf(box, shape), fill_color: box.item.colour ?? this.scene.colours.faint, alpha: 0.55 };
  }

  barQuad(box) {
    const { ops, muted } = this.scene.colours;
    const edge = this.edgeOf(box.item);
    const look = { fill_color: ops[box.item.op] ?? muted, alpha: this.scene.isDimmed(box.item) ? DIMMED : 1 };
    return { ...quadOf(box, BAR), ...look, ...(edge && { line_color: edge, line_width: 2 }) };
  }

  drives({ thing, bars, y }) {
    const alpha = this.scene.chosen && !this.scene.litOwners.has(thing) ? 0.3 : 1;
    const paths = bars.filter((bar) => bar.drive).map((bar) => bar.drive.map((time) => [time, y + BAR.middle]));
    return paths.map((path) => lineOf(path, DRIVE_COLOUR, 4, alpha));
  }

  pointedAt(x, y) {
    const [time, level] = [this.ranges.x[0] + x / this.perMinute, this.top + y / ROW - 0.5];
    const row = Math.round(level);
    const covers = (box) => y >= 0 && box.y === row && box.start <= time && time <= box.end;
    const band = this.name === "bodies" && level - row < BAR.middle - BAR.height / 2 && this.bands.find(covers);
    if (band) return { tip: band.item.text, target: this.rows[row].thing };
    const bar = this.bars.findLast(covers)?.item;
    return bar && { tip: bar.tip, target: this.targetOf(bar) };
  }

  edgeOf(bar) {
    const { ink, blame, change } = this.scene.colours;
    if (bar.blamed) return blame;
    if (isChanged(bar)) return change;
    return bar.owner.kind === "appointment" ? ink : null;
  }

  /** A click chooses what the label names. */
  targetOf(bar) {
    if (this.name === "lanes" && bar.op !== "task") return bar.owner;
    return bar.orders.length === 1 ? bar.orders[0] : (bar.body ?? bar.owner);
  }

  /** The longest first. */
  textsOf(bar) {
    if (this.name === "lanes" && bar.op !== "task") {
      return [bar.owner.name, bar.owner.name.replace(/^vehicle (?=\d+$)/, "")].map(shortened);
    }
    const names = bar.orders.map((order) => shortened(order.name)).join(", ");
    return bar.orders.length > 1
      ? [names, `${bar.orders.length} orders`]
      : [names || shortened(bar.body?.name ?? bar.op)];
  }

  inside(box, text, middle, colour) {
    const fits = widthOf(text) + 6 <= (box.end - box.start) * this.perMinute;
    return fits && { x: (box.start + box.end) / 2, y: box.y + middle, text, text_align: "center", text_color: colour };
  }

  bandLabels(bands) {
    const { ink, muted } = this.scene.colours;
    const [middle, colour] = this.name === "bodies" ? [JOURNEY.middle, ink] : [0, muted];
    return bands.map((box) => this.inside(box, box.item.text, middle, colour)).filter(Boolean);
  }

  /** Inside its bar, or else above it. Narrow bars in a row at one place share a label, such as "A-101 +2". */
  barLabels(boxes) {
    const rooms = new Map(boxes.map((box) => [box.y, new Room()]));
    const within = (box) => {
      const colour = LIGHT_OPS.includes(box.item.op) ? this.scene.colours.ink : "white";
      return this.textsOf(box.item)
        .map((text) => this.inside(box, text, BAR.middle, colour))
        .find(Boolean);
    };
    const shown = boxes.filter((box) => !this.scene.isDimmed(box.item)).map((box) => ({ ...box, label: within(box) }));
    const narrow = shown.filter((box) => !box.label && this.name !== "bodies" && box.item.op !== "break");
    const above = this.runsOf(narrow).map(([first, ...others]) => {
      const text = this.textsOf(first.item).at(-1) + (others.length ? ` +${others.length}` : "");
      return this.above(first, text, rooms.get(first.y));
    });
    return [...shown.map((box) => box.label), ...above].filter(Boolean);
  }

  runsOf(boxes) {
    const runs = [];
    for (const box of boxes) {
      const last = runs.at(-1)?.at(-1);
      const alike = last?.y === box.y && last.item.op === box.item.op && last.item.place === box.item.place;
      const close = alike && (box.start - last.end) * this.perMinute < THINNEST;
      if (close && this.name === "vehicles" && box.item.orders.length === 1) runs.at(-1).push(box);
      else runs.push([box]);
    }
    return runs;
  }

  /** From the start of the bar, or sooner at the chart's edge; nothing if another label is there. */
  above(box, text, room) {
    const start = Math.min(box.start, this.ranges.x[1] - (widthOf(text) + 2) / this.perMinute);
    const granted = room.take(start * this.perMinute, 0, widthOf(text) + 6);
    return granted && { x: start, y: box.y + ABOVE, text, text_color: this.scene.colours.ink };
  }

  arcs() {
    const { litTransfers } = this.scene;
    const pairs = litTransfers.length
      ? this.rows.flatMap((row, y) => row.drawn.map((bar) => [bar, y + BAR.middle]))
      : [];
    const levels = new Map(pairs.reverse());
    return litTransfers
      .filter(({ from, to }) => levels.has(from) && levels.has(to))
      .map(({ from, to }) => arc([from.end, levels.get(from)], [to.start, levels.get(to)]));
  }

  changeMarks() {
    const look = { marker: "diamond", size: 13, fill_color: this.scene.colours.change, line_color: "white" };
    const changed = this.bars.filter((box) => isChanged(box.item));
    return changed.map((box) => ({ x: box.start, y: box.y + BAR.middle, ...look }));
  }

  nowLines() {
    const { now, colours } = this.scene;
    const ends = [this.top - 1, this.top + this.inSight].map((y) => [now, y]);
    return now === null ? [] : [lineOf(ends, colours.change, 2)];
  }

  arrowHead([x, y]) {
    return { x, y, marker: "triangle", size: 7, angle: -Math.PI / 2, fill_color: this.scene.colours.ink };
  }

  deadlines({ drawn, y }) {
    const look = { marker: "inverted_triangle", size: 12, fill_color: this.scene.colours.blame, line_color: "white" };
    return drawn
      .filter((bar) => bar.deadline !== undefined)
      .map((bar) => ({ x: bar.deadline, y: y + BAR.middle, ...look }));
  }
}

function isChanged(bar) {
  return bar.change !== undefined;
}

function quadOf({ start, end, y }, { middle, height }) {
  return { left: start, right: end, top: y + middle - height / 2, bottom: y + middle + height / 2 };
}

/** It leaves and arrives level. Within one row it is bent, so that it does not hide behind the bars. */
function arc([x, y], [toX, toY]) {
  return Array.from({ length: 21 }, (_, step) => {
    const share = step / 20;
    const bend = y === toY ? 0.55 * Math.sqrt(Math.abs(Math.sin(Math.PI * share))) : 0;
    return [x + share * (toX - x), y + ((1 - Math.cos(Math.PI * share)) / 2) * (toY - y) - bend];
  });
}
