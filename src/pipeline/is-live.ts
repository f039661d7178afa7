export { isLive } from '../input/sources.js';
