// Checks a whole JSON value, and writes a node for each part of it that is reached through wanted keys alone.
//
// Each function takes `link`, the address of the word that should name the value's node, or 0 if the value is
// not wanted; and returns the address after the value, or 0 if it is malformed.
import {
  byteAt,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
  SPACE,
} from './bytes';
import { findKey, keyCount } from './keys';
import {
  ARRAY,
  FALSE,
  LINE_FEEDS,
  MAX_DEPTH,
  MAX_KEY_BYTES,
  NODE_CHILDREN,
  NODE_END,
  NODE_KIND,
  NODE_MEMBERS,
  NODE_NEXT,
  NODE_START,
  NUMBER,
  OBJECT,
  STRING,
  TAPE,
  TAPE_END,
  TRUE,
  UNESCAPED_KEY,
} from './layout';
import { unescapeString } from './text';
import { fail, findStop, skipEscapes, skipNumber, skipSpace } from './tokens';

export const MALFORMED = -1;
const TOO_DEEP = -2;
const TOO_MANY_VALUES = -3;

// Literals as little-endian words. "false" takes two, which overlap.
const WORD_NULL: u32 = 0x6c6c756e;
const WORD_TRUE: u32 = 0x65757274;
const WORD_FALS: u32 = 0x736c6166;
const WORD_ALSE: u32 = 0x65736c61;

export let problem: i32 = MALFORMED;
let tape: u32 = TAPE;

/** The first word of the tape names the root. */
export function scanRecord(at: u32): u32 {
  problem = MALFORMED;
  tape = TAPE + 16;
  store<u32>(LINE_FEEDS, 0);
  return scanValue(at, TAPE, 0);
}

function refuse(at: u32, why: i32): u32 {
  problem = why;
  return fail(at);
}

function addNode(link: u32, kind: u32, start: u32, end: u32): u32 {
  const node = tape;
  tape += NODE_CHILDREN;
  store<u32>(node, kind, NODE_KIND);
  store<u32>(node, start, NODE_START);
  store<u32>(node, end, NODE_END);
  store<u32>(node, 0, NODE_NEXT);
  store<u32>(link, node >> 2);
  return node;
}

function addParent(link: u32, kind: u32, start: u32, members: u32): u32 {
  const node = inline.always(addNode(link, kind, start, 0));
  for (let at: u32 = NODE_CHILDREN; at < NODE_MEMBERS; at += 8) store<u64>(node + at, 0);
  tape = node + NODE_MEMBERS + ((4 * members + 15) & ~15);
  return node;
}

/** Marks an object as having the key, counted from 1, and gives the address of its word. */
function memberLink(node: u32, key: u32): u32 {
  const bits = node + ((key - 1) >> 3);
  store<u8>(bits, load<u8>(bits, NODE_CHILDREN) | (1 << (<u8>((key - 1) & 7))), NODE_CHILDREN);
  return node + NODE_MEMBERS + 4 * (key - 1);
}

/** Archives have no space between tokens, so test for it before calling. */
function nextToken(at: u32): u32 {
  return byteAt(at) > SPACE ? at : skipSpace(at);
}

function scanValue(at: u32, link: u32, depth: u32): u32 {
  const first = byteAt(at);
  let kind = STRING;
  let end: u32 = 0;
  if (first === QUOTE) {
    end = inline.always(findStop(at + 1));
    end = byteAt(end) === QUOTE ? end + 1 : skipEscapes(end);
  } else if (load<u32>(at) === WORD_NULL) {
    if (link) store<u32>(link, 0);
    return at + 4;
  } else if (load<u32>(at) === WORD_FALS && load<u32>(at, 1) === WORD_ALSE) {
    kind = FALSE;
    end = at + 5;
  } else if (load<u32>(at) === WORD_TRUE) {
    kind = TRUE;
    end = at + 4;
  } else if (first === OPEN_BRACE) {
    return scanObject(at, link, depth + 1);
  } else if (first === OPEN_BRACKET) {
    return scanArray(at, link, depth + 1);
  } else {
    kind = NUMBER;
    end = inline.always(skipNumber(at));
  }
  if (!link) return end;
  if (tape >= TAPE_END) return refuse(at, TOO_MANY_VALUES);
  inline.always(addNode(link, kind, at, end));
  return end;
}

function findEscapedKey(start: u32, end: u32): u32 {
  // An escape is at most six times as long as what it stands for.
  if (end - start > 6 * MAX_KEY_BYTES) return 0;
  return findKey(UNESCAPED_KEY, unescapeString(start, end, UNESCAPED_KEY) - UNESCAPED_KEY);
}

function scanObject(start: u32, link: u32, depth: u32): u32 {
  if (depth > MAX_DEPTH) return refuse(start, TOO_DEEP);
  if (tape >= TAPE_END) return refuse(start, TOO_MANY_VALUES);
  const node = link ? addParent(link, OBJECT, start, keyCount) : 0;
  let at = nextToken(start + 1);
  if (byteAt(at) !== CLOSE_BRACE) {
    while (true) {
      if (byteAt(at) !== QUOTE) return fail(at);
      const name = at + 1;
      let key: u32 = 0;
      at = inline.always(findStop(name));
      if (byteAt(at) === QUOTE) {
        if (node) key = inline.always(findKey(name, at - name));
        at++;
      } else {
        at = skipEscapes(at);
        if (!at) return 0;
        if (node) key = findEscapedKey(name, at - 1);
      }

      if (byteAt(at) !== COLON) at = skipSpace(at);
      if (byteAt(at) !== COLON) return fail(at);
      at = inline.always(scanValue(nextToken(at + 1), key ? inline.always(memberLink(node, key)) : 0, depth));
      if (!at) return 0;
      at = nextToken(at);
      if (byteAt(at) !== COMMA) break;
      at = nextToken(at + 1);
    }
    if (byteAt(at) !== CLOSE_BRACE) return fail(at);
  }
  if (node) store<u32>(node, at + 1, NODE_END);
  return at + 1;
}

function scanArray(start: u32, link: u32, depth: u32): u32 {
  if (depth > MAX_DEPTH) return refuse(start, TOO_DEEP);
  if (tape >= TAPE_END) return refuse(start, TOO_MANY_VALUES);
  const node = link ? addParent(link, ARRAY, start, 0) : 0;
  let itemLink = node ? node + NODE_CHILDREN : 0;
  let at = nextToken(start + 1);
  if (byteAt(at) !== CLOSE_BRACKET) {
    while (true) {
      at = scanValue(at, itemLink, depth);
      if (!at) return 0;
      // A null item has no node, and so is left out of the list.
      if (node && load<u32>(itemLink)) itemLink = 4 * load<u32>(itemLink) + NODE_NEXT;
      at = nextToken(at);
      if (byteAt(at) !== COMMA) break;
      at = nextToken(at + 1);
    }
    if (byteAt(at) !== CLOSE_BRACKET) return fail(at);
  }
  if (node) store<u32>(node, at + 1, NODE_END);
  return at + 1;
}
