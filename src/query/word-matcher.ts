// Finds any of a list's words and phrases in a text.
//
// Text and entries are cut into the same tokens: a run of letters and digits, or any one other character. The
// entries form a trie of tokens, so a text costs about one look-up a token, however long the list is.
import { hashtagKey } from '../tweet/hashtag-key.js';

const TOKEN = /[\p{L}\p{N}]+|./gsu;
const WORD = /^[\p{L}\p{N}]/u;
const URL = /https?:\/\/\S+/gi;

interface TrieNode {
  isEntry: boolean;
  next?: Map<string, TrieNode>;
}

/** Entries are literal. One matches where neither of its neighbours is a letter or digit, and never in a URL. */
export function wordMatcher(entries: Iterable<string>): (text: string) => boolean {
  const root: TrieNode = { isEntry: false };
  for (const entry of entries) {
    let node = root;
    for (const token of tokensOf(entry)) {
      node.next ??= new Map();
      const child = node.next.get(token) ?? { isEntry: false };
      node.next.set(token, child);
      node = child;
    }
    node.isEntry = true;
  }

  return (text) => {
    const tokens = tokensOf(text.replace(URL, ' '));
    const isWord = (at: number) => WORD.test(tokens[at] ?? '');
    for (let start = 0; start < tokens.length; start++) {
      let node = root.next?.get(tokens[start]);
      if (!node || isWord(start - 1)) continue;
      for (let end = start + 1; node; node = node.next?.get(tokens[end++])) {
        if (node.isEntry && !isWord(end)) return true;
      }
    }
    return false;
  };
}

function tokensOf(text: string): string[] {
  return hashtagKey(text).replace(/\s+/g, ' ').trim().match(TOKEN) ?? [];
}
