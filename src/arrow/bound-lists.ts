// Arrow's reader believes the length of every list in a file's metadata. One bad byte can so keep it reading a list of
// billions of items that are not there.
import { ByteBuffer } from 'flatbuffers';

const lengthAt = ByteBuffer.prototype.__vector_len;

/** Makes it throw at a list with more items than its metadata has bytes. No sound data has one, whoever reads it. */
export function boundLists(): void {
  ByteBuffer.prototype.__vector_len = function (offset) {
    const length = lengthAt.call(this, offset);
    if (length < 0 || length > this.capacity()) throw new RangeError('its metadata is damaged');
    return length;
  };
}
