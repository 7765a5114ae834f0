// What a line opens to: its reason, its charts, its item's sites, and changes to try.

import { el, fill } from "../dom.js";
import { field } from "../fields.js";
import { percent, quantity, readNumber } from "../numbers.js";
import { drawChart, loadPlotly, removeCharts } from "../pictures/chart.js";
import { salesPicture, stockPicture } from "./charts.js";
import { day } from "./words.js";

const DAY_MS = 86_400_000;

export class Detail {
  #charts = el("div.charts");
  #text = el("div.stack");
  #failure = el("p.error", { role: "alert" });

  constructor(sheet, line, cell, edit) {
    Object.assign(this, { sheet, line, cell, edit });
  }

  async open() {
    const { item, place } = this.line;
    fill(
      this.cell,
      el("div.stack", this.#text, this.#charts, !item.error && this.#trying(), this.#failure),
    );
    this.#describe();
    if (!item.error)
      await this.#reporting(this.sheet.review(place).then((review) => this.show(review)));
  }

  close() {
    removeCharts(this.cell);
    fill(this.cell);
  }

  async show(review) {
    this.#describe();
    const { site, at, order } = this.line,
      own = review.sites[at];
    const pictures = [
      site.forecast && salesPicture(site, own),
      stockPicture(site, own, order),
    ].filter(Boolean);
    await loadPlotly();
    removeCharts(this.#charts);
    const nodes = pictures.map(({ title }) =>
      el("div.chart", { role: "img", "aria-label": title }),
    );
    fill(
      this.#charts,
      nodes.map((node, index) => el("figure", el("figcaption", pictures[index].title), node)),
    );
    await Promise.all(nodes.map((node, index) => drawChart(node, pictures[index])));
  }

  async #reporting(work) {
    this.#failure.textContent = "";
    await work.catch(
      (problem) => (this.#failure.textContent = problem.errors?.[0].message ?? problem.message),
    );
  }

  #describe() {
    const { item, site } = this.line;
    const facts = [
      site.demand,
      site.fill_rate && `Expected fill rate: ${percent(site.fill_rate)}.`,
      site.maximum != null &&
        `Reorder point ${quantity(site.reorder_point)}, maximum ${quantity(site.maximum)}.`,
    ];
    fill(
      this.#text,
      el(item.error ? "p.error" : "p.reason", item.error?.detail ?? site.reason),
      el("p.hint", facts.filter(Boolean).join(" ")),
      item.warnings.map(({ severity, message }) =>
        el(severity === "check" ? "p.warning" : "p.hint", message),
      ),
      item.sites?.length > 1 && this.#sites(),
    );
  }

  #sites() {
    const row = (tag, cells) =>
      el(
        "tr",
        cells.map((cell) => el(tag, cell)),
      );
    const lines = this.sheet.lines.filter(({ place }) => place === this.line.place);
    const cellsOf = ({ site, order }) => [
      site.name,
      site.source ?? site.supplier ?? "A supplier",
      site.stock == null ? "" : quantity(site.stock),
      quantity(order),
      day(site.stockout_date),
    ];
    return el(
      "div.preview",
      el(
        "table",
        row("th", ["Site", "Orders from", "Free stock", "Order", "Runs out"]),
        lines.map((each) => row("td", cellsOf(each))),
      ),
    );
  }

  #trying() {
    const { place, site, at } = this.line,
      planned = this.sheet.plan.items[place].sites[at],
      typed = { ...this.sheet.changesOf(place)[site.name] };
    const days = Math.round((new Date(planned.due) - new Date(this.sheet.plan.as_of)) / DAY_MS);
    const control = (label, name, placeholder) =>
      field(label, `${place}-${at}-${name}`, typed, name, { placeholder, inputmode: "decimal" });
    const apply = (values) => {
      const read = (name) => readNumber(String(values[name] ?? "").replace(/\s*%$/, ""));
      const change = Object.fromEntries(
        ["fill_rate", "lead_time_days", "stock"].map((name) => [name, read(name)]),
      );
      return this.#reporting(this.edit({ ...change, order: undefined }));
    };
    const undo = async () => {
      await apply({});
      form.replaceWith(this.#trying());
    };
    const form = el(
      "form.trying",
      { onsubmit: (event) => [event.preventDefault(), apply(typed)] },
      site.forecast && control("Fill-rate target, %", "fill_rate", "as planned"),
      control("Lead time, days", "lead_time_days", days),
      control("Free stock", "stock", planned.stock ?? 0),
      el(
        "div.buttons",
        el("button", "See the new order"),
        el("button.quiet", { type: "button", onclick: undo }, "Undo my changes"),
      ),
    );
    return form;
  }
}
