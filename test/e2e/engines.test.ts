// Runs the docs' examples for Spark, pandas, Polars, DuckDB and MongoDB against the real programs, in both directions.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { fixture } from '../support/cli.js';
import { blocksOf, pages, workplace } from '../support/docs.js';
import { query } from '../support/duckdb.js';
import { findProgram, havePrograms, havePython } from '../support/needs.js';
import { deleteLine, idOf, linesOf, tweetLine, watch } from '../support/pipes.js';

const { path, write, ok, run, provide, runBlock } = workplace();
const blocks = blocksOf('docs/engines.md');
const examples = (language) => pages.flatMap(blocksOf).filter((block) => block.language === language);
const parsed = (text) => linesOf(text).map((line) => JSON.parse(line));
const tweetsOf = (store) => parsed(ok(['export', '--store', store]));

const AWKWARD = [
  { text: 'two\nlines, and "quotes"', lang: null },
  { text: '@you ends in a backslash\\', in_reply_to_status_id_str: idOf(0) },
  { text: '=1+1 \\"  ', user: { id_str: '7', screen_name: 'Nube', verified: true } },
  { text: 'NA', at: '2019-09-01T00:00:00Z' },
  { text: ' 東京 🌧\t' },
];
let stored: object[];

beforeAll(() => {
  write('awkward.ndjson', AWKWARD.map((fields, at) => tweetLine(at, fields)).join(''));
  ok(['ingest', fixture('archive.tar'), 'awkward.ndjson']);
  stored = tweetsOf('oldnews-store');
});

test("DuckDB's example counts the store", async () => {
  const { code } = blocks.find(({ language }) => language === 'sql');
  const rows = await query(code.replace('oldnews-store', path('oldnews-store')));
  expect(rows).toContainEqual({ month: '2019-09', lang: 'en', tweets: '1' });
  expect(rows.reduce((sum, { tweets }) => sum + Number(tweets), 0)).toBe(stored.length);
});

describe.runIf(havePrograms('bash', 'java') && havePython('pyspark', 'pandas', 'polars', 'pyarrow'))(
  'Python',
  () => {
    const COLUMNS = ['id', 'reply_to_id', 'lang', 'text'];
    const inOrder = (rows) => rows.map((row) => JSON.stringify(row)).sort();
    const readers = examples('python').filter(({ code }) => code.startsWith('tweets = '));

    /** Saves the frame that an example has read, whichever library it is of. */
    const SAVE = `
import json, pyarrow
def save(frame, name):
    if isinstance(frame, pd.DataFrame): table = pyarrow.Table.from_pandas(frame)
    elif isinstance(frame, (pl.DataFrame, pl.LazyFrame)): table = frame.lazy().collect().to_arrow()
    else: table = pyarrow.Table.from_pylist([row.asDict() for row in frame.select(${JSON.stringify(COLUMNS)}).collect()])
    rows = table.select(${JSON.stringify(COLUMNS)}).to_pylist()
    with open(name, 'w') as file: json.dump([[v if v is None else str(v) for v in row.values()] for row in rows], file)`;

    const BEYOND_THE_DOCS = `
save(pd.read_parquet("by-lang").assign(reply_to_id=None), "plain-pandas.json")
save(spark.read.json("tweets.ndjson.gz"), "spark-ndjson.json")
save(pl.read_ndjson("tweets.ndjson.zst", infer_schema_length=None), "polars-ndjson.json")
save(spark.read.parquet("tweets.parquet"), "spark-parquet.json")
save(pd.read_feather("tweets.arrow", dtype_backend="pyarrow"), "pandas-arrow.json")
stored.limit(1).write.partitionBy("lang").parquet("theirs")
spark.stop()`;

    // Starting Java takes most of the time, so one program runs all the examples.
    beforeAll(() => {
      blocks.filter(({ language }) => language === 'sh').forEach(runBlock);
      for (const name of ['ndjson.gz', 'ndjson.zst', 'parquet', 'arrow'])
        ok(['export', '-o', `tweets.${name}`]);
      const steps = examples('python').map(({ code }) => {
        const at = readers.findIndex((reader) => reader.code === code);
        return at < 0 ? code : `${code}save(tweets, "read-${at}.json")`;
      });
      write('examples.py', [SAVE, ...steps, BEYOND_THE_DOCS].join('\n'));
      const settings = [
        'master=local[2]',
        'ui.enabled=false',
        'sql.shuffle.partitions=2',
        'driver.host=127.0.0.1',
      ];
      runBlock({
        code: `export SPARK_LOCAL_IP=127.0.0.1 PYSPARK_PYTHON="${findProgram('python3')}" JAVA_TOOL_OPTIONS=-XX:TieredStopAtLevel=1
        export PYSPARK_SUBMIT_ARGS='${settings.map((setting) => `--conf spark.${setting}`).join(' ')} pyspark-shell'
        PATH="$(dirname "${findProgram('java')}"):$PATH" "$PYSPARK_PYTHON" examples.py`,
      });
      blocks.filter(({ language, code }) => language === 'bash' && !code.includes('mongo')).forEach(runBlock);
    }, 400_000);

    const saved = (name) => inOrder(JSON.parse(readFileSync(path(`${name}.json`), 'utf8')));
    const expected = (blank) =>
      inOrder(stored.map((tweet) => COLUMNS.map((name) => (name === blank ? null : tweet[name]))));

    test.each(readers.map(({ code }, at) => [code.split('\n')[0], at]))('%s', (_, at) => {
      expect(saved(`read-${at}`)).toEqual(expected());
    });

    test.each(['spark-ndjson', 'polars-ndjson', 'spark-parquet', 'pandas-arrow'])(
      '%s has every tweet',
      (name) => {
        expect(saved(name)).toEqual(expected());
      },
    );

    test('pandas reads a null partition with no options', () => {
      expect(saved('plain-pandas')).toEqual(expected('reply_to_id'));
    });

    test.each(['spark-json', 'spark-parquet', 'pandas.parquet', 'polars.parquet'])(
      'from-%s comes back whole',
      (name) => {
        expect(tweetsOf(`copies/from-${name}`)).toEqual(stored);
      },
    );

    test.each(['spark-json', 'spark-parquet'])(
      "dedupe keeps the column that is in the folders' names of from-%s",
      (name) => {
        const rows = parsed(ok(['dedupe', `from-${name}`, '--key', 'id', '-o', '-', '--format', 'ndjson']));
        const languages = (rows) => rows.map(({ lang }) => lang ?? '').sort();
        expect(languages(rows)).toEqual(languages(stored));
      },
    );

    test("--partition-by does not replace Spark's folder", () => {
      const before = readdirSync(path('theirs'), { recursive: true });
      expect(run(['export', '--partition-by', 'lang', '-o', 'theirs']).stderr).toMatch(/not an earlier/);
      expect(readdirSync(path('theirs'), { recursive: true })).toEqual(before);
    });
  },
);

describe.runIf(havePrograms('bash', 'mongod', 'mongoimport', 'mongoexport', 'kcat'))('MongoDB', () => {
  let server: ReturnType<typeof spawn>;
  const commands = examples('bash')
    .flatMap(({ code }) => code.split('\n\n'))
    .filter((code) => /mongo(im|ex)port/.test(code));
  const documents = (collection) =>
    parsed(runBlock({ code: `mongoexport --quiet -d twitter -c ${collection}` }));

  beforeAll(async () => {
    const probe = createServer().listen(0, '127.0.0.1');
    await once(probe, 'listening');
    const { port } = probe.address();
    await once(probe.close(), 'close');
    mkdirSync(path('db'));
    const flags = ['--dbpath', path('db'), '--bind_ip', '127.0.0.1', '--port', port, '--nounixsocket'];
    server = spawn(findProgram('mongod'), [...flags, '--logpath', path('mongod.log')], { stdio: 'ignore' });
    const log = () => readFileSync(path('mongod.log'), 'utf8');
    await vi.waitFor(() => expect(log()).toContain('Waiting for connections'), { timeout: 60_000 });
    for (const name of ['mongoimport', 'mongoexport']) {
      provide(name, `exec "${findProgram(name)}" --host 127.0.0.1 --port ${port} "$@"`);
    }
  });
  afterAll(async () => {
    if (server?.kill('SIGKILL')) await once(server, 'exit');
  });

  test('importing twice adds nothing, and the tweets come back whole', () => {
    for (const code of [...commands, ...commands]) if (!code.includes('kcat')) runBlock({ code });
    expect(tweetsOf('from-mongo')).toEqual(stored);
    for (const [collection, command] of [
      ['hourly', 'rollup'],
      ['waves', 'waves'],
    ]) {
      expect(documents(collection)).toHaveLength(parsed(ok([command, '--format', 'ndjson'])).length);
    }
    const time = { $date: '2019-07-31T22:00:00Z' };
    expect(documents('hourly')).toContainEqual({
      _id: { time, hashtag: 'vinyl' },
      time,
      hashtag: 'vinyl',
      count: 56,
    });
  });

  test('an upsert replaces an older count', () => {
    const line = (serial) => tweetLine(serial, { tags: ['rain'] });
    for (const text of [line(1), line(1) + line(2)]) {
      write('rain.ndjson', text);
      runBlock({
        code: 'oldnews rollup rain.ndjson --format mongo | mongoimport -d twitter -c rain --mode upsert',
      });
    }
    expect(documents('rain')).toMatchObject([{ hashtag: 'rain', count: 2 }]);
  });

  test('a Kafka topic reaches a collection, in English and without profanity', async () => {
    // This kcat hosts librdkafka's test broker on loopback, and logs its address.
    watch(
      spawn('bash', ['-c', `exec kcat -b '' -X test.mock.num.brokers=1 -C -t hold -d mock 2> kafka.log`], {
        cwd: path(),
      }),
    );
    const address = () =>
      /bootstrap\.servers=(127\.0\.0\.1:\d+)\s/.exec(readFileSync(path('kafka.log'), 'utf8'))[1];
    const broker = await vi.waitFor(address, { timeout: 60_000 });
    const posts = [{}, { lang: 'pt' }, { text: 'Damn!' }, { text: 'café 🌧' }].map((fields, at) =>
      tweetLine(at, fields),
    );
    write('topic', [...posts, deleteLine(9), posts[0]].join(''));
    runBlock({ code: `kcat -P -b ${broker} -t twitter < topic` });
    // The example's broker is ours, its consumer stops at the topic's end, and its collection is a fresh one.
    const chain = commands.find((code) => code.includes('kcat'));
    runBlock({
      code: chain.replace('-b broker', `-b ${broker} -o beginning -e`).replace('-c tweets', '-c live'),
    });
    const live = runBlock({
      code: 'mongoexport --quiet -d twitter -c live --jsonFormat canonical --sort "{_id: 1}"',
    });
    expect(parsed(live)).toEqual([
      { _id: { $numberLong: idOf(0) }, text: 'post 0' },
      { _id: { $numberLong: idOf(3) }, text: 'café 🌧' },
    ]);
  });
});
