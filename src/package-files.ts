import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

// Asked of Node, since this module runs both from dist/ and from the bundle below it.
const ROOT = dirname(createRequire(import.meta.url).resolve('oldnews/package.json'));

/** Where a file of this package is, given its path from the package's root. */
export function packageFile(path: string): string {
  return join(ROOT, path);
}
