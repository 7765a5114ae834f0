# Every target sets up what it needs in .venv. None needs root.

PORT ?= 8000
# Three on two cores, since the tests of the service mostly wait.
AT_ONCE = --numprocesses 3
TESTS ?= $(AT_ONCE) -m "not faults"
PYTHONS = $(if $(PYTHON),"$(PYTHON)",python3 python3.13 python3.12 python3.11 python3.14 python)

# The tests start many processes, and each would compile every library afresh.
unexport PYTHONDONTWRITEBYTECODE

BIN = .venv/bin
TRYTON = build/tryton
PIP = $(BIN)/python -m pip --disable-pip-version-check
COMPILE = $(BIN)/uv pip compile pyproject.toml --quiet --universal --python-version 3.11 \
	--fork-strategy fewest --generate-hashes --no-annotate --custom-compile-command "make pins"

.PHONY: help run test test-faults test-page test-tryton test-proxy lint openapi pins

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / {printf "make %-11s %s\n", $$1, $$2}' Makefile

run: .venv/runtime.installed ## Start the service on 127.0.0.1 (PORT=8000)
	$(BIN)/basestock serve --port $(PORT)

# One thread each, as the test workers fill the cores already.
test: .venv/dev.installed ## Run the tests (TESTS=tests/solver runs some)
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest $(TESTS)

test-faults: ## Test what happens when processes are killed, overloaded or fuzzed
	$(MAKE) test TESTS="$(AT_ONCE) -m faults"

test-page: .venv/dev.installed ## Test the page in Chromium (CHROMIUM=/path/to/it if not on PATH)
	$(BIN)/python -m pytest tests/page

test-tryton: .venv/dev.installed $(TRYTON)/erp.sqlite ## Test the connector against a real Tryton
	OMP_NUM_THREADS=1 TRYTON_HOME=$(TRYTON) $(BIN)/python -m pytest tests/integrations

test-proxy: .venv/dev.installed ## Test the documented proxy set-up with nginx
	$(BIN)/python -m pytest tests/proxy

lint: .venv/dev.installed ## Check style, formatting, types and the layers
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

openapi: .venv/runtime.installed ## Write the API's descriptions to openapi/
	$(BIN)/python -m service.write_openapi

pins: | $(BIN)/pip ## Pin the dependencies of pyproject.toml (UPGRADE=1 takes the newest)
	$(PIP) install --quiet uv
	$(COMPILE) $(if $(UPGRADE),--upgrade) --group dev --output-file requirements/dev.txt
	$(COMPILE) --upgrade --constraint requirements/dev.txt --output-file requirements/runtime.txt

.venv/%.installed: requirements/%.txt pyproject.toml | $(BIN)/pip
	@echo "Installing $< into .venv; the first time takes a minute or two."
	@$(PIP) install --quiet --no-compile --require-hashes --requirement $<
	@$(PIP) install --quiet --no-deps --editable .
	@touch $@

# Tryton is GPL, so it has an environment of its own. The database gets its name once it is whole.
$(TRYTON)/erp.sqlite: requirements/tryton.txt | $(BIN)/pip
	$(BIN)/python -m venv --clear $(TRYTON)
	$(TRYTON)/bin/pip --disable-pip-version-check install --quiet --no-compile --requirement $<
	echo only-for-the-tests-1 > $(TRYTON)/password
	touch $(TRYTON)/new.sqlite
	TRYTOND_DATABASE__URI=sqlite:// TRYTOND_DATABASE__PATH=$(abspath $(TRYTON)) \
		TRYTONPASSFILE=$(TRYTON)/password $(TRYTON)/bin/trytond-admin --database new \
		--email admin@example.com --activate-dependencies \
		--update stock_supply sale purchase purchase_product_quantity
	mv $(TRYTON)/new.sqlite $@

$(BIN)/pip:
	@for python in $(PYTHONS); do \
		if "$$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then \
			"$$python" -m venv .venv && exit; \
			echo "$$python could not make .venv. On Debian and Ubuntu it needs the package" \
				"python3-venv; or name another Python: make run PYTHON=/path/to/python" >&2; \
			exit 1; \
		fi; \
	done; \
	echo "basestock needs Python 3.11 or newer, and found none among:" $(PYTHONS) >&2; \
	echo "Install one, or say where it is: make run PYTHON=/path/to/python" >&2; \
	exit 1
