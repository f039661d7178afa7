// Stream lines, and a command at the end of a pipe that stays open.
import { once } from 'node:events';
import { onTestFinished } from 'vitest';

/** A streaming API line. IDs are past 2^53, where a JavaScript number would round them. */
export function tweetLine(serial, { at = '2019-08-01T06:00:00Z', tags = [], ...fields } = {}) {
  const [weekday, day, month, year, clock] = new Date(at).toUTCString().split(/,? /);
  const tweet = {
    created_at: `${weekday} ${month} ${day} ${clock} +0000 ${year}`,
    id_str: idOf(serial),
    text: `post ${serial}`,
    lang: 'en',
    user: { id_str: '7', screen_name: 'Nube' },
    entities: { hashtags: tags.map((text) => ({ text })) },
    ...fields,
  };
  return `${JSON.stringify(tweet)}\r\n`;
}

export const idOf = (serial) => String(1156800000000000001n + BigInt(serial));

export const deleteLine = (serial) =>
  `{"delete":{"status":{"id_str":"${idOf(serial)}","user_id_str":"7"},"timestamp_ms":"1564639200000"}}\r\n`;

export const linesOf = (text) => text.match(/.*\r?\n/g) ?? [];

/** Gathers a child's output. It is killed when the test ends. */
export function watch(child) {
  const seen = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => {
      seen[name] += text;
    });
  }
  child.stdin?.on('error', () => {});
  onTestFinished(() => void child.kill('SIGKILL'));
  const ended = once(child, 'close').then(([status]) => ({ status, ...seen }));
  return {
    child,
    seen,
    ended,
    /** Settles once the text has been handed to the pipe. */
    send: (text) => new Promise((resolve) => child.stdin.write(text, resolve)),
    async until(isDone, name = 'stdout') {
      while (!isDone(seen[name])) {
        const result = await Promise.race([once(child[name], 'data'), ended]);
        if ('status' in result && !isDone(seen[name])) throw new Error(`it ended early: ${seen.stderr}`);
      }
    },
  };
}
