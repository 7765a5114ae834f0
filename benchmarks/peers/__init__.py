"""Our speed beside QuantEcon, stockpyl and ourselves: `python -m benchmarks.peers [WORD ...]`."""
