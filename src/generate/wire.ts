// How the v1.1 stream spells things.

/** The time of the first snowflake ID. */
export const SNOWFLAKE_EPOCH = 1_288_834_974_657;
/** The low bits of an ID tell apart the tweets of one millisecond. */
const SEQUENCE_BITS = 22;

export function snowflake(time: number, sequence: number): string {
  const millis = BigInt(time - SNOWFLAKE_EPOCH);
  return String((millis << BigInt(SEQUENCE_BITS)) + BigInt(sequence % 2 ** SEQUENCE_BITS));
}

/** `Thu Aug 01 06:00:00 +0000 2019` */
export function streamTime(time: number): string {
  const [weekday, day, month, year, clock] = new Date(time).toUTCString().split(' ');
  return `${weekday.slice(0, 3)} ${month} ${day} ${clock} +0000 ${year}`;
}

/** JSON in ASCII alone, with slashes escaped. */
export function streamJson(value: unknown): string {
  const json = JSON.stringify(value).replace(/[/\u007f-\uffff]/g, (char) =>
    char === '/' ? '\\/' : `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  return compact(json);
}

/**
 * The same ASCII as one run of single bytes. V8 keeps joined strings as trees, and strings that came from wide
 * ones at two bytes a character; either makes every line that includes them several times slower to copy.
 */
export function compact(ascii: string): string {
  return Buffer.from(ascii, 'latin1').toString('latin1');
}

/** Every ID is given twice, since the number is too large for many readers. */
export function idFields(name: string, id: string | undefined): string {
  return id === undefined ? `"${name}":null,"${name}_str":null` : `"${name}":${id},"${name}_str":"${id}"`;
}
