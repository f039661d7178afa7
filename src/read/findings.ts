// What a reading has to tell besides its tweets and its damage: how tables were understood, what was made up or
// mended, and which files were passed over.
import { type Damage, describeDamage, OldnewsError, placeOf } from '../errors.js';
import type { Unread } from '../formats/open.js';
import type { InputOptions } from '../input/options.js';
import type { Source } from '../input/sources.js';
import type { Place } from '../input/walk.js';
import type { Tally } from '../tweet/draft.js';
import { FIELDS } from '../tweet/table/names.js';
import type { ColumnMap } from '../tweet/table/options.js';
import { formatCount, plural } from '../words.js';

/** Some files of one kind, and the first of them. */
interface Files {
  files: number;
  example: string;
}

export interface Findings {
  /** Tweets that had no ID, or a rounded one, and were given a negative one. */
  madeIds: number;
  /** Tweets whose ID is too small for their time, and may be a row's number. */
  smallIds: number;
  /** Times that named no zone and had no ID beside them, and were taken as UTC. */
  zonelessTimes: number;
  repairedTexts: number;
  /** Tweets whose full text is missing. */
  truncated: number;
  /** For each column, how many of its values could not be read and were left null. */
  badFields: Record<string, number>;
  /** Which column was taken for what, once for all the files that agree. */
  tables: (Files & { columns: Record<string, string> })[];
  /** The files that might hold tweets and were not read. */
  passedOver: (Files & { kind: string; remedy?: string })[];
}

export interface FindingsOptions extends InputOptions {
  /** Called once, when reading has ended. */
  onFindings?: (findings: Findings) => void;
}

const COUNTS = ['madeIds', 'smallIds', 'zonelessTimes', 'repairedTexts', 'truncated'] as const;

function noFindings(): Findings {
  return {
    madeIds: 0,
    smallIds: 0,
    zonelessTimes: 0,
    repairedTexts: 0,
    truncated: 0,
    badFields: {},
    tables: [],
    passedOver: [],
  };
}

export class FindingsLog {
  /** How many of the files that the caller named could not be read. */
  refused = 0;
  private readonly findings = noFindings();
  private readonly tables = new Map<string, Findings['tables'][number]>();
  private readonly passedOver = new Map<string, Findings['passedOver'][number]>();
  /** The caller's inputs that have given no tweets so far, which usually means a wrong path. */
  private readonly empty: Set<string>;
  /** What was not read of files that the caller named. It is an error only if nothing else in them was. */
  private readonly named: { source: Source; place: string; unread: Unread }[] = [];
  private readonly understood = new Set<string>();
  private latest?: { member: Place; columns: Record<string, string> };

  constructor(private readonly inputs: readonly string[] = []) {
    this.empty = new Set(inputs);
  }

  /** For a piece that was understood, or was damaged. */
  see(source: Source, member: Place, tally: Tally, rows: number): void {
    this.understood.add(source.argument);
    if (rows > 0) this.excuse(source.argument);
    const { findings } = this;
    for (const name of COUNTS) findings[name] += tally[name];
    for (const [name, count] of Object.entries(tally.spoiled))
      findings.badFields[name] = (findings.badFields[name] ?? 0) + count;
    if (this.latest?.member !== member) this.endTable();
    if (tally.columns) this.latest = { member, columns: { ...tally.columns, ...this.latest?.columns } };
  }

  /** For an input that is rightly empty, or was read before. */
  excuse(argument: string, isUnderstood = true): void {
    this.empty.delete(argument);
    if (isUnderstood) this.understood.add(argument);
  }

  /** `part` is a sheet or an SQL table. */
  passOver(source: Source, { input, name }: Place, unread: Unread, part?: string): void {
    const place = placeOf({ input, member: [name, part].filter(Boolean).join(': ') });
    if (name === undefined && this.inputs.includes(input)) this.named.push({ source, place, unread });
    else this.count(place, unread);
  }

  /** Tells the listeners. A named file that could not be read is damage, or an error if nothing else could be either. */
  finish(options: FindingsOptions, map: ColumnMap = {}): Findings {
    const { onWarning, signal } = options;
    this.endTable();
    const refusals = new Map<string, Damage>();
    for (const { source, place, unread } of this.named.toSorted(
      (a, b) => Number(b.unread.mayHoldTweets) - Number(a.unread.mayHoldTweets),
    )) {
      const { input, argument } = source;
      if (this.understood.has(argument) || signal?.aborted) this.count(place, unread);
      else if (!refusals.has(input)) {
        refusals.set(input, {
          input,
          cause: `it is ${unread.what}, and was not read`,
          remedy: unread.remedy ?? 'Check that it is the right input.',
        });
        this.empty.delete(argument);
      }
    }

    const findings = {
      ...this.findings,
      tables: [...this.tables.values()],
      passedOver: [...this.passedOver.values()],
    };
    for (const { files, example, kind, remedy } of findings.passedOver) {
      const others =
        files > 1 ? ` So ${files > 2 ? 'were' : 'was'} ${plural(files - 1, 'other file')} of that kind.` : '';
      onWarning?.(`${example} is ${kind}, and was passed over.${others}${remedy ? ` ${remedy}` : ''}`);
    }
    if (!signal?.aborted) {
      for (const input of this.empty)
        onWarning?.(`${placeOf({ input })}: no tweets were found in it. Check that it is the right input.`);
      for (const [field, name] of Object.entries(map)) {
        const isOverruled = ({ columns }: Findings['tables'][number]) =>
          columns[field]?.toLowerCase() !== name.toLowerCase().split('.')[0] && columns[field] !== name;
        if (/^\d*$/.test(name) || findings.tables.length === 0 || !findings.tables.every(isOverruled))
          continue;
        onWarning?.(
          `--map ${field}=${name} gave nothing: no table has values in a column of that name. Check its spelling.`,
        );
      }
    }
    if (refusals.size > 0 && this.understood.size === 0)
      throw new OldnewsError([...refusals.values()].map(describeDamage).join('\n'));
    for (const damage of refusals.values()) options.onDamage?.(damage);
    this.refused = refusals.size;
    options.onFindings?.(findings);
    return findings;
  }

  private count(example: string, { what: kind, remedy, mayHoldTweets }: Unread): void {
    if (!mayHoldTweets) return;
    const entry = this.passedOver.get(kind) ?? { kind, files: 0, example, remedy };
    entry.files++;
    this.passedOver.set(kind, entry);
  }

  private endTable(): void {
    if (!this.latest) return;
    const { member, columns } = this.latest;
    const key = JSON.stringify(Object.entries(columns).sort());
    const entry = this.tables.get(key) ?? {
      files: 0,
      example: placeOf({ input: member.input, member: member.name }),
      columns,
    };
    entry.files++;
    this.tables.set(key, entry);
    this.latest = undefined;
  }
}

/** A folder of many kinds of table should not bury the rest of the summary. */
const MOST_TABLES_SHOWN = 40;

/** A sentence for each finding. Files that were passed over have had their warnings already. */
export function describeFindings(findings: Findings): string[] {
  const { tables, madeIds, smallIds, zonelessTimes, repairedTexts, truncated, badFields } = findings;
  const described = tables
    .filter(({ columns }) => Object.keys(columns).length > 0)
    .map(({ files, example, columns }) => {
      const pairs = FIELDS.filter((field) => field in columns && field !== 'top_level_hashtags').map(
        (field) => (columns[field] === field ? field : `${field}=${columns[field]}`),
      );
      return `Columns of ${example}${files > 1 ? ` and ${plural(files - 1, 'other file')}` : ''}: ${pairs.join(', ')}.`;
    });
  const unshown = described.length - MOST_TABLES_SHOWN;
  const bad = Object.entries(badFields).map(([name, count]) => `${formatCount(count)} in ${name}`);
  return [
    ...described.slice(0, MOST_TABLES_SHOWN),
    unshown > 0 && `The columns of ${plural(unshown, 'other kind')} of table are not shown.`,
    madeIds &&
      `Made IDs, which are negative, for ${plural(madeIds, 'tweet')} whose ID was missing or rounded.`,
    smallIds &&
      `Kept ${plural(smallIds, 'ID')} too small for the tweet's time. If they are row numbers, add --map id= to have IDs made.`,
    zonelessTimes &&
      `Took ${plural(zonelessTimes, 'time')} with no zone as UTC. If that is wrong, add --timezone.`,
    repairedTexts && `Repaired the encoding of ${plural(repairedTexts, 'text')}.`,
    truncated && `Found ${plural(truncated, 'tweet')} whose text is cut, and whose full text is missing.`,
    bad.length > 0 && `Left null some values that were rounded or unreadable: ${bad.join(', ')}.`,
  ].filter((line) => typeof line === 'string');
}
