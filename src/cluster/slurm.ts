// Slurm's own commands. They are run without a shell, so every argument arrives as it is.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { codeOf, messageOf, OldnewsError } from '../errors.js';

/** A job that is waiting or running. */
export interface QueuedJob {
  /** For a task of an array, the array's. */
  id: string;
  /** Its place in the array. Undefined for a job that is not one. */
  task?: number;
}

/** Returns the job's ID. */
export async function sbatch(args: string[]): Promise<string> {
  const output = await call('sbatch', ['--parsable', ...args], 'Check the options in --sbatch.');
  // A site's wrapper may print lines of its own, and a federation adds ";cluster".
  const id = /^(\d+)(;.*)?$/m.exec(output)?.[1];
  if (id) return id;
  throw new OldnewsError('sbatch gave no job ID, so nothing was submitted. Check the options in --sbatch.');
}

export async function queuedJobs(name: string): Promise<QueuedJob[]> {
  const args = ['--noheader', '--all', '--array', `--name=${name}`, '--format=%F %K'];
  const output = await call('squeue', args, 'Run the command again when Slurm answers.');
  return [...output.matchAll(/^(\d+) (\d+)?/gm)].map(([, id, task]) => ({
    id,
    task: task === undefined ? undefined : Number(task),
  }));
}

async function call(program: string, args: string[], remedy: string): Promise<string> {
  // A profile may set SQUEUE_STATES and the like, which would hide jobs.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('SQUEUE_')));
  try {
    return (await promisify(execFile)(program, args, { env })).stdout;
  } catch (cause) {
    if (codeOf(cause) === 'ENOENT') {
      throw new OldnewsError(
        `${program} is not on the PATH. Run this on a login node of a Slurm cluster, or see the scripts with --dry-run.`,
      );
    }
    const said = (cause as { stderr?: string }).stderr?.trim() || messageOf(cause);
    throw new OldnewsError(`${program} failed. ${remedy}\n${said}`, { cause });
  }
}
