// Writes Avro files byte by byte, sharing no code with the reader under test.
import { execFileSync } from 'node:child_process';
import { crc32, deflateRawSync } from 'node:zlib';

const SYNC = Buffer.from('0123456789abcdef');

function varint(value) {
  const bytes = [];
  for (; value > 127n; value >>= 7n) bytes.push(Number(value & 127n) | 128);
  return Buffer.from([...bytes, Number(value)]);
}

const long = (value) => varint((BigInt(value) << 1n) ^ (BigInt(value) >> 63n));
const counted = (bytes) => Buffer.concat([long(bytes.length), bytes]);
const string = (text) => counted(Buffer.from(String(text)));

function encode(type, value) {
  if (Array.isArray(type)) {
    const branch = type.findIndex((name) => (name === 'null') === (value === null));
    return Buffer.concat([long(branch), encode(type[branch], value)]);
  }
  if (type.type === 'array') return Buffer.concat([long(1), encode(type.items, value), long(0)]);
  if (type === 'null') return Buffer.alloc(0);
  if (type === 'double') return Buffer.from(Float64Array.of(value).buffer);
  return type === 'string' ? string(value) : long(value);
}

/** One literal, which is sound snappy though it saves nothing, and then Avro's checksum. */
function snappy(bytes) {
  const [length, checksum] = [Buffer.alloc(4), Buffer.alloc(4)];
  length.writeUInt32LE(bytes.length - 1);
  checksum.writeUInt32BE(crc32(bytes));
  return Buffer.concat([varint(BigInt(bytes.length)), Buffer.of(63 << 2), length, bytes, checksum]);
}

const through = (program) => (input) => execFileSync(program, ['-c'], { input });

const CODECS = {
  null: (bytes) => bytes,
  deflate: deflateRawSync,
  snappy,
  zstandard: through('zstd'),
  bzip2: through('bzip2'),
  xz: through('xz'),
};

/** A file as its header and then each block. `columns` gives each name's type; a row is a list of cells. */
export function avroPieces(columns, rows, { codec = 'null', blockRows = 3 } = {}) {
  const fields = Object.entries(columns).map(([name, type]) => ({ name, type }));
  const schema = JSON.stringify({ type: 'record', name: 'topLevelRecord', fields });
  const metadata = [long(2), ...['avro.schema', schema, 'avro.codec', codec].map(string), long(0)];
  const pieces = [Buffer.concat([Buffer.from('Obj\x01'), ...metadata, SYNC])];
  for (let at = 0; at < rows.length; at += blockRows) {
    const block = rows.slice(at, at + blockRows);
    const cells = block.flatMap((row) => fields.map(({ type }, column) => encode(type, row[column])));
    pieces.push(Buffer.concat([long(block.length), counted(CODECS[codec](Buffer.concat(cells))), SYNC]));
  }
  return pieces;
}

export const avroFile = (...args) => Buffer.concat(avroPieces(...args));

/** The columns of the four tables, with IDs of the given type. */
export const columnsOf = (id = 'long') => ({
  users: { USER_ID: id, FIRST_NAME: 'string', LAST_NAME: ['string', 'null'] },
  texts: { MESSAGE_ID: id, TEXT: 'string' },
  messages: { USER_ID: id, MESSAGE_ID: id },
  retweets: { USER_ID: id, SUBSCRIBER_ID: id, MESSAGE_ID: id },
});
