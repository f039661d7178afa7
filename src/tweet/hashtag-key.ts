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
