// Days and sums of money as the table shows them.

const DAY = new Intl.DateTimeFormat("en-GB", {
  day: "numeric",
  month: "short",
  year: "numeric",
  timeZone: "UTC",
});

export const day = (iso) => (iso ? DAY.format(new Date(iso)) : "");

export const money = (value) =>
  value == null
    ? ""
    : value
        .toLocaleString("en", { minimumFractionDigits: 2, maximumFractionDigits: 2 })
        .replaceAll(",", "\u202f");

export const counted = (count, noun) =>
  `${count.toLocaleString("en").replaceAll(",", "\u202f")} ${noun}${count === 1 ? "" : "s"}`;
