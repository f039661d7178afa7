// The file of `--duplicates`, which like any result appears whole or not at all.
import { createSink } from '../output/create-sink.js';
import { openDestination } from '../output/destination.js';
import { formatOfPath } from '../output/format.js';
import { type LineFormat, type LineOptions, lineFormatFor } from './line-format.js';
import type { Selection } from './parcels.js';
import { batchRenderer, lineRenderer } from './render.js';

export interface DuplicatesFile {
  /** Whether it takes batches, and so needs all of a tweet's columns, or else lines. */
  needsColumns: boolean;
  lineFormat?: LineFormat;
  write(selection: Selection): Promise<void>;
  close(error?: unknown): Promise<void> | void;
}

/** It holds the records as they were written, unless its extension names another format. */
export async function openDuplicates(path: string, { escapeFormulas }: LineOptions): Promise<DuplicatesFile> {
  const named = formatOfPath(path);
  // Files of tweets are called .json as often as .ndjson.
  const format = named === 'json' ? 'ndjson' : named;
  const lineFormat = lineFormatFor(format);
  if (!format || lineFormat) {
    const destination = await openDestination(path);
    const render = lineRenderer({ lineFormat, escapeFormulas });
    return {
      needsColumns: false,
      lineFormat,
      async write(selection) {
        for (const chunk of await render(selection)) await destination.write(chunk);
      },
      close: (error) => destination.close(error),
    };
  }

  const sink = await createSink(path, { name: 'duplicates', escapeFormulas });
  const render = batchRenderer();
  let isOpen = false;
  return {
    needsColumns: true,
    async write(selection) {
      const batch = await render(selection);
      if (!batch) return;
      if (!isOpen) await sink.open(batch.schema);
      isOpen = true;
      if (batch.numRows > 0) await sink.write(batch);
    },
    // An empty input has no columns to write.
    close: (error) => sink.close(error ?? (isOpen ? undefined : new Error('there was no input'))),
  };
}
