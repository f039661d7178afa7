// What a report is made from. answers/report.ts gathers it, and page.ts lays it out.
import type { Prospect } from '../../analysis/trend/prospect.js';
import type { Trend } from '../../analysis/trend/trends.js';

export interface ReportContent {
  title?: string;
  languages?: string[];
  /** Any trend of the store or the file: only what was collected is taken from it. */
  collected: Trend;
  prospects: Prospect[];
  /** Whether the reader named the terms, and so wants them first. */
  isAsked: boolean;
  /** For each prospect. Absent, as are the lists, for a file of counts. */
  related?: Related[];
  lists?: Lists;
}

export interface Ranked {
  name: string;
  count: number;
}

export interface Post {
  author: string | null;
  text: string | null;
  /** Its retweets and quotes in the first wave, and in the second. */
  waves: number[];
}

/** What is found among some tweets. */
export interface Related {
  tags: Ranked[];
  accounts: Ranked[];
  posts: Post[];
}

export interface Lists extends Related {
  rising: (Ranked & { before: number })[];
  /** The length of the two windows that `rising` compares. */
  risingDays: number;
}
