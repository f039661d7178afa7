// Nested values as text: JSON, or what Python prints for a list or a dictionary.

export type Structure = Record<string, unknown>;

export function isStructure(value: unknown): value is Structure {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

const LONG_NUMBER = /([:,[]\s*)(-?\d{16,})(?=\s*[,}\]])/g;

/** Whole numbers too long for a double come as strings of their digits. Undefined if it is neither language. */
export function parseLiteral(text: string): unknown {
  // The quick way fails where the digits lay inside a string, since the quotes then break it.
  return tryJson(text.replace(LONG_NUMBER, '$1"$2"')) ?? tryJson(text.replace(TOKEN, asJson));
}

function tryJson(text: string): unknown {
  // An error costs far more than this test.
  if (/^[[{]\s*u?'/.test(text)) return undefined;
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** A string, a call such as `datetime.datetime(2019, 8, 1)`, a word, a number, or a tuple's bracket. */
const TOKEN =
  /u?'(?:[^'\\]|\\.)*'|u?"(?:[^"\\]|\\.)*"|[A-Za-z][\w.]*(?:\((?:[^()]|\([^()]*\))*\))?|-?\d[\d.eE+-]*L?|[()]/gs;

const WORDS: Record<string, string> = {
  True: 'true',
  true: 'true',
  False: 'false',
  false: 'false',
  '(': '[',
  ')': ']',
};

function asJson(token: string): string {
  if (/^u?['"]/.test(token)) return JSON.stringify(unescaped(token.slice(token[0] === 'u' ? 2 : 1, -1)));
  if (/^-?\d/.test(token))
    return /^-?\d{16,}L?$/.test(token) ? `"${token.replace('L', '')}"` : token.replace('L', '');
  if (Object.hasOwn(WORDS, token)) return WORDS[token];
  // Any other bare word is left to fail: `[rain, snow]` is a list, but not one of nulls.
  return /^(None|null|nan|NaN)$|\)$/.test(token) ? 'null' : token;
}

const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', b: '\b', f: '\f' };

/** The inside of a string in either language. */
export function unescaped(text: string): string {
  return text.replace(
    /\\(?:x[\da-fA-F]{2}|u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4}|.)/gs,
    (sequence) =>
      sequence.length > 2
        ? String.fromCodePoint(Number.parseInt(sequence.slice(2), 16))
        : (ESCAPES[sequence[1]] ?? sequence[1]),
  );
}
