export { readHead } from './paths.js';
