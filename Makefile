.DEFAULT_GOAL := help
CARGO ?= cargo
DMBP := target/release/dmbp

.PHONY: help build tools lint test

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  make %-12s %s\n", $$1, $$2 }' $(MAKEFILE_LIST)

build: ## Build target/release/dmbp
	$(CARGO) build --release --locked
