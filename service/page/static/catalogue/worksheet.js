// A plan with the planner's edits, as the lines of the table.

import { send } from "../api.js";
import { sum } from "../numbers.js";
import { recall, remember } from "./memory.js";

export class Worksheet {
  /** By the item's place: what was asked of each site, and the service's answer to it. */
  #edits;

  constructor(plan) {
    this.plan = plan;
    this.#edits = recall("edits", plan.id) ?? {};
    this.lines = plan.items.flatMap((_, place) => this.#linesOf(place));
  }

  changesOf = (place) => this.#edits[place]?.changes ?? {};

  review = (place, sites = this.changesOf(place)) =>
    send({ path: `plans/${this.plan.id}/items/${place}`, body: { sites } });

  /** `change` replaces these fields of one site; an undefined one goes back to the plan's. */
  async edit(place, name, change) {
    const all = { ...this.changesOf(place), [name]: { ...this.changesOf(place)[name], ...change } };
    const kept = Object.entries(JSON.parse(JSON.stringify(all)));
    const changes = Object.fromEntries(kept.filter(([, own]) => Object.keys(own).length));
    const review = await this.review(place, changes);
    if (review.item.error) throw new Error(review.item.error.detail);
    const broken = review.sites.map((site) => site.broken_rules);
    if (Object.keys(changes).length) this.#edits[place] = { changes, item: review.item, broken };
    else delete this.#edits[place];
    this.isKept = remember("edits", this.plan.id, this.#edits);
    const first = this.lines.findIndex((line) => line.place === place);
    this.#linesOf(place).forEach((line, at) => Object.assign(this.lines[first + at], line));
    return review;
  }

  download(format, from = {}) {
    const edited = this.lines.filter(({ place }) => place in this.#edits);
    const orders = edited.map(({ place, site, order }) => ({
      item: place,
      site: site.name,
      order,
      due: site.due,
    }));
    const call = { path: `plans/${this.plan.id}/orders`, query: { format }, isDownload: true };
    return send({ ...call, body: { ...from, orders } });
  }

  loadOf = (resource) =>
    sum(
      this.lines
        .filter(({ site }) => site.resource === resource)
        .map((line) => line.order * line.site.capacity_use),
    );

  #linesOf(place) {
    const edit = this.#edits[place],
      item = edit?.item ?? this.plan.items[place];
    const doubts = item.warnings
      .filter(({ severity }) => severity === "check")
      .map(({ message }) => message);
    if (item.error) doubts.unshift(item.error.detail);
    return (item.sites ?? [{ name: "" }]).map((site, at) => {
      const order = edit?.changes[site.name]?.order ?? site.order;
      return {
        ...{ place, at, item, site, order, doubts },
        isEdited: Boolean(edit?.changes[site.name]),
        broken: edit?.broken[at] ?? [],
        value: item.unit_cost == null || order == null ? null : order * item.unit_cost,
        from: site.source ? { source: site.source } : { supplier: site.supplier ?? "" },
        group: site.source ? `From ${site.source}` : site.supplier || "No supplier",
        text: [item.key, item.description, site.name, site.supplier].join(" ").toLowerCase(),
      };
    });
  }
}
