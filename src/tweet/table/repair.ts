// Undoes what tools did to a tweet's text, where nobody could have typed the result.
import { isUtf8 } from 'node:buffer';
import { unescaped } from './literal.js';

export function repaired(text: string): string {
  let mended = text;
  if (mended[0] === 'b') mended = fromPythonBytes(mended);
  if (mended.includes('<')) mended = withoutMarkup(fromREscapes(mended));
  return fromWrongCodePage(mended);
}

/** Python 3 writes encoded text as `b'caf\xc3\xa9'`. */
function fromPythonBytes(text: string): string {
  if (!/^b(?:'(?:[ -&(-[\]-~]|\\.)*'|"(?:[ !#-[\]-~]|\\.)*")$/.test(text)) return text;
  return Buffer.from(unescaped(text.slice(2, -1)), 'latin1').toString();
}

const R_BYTES = /<[c-f][\da-f]>(?:<[89ab][\da-f]>|<U\+00[89AB][\dA-F]>)+/g;
const R_CHARACTER = /<U\+((?:000[\dA-F]|0010)?[\dA-F]{4})>/g;

/** R on Windows writes a character that its code page lacks as `<U+0001F9C1>`, or as its bytes. */
function fromREscapes(text: string): string {
  const fromBytes = (run: string) => {
    const bytes = Buffer.from(run.replace(/<(?:U\+00)?|>/g, ''), 'hex');
    // Half of an emoji, encoded by itself.
    if (bytes.length === 3 && bytes[0] === 0xed)
      return String.fromCharCode(0xd000 | ((bytes[1] & 63) << 6) | (bytes[2] & 63));
    return isUtf8(bytes) ? bytes.toString() : run;
  };
  return text
    .replace(R_BYTES, fromBytes)
    .replace(R_CHARACTER, (_, hex) => String.fromCodePoint(Number.parseInt(hex, 16)));
}

/** Twitter escapes a `<` that someone typed, so these were added by a program that made a page of the tweet. */
function withoutMarkup(text: string): string {
  return text.replace(/<br ?\/?>/g, '\n').replace(/<a (?:[^<>]* )?href="[^<>]*>([^<]*)<\/a>/g, '$1');
}

/** The byte of each character above ASCII, in the code pages that UTF-8 is most often mistaken for. */
let codePages: Map<number, number>[] | undefined;

function codePage(name: string): Map<number, number> {
  const bytes = Uint8Array.from({ length: 128 }, (_, at) => 128 + at);
  // Without `stream`, some versions of Node decode Windows-1252 as Latin-1.
  const characters = new TextDecoder(name).decode(bytes, { stream: true });
  const page = new Map([...bytes].map((byte, at) => [characters.charCodeAt(at), byte]));
  // Latin-1 has control characters where Windows-1252 has punctuation.
  if (name === 'windows-1252') for (let byte = 0x80; byte < 0xa0; byte++) page.set(byte, byte);
  return page;
}

/** UTF-8 that was read in a code page and saved again: `cafÃ©`. The whole text must turn back into sound UTF-8. */
function fromWrongCodePage(text: string): string {
  const first = text.search(/[^\0-\x7f]/);
  if (first < 0) return text;
  codePages ??= ['windows-1252', 'windows-1251', 'macintosh'].map(codePage);
  for (const page of codePages) {
    const lead = page.get(text.charCodeAt(first)) ?? 0;
    if (lead < 0xc2 || (page.get(text.charCodeAt(first + 1)) ?? 0xff) > 0xbf) continue;
    const bytes = Buffer.allocUnsafe(text.length);
    for (let at = 0; at < text.length; at++) {
      const unit = text.charCodeAt(at);
      bytes[at] = unit < 0x80 ? unit : (page.get(unit) ?? 0xff);
    }
    if (!isUtf8(bytes)) continue;
    const decoded = bytes.toString();
    if (!isChance(decoded, first)) return fromWrongCodePage(decoded);
  }
  return text;
}

/** `CAFÉ…`, `AMANHÃ”` and `Её` are sound UTF-8 by chance. They give a rare letter, or a lone one after a capital. */
function isChance(decoded: string, first: number): boolean {
  const hasWordOrSymbol = /[\u0370-\u06ff]{3}|[\u2000-\u27ff\ud800-\udfff]|[\u0800-\uffff]{2}/.test(decoded);
  if (hasWordOrSymbol) return false;
  if (!/[\xa0-\xff]|[a-z][\u0100-\u017f]/.test(decoded)) return true;
  return /^[A-Z][ÅÔÒûà](?![A-Za-z])[\0-\x7f]*$/.test(decoded.slice(first - 1));
}
