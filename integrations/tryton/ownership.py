"""Which drafts are the connector's own, and so may be replaced."""

from integrations.tryton.rpc import Tryton
from integrations.web import RunFailed

REFERENCE = "basestock"
PURCHASE, SHIPMENT = "purchase.purchase", "stock.shipment.internal"
_LINES = {PURCHASE: "lines", SHIPMENT: "moves"}

Drafts = dict[str, dict[int, str]]  # By model and id: when each was last changed.


def own_drafts(erp: Tryton) -> Drafts:
    """Tagged drafts that no other user has made or changed."""
    domain = [("reference", "=", REFERENCE), ("state", "=", "draft"), ("company", "=", erp.company)]
    drafts: Drafts = {}
    for model, lines in _LINES.items():
        fields = f"_timestamp create_uid write_uid {lines}.create_uid {lines}.write_uid"
        drafts[model] = {
            draft["id"]: draft["_timestamp"]
            for draft in erp.find(model, domain, fields)
            if all(
                each["create_uid"] == erp.user_id and each["write_uid"] in (None, erp.user_id)
                for each in (draft, *draft[f"{lines}."])
            )
        }
    return drafts


def delete_drafts(erp: Tryton, drafts: Drafts) -> None:
    """The plan did not count these, so it is void if someone has taken one over since."""
    if own_drafts(erp) != drafts:
        raise RunFailed("A draft was changed during the run, so nothing was written. Run again.")
    for model, stamps in drafts.items():
        if stamps:
            # With these, Tryton itself refuses a record that changes at the last moment.
            unchanged = {f"{model},{id_}": stamp for id_, stamp in stamps.items()}
            erp.call(model, "delete", list(stamps), _timestamp=unchanged)
