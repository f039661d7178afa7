// The lists of `--ban`. Entries are literal, so a list in another shape would ban nothing and say nothing.
import { LINE_END, readText } from './text.js';

const DELIMITED = /[,;\t]/;

/** As a spreadsheet or a program's source leaves a word. The letter keeps `;;` and other faces out. */
const PUNCTUATED = /^".*\p{L}.*"$|\p{L}["']?[,;]$/u;

/** An entry on each line, or a JSON array of strings. Blank lines, and space around an entry, do not count. */
export async function readWordList(path: string, onWarning?: (warning: string) => void): Promise<string[]> {
  const text = await readText(path);
  const entries = (stringsIn(text) ?? text.split(LINE_END)).map((entry) => entry.trim()).filter(Boolean);
  const isTable = 2 * entries.filter((entry) => DELIMITED.test(entry)).length > entries.length;
  const suspect = entries.find((entry) => (isTable ? DELIMITED : PUNCTUATED).test(entry));
  if (entries.length === 0) onWarning?.(`${path}: the list is empty, so it bans nothing.`);
  else if (suspect) {
    onWarning?.(
      `${path}: ${JSON.stringify(suspect.slice(0, 40))} is taken as one entry, with its punctuation. ` +
        'If that is not meant, put each word or phrase alone on a line.',
    );
  }
  return entries;
}

function stringsIn(text: string): string[] | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return Array.isArray(value) && value.every((item) => typeof item === 'string') ? value : undefined;
  } catch {
    return undefined;
  }
}
