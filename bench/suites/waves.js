// Ranking a generated retweet network, against avsc's own file decoder doing no more than read it.
import { figure, oldnews, quote, race, ratio, run as shell } from '../measure.js';

const SMALL = 1_000_000;
const LARGE = 10_000_000;

const READ_WITH_AVSC = `
  import { once } from 'node:events';
  import avro from ${JSON.stringify(import.meta.resolve('avsc'))};
  for (const path of process.argv.slice(1)) {
    let rows = 0;
    await once(avro.createFileDecoder(path).on('data', () => rows++), 'end');
    console.log(rows);
  }`;

export function run({ folder, rounds }) {
  shell(`${oldnews} generate avro small --retweets ${SMALL}`, folder);
  shell(`${oldnews} generate avro large --retweets ${LARGE}`, folder);
  const { small, large, avsc } = race(
    {
      small: `${oldnews} waves --avro small`,
      large: `${oldnews} waves --avro large`,
      avsc: `${quote(process.execPath)} --input-type=module -e ${quote(READ_WITH_AVSC)} large/*.avro`,
    },
    { folder, rounds },
  );
  if (!avsc.stdout.split('\n').includes(String(LARGE))) throw new Error('avsc did not read every retweet');

  ratio('`waves --avro` on 10 million retweets, to avsc reading the tables', large, avsc, { atMost: 0.8 });
  ratio('The same, to 1 million retweets', large, small, { atMost: 12 });
  figure('Peak memory at 10 million retweets', large.megabytes, { unit: ' MB', atMost: 1000 });
}
