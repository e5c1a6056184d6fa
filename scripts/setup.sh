#!/usr/bin/env bash
# Installs what is missing of the named tools with the system's package manager, and refuses tools that are too old.
# With DMBP_NO_INSTALL=1 it only says what is missing.
set -euo pipefail

if ! command -v "${CARGO:-cargo}" >/dev/null; then
  echo "cargo is missing: install Rust 1.95 or later with rustup" >&2
  exit 2
fi

present() {
  case $1 in
    venv) python3 -c 'import ensurepip, sysconfig, os; assert os.path.exists(sysconfig.get_path("include") + "/Python.h")' 2>/dev/null ;;
    *) PATH=$PATH:/usr/sbin command -v "$1" >/dev/null ;;
  esac
}

# The oldest version of a tool that the project is tested with.
oldest() {
  case $1 in
    cargo) echo 1.95 ;;
    verilator) echo 5.006 ;;
    iverilog) echo 11.0 ;;
    yosys) echo 0.23 ;;
    venv) echo 3.11 ;;
  esac
}

# The first MAJOR.MINOR that a tool prints of itself.
version() {
  local said
  case $1 in
    cargo) said=$("${CARGO:-cargo}" --version) ;;
    iverilog | yosys) said=$("$1" -V) ;;
    venv) said=$(python3 --version) ;;
    *) said=$("$1" --version) ;;
  esac 2>/dev/null
  if [[ $said =~ [0-9]+\.[0-9]+ ]]; then echo "${BASH_REMATCH[0]}"; fi
}

check_versions() {
  local tool name least found status=0
  for tool in cargo "$@"; do
    least=$(oldest "$tool")
    [ -n "$least" ] || continue
    name=${tool/venv/python3}
    found=$(version "$tool" || true)
    if [ -z "$found" ]; then
      echo "$name does not say its version; $least or later is needed" >&2
      status=2
    elif ((10#${found%.*} * 10000 + 10#${found#*.} < 10#${least%.*} * 10000 + 10#${least#*.})); then
      echo "$name is version $found, but $least or later is needed; install a newer one" >&2
      status=2
    fi
  done
  return $status
}

# The packages that give a tool under a package manager.
packages() {
  case $2:$1 in
    apt-get:venv) echo python3-venv python3-dev ;;
    dnf:venv) echo python3-devel ;;
    *:venv) echo python ;;
    dnf:g++) echo gcc-c++ ;;
    pacman:g++ | brew:g++) echo gcc ;;
    brew:iverilog) echo icarus-verilog ;;
    apt-get:sbatch) echo slurm-client ;;
    dnf:sbatch) echo slurm ;;
    dnf:slurm*) echo "slurm-$1" ;;
    pacman:sbatch | pacman:slurm*) echo slurm-llnl ;;
    *:yosys-abc) echo yosys ;;
    *:munged) echo munge ;;
    *) echo "$1" ;;
  esac
}

missing=()
for tool in "$@"; do
  present "$tool" || missing+=("$tool")
done
if [ ${#missing[@]} = 0 ]; then
  check_versions "$@"
  exit
fi
echo "Missing: ${missing[*]}" >&2

for manager in apt-get dnf pacman brew none; do
  command -v "$manager" >/dev/null && break
done
if [ "${DMBP_NO_INSTALL:-0}" != 0 ] || [ "$manager" = none ]; then
  echo "Install them with your package manager, then run this again." >&2
  exit 2
fi

read -ra wanted <<<"$(for tool in "${missing[@]}"; do packages "$tool" "$manager"; done | xargs)"
echo "Installing ${wanted[*]} with $manager. Set DMBP_NO_INSTALL=1 to do that yourself." >&2
as_root() { if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi; }
case $manager in
  apt-get)
    as_root apt-get update -qq
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${wanted[@]}" >/dev/null
    ;;
  dnf) as_root dnf install -y "${wanted[@]}" ;;
  pacman) as_root pacman -S --needed --noconfirm "${wanted[@]}" ;;
  brew) brew install "${wanted[@]}" ;;
esac
check_versions "$@"
