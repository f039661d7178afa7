import type { WriteStream } from 'node:tty';
import type { Progress } from '../input/options.js';
import { formatBytes, formatCount, formatDuration } from '../words.js';

const REDRAW_EVERY = 200;
const BAR_CELLS = 20;

/** One line that redraws in place. A run shorter than one redraw shows nothing. */
export class ProgressBar {
  private readonly started = performance.now();
  private drawn = this.started;
  private visible = false;

  constructor(private readonly terminal: WriteStream) {
    process.once('exit', () => this.clear());
  }

  update(progress: Progress): void {
    const now = performance.now();
    if (now - this.drawn < REDRAW_EVERY) return;
    this.drawn = now;
    this.visible = true;
    const line = progressLine(progress, now - this.started);
    this.terminal.write(`\r${line.slice(0, (this.terminal.columns || 80) - 1)}\x1b[K`);
  }

  clear(): void {
    if (this.visible) this.terminal.write('\r\x1b[K');
    this.visible = false;
  }
}

export function progressLine({ bytes, totalBytes, tweets }: Progress, elapsed: number): string {
  const rate = `${formatCount(Math.round((tweets * 1000) / elapsed))} tweets/s`;
  if (!totalBytes || !bytes) return `${formatBytes(bytes)}  ${rate}`;
  const share = Math.min(bytes / totalBytes, 1);
  const bar = '█'.repeat(Math.round(share * BAR_CELLS)).padEnd(BAR_CELLS, '░');
  const left = formatDuration((elapsed * (1 - share)) / share);
  return `${bar}  ${formatBytes(bytes)} of ${formatBytes(totalBytes)}  ${rate}  ${left} left`;
}
