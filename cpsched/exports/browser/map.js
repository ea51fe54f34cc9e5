// The routes on a map. In a crowd, the long drives to and from hubs fade, so that each vehicle's area shows.

const SYMBOLS = new Map([
  ["pickup", "triangle"],
  ["deliver", "circle"],
  ["visit", "diamond"],
]);
const MOST_PLAIN_ROUTES = 12;
const MOST_FADED_ROUTES = 100; // beyond which the drives at hubs are left out
const MOST_PLAIN_LEGS = 24; // at one place, beyond which it is a hub
const MOST_LEGS = 800; // in view
const MOST_ARROWS = 250;
const MOST_NAMED_PLACES = 70;
const SHORTEST_WITH_ARROW = 24; // pixels
const REACH = 9; // of the pointer

class RouteMap extends Chart {
  constructor(scene) {
    super(scene, "map", "both");
    this.plot.classList.add("map");
    this.places = scene.things.filter((thing) => thing.point).map((place) => this.spotOf(place));
    this.places.sort((one, other) => (one.op === null) - (other.op === null));
    this.routes = scene.map.routes.map((route) => ({ ...route, legs: legsOf(route) }));
    const legs = this.routes.flatMap((route) => route.legs);
    const calls = groupsOf(
      legs.flatMap((leg) => leg.ends),
      (point) => point,
    );
    for (const leg of legs) leg.atHub = leg.ends.some((point) => calls.get(point).length > MOST_PLAIN_LEGS);
    this.otherDays = new Set(this.routes.filter((route) => !route.usual).map((route) => route.thing));
    this.hauls = scene.transfers.filter(
      ({ from, to }) => from.place?.point && to.place?.point && from.place !== to.place,
    );
  }

  show(section) {
    const { ops, ink, blame } = this.scene.colours;
    const kinds = new Set(this.places.map((spot) => spot.op));
    const keys = [...kinds].map((op) => ({ name: op ?? "dock, depot or transfer point", fill: ops[op] ?? ink }));
    if (this.places.some((spot) => spot.blamed)) keys.push({ name: "at fault", edge: blame });
    const hauls = this.hauls.length ? "Long hauls are dashed." : "";
    const many = this.routes.length - this.otherDays.size > MOST_FADED_ROUTES;
    const caption = [this.scene.map.caption, hauls, many ? "Zoom in or choose a vehicle to see routes." : ""].join(" ");
    if (this.otherDays.size) this.followChoice(section.querySelector("h2"));
    return this.mount(section, element("div", {}, this.plot, quiet(caption)), keys);
  }

  /** The heading names the day that is shown until something is chosen. */
  followChoice(heading) {
    const usual = heading.textContent;
    this.scene.onChoice(
      () => (heading.textContent = this.scene.chosen ? `Routes of ${this.scene.chosen.name}` : usual),
    );
  }

  spotOf(place) {
    const isBase = place.bars.some((bar) => !SYMBOLS.has(bar.op));
    const orders = [...new Set(place.bars.flatMap((bar) => bar.orders))];
    const work = [...groupsOf(place.bars, (bar) => bar.op)].map(
      ([op, bars]) => `${op} ${bars.flatMap((bar) => bar.orders.map((order) => order.name)).join(", ")}`,
    );
    return {
      place,
      op: isBase ? null : place.bars[0].op,
      blamed: place.bars.some((bar) => bar.blamed),
      tip: isBase ? place.name : `${place.name}: ${work.join("; ")}`,
      target: !isBase && orders.length === 1 ? orders[0] : place,
    };
  }

  whole() {
    return around(this.places.map((spot) => spot.place.point));
  }

  /** Zooms to the routes that the choice concerns. */
  showChoice() {
    const routes = this.routes.filter((route) => this.scene.litOwners.has(route.thing));
    const lit = [...this.scene.lit].map((bar) => bar.place?.point).filter(Boolean);
    const driven = routes.flatMap((route) => route.legs.flatMap((leg) => leg.ends));
    this.zoom(driven.length ? around([...driven, ...lit]) : this.whole());
  }

  /** Widens one of the ranges, so that the map is not distorted. */
  project() {
    const { x, y } = this.ranges;
    const { width, height } = this;
    const across = Math.min(width / (x[1] - x[0]), height / (y[1] - y[0]) / this.scene.map.stretch);
    const up = across * this.scene.map.stretch;
    const centred = ([low, high], span) => [(low + high - span) / 2, (low + high + span) / 2];
    this.shown = { x: centred(x, width / across), y: centred(y, height / up) };
    this.pixel = (point) => [(point[0] - this.shown.x[0]) * across, (this.shown.y[1] - point[1]) * up];
    this.point = (pixel) => [this.shown.x[0] + pixel[0] / across, this.shown.y[1] - pixel[1] / up];
  }

  isUsual(place) {
    return place.bars.some((bar) => !this.otherDays.has(bar.owner));
  }

  isInView([x, y]) {
    return this.shown.x[0] <= x && x <= this.shown.x[1] && this.shown.y[0] <= y && y <= this.shown.y[1];
  }

  picture() {
    this.project();
    const { chosen, litOwners, colours } = this.scene;
    const usual = this.routes.filter((route) => route.usual);
    const front = chosen ? this.routes.filter((route) => litOwners.has(route.thing)) : usual;
    const back = chosen ? usual.filter((route) => !litOwners.has(route.thing)).flatMap((route) => route.legs) : [];
    const behind = usual.length <= MOST_PLAIN_ROUTES ? back : this.readable(back);
    const crowded = front.length > MOST_PLAIN_ROUTES;
    const own = front.flatMap((route) => route.legs);
    const drawn = front.length <= MOST_FADED_ROUTES ? own : this.readable(own);
    const legs = chosen && front.length === 1 ? drawn.map((leg) => ({ ...leg, colour: colours.ink })) : drawn;
    const faded = crowded ? Math.min(0.25, 5 / front.length) : 1;
    const width = crowded ? 1.3 : chosen ? 2.2 : 1.8;
    this.plainLegs = legs.filter((leg) => !(crowded && leg.atHub));
    return {
      ...this.shown,
      lines: [
        ...behind.map((leg) => lineOf(leg.ends, colours.faint, 1)),
        ...legs.map((leg) => lineOf(leg.ends, leg.colour, width, leg.atHub ? faded : 1)),
      ],
      dashes: this.haulLines(),
      arrows: this.arrows(crowded ? 5 : 9, width),
      marks: [...this.dots(), ...this.rings()],
      labels: this.labels(),
    };
  }

  /** Of a crowd, the drives in view that are at no hub; and none if they would only make a blot. */
  readable(legs) {
    const seen = legs.filter((leg) => !leg.atHub && leg.ends.some((point) => this.isInView(point)));
    return seen.length <= MOST_LEGS ? seen : [];
  }

  haulLines() {
    const { chosen, litTransfers, colours } = this.scene;
    const hauls = chosen ? this.hauls.filter((haul) => litTransfers.includes(haul)) : this.hauls;
    const ways = groupsOf(hauls, ({ from, to }) => String([from.place.number, to.place.number].sort()));
    return [...ways.values()].map(([{ from, to }]) => lineOf([from.place.point, to.place.point], colours.ink, 1.3));
  }

  /** One on each drive that has room for it. */
  arrows(size, width) {
    const arrows = this.plainLegs.flatMap((leg) => {
      const [[fromX, fromY], [toX, toY]] = leg.ends.map(this.pixel);
      const tip = along(leg.ends, 0.6);
      if (Math.hypot(toX - fromX, toY - fromY) < SHORTEST_WITH_ARROW || !this.isInView(tip)) return [];
      const [[x, y], back] = [this.pixel(tip), Math.atan2(fromY - toY, fromX - toX)];
      const barb = (turn) => this.point([x + size * Math.cos(back + turn), y + size * Math.sin(back + turn)]);
      return [lineOf([barb(-0.5), tip, barb(0.5)], leg.colour, width)];
    });
    return arrows.length <= MOST_ARROWS ? arrows : [];
  }

  dots() {
    const { chosen, lit, colours } = this.scene;
    const spots = this.places.filter((spot) => this.isInView(spot.place.point));
    const usual = spots.length > 1000 ? 4 : spots.length > 150 ? 7 : 9;
    return spots.map(({ place, op }) => {
      const isLit = place.bars.some((bar) => lit.has(bar));
      const look = { marker: SYMBOLS.get(op) ?? "square", fill_color: colours.ops[op] ?? colours.ink };
      const [x, y] = place.point;
      return {
        x,
        y,
        ...look,
        size: isLit || !op ? 11 : usual,
        alpha: (chosen ? isLit : this.isUsual(place)) ? 1 : DIMMED,
      };
    });
  }

  /** Around the places of the choice's transfers, and around those at fault. */
  rings() {
    const { litTransfers, colours } = this.scene;
    const changing = new Set(litTransfers.flatMap(({ from, to }) => [from.place, to.place]));
    const ringed = this.places.filter((spot) => spot.blamed || changing.has(spot.place));
    return ringed.map(({ place: { point }, blamed }) => {
      return {
        x: point[0],
        y: point[1],
        size: 22,
        line_width: 2,
        line_color: blamed ? colours.blame : colours.ops.unload,
      };
    });
  }

  /** The nearest place within reach, or else the nearest drive. */
  pointedAt(x, y) {
    const nearest = (items, endsOf) => {
      const distances = items.map((item) => distanceTo(endsOf(item).map(this.pixel), [x, y]));
      const [least] = extentOf(distances);
      return least <= REACH ? items[distances.lastIndexOf(least)] : null;
    };
    const leg = nearest(this.plainLegs, ({ ends }) => ends);
    return (
      nearest(this.places, ({ place }) => [place.point, place.point]) ??
      (leg && { tip: leg.thing.name, target: leg.thing })
    );
  }

  /** The names of the lit places, or of all if they are few. A chosen vehicle's are numbered in its order. */
  labels() {
    const { chosen, lit, colours } = this.scene;
    const calls = withoutRepeats([...lit].map((bar) => bar.place).filter((place) => place?.point));
    const all = chosen
      ? [...new Set(calls)]
      : this.places.map((spot) => spot.place).filter((place) => this.isUsual(place));
    const places = all.filter((place) => this.isInView(place.point));
    if (places.length > MOST_NAMED_PLACES) return [];
    const room = new Room();
    for (const [x, y] of places.map((place) => this.pixel(place.point))) room.take(x - 5, y - 5, 10, 10);
    return places.flatMap((place) => {
      const turns =
        chosen?.kind === "vehicle" ? calls.flatMap((call, turn) => (call === place && turn ? [turn] : [])) : [];
      const text = shortened(turns.length ? `${turns.join(", ")}: ${place.name}` : place.name);
      const corner = this.cornerFor(place, widthOf(text), room);
      return corner
        ? [
            {
              x: place.point[0],
              y: place.point[1],
              text,
              text_color: colours.ink,
              background_fill_alpha: 0.75,
              ...corner,
            },
          ]
        : [];
    });
  }

  cornerFor(place, width, room) {
    const [x, y] = this.pixel(place.point);
    const corners = [10, -10 - width].flatMap((x_offset) => [-9, 9].map((y_offset) => ({ x_offset, y_offset })));
    return corners.find(({ x_offset, y_offset }) => room.take(x + x_offset, y + y_offset - LABEL_SIZE / 2, width));
  }
}

/** Ranges that hold the points, with room for their names. */
function around(points) {
  const padded = (axis) => {
    const [low, high] = extentOf(points.map((point) => point[axis]));
    const margin = 0.1 * (high - low) || 0.01;
    return [low - margin, high + margin];
  };
  return { x: padded(0), y: padded(1) };
}

function withoutRepeats(items) {
  return items.filter((item, position) => item !== items[position - 1]);
}

function legsOf({ thing, colour }) {
  const bars = thing.bars.filter((bar) => bar.place?.point);
  return bars.slice(1).flatMap((to, position) => {
    const from = bars[position];
    return from.place === to.place ? [] : [{ thing, colour, ends: [from.place.point, to.place.point] }];
  });
}

function along([[x, y], [toX, toY]], share) {
  return [x + share * (toX - x), y + share * (toY - y)];
}

function distanceTo(ends, [x, y]) {
  const [[fromX, fromY], [toX, toY]] = ends;
  const [across, down] = [toX - fromX, toY - fromY];
  const share = ((x - fromX) * across + (y - fromY) * down) / (across ** 2 + down ** 2 || 1);
  const [nearX, nearY] = along(ends, Math.max(0, Math.min(1, share)));
  return Math.hypot(x - nearX, y - nearY);
}
