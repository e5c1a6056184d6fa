.DEFAULT_GOAL := help
CARGO ?= cargo
TARGET := $(or $(CARGO_TARGET_DIR),target)
DMBP := $(TARGET)/release/dmbp
DEBUG := $(TARGET)/debug
VENV := build/venv
HDL_TOOLS := verilator iverilog yosys g++
# The tests build dozens of Verilator models, and each would compile Verilator's own library again.
CACHED := OBJCACHE=ccache CCACHE_DIR="$(abspath build/ccache)"

# For `make paper`: the time budget, the most frames for a point, and MacKay's 1057.244.3.457 if you have it.
MINUTES ?= 10
FRAMES ?= 1e8
MACKAY ?=
# For `make fuzz`: the time for each reader.
FUZZ_SECONDS ?= 120

.PHONY: help build wheel tools demo lint test test-slurm regress calibration mutants prove fuzz bench paper testvectors

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  make %-12s %s\n", $$1, $$2 }' $(MAKEFILE_LIST)

build: ## Build target/release/dmbp and libdmbp.a
	$(CARGO) build --release --locked

tools: ## Install Verilator, Icarus and Yosys if they are missing (DMBP_NO_INSTALL=1 opts out)
	@scripts/setup.sh $(HDL_TOOLS)

demo: tools build ## Match DMBP's RTL on the paper's array code (CODE=... for another), and rescue's on a frame that min-sum loses
	$(DMBP) vectors --code "$(or $(CODE),array:47:4)" --max-iter 10 --frames 6 --seed 1 --out build/demo/vectors
	$(DMBP) check build/demo/vectors
	$(DMBP) trace build/demo/vectors --frame 0 --out build/demo/frame.vcd
	$(DMBP) rtl --design build/demo/vectors --out build/demo/rtl
	$(DMBP) cosim build/demo/vectors --rtl build/demo/rtl --match cycles --simulator icarus --traffic plain
	$(DMBP) cosim build/demo/vectors --rtl build/demo/rtl --match cycles --simulator verilator
	scripts/rescue_demo.sh $(DMBP) build/demo

$(VENV)/installed: scripts/requirements.txt
	@scripts/setup.sh venv
	python3 -m venv $(VENV)
	$(VENV)/bin/python -m pip install --quiet --disable-pip-version-check -r $<
	touch $@

wheel: $(VENV)/installed ## Build the Python package, with the command in it, into build/wheels
	$(VENV)/bin/maturin build --release --interpreter $(VENV)/bin/python --out build/wheels

lint: tools $(VENV)/installed ## Check formatting, clippy, rustdoc, the RTL and the Python
	$(CARGO) fmt --all --check
	$(CARGO) clippy --locked --workspace --all-targets --all-features -- -D warnings
	$(CARGO) clippy --locked --no-default-features -- -D warnings
	RUSTDOCFLAGS='-D warnings' $(CARGO) doc --locked --no-deps --lib
	verilator --lint-only -Wall --top-module dmbp_decoder -F rtl_model/files.f
	$(VENV)/bin/python tests/separate_units.py rtl_model/files.f
	$(VENV)/bin/ruff check --no-cache .
	$(VENV)/bin/ruff format --no-cache --check .
	$(VENV)/bin/python -m mypy

test: lint ## Lint, and run every test and example
	@scripts/setup.sh ccache ghdl
	$(CARGO) build --locked --workspace
	$(CACHED) $(CARGO) test --locked --workspace
	rm -rf build/test-wheel
	$(VENV)/bin/maturin build --quiet --interpreter $(VENV)/bin/python --compatibility linux --out build/test-wheel
	$(VENV)/bin/python -m pip install --quiet --disable-pip-version-check --force-reinstall --no-deps build/test-wheel/*.whl
	$(VENV)/bin/python -m mypy.stubtest dmbp._native
	DMBP_BUILT="$(abspath $(DEBUG))" $(VENV)/bin/python -m pytest --quiet
	$(VENV)/bin/python tests/datapath_decoder.py testvectors/*/
	$(VENV)/bin/python scripts/crosscheck.py $(DEBUG)/dmbp
	$(CACHED) examples/run.sh $(DEBUG) $(VENV)/bin/python

test-slurm: build ## Run a sharded simulation through a private Slurm on this machine
	@scripts/setup.sh sbatch slurmctld slurmd munged
	scripts/test_slurm.sh $(DMBP)

# Noisy frames of every code, most of which stop early. The sweeps of so many long codes would take hours.
FEW_ITERATIONS := --no-directed --max-iter 5 --rescue-after 2 --ebn0 9,6,1

regress: tools build wheel ## Cross features 3,000 times, and run 230 random cores and the named ones in Verilator
	$(VENV)/bin/python -m pip install --quiet --disable-pip-version-check --force-reinstall --no-deps build/wheels/*.whl
	DMBP_BUILT="$(abspath $(TARGET)/release)" DMBP_CROSSINGS=3000 $(VENV)/bin/python -m pytest --quiet tests/python/test_crossings.py
	$(DMBP) cosim designs/array-*.toml $(wildcard designs/wifi*.toml) tests/regress/*.toml --frames 8 --out build/failures --junit build/regress-named.xml
	$(DMBP) vectors --design designs/dvbs2-small.toml --circulant 45 $(FEW_ITERATIONS) --frames 42 --out build/regress/dvbs2
	$(DMBP) vectors --design designs/nr-small.toml $(FEW_ITERATIONS) --frames 102 --out build/regress/nr
	$(DMBP) cosim build/regress/dvbs2 build/regress/nr --traffic stress --out build/failures --junit build/regress-folded.xml
	$(DMBP) vectors --design ar4ja --no-directed --max-iter 5 --ebn0 9,6,1 --frames 9 --out build/regress/ar4ja
	$(DMBP) cosim build/regress/ar4ja --traffic stress --out build/failures --junit build/regress-ar4ja.xml
	$(DMBP) cosim --random 30 --random-cores 100 --frames 800 --out build/failures --junit build/regress-random.xml
	$(DMBP) cosim --random-cores 25 --wrapper axi --seed 2 --frames 100 --out build/failures --junit build/regress-wrapped.xml
	$(DMBP) cosim --random-cores 60 --encoder --out build/failures --junit build/regress-encoders.xml
	$(DMBP) cosim --random-cores 15 --encoder --wrapper axi --seed 2 --out build/failures --junit build/regress-wrapped-encoders.xml
	$(DMBP) cosim designs/wifi.toml designs/nr-small.toml designs/dvbs2-small.toml designs/ccsds-c2-small.toml designs/array-awgn.toml \
	  --encoder --traffic stress --out build/failures --junit build/regress-named-encoders.xml

calibration: build ## Hold the floor's intervals against known rates, over 40 seeds on each of nine links
	python3 scripts/calibration.py $(DMBP)

mutants: tools ## Plant faults in the RTL, and show that the default vector sets catch them (ONLY=WORDS for some)
	$(CARGO) test --locked --workspace --test mutants -- --ignored --nocapture

prove: tools ## Prove the RTL's control and arithmetic, and show that each proof fails on a planted fault (ONLY=WORDS for some)
	@scripts/setup.sh yosys-abc
	$(CARGO) test --locked --workspace --test proofs -- --ignored --nocapture

fuzz: ## Feed every file reader mutated input for FUZZ_SECONDS each, in at most 4 GiB
	$(CARGO) test --locked --workspace --lib --no-run
	ulimit -d 4194304; DMBP_FUZZ_SECONDS=$(FUZZ_SECONDS) $(CARGO) test --locked --workspace --lib fuzz_ -- --nocapture

bench: build wheel ## Time the decoders, the simulator and the batches, beside the scalar core and ldpc-toolbox
	$(CARGO) bench --locked --features bench --bench speed
	$(VENV)/bin/python -m pip install --quiet --disable-pip-version-check --force-reinstall --no-deps build/wheels/*.whl
	$(VENV)/bin/python benches/batch.py $(DMBP)

paper: build ## Repeat the paper's comparisons within MINUTES (MACKAY=path for its 1057 code)
	python3 scripts/paper.py --dmbp $(DMBP) --minutes $(MINUTES) --frames $(FRAMES) $(if $(MACKAY),--mackay "$(MACKAY)")

testvectors: build ## Write testvectors/ and rtl_model/generated/ again
	grep -v '^#' testvectors/sets.txt | while read -r name flags; do \
	  $(DMBP) vectors $$flags --out build/testvectors/$$name && mkdir -p testvectors/$$name && \
	  cp build/testvectors/$$name/* testvectors/$$name || exit 1; done
	$(DMBP) rtl --code array:47:4 --out build/rtl
	cp build/rtl/dmbp_pkg.sv build/rtl/dmbp_parity.sv build/rtl/dmbp*_table.sv rtl_model/generated
