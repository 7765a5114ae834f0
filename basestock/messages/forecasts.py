"""What is said of an item's coming demand."""

from solver.hosting import Template

EXPECTED = Template(
    "expected",
    "Expect about {mean} this {period}, going mostly by the last {memory} {period}s{season}.",
)
IN_SEASON = Template("in-season", " and by the season, which is {share:.0%} {direction} the mean")
NO_DEMAND_EXPECTED = Template(
    "no-demand-expected", "Nothing has sold lately, so no demand is expected."
)
WITH_OWN_FORECAST = Template(
    "with-own-forecast", "Your forecast is used for {periods} {period}s. Without it: {ours}"
)
OWN_FORECAST_ALONE = Template(
    "own-forecast-alone",
    "Your forecast is used, and its last figure for every {period} that it leaves out; with no "
    "sales to go by, its spread is a guess.",
)

NO_SALES = Template("no-sales", "No {period} had a sale, so no stock is planned for.")
SHORT_HISTORY = Template(
    "short-history", "The forecast rests on only {periods} {period}s. Treat the order as rough."
)
FEW_SALES = Template(
    "few-sales", "Only {sales} of the {period}s had a sale. Treat the order as rough."
)
SALES_STOPPED = Template(
    "sales-stopped",
    "Nothing was sold in the last {periods} {period}s, and the forecast has fallen. If it was "
    "out of stock, mark those {period}s so; if it is no longer sold, mark it inactive.",
)
LAUNCH = Template("launch", "Nothing was sold before {first}, which was taken as its launch.")
OUTLIER = Template(
    "outlier",
    "{sold:,.10g} sold in the {period} from {start} is an outlier, and was counted as "
    "{counted:,.10g}. If such sales will recur, give a forecast.",
)
TARGET_TAKES_STOCK = Template(
    "target-takes-stock",
    "Replayed on these sales, the usual safety stock met only {fill_rate:.1%} of demand at once. "
    "To come near the target, this plan holds about {factor:.1f} times that stock.",
)
STOCK_OUT = Template(
    "stock-out",
    "{periods} {period}s with no sale, the first from {first}, look like a stock-out and were "
    "left out.",
)
OUT_OF_STOCK_NOW = Template(
    "out-of-stock-now",
    "Nothing was sold in the last {periods} {period}s, and there is no stock. That was taken as a "
    "stock-out. If the item is no longer sold, mark it inactive.",
)
