// What the map and the timelines share: a Bokeh plot whose layers are filled again for each zoom, choice and size.

const DIMMED = 0.18; // opacity
const LONGEST_CLICK = 4; // pixels, beyond which it is a drag

const BOX = {
  left: 0,
  right: 0,
  top: 0,
  bottom: 0,
  fill_color: "white",
  line_color: "white",
  line_width: 0.5,
  alpha: 1,
};
const LINE = { xs: [], ys: [], line_color: "black", line_width: 1, line_alpha: 1 };
const MARK = {
  x: 0,
  y: 0,
  marker: "circle",
  size: 9,
  angle: 0,
  fill_color: null,
  line_color: null,
  line_width: 1,
  alpha: 1,
};
const LABEL = {
  x: 0,
  y: 0,
  text: "",
  text_color: "black",
  text_align: "left",
  x_offset: 0,
  y_offset: 0,
  background_fill_alpha: 0,
};

/** From the back: each layer's glyph, the fields of its items with their defaults, and what all of them share. */
const LAYERS = {
  bands: ["quad", BOX],
  lines: ["multi_line", LINE],
  boxes: ["quad", BOX],
  dashes: ["multi_line", LINE, { line_dash: "dashed" }],
  transfers: ["multi_line", LINE],
  arrows: ["multi_line", LINE],
  labels: [
    "text",
    LABEL,
    { text_baseline: "middle", background_fill_color: "white", text_font: FONT, text_font_size: `${LABEL_SIZE}px` },
  ],
  marks: ["scatter", MARK],
};

/**
 * A subclass has `whole()`, the ranges that show everything; `picture()`, the ranges in view and the items of the
 * layers; `pointedAt(x, y)`, the tip and the target at a pixel of the frame; and `showChoice()`.
 */
class Chart {
  constructor(scene, name, dimensions, margin = { top: 0, side: 0 }) {
    Object.assign(this, { scene, name, margin });
    this.plot = element("div", { className: "plot" });
    this.tip = element("div", { className: "tip", hidden: true });
    this.drags = [new Bokeh.BoxZoomTool({ dimensions }), new Bokeh.PanTool({ dimensions })];
    this.figure = Bokeh.Plotting.figure({
      name,
      x_range: new Bokeh.Range1d(),
      y_range: new Bokeh.Range1d(),
      x_axis_type: margin.top ? "linear" : null,
      x_axis_location: "above",
      y_axis_type: null,
      tools: this.drags,
      toolbar_location: null,
      outline_line_color: null,
      min_border_top: margin.top,
      min_border_bottom: 0,
      min_border_left: margin.side,
      min_border_right: margin.side,
    });
    this.figure.toolbar.active_drag = this.drags[0];
    this.sources = Object.entries(LAYERS).map(([layer, [glyph, fields, shared]]) => {
      const source = new Bokeh.ColumnDataSource({ name: layer, data: columnsOf([], fields) });
      this.figure[glyph]({
        ...Object.fromEntries(Object.keys(fields).map((field) => [field, { field }])),
        ...shared,
        source,
      });
      return source;
    });
  }

  async mount(section, frame, keys) {
    section.append(element("div", { className: "chart" }, this.tools(keys), frame, this.tip));
    this.ranges = this.whole();
    this.draw();
    await Bokeh.Plotting.show(this.figure, this.plot);
    this.followPointer();
    for (const range of [this.figure.x_range, this.figure.y_range]) range.change.connect(() => this.followDrag());
    this.scene.onChoice(() => this.showChoice());
    new ResizeObserver(() => this.plot.clientWidth !== this.width + 2 * this.margin.side && this.drawSoon()).observe(
      this.plot,
    );
  }

  tools(keys) {
    const legend = keys.map(({ name, fill = "white", edge = fill }) =>
      element("span", { className: "key", style: `--fill: ${fill}; --edge: ${edge}` }, name),
    );
    const button = (text, onclick) => element("button", { type: "button", onclick }, text);
    const buttons = [
      button("Zoom in", () => this.scale(0.5)),
      button("Zoom out", () => this.scale(2)),
      button("Show all", () => this.zoom(this.whole())),
    ];
    return element("div", { className: "tools" }, ...legend, element("span", { className: "zoom" }, ...buttons));
  }

  followPointer() {
    const on = (type, listener) => this.plot.addEventListener(type, listener, { capture: true });
    const under = ({ clientX, clientY }) => {
      const { left, top } = this.plot.getBoundingClientRect();
      return this.pointedAt(clientX - left - this.margin.side, clientY - top - this.margin.top);
    };
    let pressed = null;
    on("pointerdown", (event) => {
      pressed = event;
      this.drags[event.shiftKey ? 1 : 0].active = true;
    });
    on("pointerup", (event) => {
      const moved = pressed?.button === 0 ? Math.hypot(event.x - pressed.x, event.y - pressed.y) : Infinity;
      const found = moved < LONGEST_CLICK && under(event);
      if (found) this.scene.choose(found.target);
    });
    on("pointermove", (event) => this.showTip(event.buttons ? null : under(event), event));
    on("pointerleave", () => this.showTip(null));
  }

  showTip(found, event) {
    this.tip.hidden = !found;
    if (!found) return;
    this.tip.textContent = found.tip;
    this.tip.style.left = `${Math.max(0, Math.min(event.x + 12, innerWidth - this.tip.offsetWidth - 20))}px`;
    this.tip.style.top = `${Math.min(event.y + 16, innerHeight - this.tip.offsetHeight)}px`;
  }

  followDrag() {
    if (this.isDrawing) return;
    const ends = ({ start, end }) => [start, end];
    this.zoom({ x: ends(this.figure.x_range), y: ends(this.figure.y_range) });
  }

  scale(factor) {
    const scaled = ([low, high]) => [-1, 1].map((side) => (low + high + side * factor * (high - low)) / 2);
    this.zoom(Object.fromEntries(Object.entries(this.ranges).map(([axis, range]) => [axis, scaled(range)])));
  }

  zoom(ranges) {
    this.ranges = ranges;
    this.drawSoon();
  }

  drawSoon() {
    cancelAnimationFrame(this.pending);
    this.pending = requestAnimationFrame(() => this.plot.clientWidth && this.draw());
  }

  draw() {
    this.width = this.plot.clientWidth - 2 * this.margin.side;
    this.height = this.plot.clientHeight - this.margin.top;
    this.isDrawing = true;
    const { x, y, ...layers } = this.picture();
    this.figure.setv({ frame_width: this.width, frame_height: this.height });
    this.figure.x_range.setv({ start: x[0], end: x[1] });
    this.figure.y_range.setv({ start: y[0], end: y[1] });
    for (const source of this.sources) source.data = columnsOf(layers[source.name] ?? [], LAYERS[source.name][1]);
    this.isDrawing = false;
  }
}

function columnsOf(items, fields) {
  return Object.fromEntries(
    Object.entries(fields).map(([field, usual]) => [field, items.map((item) => item[field] ?? usual)]),
  );
}

/** An item for a layer of lines, through points that are each [x, y]. */
function lineOf(points, line_color, line_width, line_alpha = 1) {
  return { xs: points.map(([x]) => x), ys: points.map(([, y]) => y), line_color, line_width, line_alpha };
}

/** Room for labels: `take` grants a box of pixels unless it overlaps one that was granted before. */
class Room {
  taken = [];

  take(left, top, width, height = LABEL_SIZE + 1) {
    const overlaps = (box) => left < box.right && box.left < left + width && top < box.bottom && box.top < top + height;
    if (this.taken.some(overlaps)) return false;
    this.taken.push({ left, top, right: left + width, bottom: top + height });
    return true;
  }
}
