// What a command tells the user while it runs: progress, warnings, damage and a closing summary.
import { type Damage, describeDamage } from '../errors.js';
import type { Progress } from '../input/options.js';
import { describeFindings, type Findings } from '../read/findings.js';
import { EXIT, say } from './exit.js';
import type { InputFlags } from './options.js';
import { ProgressBar } from './progress.js';

/** A file of nothing but bad lines should not bury the rest of the output. */
const MOST_DAMAGE_SHOWN = 50;

export class Reporter {
  private readonly bar?: ProgressBar;
  private damaged = 0;

  /** Leave `progress` off for a command that writes to the same terminal as it reads. */
  constructor(
    private readonly flags: InputFlags,
    { progress = true } = {},
  ) {
    if (progress && process.stderr.isTTY && !flags.quiet) this.bar = new ProgressBar(process.stderr);
  }

  /** The callbacks that the library's options take. */
  readonly listeners = {
    onProgress: (progress: Progress) => this.bar?.update(progress),
    onWarning: (message: string) => this.print(`oldnews: ${message}`),
    onFindings: (findings: Findings) => {
      for (const sentence of describeFindings(findings)) this.note(sentence);
    },
    onDamage: (damage: Damage) => {
      if (!this.flags.allowDamage) process.exitCode ||= EXIT.damaged;
      this.damaged++;
      if (this.damaged <= MOST_DAMAGE_SHOWN) this.print(`oldnews: ${describeDamage(damage)}`);
      else if (this.damaged === MOST_DAMAGE_SHOWN + 1) this.print('oldnews: further damage is not shown.');
    },
  };

  /** A summary or a hint, which `--quiet` drops. */
  note(message: string): void {
    if (!this.flags.quiet) this.print(message);
  }

  clearProgress(): void {
    this.bar?.clear();
  }

  private print(message: string): void {
    this.clearProgress();
    say(message);
  }
}
