// Folding: the one rule by which spellings of a hashtag, a name or a word are taken as the same.

/**
 * The form under which spellings of a hashtag are counted together. Accents stay. `İ` goes first because
 * lower-casing it leaves a combining dot, and `ς` last because lower-casing a final `Σ` makes one.
 */
export function hashtagKey(text: string): string {
  return text.normalize('NFKC').replaceAll('İ', 'i').toLowerCase().replaceAll('ς', 'σ');
}

/** The key of a tag as a person types it: in any case, with or without `#`. */
export function typedHashtagKey(text: string): string {
  return hashtagKey(text.trim()).replace(/^#/, '');
}

/** Letters, marks, digits and the few signs that Twitter allows inside a tag. */
const HASHTAG =
  /^(?:[\p{L}\p{M}\p{N}_\ua67e\u05be\u05f3\u05f4\uff5e\u301c\u309b\u309c\u30a0\u30fb\u3003\u0f0b\u0f0c\u00b7]|\u200c|\u200d)*$/u;

/** Whether what a person typed is one hashtag, and not a query. */
export function canBeHashtag(text: string): boolean {
  return /^[#＃][^\s()]*$/.test(text.trim()) || HASHTAG.test(text.trim());
}
