#!/usr/bin/env bash
# Usage: with-slurm.sh COMMAND...
#
# Runs the command beside a Slurm cluster of its own: one node, this machine, with
# a fresh munge key, and everything in a temporary directory.
set -euo pipefail
PATH=$PATH:/usr/sbin
dir=$(mktemp -d /tmp/slurm.XXXXXX) # sockets need a short path
daemons=()
trap 'kill "${daemons[@]}" 2>/dev/null; wait; rm -rf "$dir"' EXIT
chmod 755 "$dir"
port=$((20000 + RANDOM % 10000))
host=$(hostname -s)
export SLURM_CONF=$dir/slurm.conf
cat >"$SLURM_CONF" <<END
ClusterName=test
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=$port
SlurmdPort=$((port + 1))
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
AuthInfo=socket=$dir/munge.socket
StateSaveLocation=$dir
SlurmdSpoolDir=$dir/spool
SlurmctldPidFile=$dir/slurmctld.pid
SlurmdPidFile=$dir/slurmd.pid
ProctrackType=proctrack/pgid
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0
SlurmdParameters=config_overrides
ReturnToService=2
MaxArraySize=2
NodeName=$host NodeAddr=127.0.0.1 CPUs=4 RealMemory=16000
PartitionName=all Nodes=ALL Default=YES State=UP
END

await() {
  for _ in $(seq 300); do
    if "$@" >/dev/null 2>&1; then return; fi
    sleep 0.2
  done
  cat "$dir"/*.log >&2
  exit 1
}

# shellcheck disable=SC2317 # await calls it
node_is_idle() { sinfo --noheader --format %T | grep -x idle; }

(umask 077 && head -c 128 /dev/urandom >"$dir/munge.key")
munged --foreground --force --socket "$dir/munge.socket" --key-file "$dir/munge.key" \
  --pid-file "$dir/munge.pid" --seed-file "$dir/munge.seed" >"$dir/munged.log" 2>&1 &
daemons+=($!)
await test -S "$dir/munge.socket"
for daemon in slurmctld slurmd; do
  "$daemon" -D >"$dir/$daemon.log" 2>&1 &
  daemons+=($!)
done
await node_is_idle
status=0
"$@" || status=$?
# A job that outlived the controller would wait for it for ever.
scancel --user "$(id -un)"
await node_is_idle
exit "$status"
