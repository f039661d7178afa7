/** The parts joined in a buffer that holds nothing else, and so can be moved to another thread. */
export function ownCopy(parts: readonly Uint8Array[]): Buffer<ArrayBuffer> {
  const copy = Buffer.allocUnsafeSlow(parts.reduce((size, part) => size + part.length, 0));
  let at = 0;
  for (const part of parts) {
    copy.set(part, at);
    at += part.length;
  }
  return copy;
}

/** What a file gave is in a buffer of its own already, and a part of memory is not. */
export function owned(bytes: Uint8Array): Buffer {
  return bytes.length === bytes.buffer.byteLength ? Buffer.from(bytes.buffer) : ownCopy([bytes]);
}
