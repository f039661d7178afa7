// Node's `statSync` and `fstatSync`, for what may be a pipe.
//
// If the last thing that Node looked at was a pipe or a socket, its `realpath` stops following links, and a package that
// was installed by links can no longer find its dependencies. So these look at a plain file afterwards.
import * as fs from 'node:fs';

function settling<Stat extends typeof fs.statSync | typeof fs.fstatSync>(stat: Stat): Stat {
  return ((...args: unknown[]) => {
    const stats: fs.Stats | undefined = Reflect.apply(stat, fs, args);
    if (stats?.isFIFO() || stats?.isSocket()) fs.statSync(process.execPath);
    return stats;
  }) as Stat;
}

export const statSync = settling(fs.statSync);
export const fstatSync = settling(fs.fstatSync);
