import type { InputOptions } from '../input/options.js';
import type { Source } from '../input/sources.js';
import type { ParsedPiece } from './pieces.js';

/** Watches for named inputs that hold no tweets, which usually means a wrong path. */
export class EmptyInputs {
  private readonly names: Set<string>;

  constructor(inputs: readonly string[]) {
    this.names = new Set(inputs);
  }

  see({ source, tweets, deletes }: ParsedPiece): void {
    if (tweets.length + deletes.length > 0) this.excuse(source);
  }

  excuse({ argument }: Source): void {
    this.names.delete(argument);
  }

  warn({ onWarning, signal }: InputOptions): void {
    if (signal?.aborted) return;
    for (const name of this.names) {
      onWarning?.(
        `${name === '-' ? 'standard input' : name}: no tweets were found in it. Check that it is the right input.`,
      );
    }
  }
}
