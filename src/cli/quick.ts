// The entry of dist/quick/, the bundle from which `series` and `top` start. Their answers take milliseconds, and
// loading their sixty modules one by one takes twice as long as starting Node. What is imported here goes in the
// bundle's first file; the rest is still loaded only when it is needed.
import '../api/series.js';
import '../api/top.js';
import '../output/create-sink.js';
import '../output/formats/csv.js';
import './series.js';
import './top.js';

export { main } from './main.js';
