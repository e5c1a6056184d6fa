#!/usr/bin/env bash
# Installs what is missing of the named tools with the system's package manager. With DMBP_NO_INSTALL=1 it only says
# what is missing.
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
    *:munged) echo munge ;;
    *) echo "$1" ;;
  esac
}

missing=()
for tool in "$@"; do
  present "$tool" || missing+=("$tool")
done
[ ${#missing[@]} -gt 0 ] || exit 0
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
