#!/usr/bin/env bash
# Builds and runs each example on our decoder, where it must pass, and on one with a rounding fault, where it must fail.
# Usage: examples/run.sh FOLDER_WITH_DMBP_AND_LIBDMBP PYTHON_WITH_COCOTB
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
built=$(cd "$1" && pwd)
python=$(cd "$(dirname "$2")" && pwd)/$(basename "$2")

# Verilator cannot build under a path with a space, so everything is copied to a temporary folder.
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp -r "$root"/bindings/* "$root"/examples/*.* "$root/testvectors/half-away" "$root/testvectors/example" "$work"
ln -s "$built/libdmbp.a" "$work/libdmbp.a"
cd "$work"
unset MAKEFLAGS

"$built/dmbp" rtl --design half-away --out good >/dev/null
cp -r good faulty
sed -i.orig 's/assign up = folded\[0\] || at_end;/assign up = folded[0];/' faulty/dmbp_message.sv

dpi() {
  verilator --cc --exe --build -j 2 --prefix Vbench --top-module live_tb --Mdir "obj-$1" -Wno-lint -MAKEFLAGS 'OPT_FAST=-O0 OPT_GLOBAL=-O0 VM_PARALLEL_BUILDS=0' \
    -F "$1/files.f" dmbp_dpi_pkg.sv live_tb.sv "$work/$1/main.cpp" -LDFLAGS "$work/libdmbp.a -ldl" &&
    "obj-$1/Vbench" +design=half-away
}

vpi() {
  iverilog-vpi dmbp_vpi.c -I. -L. -ldmbp -lm -lpthread -ldl &&
    (cd "$1" && iverilog -g2012 -o ../live.vvp -s live_tb -c files.f ../live_tb.sv) &&
    vvp -n -M . -m dmbp_vpi live.vvp +design=half-away
}

cocotb() {
  "$python" cocotb_bench.py "$1" half-away "cocotb-$1"
}

api() {
  cc -Wall -Werror -I. api.c libdmbp.a -lm -lpthread -ldl -o api && ./api "$1"
}

readmemh() {
  (cd "$1" && iverilog -g2012 -I. -o ../readmemh.vvp ../readmemh_tb.sv && vvp -n ../readmemh.vvp)
}

link() {
  vvp -n link.vvp "+sigma=$1"
}

# A failure counts only if it is the example's own verdict, and not a broken build.
expect() {
  local wanted=$1 word=$2 status=0
  shift 2
  "$@" >log 2>&1 || status=1
  if [ "$status" != "$wanted" ] || ! grep -q "$word" log; then
    cat log
    echo "example '$*' should have ended with: $word" >&2
    exit 1
  fi
  echo "$*: $(grep -m 1 "$word" log)"
}

for example in dpi vpi cocotb; do
  expect 0 ': PASS' "$example" good
  expect 1 ': FAIL' "$example" faulty
done
"$built/dmbp" rtl --code wifi:648:1/2 --encoder --beat 9 --prefix tx --out tx >/dev/null
"$built/dmbp" rtl --code wifi:648:1/2 --decoder rescue --max-iter 10 --beat 9 --information-only --prefix rx --out rx >/dev/null
(sed 's|^|tx/|' tx/files.f && sed 's|^|rx/|' rx/files.f) >link.f
iverilog -g2012 -o link.vvp -s link_tb -c link.f tx/tx_constants.sv rx/rx_constants.sv link_tb.sv
expect 0 'link_tb: PASS' link 70
expect 1 'bits of the data are wrong' link 120
expect 0 'api: PASS' api example
expect 1 'api: FAIL' api half-away
expect 0 'readmemh_tb: PASS' readmemh half-away
sed -i.orig '$d' half-away/sums.hex
expect 1 'missing or short' readmemh half-away
