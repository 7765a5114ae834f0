// A site's two pictures.

import { COLOURS, dots, GREY, line, ORANGE } from "../pictures/chart.js";

const MOST_PERIODS = 78,
  [ACCENT] = COLOURS;
const datesOf = (points) => points.map(({ date }) => date),
  quantitiesOf = (points) => points.map(({ quantity }) => quantity);
const axes = { x: { type: "date" }, y: { rangemode: "tozero" } };

export function salesPicture({ forecast }, { history, forecast_dates: dates }) {
  const past = history.slice(-MOST_PERIODS),
    edge = (name, values) => ({
      ...line(name, dates, values, ACCENT, { width: 0 }),
      hoverinfo: "y",
    });
  return {
    title: "Sales and forecast",
    ...axes,
    traces: [
      {
        name: "Sales",
        type: "bar",
        x: datesOf(past),
        y: quantitiesOf(past),
        marker: { color: GREY },
      },
      { ...edge("Low", forecast.low), showlegend: false },
      { ...edge("Likely range", forecast.high), fill: "tonexty", fillcolor: `${ACCENT}28` },
      line("Forecast", dates, forecast.mean, ACCENT),
    ],
  };
}

export function stockPicture(site, { projected_stock: stock, receipts }, order) {
  const after = (date) => stock.findLast((point) => point.date === date)?.quantity;
  const marks = (name, dates, color) =>
    dates.length > 0 && dots(name, dates, dates.map(after), { color, size: 10 });
  return {
    title: `Projected stock${site.stage > 1 ? ", with the sites that it supplies," : ""} if no more is ordered`,
    ...axes,
    traces: [
      line("Stock", datesOf(stock), quantitiesOf(stock), ACCENT),
      marks("Open orders", datesOf(receipts), COLOURS[1]),
      marks("Today's order", order > 0 ? [site.due] : [], ORANGE),
    ].filter(Boolean),
  };
}
