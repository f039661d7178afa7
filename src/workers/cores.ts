// How many threads are worth starting. Node 20 counts the cores that we may run on, but not a container's share of
// their time, so `docker run --cpus 2` on a large host would start dozens of threads and their memory.
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';

export function usableCores(): number {
  return Math.min(availableParallelism(), Math.ceil(cpuQuota()));
}

/** In cores: the least quota of our Linux control group and those above it, or Infinity if there is none. */
export function cpuQuota(root = '/'): number {
  const read = (...parts: string[]) => {
    try {
      return readFileSync(join(root, ...parts), 'utf8');
    } catch {
      return '';
    }
  };
  let least = Infinity;
  // Version 2 of control groups lists no controllers, and version 1 has a line for each set of them.
  for (const [, controllers, group] of read('proc/self/cgroup').matchAll(
    /^\d+:(|(?:\w+,)*cpu(?:,\w+)*):(.*)$/gm,
  )) {
    const steps = group.split('/');
    // A container may be told the host's name for its group, and have that group mounted at the top.
    for (let depth = 1; depth <= steps.length; depth++) {
      const folder = join('sys/fs/cgroup', controllers, ...steps.slice(0, depth));
      const [quota, period] = controllers
        ? [read(folder, 'cpu.cfs_quota_us'), read(folder, 'cpu.cfs_period_us')]
        : read(folder, 'cpu.max').split(' ');
      const cores = Number(quota) / Number(period);
      if (cores > 0) least = Math.min(least, cores);
    }
  }
  return least;
}
