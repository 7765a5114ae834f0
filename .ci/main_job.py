"""Wait for the service at a URL, post the paper's Table 1 model and check an order."""

import json
import sys
import time
import urllib.request
from pathlib import Path

MODEL = Path(__file__).parent.parent / "examples" / "table1.json"
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def fetch(url, body=None):
    with DIRECT.open(url, body, timeout=60) as reply:
        return reply.read()


def wait_until_ready(base):
    deadline = time.monotonic() + 90
    while True:
        try:
            return fetch(f"{base}/readyz")
        except OSError:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.1)


def main(base):
    wait_until_ready(base)
    policy = json.loads(fetch(f"{base}/solve", MODEL.read_bytes()))
    assert policy["base_stock"] == [15, 27], policy
    action = json.loads(fetch(f"{base}/policy/{policy['id']}/action?x1=8&x2=8"))
    assert action["orders"] == [7, 9], action
    assert b"swagger" in fetch(f"{base}/docs")
    assert b"main.js" in fetch(f"{base}/")
    assert b"showPlan" in fetch(f"{base}/static/planner/main.js")
    assert b"plotly.js" in fetch(f"{base}/static/plotly/plotly.min.js")
    examples = json.loads(fetch(f"{base}/static/examples.json"))
    assert examples[0]["model"] == json.loads(MODEL.read_bytes())
    print(f"Levels {policy['base_stock']}, orders {action['orders']}")


if __name__ == "__main__":
    main(sys.argv[1])
