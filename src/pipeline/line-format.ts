// The formats in which a record is a line. The commands need these before they load Arrow, which is slow to start.

export type LineFormat = 'ndjson' | 'csv' | 'tsv';

export interface LineOptions {
  /** Records in any other format are converted to this one. By default only those with no lines are, to NDJSON. */
  lineFormat?: LineFormat;
  /** False keeps text exact where it is converted to CSV or TSV. */
  escapeFormulas?: boolean;
}

/** The format itself, if an input's records may already be lines in it. */
export function lineFormatFor(format: string | undefined): LineFormat | undefined {
  return format === 'ndjson' || format === 'csv' || format === 'tsv' ? format : undefined;
}
