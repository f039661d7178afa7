// Runs the real command in a scratch folder.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { afterThisFile } from './cleanup.js';

export const root = fileURLToPath(new URL('../..', import.meta.url));
export const bin = join(root, 'bin', 'oldnews.js');
export const fixture = (...parts) => join(root, 'fixtures', ...parts);

/** A new empty folder, removed when the test file ends, and ways to run the command in it. */
export function scratch() {
  const dir = mkdtempSync(join(tmpdir(), 'oldnews-test-'));
  afterThisFile(() => rmSync(dir, { recursive: true, force: true }));
  const settings = (options) => ({
    cwd: dir,
    ...options,
    env: { ...process.env, OLDNEWS_STORE: '', ...options.env },
  });
  const path = (...parts) => join(dir, ...parts);
  const run = (args, options = {}) =>
    spawnSync(process.execPath, [bin, ...args], {
      encoding: 'utf8',
      maxBuffer: 1 << 30,
      ...settings(options),
    });

  return {
    dir,
    path,
    write(name, content) {
      mkdirSync(dirname(path(name)), { recursive: true });
      writeFileSync(path(name), content);
      return path(name);
    },
    /** Gives `{ status, stdout, stderr }`. */
    run,
    /** Gives stdout, and throws unless the status is 0. */
    ok(args, options = {}) {
      const { status, stdout, stderr } = run(args, options);
      if (status !== 0) throw new Error(`oldnews ${args.join(' ')} exited with ${status}:\n${stderr}`);
      return stdout;
    },
    start: (args, options = {}) => spawn(process.execPath, [bin, ...args], settings(options)),
  };
}

/** Gives `{ status, signal, stderr }` of a command that was started, once it has ended. */
export async function ended(child) {
  const [stderr, [status, signal]] = await Promise.all([text(child.stderr), once(child, 'close')]);
  return { status, signal, stderr };
}
