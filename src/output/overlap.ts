// Keeps a result from landing on something that the run reads, on a store, or on another result. Paths are compared
// by the file that they lead to, so a link or another spelling changes nothing.
import { type BigIntStats, existsSync, readdirSync, readlinkSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { UsageError } from '../errors.js';

export interface NamedPath {
  /** What the user knows it as, such as `--ban` or `the input`. */
  role: string;
  path: string;
}

export interface Read extends NamedPath {
  /** Which files of a folder are read. By default all are. */
  reads?(file: string): boolean;
}

export interface Written extends NamedPath {
  /** It is added to and never replaced, so it loses nothing by lying in a folder of inputs. */
  isKept?: boolean;
}

/** The names that a store keeps for itself. Anything else may lie beside them. */
const STORE_ENTRY =
  /^(catalog\.sqlite.*|writer\.(lock|txt)|tweets|deletes|dropped|damaged|shards|index|.*staging)$/;

/** Throws a UsageError if writing any of the outputs would harm an input, a store or another output. */
export function refuseOverlap(outputs: Written[], inputs: Read[], store?: string): void {
  const files = outputs.filter(({ path }) => !isStream(path));
  for (const [at, output] of files.entries()) {
    refuseStoreFile(output.path, store);
    const other = files.slice(0, at).find(({ path }) => holds(path, output.path) || holds(output.path, path));
    if (other) refuse(output, `it is also written as ${other.role} (${other.path})`);
    if (!statOf(output.path)) continue;
    for (const input of inputs) {
      if (holds(output.path, input.path)) refuse(output, `it is also read, as ${input.role} (${input.path})`);
      if (output.isKept || !statOf(input.path)?.isDirectory()) continue;
      const file = findUnder(input.path, output.path, input.reads);
      if (file) refuse(output, `${file} is also read, since it is in the folder ${input.path}`);
    }
  }
}

/** Any store is protected, and not only the one that the run uses. `store` names that one, which may be damaged. */
export function refuseStoreFile(path: string, store?: string): void {
  // Slurm sends each job's output to a log under shards/. A store keeps no data in such a file.
  if (placeOf(path).endsWith('.log') && (statOf(path)?.nlink ?? 1) < 2) return;
  const isNamed = (folder: string) => store !== undefined && isSame(folder, store);
  const entry = ancestry(path).find((entry) => {
    const folder = dirname(entry);
    return STORE_ENTRY.test(basename(entry)) && (isStore(folder) || (isNamed(folder) && hasTweets(folder)));
  });
  // A hard link shows in no path, and SQLite or a shell would write through it.
  const isLinked = store !== undefined && (statOf(path)?.nlink ?? 0) > 1;
  const hasLinkTo = (name: string) => STORE_ENTRY.test(name) && findUnder(join(store as string, name), path);
  const harmed = entry ? dirname(entry) : isLinked && namesIn(store).some(hasLinkTo) && store;
  if (harmed) throw new UsageError(`${path}: this belongs to the store ${harmed}. Write somewhere else.`);
}

function refuse({ role, path }: NamedPath, cause: string): never {
  throw new UsageError(`${path}: this cannot be ${role}, because ${cause}. Write somewhere else.`);
}

const hasTweets = (folder: string) =>
  ['tweets', 'writer.lock'].some((name) => existsSync(join(folder, name)));

const isStore = (folder: string) => existsSync(join(folder, 'catalog.sqlite')) && hasTweets(folder);

/** Whatever keeps a path from being looked at is reported by the code that opens it. */
function attempt<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch {
    return undefined;
  }
}

const statOf = (path: string): BigIntStats | undefined => attempt(() => statSync(path, { bigint: true }));

const namesIn = (folder: string) => attempt(() => readdirSync(folder)) ?? [];

function isStream(path: string): boolean {
  const stats = statOf(path);
  return stats !== undefined && !stats.isFile() && !stats.isDirectory();
}

/** Equal for two paths just when they lead to one file, or would once it is made. */
function identityOf(path: string, stats = statOf(path)): string {
  return stats ? `${stats.dev}:${stats.ino}` : placeOf(path);
}

const isSame = (a: string, b: string) => identityOf(a) === identityOf(b);

/** The path with its links followed, as far as they go. */
function placeOf(path: string, hopsLeft = 40): string {
  const real = attempt(() => realpathSync.native(path));
  if (real || dirname(path) === path) return real ?? path;
  const folder = placeOf(dirname(path), hopsLeft);
  const target = hopsLeft > 0 && attempt(() => readlinkSync(path));
  return target ? placeOf(resolve(folder, target), hopsLeft - 1) : join(folder, basename(path));
}

/** The path's true place, and each folder above it. */
function ancestry(path: string): string[] {
  const places = [placeOf(path)];
  while (dirname(places[0]) !== places[0]) places.unshift(dirname(places[0]));
  return places;
}

/** Whether `inner` is `outer`, or lies in it. */
function holds(outer: string, inner: string): boolean {
  const identity = identityOf(outer);
  return [inner, ...ancestry(inner)].some((path) => identityOf(path) === identity);
}

/** The first path at or under `root` that leads to `target` or into it. Links are followed, as readers do. */
function findUnder(root: string, target: string, reads = (_file: string) => true): string | undefined {
  const wanted = identityOf(target);
  const isFolder = statOf(target)?.isDirectory();
  const seen = new Set<string>();
  const paths = [root];
  for (const path of paths) {
    const stats = statOf(path);
    const identity = identityOf(path, stats);
    if (!stats || seen.has(identity)) continue;
    seen.add(identity);
    if (stats.isFile()) {
      if ((isFolder ? holds(target, path) : identity === wanted) && reads(path)) return path;
    } else if (path === root || !isStore(path)) {
      for (const name of namesIn(path)) paths.push(join(path, name));
    }
  }
  return undefined;
}
