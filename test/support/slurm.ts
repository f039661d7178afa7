// A Slurm cluster of one node on 127.0.0.1, with its own configuration, key and state in a scratch folder.
import { spawn, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { vi } from 'vitest';
import { findProgram, havePrograms, haveRoot } from './needs.js';

export const haveSlurm = () => havePrograms('munged', 'slurmctld', 'slurmd', 'sbatch') && haveRoot();

const PATIENCE = { timeout: 90_000, interval: 200 };

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

const configuration = (folder, [controllerPort, nodePort]) => `
ClusterName=oldnews
SlurmctldHost=${hostname().split('.')[0]}(127.0.0.1)
SlurmctldPort=${controllerPort}
SlurmdPort=${nodePort}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=${folder}/munge.socket
StateSaveLocation=${folder}/state
SlurmdSpoolDir=${folder}/spool
SlurmctldPidFile=${folder}/slurmctld.pid
SlurmdPidFile=${folder}/slurmd.pid
SlurmctldLogFile=${folder}/slurmctld.log
SlurmdLogFile=${folder}/slurmd.log
MailProg=/bin/true
ProctrackType=proctrack/pgid
TaskPlugin=task/none
KillWait=1
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerType=sched/builtin
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=node NodeAddr=127.0.0.1 CPUs=3
PartitionName=archive Nodes=node
`;

/** The cluster has no default partition, so a job runs only if it is given `--partition=archive`. */
export async function startSlurm(folder) {
  const path = (name) => join(folder, name);
  for (const name of ['state', 'spool']) mkdirSync(path(name));
  writeFileSync(path('munge.key'), randomBytes(128), { mode: 0o600 });
  writeFileSync(path('slurm.conf'), configuration(folder, await freePorts(2)));

  const env = { SLURM_CONF: path('slurm.conf') };
  const settings = { env: { ...process.env, ...env } };
  const client = (program, ...args) =>
    spawnSync(program, args, { ...settings, encoding: 'utf8' }).stdout.trim();
  const daemons = [];
  const start = (program, ...args) => {
    const daemon = spawn(findProgram(program), args, { ...settings, stdio: 'ignore' });
    daemons.unshift({ daemon, ended: once(daemon, 'exit') });
  };
  const until = (holds) => vi.waitUntil(holds, PATIENCE);
  const idle = () => until(() => client('squeue', '--noheader') === '');
  const stop = async () => {
    for (const { daemon, ended } of daemons) {
      daemon.kill();
      await ended;
    }
  };

  try {
    const files = ['key', 'log', 'pid', 'seed'].map((kind) => `--${kind}-file=${path(`munge.${kind}`)}`);
    start('munged', '--foreground', '--force', `--socket=${path('munge.socket')}`, ...files);
    await until(() => client('munge', '--no-input', `--socket=${path('munge.socket')}`));
    start('slurmctld', '-D');
    start('slurmd', '-D', '-N', 'node');
    await until(() => client('sinfo', '--noheader', '--format=%t') === 'idle');
  } catch (error) {
    await stop();
    throw error;
  }
  return {
    env,
    client,
    until,
    idle,
    async stop() {
      client('scancel', '--partition=archive');
      await idle().finally(stop);
    },
  };
}
