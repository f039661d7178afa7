// A slow bzip2 encoder for small inputs. It picks its Huffman tables at random, so it writes sound blocks that no
// real encoder would: 20-bit codes, unused tables, a new table for every group.

function crcOf(bytes) {
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c11db7 : 0);
  }
  return ~crc >>> 0;
}

function packRuns(bytes) {
  const packed = [];
  for (let at = 0, run = 1; at < bytes.length; at += run) {
    for (run = 1; run < 259 && bytes[at + run] === bytes[at]; ) run++;
    packed.push(...Array(Math.min(run, 4)).fill(bytes[at]), ...(run >= 4 ? [run - 4] : []));
  }
  return Buffer.from(packed);
}

function sortRotations(block) {
  const { length } = block;
  const twice = Buffer.concat([block, block]);
  const order = Array.from(block, (_, at) => at).sort((a, b) =>
    twice.compare(twice, b, b + length, a, a + length),
  );
  return { last: order.map((at) => twice[at + length - 1]), startRow: order.indexOf(0) };
}

function moveToFront(list, item) {
  const index = list.indexOf(item);
  list.unshift(...list.splice(index, 1));
  return index;
}

function symbolsOf(last, used) {
  const symbols = [];
  const recent = [...used];
  let run = 0;
  for (const index of [...last.map((byte) => moveToFront(recent, byte)), used.length]) {
    if (index === 0) run++;
    else {
      for (; run > 0; run = (run - 1) >> 1) symbols.push((run - 1) & 1);
      symbols.push(index + 1);
    }
  }
  return symbols;
}

/** Splits leaves of a tree until there is one for each symbol. Splitting the newest makes long codes. */
function randomCode(alphabet, below) {
  const lengths = [1, 1];
  while (lengths.length < alphabet) {
    const leaf = below(2) ? lengths.length - 1 : below(lengths.length);
    if (lengths[leaf] < 20) lengths.push(++lengths[leaf]);
  }
  const shift = below(alphabet);
  lengths.push(...lengths.splice(0, shift));
  const codes = [];
  for (let length = 1, code = 0; length <= 20; length++, code *= 2) {
    for (const [symbol, own] of lengths.entries()) if (own === length) codes[symbol] = code++;
  }
  return { lengths, codes };
}

/** One stream of one block. `below(n)` gives a random whole number under `n`. */
export function encodeBzip2(bytes, below) {
  let bits = '';
  const put = (value, count) => {
    bits += value.toString(2).padStart(count, '0');
  };
  const { last, startRow } = sortRotations(packRuns(bytes));
  const used = [...new Set(last)].sort((a, b) => a - b);
  const symbols = symbolsOf(last, used);
  const tables = Array.from({ length: 2 + below(5) }, () => randomCode(used.length + 2, below));
  const selectors = Array.from({ length: Math.ceil(symbols.length / 50) }, () => below(tables.length));

  put(0x425a6839, 32);
  put(0x314159265359, 48);
  put(crcOf(bytes), 32);
  put(startRow, 25);
  const ranges = new Set(used.map((byte) => byte >> 4));
  for (let range = 0; range < 16; range++) put(Number(ranges.has(range)), 1);
  for (const range of ranges)
    for (let low = 0; low < 16; low++) put(Number(used.includes(16 * range + low)), 1);
  put(tables.length, 3);
  put(selectors.length, 15);
  const recent = [0, 1, 2, 3, 4, 5];
  for (const selector of selectors) bits += `${'1'.repeat(moveToFront(recent, selector))}0`;
  for (const { lengths } of tables) {
    put(lengths[0], 5);
    for (const [symbol, length] of lengths.entries()) {
      const step = length - (lengths[symbol - 1] ?? length);
      bits += `${(step > 0 ? '10' : '11').repeat(Math.abs(step))}0`;
    }
  }
  for (const [at, symbol] of symbols.entries()) {
    const { codes, lengths } = tables[selectors[Math.floor(at / 50)]];
    put(codes[symbol], lengths[symbol]);
  }
  put(0x177245385090, 48);
  put(crcOf(bytes), 32);
  return Buffer.from(bits.match(/.{1,8}/g).map((byte) => Number.parseInt(byte.padEnd(8, '0'), 2)));
}
