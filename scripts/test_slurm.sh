#!/usr/bin/env bash
# Starts a private Slurm on the loopback address, runs a sharded simulation through it, and compares the merged result
# with a local run's. Usage: scripts/test_slurm.sh PATH_TO_DMBP
set -euo pipefail
dmbp=$(realpath "$1")
PATH=$PATH:/usr/sbin
work=$(mktemp -d)
daemons=()
trap 'kill "${daemons[@]}" 2>/dev/null; wait; rm -rf "$work"' EXIT
chmod 755 "$work"
cd "$work"
mkdir state spool

host=$(hostname -s)
port=$((20000 + $$ % 5000 * 2))
export SLURM_CONF=$work/slurm.conf
cat >slurm.conf <<CONF
ClusterName=dmbp
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=$port
SlurmdPort=$((port + 1))
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
AuthType=auth/munge
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName=$host NodeAddr=127.0.0.1 CPUs=2
PartitionName=main Nodes=$host Default=YES State=UP
CONF

wait_for() {
  for _ in $(seq 180); do
    eval "$1" >/dev/null 2>&1 && return
    sleep 1
  done
  tail -n 20 ./*.log job*/*.log >&2 || true
  echo "gave up waiting for: $1" >&2
  exit 1
}

(umask 077 && head -c 128 /dev/urandom >munge.key)
munged --foreground --force --key-file="$work/munge.key" --socket="$work/munge.socket" --pid-file="$work/munged.pid" \
  --seed-file="$work/munged.seed" >munged.log 2>&1 &
daemons+=($!)
wait_for 'test -S munge.socket'
slurmctld -D >slurmctld.log 2>&1 &
daemons+=($!)
slurmd -D -N "$host" >slurmd.log 2>&1 &
daemons+=($!)
wait_for 'sinfo -h -o %t | grep -x idle'

# The first point ends on its error count, and the second on its frame count.
run=(--code array:47:4 --ebn0 4.7,5 --min-errors 300 --max-frames 400000 --seed 7)
"$dmbp" slurm "${run[@]}" --shards 4 --out "job's folder"
"$dmbp" sim "${run[@]}" --out local.jsonl
wait_for "test -f job*/result.jsonl && test -z \"\$(squeue -h)\""
cmp job*/result.jsonl local.jsonl
echo "The merged result of 4 Slurm tasks equals the local run's, byte for byte."
