// Members to units of work, in input order: a small compressed file whole, or a few megabytes of text.
import { Gap } from '../input/gap.js';
import { promisesJson, promisesWrapping } from '../input/names.js';
import { frame } from '../input/text/framing.js';
import type { Member, Packed, Place } from '../input/walk.js';
import type { ReadOptions } from './parcel.js';
import type { ParseTask } from './parse.js';
import { PersonalArchives } from './personal.js';

/** What is learnt of a member as its pieces come back in order. */
export interface MemberState extends Place {
  lineFeeds: number;
  /** Whether anything in it has been recognised. Until then it may be a file of some other kind. */
  isOurs: boolean;
}

export interface Work {
  member: MemberState;
  /** Which piece of the member this is, from 0. */
  index: number;
  task: ParseTask;
  /** What follows it. */
  gap?: Gap;
  /** The long way round, if the task declines. */
  unpack?: Packed['unpack'];
}

/** macOS puts one of these beside each file that it archives, under the same extension. */
const APPLE_DOUBLE = Buffer.from([0x00, 0x05, 0x16, 0x07]);

const PARQUET = Buffer.from('PAR1');

const UNRECOGNISED = new Gap(
  'it is not JSON, nor an archive or compression that oldnews reads',
  'If it should hold tweets, fetch it again or unpack it, and rerun.',
);

export async function* workOf(
  members: AsyncIterable<Member | Packed>,
  options: Pick<ReadOptions, 'latency' | 'onWarning' | 'signal'>,
): AsyncGenerator<Work> {
  const { latency } = options;
  const personal = new PersonalArchives(options);
  for await (const found of members) {
    const { input, name, offset } = found;
    const member = { input, name, offset, lineFeeds: 0, isOurs: input === '-' && name === undefined };
    if ('packed' in found) {
      yield { member, index: 0, task: { bytes: found.packed, codec: found.codec }, unpack: found.unpack };
      continue;
    }

    const head = await found.bytes.peek(APPLE_DOUBLE.length);
    if (head.equals(PARQUET) && !found.resumed) {
      yield* parquetWork(member, found);
      continue;
    }

    const framed = await frame(found, { latency, expected: promisesJson(found) });
    if (!framed) {
      const isPromised = promisesJson(found) || promisesWrapping(found);
      const isDamaged = isPromised && head.length > 0 && !head.equals(APPLE_DOUBLE);
      const gap = found.bytes.takeGap() ?? (isDamaged ? UNRECOGNISED : undefined);
      if (gap) yield { member, index: 0, task: { bytes: new Uint8Array(0) }, gap };
      continue;
    }

    const origin = await personal.originOf(found, framed);
    if (!origin) continue;
    let index = 0;
    const isUnwrapped = framed.layout !== 'records';
    for await (const { text, afterGap, gap } of framed.pieces) {
      const task = { bytes: text, afterGap, beforeGap: !!gap, isUnwrapped, origin };
      yield { member, index: index++, task, gap };
    }
  }
}

async function* parquetWork(member: MemberState, found: Member): AsyncGenerator<Work> {
  const { parquetTasks } = await import('./parquet-member.js');
  let index = 0;
  for await (const task of parquetTasks(found)) {
    if (task instanceof Gap) yield { member, index, task: { bytes: new Uint8Array(0) }, gap: task };
    else yield { member, index: index++, task };
  }
}
