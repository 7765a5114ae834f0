"""The warehouses, and which one supplies which."""

from integrations.tryton.rpc import Tryton, to_days
from integrations.web import Record


class Warehouses:
    def __init__(self, erp: Tryton) -> None:
        fields = "name type active parent storage_location provisioning_location"
        rows = erp.find("stock.location", [], fields, active_test=False)
        self.locations = {row["id"]: row for row in rows}
        self.active = [row["id"] for row in rows if row["type"] == "warehouse" and row["active"]]
        fields = "sequence warehouse_from warehouse_to lead_time"
        self._lead_times = in_sequence(erp.find("stock.location.lead_time", [], fields))
        ours = [("company", "=", erp.company)]
        points = erp.find("stock.order_point", ours, "product type location provisioning_location")
        self._exceptions = {
            (point["product"], self.around(point["location"])): point["provisioning_location"]
            for point in points
            if point["type"] == "purchase"
            or self.around(point["provisioning_location"])
            not in (None, self.around(point["location"]))
        }

    def around(self, location: int | None) -> int | None:
        """The warehouse that a location is in."""
        if location is None or self.locations[location]["type"] == "warehouse":
            return location
        return self.around(self.locations[location]["parent"])

    def name(self, warehouse: int) -> str:
        name: str = self.locations[warehouse]["name"]
        is_shared = sum(self.locations[each]["name"] == name for each in self.active) > 1
        return f"{name} ({warehouse})" if is_shared else name

    def storage(self, warehouse: int) -> int:
        return int(self.locations[warehouse]["storage_location"])

    def provisioning(self, product: int, warehouse: int) -> int | None:
        """The location in another warehouse that this one gets the product from."""
        usual = self.locations[self.storage(warehouse)]["provisioning_location"]
        location: int | None = self._exceptions.get((product, warehouse), usual)
        return None if self.around(location) in (None, warehouse) else location

    def source(self, product: int, warehouse: int) -> int | None:
        return self.around(self.provisioning(product, warehouse))

    def days_between(self, source: int, warehouse: int) -> float:
        """As in Tryton: the first match, where an empty end matches any."""
        for row in self._lead_times:
            if row["warehouse_from"] in (None, source) and row["warehouse_to"] in (None, warehouse):
                return to_days(row["lead_time"]) if row["lead_time"] else 0
        return 0


def in_sequence(rows: list[Record]) -> list[Record]:
    """The order in which Tryton lists and matches them."""
    return sorted(rows, key=lambda row: (row["sequence"] is not None, row["sequence"], row["id"]))
