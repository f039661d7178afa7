import { type ReportOptions, readReport } from '../answers/report.js';
import { reportPage } from '../output/report/page.js';

export type { ReportOptions };

/** One HTML page that needs no network. With no terms, it takes the most used tags and the fastest rising. */
export async function report(
  terms: string | readonly string[] = [],
  options: ReportOptions = {},
): Promise<string> {
  return reportPage(await readReport(terms, options));
}
