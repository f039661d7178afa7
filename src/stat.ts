// Node's `statSync` and `fstatSync`, for what may be a pipe.
//
// If the last thing that Node looked at was a pipe or a socket, its `realpath` stops following links, and a package that
// was installed by links can no longer find its dependencies. So these look at a plain file afterwards.
import { fstatSync, type Stats, statSync } from 'node:fs';

function settling<Stat extends typeof statSync | typeof fstatSync>(stat: Stat): Stat {
  return ((...args: unknown[]) => {
    const stats: Stats | undefined = Reflect.apply(stat, undefined, args);
    if (stats?.isFIFO() || stats?.isSocket()) statSync(process.execPath);
    return stats;
  }) as Stat;
}

const [statPath, statDescriptor] = [settling(statSync), settling(fstatSync)];

export { statDescriptor as fstatSync, statPath as statSync };
