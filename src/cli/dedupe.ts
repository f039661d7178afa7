import { isatty } from 'node:tty';
import type { Command } from 'commander';
import type { DedupeTotals } from '../analysis/dedupe.js';
import { type DedupeOptions, KEY_ADVICE, planOf, recordedAsWritten } from '../pipeline/dedupe-options.js';
import { lineFormatFor } from '../pipeline/line-format.js';
import { plural } from '../words.js';
import { EXIT } from './exit.js';
import { addHelpNotes, duration, list, repeated } from './options.js';
import { chosenFormat, writeResult, writesToStream } from './output.js';
import { addPipeOptions, openPipe, type PipeFlags, writeLines } from './pipe.js';

type Flags = DedupeOptions & PipeFlags & { state?: string };

export function define(command: Command): void {
  command
    .summary('drop records whose key was seen')
    .description('Pass on the first record of each key: tweets by ID, or any JSON records or table by --key.')
    .option('--key <columns>', 'the columns that identify a record: id, or user.id,day', list)
    .option('--columns <names>', 'name the columns of a CSV that has no header', list)
    .option('--state <file>', 'remember keys across runs, in this SQLite file')
    .option('--reset', 'empty the state file first')
    .option('--seen <file>', 'count the keys in this table or list as seen', repeated)
    .option('--duplicates <file>', 'save the dropped records')
    .option('--time <column>', 'the column that --watermark goes by (for tweets: created_at)')
    .option(
      '--watermark <duration>',
      'forget keys this far behind the newest time; drop late records',
      duration,
    );
  addPipeOptions(command);
  addHelpNotes(command, {
    columns:
      'None: each line passes through byte for byte. With a format, the columns of the input, or for tweets those that "oldnews export --help" lists.',
    memory:
      'About 15 bytes an ID, and for other keys their text and 30 bytes. With --watermark, only the keys within it. With --state, a 64 MB cache, however many keys there are.',
    examples: [
      'kcat -C -b broker -t twitter -u | oldnews dedupe --state seen.db',
      'nc -lk 5430 | oldnews dedupe --columns name,id,ts --key id --time ts --watermark 10m',
    ],
  });
  command.action(run);
}

async function run(named: string[], flags: Flags): Promise<void> {
  const isUpkeep = flags.state !== undefined && (flags.reset || flags.seen) && isatty(0);
  const inputs = named.length > 0 || isUpkeep ? named : ['-'];
  const { key } = planOf(flags);
  const format = chosenFormat(flags);
  // A file's extension may fit the lines as they are. JSON of unknown shape is best left so even when asked for.
  const mayBeLines = !flags.format || (key && format === 'ndjson');
  const lineFormat = mayBeLines ? lineFormatFor(format) : undefined;

  const pipe = openPipe(inputs, flags);
  const { dedupe, dedupeLines, openState } = await import('../api/dedupe.js');
  const state = flags.state === undefined ? undefined : await openState(flags.state);
  process.on('exit', () => state?.close());

  const target = { format, isStream: writesToStream(flags), isLive: pipe.live };
  const recording = <T>(parts: AsyncIterable<T>) => recordedAsWritten(parts, state, target);

  let totals: DedupeTotals = { kept: 0, duplicates: 0, late: 0 };
  const options: DedupeOptions = {
    ...flags,
    ...pipe.options,
    state,
    lineFormat,
    onTotals: (final) => (totals = final),
  };
  if (!format || lineFormat) await writeLines(recording(dedupeLines(inputs, options)), flags);
  else {
    const defaults = { name: key ? 'records' : 'tweets', key: [...(key ?? ['id'])], live: pipe.live };
    await writeResult(recording(dedupe(inputs, options)), flags, defaults);
  }
  state?.commit();

  // An empty pipe is only a stage upstream that found nothing.
  const hadInput = process.exitCode === EXIT.damaged || (inputs.length > 0 && !pipe.live);
  if (!key && hadInput && totals.kept + totals.duplicates + totals.late === 0) {
    pipe.reporter.note(`No tweet was found. ${KEY_ADVICE}`);
  }
  const noun = key ? 'record' : 'tweet';
  const late = flags.watermark === undefined ? '' : ` and ${plural(totals.late, `late ${noun}`)}`;
  pipe.reporter.note(
    `Kept ${plural(totals.kept, noun)}; dropped ${plural(totals.duplicates, 'duplicate')}${late}.`,
  );
}
