// Members to units of work, in input order: a small compressed file whole, or a few megabytes of JSON or CSV.
import { type JsonText, openMember, type Table } from '../formats/open.js';
import { Gap } from '../input/gap.js';
import { partitionOf } from '../input/names.js';
import type { Source } from '../input/sources.js';
import type { Member, Packed, Place } from '../input/walk.js';
import type { TableSettings } from '../tweet/table/options.js';
import type { Companions } from './companions.js';
import type { FindingsLog } from './findings.js';
import type { ReadOptions } from './parcel.js';
import type { ParseTask } from './parse.js';
import { recogniser, tweetTable } from './tables.js';

/** What is learnt of a member as its pieces come back in order. Each sheet of a workbook has its own. */
export interface MemberState extends Place {
  source: Source;
  lineFeeds: number;
  /** Whether anything in it has been recognised. Until then it may be a file of some other kind. */
  isOurs: boolean;
}

/** One piece, on its way to a worker. */
export interface Work {
  type: 'work';
  member: MemberState;
  /** Which piece of the member this is, from 0. */
  index: number;
  task: ParseTask;
  /** What follows it. */
  gap?: Gap;
  /** The long way round, if the task declines. */
  unpack?: Packed['unpack'];
  /** Of the task's bytes, once some thread has worked it out. */
  checksum?: string;
}

export interface WorkOptions extends Pick<ReadOptions, 'latency' | 'signal'> {
  source: Source;
  settings: TableSettings;
  companions: Companions;
  log: FindingsLog;
}

export async function* workOf(
  members: AsyncIterable<Member | Packed>,
  options: WorkOptions,
): AsyncGenerator<Work> {
  const { source, settings, latency, signal, log } = options;
  for await (const found of members) {
    const { input, name, offset } = found;
    const member = { source, input, name, offset, lineFeeds: 0, isOurs: input === '-' && name === undefined };
    const partition = partitionOf(found);
    if ('packed' in found) {
      const task = { bytes: found.packed, codec: found.codec, origin: { partition }, habits: settings };
      yield { type: 'work', member, index: 0, task, unpack: found.unpack };
      continue;
    }

    const recognise = recogniser(settings, partition);
    for await (const opened of openMember(found, { latency, signal, recognise, columns: settings.header })) {
      if (opened instanceof Gap)
        yield { type: 'work', member, index: 0, task: { bytes: new Uint8Array(0) }, gap: opened };
      else if (opened.kind === 'unread') log.passOver(source, member, opened);
      else {
        const part = { ...member, name: [name, opened.part].filter(Boolean).join(': ') || name };
        const work =
          opened.kind === 'json'
            ? jsonWork(opened, member, part, options)
            : tableWork(opened, member, part, options);
        yield* work;
      }
    }
  }
}

async function* jsonWork(
  text: JsonText,
  file: Place,
  member: MemberState,
  options: WorkOptions,
): AsyncGenerator<Work> {
  const { source, settings: habits, companions, log } = options;
  const found = await companions.originOf(file, text);
  if (!found) return;
  if ('kind' in found) return log.passOver(source, file, found);
  const origin = { ...found, partition: partitionOf(file) };
  const isUnwrapped = text.layout !== 'records';
  let index = 0;
  for await (const { text: bytes, afterGap, gap } of text.pieces) {
    yield {
      type: 'work',
      member,
      index: index++,
      task: { bytes, afterGap, beforeGap: !!gap, isUnwrapped, origin, habits },
      gap,
    };
  }
}

async function* tableWork(
  found: Table,
  file: Place,
  member: MemberState,
  options: WorkOptions,
): AsyncGenerator<Work> {
  const { source, settings, companions, log } = options;
  if (await companions.isCopy(file, found.names)) return;
  const partition = partitionOf(file);
  const table = await tweetTable(found, settings, partition);
  if (table.kind === 'unread') return log.passOver(source, file, table, found.part);
  const { csv, rawColumn, habits, isCertain, pieces } = table;
  Object.assign(member, { isOurs: isCertain, lineFeeds: csv?.line ?? 0 });
  const common = { csv, rawColumn, habits, origin: { partition }, isTable: true };
  let index = 0;
  for await (const { text: bytes, afterGap, gap } of pieces) {
    yield {
      type: 'work',
      member,
      index: index++,
      task: { ...common, bytes, afterGap, beforeGap: !!gap },
      gap,
    };
  }
  // A table with no rows is still one that was understood, and a filter has its header to pass on.
  if (index === 0 && isCertain)
    yield { type: 'work', member, index, task: { ...common, bytes: new Uint8Array(0) } };
}
