// How one CSV file is written. It is worked out once from the file's start, and is plain data, so that it can go to
// any thread beside a piece of the file.

export interface CsvLayout {
  delimiter: string;
  names: readonly string[];
  /** The header with its line end, a character for each byte. It is empty where the file has none. */
  header: string;
  /** How many lines come before the first row. */
  line: number;
  /** It was made from a sheet or a database, where a row has one number however many lines it holds. */
  countsRows?: boolean;
  /** A carriage return ends a row, as on old Macs. Otherwise one that no line feed follows is text. */
  endsAtReturn?: boolean;
  /** The header has spaces before its names, or after them, so such spaces in the rows are padding too. */
  trimsStart?: boolean;
  trimsEnd?: boolean;
  /** A quote inside quotes is written `\"`, as Spark does by default. */
  hasBackslashes?: boolean;
  /** oldnews wrote it, so its `'` before a formula is undone, and in TSV its backslashes. */
  isOurs?: boolean;
  /** The column of free text, in which careless writers leave line breaks and quotes unprotected. */
  textColumn?: number;
  /** The columns that hold an ID or a date in every sampled row. They show whether a line is a whole row. */
  landmarks?: readonly number[];
  /** The columns that are in quotes in most sampled rows. */
  quoted?: readonly number[];
}

/** A name in another case is taken if none matches exactly. */
export function indexOfName(names: readonly string[], name: string): number {
  const exact = names.indexOf(name);
  return exact >= 0 ? exact : names.findIndex((other) => other.trim().toLowerCase() === name.toLowerCase());
}

/** A text as a cell between commas. An empty one has quotes, which tells it from null. */
export function csvCell(text: string): string {
  return /^$|[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
