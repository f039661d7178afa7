// Avro schemas as avsc types, with longs as BigInt so that no ID passes through a JavaScript number.
import avro from 'avsc';

const BIG_LONG = avro.types.LongType.__with({
  fromBuffer: (bytes: Buffer) => bytes.readBigInt64LE(),
  toBuffer: (value: bigint) => {
    const bytes = Buffer.alloc(8);
    bytes.writeBigInt64LE(value);
    return bytes;
  },
  fromJSON: BigInt,
  toJSON: Number,
  isValid: (value: unknown) => typeof value === 'bigint',
  compare: (a: bigint, b: bigint) => Math.sign(Number(a - b)),
});

export function parseSchema(json: string): avro.Type {
  const schema = JSON.parse(json, (key, value) => {
    // Defaults play no part in reading a file by its own schema, and Java writes some that avsc refuses.
    if (key === 'default') return undefined;
    return typeof value === 'string' ? legalName(value) : value;
  });
  return avro.Type.forSchema(schema, {
    wrapUnions: true,
    typeHook: (part) =>
      part === 'long' || (part as { type?: unknown }).type === 'long' ? BIG_LONG : undefined,
  });
}

/**
 * avsc refuses names that other writers allow: Python's `created at`, or old Spark's namespace `.user`. Every
 * string of a schema is respelled alike, so that references to a name still match it.
 */
function legalName(name: string): string {
  return name
    .replace(/^\./, '')
    .replace(/[ -]|(?<=^|\.)(?=\d)/g, '_')
    .replace(/[^\w.]/g, (char) => `u${char.charCodeAt(0).toString(16)}`);
}

/** A file of anything but records has no columns. */
export function fieldsOf(type: avro.Type): avro.types.Field[] {
  return type instanceof avro.types.RecordType ? type.fields : [];
}

export function isUnion(type: avro.Type): type is avro.types.WrappedUnionType {
  return type instanceof avro.types.WrappedUnionType;
}

/** The names of the types that a value may have: those of a union's branches, or its own. */
export function branchNames(type: avro.Type): string[] {
  return (isUnion(type) ? type.types : [type]).map((branch) =>
    branch === BIG_LONG ? 'long' : branch.typeName,
  );
}

/** A decoded record's value, without the wrapper that names a union's branch. */
export function cellOf(record: Record<string, unknown>, { name, type }: avro.types.Field): unknown {
  const value = record[name];
  return value !== null && isUnion(type) ? (value as { unwrap(): unknown }).unwrap() : value;
}

const loosely = (name: string) => name.toUpperCase().replaceAll('_', '');

/** The fields that may be a column: `USER_ID` in any case or, failing that, as `userId`. */
export function fieldsNamed(type: avro.Type, column: string): avro.types.Field[] {
  const fields = fieldsOf(type);
  const exact = fields.filter(({ name }) => name.toUpperCase() === column.toUpperCase());
  return exact.length > 0 ? exact : fields.filter(({ name }) => loosely(name) === loosely(column));
}
