PYTHON ?= python3
BIN := .venv/bin
MANAGE := $(BIN)/python manage.py
PORT ?= 8000

.PHONY: run install test check gate bench translations

run: install ## Serve the product, with the demo on the first run
	$(MANAGE) migrate --verbosity 0
	$(MANAGE) seed --if-empty
	$(MANAGE) serve --port $(PORT)

install: .venv/installed

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@

test: install
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile $(ARGS)

check: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(MANAGE) makemigrations --check --dry-run
	$(MANAGE) spectacular --validate --fail-on-warn --file /dev/null

gate: install ## Check the working tree against every release
	PYTHONPATH=.ci $(BIN)/python -m release_gate $(ARGS)

bench: install
	$(BIN)/python -m benchmarks $(ARGS)

translations: install ## Refresh and compile each app's Italian catalogue (needs GNU gettext)
	for locale in */locale; do \
		(cd $$(dirname $$locale) && UNPLI_DATA_DIR=../var ../$(BIN)/python ../manage.py makemessages --locale it \
			--no-location --no-obsolete && msgfmt --check -o locale/it/LC_MESSAGES/django.mo \
			locale/it/LC_MESSAGES/django.po) || exit 1; \
	done
	cd tenants/locale/it/LC_MESSAGES && msgfmt --check -o djangojs.mo djangojs.po
