#!/bin/sh
# Runs a one-node Slurm on loopback, with all its files in the given folder, until standard input ends. It needs Debian's
# slurmctld, slurmd and munge. Once the node is idle it prints the file for SLURM_CONF.
set -eu
dir=$1 port=$2 user=$(id -un)
PATH=$PATH:/usr/sbin
mkdir -p "$dir/state" "$dir/spool"
head -c 128 /dev/urandom > "$dir/munge.key"
chmod 600 "$dir/munge.key"
cat > "$dir/slurm.conf" <<END
ClusterName=faint
SlurmctldHost=$(hostname -s)(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmctldPort=$port
SlurmdPort=$((port + 1))
SlurmUser=$user
SlurmdUser=$user
AuthInfo=socket=$dir/munge.socket
StateSaveLocation=$dir/state
SlurmdSpoolDir=$dir/spool
SlurmctldPidFile=$dir/slurmctld.pid
SlurmdPidFile=$dir/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0
SlurmdParameters=config_overrides
MailProg=/bin/true
NodeName=node NodeHostname=localhost NodeAddr=127.0.0.1 CPUs=3
PartitionName=all Nodes=node Default=YES State=UP
END
export SLURM_CONF="$dir/slurm.conf"
daemons=
trap 'scancel --me || true; kill $daemons; wait' EXIT

munged --foreground --force --key-file "$dir/munge.key" --socket "$dir/munge.socket" --pid-file "$dir/munge.pid" \
  --seed-file "$dir/munge.seed" > "$dir/munge.log" 2>&1 &
daemons=$!
for _ in $(seq 100); do [ -S "$dir/munge.socket" ] || sleep 0.1; done
slurmctld -D > "$dir/slurmctld.log" 2>&1 &
daemons="$daemons $!"
slurmd -D -N node > "$dir/slurmd.log" 2>&1 &
daemons="$daemons $!"

for _ in $(seq 60); do
  if [ "$(sinfo --noheader --format=%T 2>/dev/null)" = idle ]; then
    echo "$SLURM_CONF"
    cat > /dev/null
    exit
  fi
  sleep 0.5
done
tail "$dir"/*.log >&2
exit 1
