export { type DecoderName, decodeBlocks } from './blocks.js';
