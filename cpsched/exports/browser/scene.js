// The plan as scene.py describes it, and what is chosen in it.

const DAY = 1440; // minutes

class Scene {
  constructor(data) {
    Object.assign(this, data);
    this.listeners = [];
    const thing = (number) => this.things[number];
    this.things.forEach((one, number) => Object.assign(one, { number }));
    for (const bar of this.bars) {
      const { owner, place, body, orders } = bar;
      Object.assign(bar, { owner: thing(owner), place: thing(place), body: thing(body), orders: orders.map(thing) });
    }
    for (const holder of [...this.things, ...Object.values(this.rows).flat()]) {
      holder.bars = holder.bars.map((number) => this.bars[number]);
    }
    for (const holder of [...Object.values(this.rows).flat(), ...(this.map?.routes ?? [])]) {
      holder.thing = thing(holder.thing);
    }
    for (const row of this.rows.lanes.filter((lane) => lane.thing.kind === "door")) {
      for (const bar of row.bars) bar.door = row.thing;
    }
    this.transfers = this.transfers.map((ends) => {
      const [from, to] = ends.map((number) => this.bars[number]);
      return { from, to, orders: from.orders.filter((order) => to.orders.includes(order)) };
    });
    this.choose(null);
  }

  /** The bars of the thing are lit. Those at the other ends of their transfers are its partners. */
  choose(thing) {
    this.chosen = thing;
    this.lit = new Set(thing?.bars);
    this.litOwners = new Set([...this.lit].map((bar) => bar.owner));
    const concerns = ({ from, to, orders }) =>
      thing?.kind === "order" ? orders.includes(thing) : this.lit.has(from) || this.lit.has(to);
    this.litTransfers = this.transfers.filter(concerns);
    this.partners = new Set(this.litTransfers.flatMap(({ from, to }) => [from, to]));
    for (const listener of this.listeners) listener();
  }

  onChoice(listener) {
    this.listeners.push(listener);
  }

  linkTo(thing) {
    return link(thing.name, () => this.choose(thing));
  }

  isDimmed(bar) {
    return this.chosen !== null && !this.lit.has(bar) && !this.partners.has(bar);
  }

  /** Whole names come first, then beginnings, then any part. */
  search(query) {
    const wanted = query.trim().toLowerCase();
    const rank = (thing) => {
      const [name, full] = [thing.name.toLowerCase(), `${thing.kind} ${thing.name}`.toLowerCase()];
      return [name === wanted || full === wanted, name.startsWith(wanted), full.includes(wanted)].indexOf(true);
    };
    const ranked = groupsOf(wanted ? this.things : [], rank);
    return [0, 1, 2].flatMap((level) => ranked.get(level) ?? []);
  }

  /** On a clock, to the minute: "08:30", "01:19+1d" or "31 Mar 08:30". */
  tell(time) {
    if (!this.clock) return String(Math.round(100 * time) / 100);
    const date = new Date((this.clock.zero ?? 0) + 60000 * Math.round(time));
    if (Number.isNaN(date.getTime())) return String(time);
    const [, day, month, , ofDay] = date.toUTCString().split(" ");
    if (this.clock.zero !== null) return `${day} ${month} ${ofDay.slice(0, 5)}`;
    const days = Math.floor(Math.round(time) / DAY);
    return ofDay.slice(0, 5) + (days ? `${days > 0 ? "+" : ""}${days}d` : "");
  }
}
