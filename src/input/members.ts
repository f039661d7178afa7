// The members of files, folders and pipes, with every archive and compression peeled off.
import { Workers } from '../workers/pool.js';
import { Gap } from './gap.js';
import { MAX_HELD } from './limits.js';
import { type OpenSource, openSource } from './open.js';
import type { InputOptions } from './options.js';
import { listSources, type Source } from './sources.js';
import { lost, type Member, type Packed, type WalkOptions, walk } from './walk.js';

export interface MemberOptions extends InputOptions, Pick<WalkOptions, 'only'> {
  /** Deliver what a pipe has sent after at most this many milliseconds, without waiting for more. */
  latency?: number;
}

/** For readers of other things than tweets. Gaps in a member's bytes are theirs to report. */
export async function* readMembers(
  inputs: readonly string[],
  options: MemberOptions = {},
): AsyncGenerator<Member> {
  const workers = new Workers(options.jobs);
  try {
    for (const source of listSources(inputs, options)) {
      if (options.signal?.aborted) return;
      yield* membersOf(source, { ...options, workers }) as AsyncGenerator<Member>;
    }
  } finally {
    await workers.close();
  }
}

type SourceOptions = MemberOptions &
  Pick<WalkOptions, 'workers' | 'keepPacked'> & { twice?: boolean; onOpen?: (source: OpenSource) => void };

export async function* membersOf(source: Source, options: SourceOptions): AsyncGenerator<Member | Packed> {
  const { input, share } = source;
  const isLive = source.size === undefined && options.latency !== undefined;
  const opened = await openSource(source, options);
  if (opened instanceof Gap) return yield lost({ input, offset: 0 }, opened);
  options.onOpen?.(opened);
  try {
    yield* walk(
      { input, offset: 0, bytes: opened.bytes, depth: 0, trust: {} },
      { twice: false, ...options, share, hold: isLive ? 0 : MAX_HELD },
    );
  } finally {
    await opened.close();
  }
}
