import { existsSync, mkdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import avro from 'avsc';
import { OldnewsError, UsageError } from '../errors.js';
import { openAvro } from '../formats/avro/container.js';
import { ROLE_COLUMNS, ROLES, type Role } from '../formats/avro/roles.js';
import { EXAMPLE, type NetworkRows, randomNetwork } from '../generate/network.js';
import { closeAfter, openDestination } from '../output/destination.js';

export interface GenerateAvroOptions {
  /** The size of a random network. Without it, the small example is written. */
  retweets?: number;
  /** 1 by default. */
  seed?: number;
}

const TABLE_NAMES: Record<Role, string> = {
  users: 'USER_DIR',
  texts: 'MESSAGE_DIR',
  messages: 'MESSAGE',
  retweets: 'RETWEET',
};

/** The schemas' namespace, by which a table that may be written over is known. */
const NAMESPACE = 'oldnews.generated';

/** Writes the four tables that `waves` reads into a folder, and returns their paths. */
export async function generateAvro(
  folder: string,
  { retweets, seed = 1 }: GenerateAvroOptions = {},
): Promise<string[]> {
  if (retweets !== undefined && !(Number.isSafeInteger(retweets) && retweets >= 0)) {
    throw new UsageError('--retweets must be a whole number, 0 or more.');
  }
  const network = retweets === undefined ? EXAMPLE : randomNetwork(retweets, seed);
  const paths = ROLES.map((role) => join(folder, `${TABLE_NAMES[role].toLowerCase()}.avro`));
  const inTheWay = paths.find((path) => existsSync(path) && !isGenerated(path));
  if (inTheWay) {
    throw new OldnewsError(`${inTheWay} exists and was not generated. Move it, or choose another folder.`);
  }
  mkdirSync(folder, { recursive: true });
  for (const [at, role] of ROLES.entries()) await writeTable(paths[at], role, network[role]);
  return paths;
}

function isGenerated(path: string): boolean {
  return statSync(path).isFile() && openAvro(path)?.type.name?.startsWith(`${NAMESPACE}.`) === true;
}

async function writeTable(path: string, role: Role, rows: NetworkRows[Role]): Promise<void> {
  const type = avro.Type.forSchema({
    type: 'record',
    name: TABLE_NAMES[role],
    namespace: NAMESPACE,
    fields: ROLE_COLUMNS[role].map((name) => ({ name, type: name.endsWith('_ID') ? 'long' : 'string' })),
  }) as avro.types.RecordType;
  function* records() {
    for (const row of rows) yield new type.recordConstructor(...row);
  }
  // The marker is random by default, and the same seed must give the same bytes.
  const syncMarker = type.fingerprint();
  const encoder = new avro.streams.BlockEncoder(type, {
    codec: 'deflate',
    writeHeader: 'always',
    syncMarker,
  });
  const destination = await openDestination(path, isGenerated);
  await closeAfter(destination, () =>
    pipeline(Readable.from(records()), encoder, async (chunks: AsyncIterable<Buffer>) => {
      for await (const chunk of chunks) await destination.write(chunk);
    }),
  );
}
