// Text as a terminal shows it: safe to print, and measured in cells.

// Node's stripVTControlCharacters leaves half of a window title behind.
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the sequences that drive a terminal
const ESCAPE_SEQUENCES = /(?:\x1b\[|\x9b)[0-?]*[ -/]*[@-~]|\x1b[\]PX^_][^\x07\x1b]*(?:\x07|\x1b\\)/g;
const LINE_BREAKS = /[\t-\r\x85\u2028\u2029]+/g;
/** Direction controls would reorder the columns that follow them. */
const CONTROLS = /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;
const NOT_ASCII = /[^ -~]/;

export function displayable(text: string): string {
  if (!NOT_ASCII.test(text)) return text;
  return text.replace(ESCAPE_SEQUENCES, '').replace(LINE_BREAKS, ' ').replace(CONTROLS, '');
}

export interface Ruler {
  width(text: string): number;
  /** The longest start of the text that fits. */
  start(text: string, width: number): string;
}

const ASCII_RULER: Ruler = { width: (text) => text.length, start: (text, width) => text.slice(0, width) };

/** Unicode's tables take longer to load than a short command takes to run, so ASCII does without them. */
export async function rulerFor(rows: string[][]): Promise<Ruler> {
  if (!rows.some((row) => row.some((text) => NOT_ASCII.test(text)))) return ASCII_RULER;
  const { default: stringWidth } = await import('string-width');
  const graphemes = new Intl.Segmenter();
  return {
    width: (text) => (NOT_ASCII.test(text) ? stringWidth(text) : text.length),
    start(text, width) {
      let used = 0;
      for (const { segment, index } of graphemes.segment(text)) {
        used += stringWidth(segment);
        if (used > width) return text.slice(0, index);
      }
      return text;
    },
  };
}
