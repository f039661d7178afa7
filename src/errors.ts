/** A failure that the user can act on. Its message gives the place, the cause and the remedy. */
export class OldnewsError extends Error {
  override name = 'OldnewsError';
}

/** Options that are malformed or do not go together. */
export class UsageError extends OldnewsError {
  override name = 'UsageError';
}

/** Input that was skipped because it could not be read. The run goes on without it. */
export interface Damage {
  /** The file as the caller named it, or `-` for standard input. */
  input: string;
  /** The path inside the archive, with `: ` between the levels of nested archives. */
  member?: string;
  /** Counted from 1 in the decompressed text. */
  line?: number;
  cause: string;
  remedy: string;
}

export function placeOf({ input, member, line }: Omit<Damage, 'cause' | 'remedy'>): string {
  return [input === '-' ? 'standard input' : input, member, line && `line ${line}`]
    .filter(Boolean)
    .join(': ');
}

export function describeDamage(damage: Damage): string {
  return `${placeOf(damage)}: ${damage.cause}. ${damage.remedy}`;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system or SQLite error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === 'string' ? code : undefined;
}
