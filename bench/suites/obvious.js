// Ingest against the same stack used in the obvious way. That takes minutes, so there is one round.
import { strictEqual } from 'node:assert';
import { ingestOf, quote, race, ratio, script } from '../measure.js';

export const needsArchive = true;

export function run({ archive, folder }) {
  const { ours, obvious } = race(
    {
      ours: ingestOf(quote(archive)),
      obvious: `${script('rivals/obvious.js')} ${quote(archive)} out.parquet`,
    },
    { folder, rounds: 1 },
  );
  strictEqual(JSON.parse(ours.stdout).tweets, JSON.parse(obvious.stdout).tweets);
  ratio('`ingest` against unbzip2-stream, `JSON.parse` and Arrow builders', ours, obvious);
}
