// "Download your archive": a JavaScript file for each kind of data, told apart by the variable that it assigns.
// The older form's tweets name their user. The newer form names it once, in the account file beside them.
import { readdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { placeOf } from '../errors.js';
import { readMembers } from '../input/members.js';
import type { InputOptions } from '../input/options.js';
import { type Framed, frame } from '../input/text/framing.js';
import type { Place } from '../input/walk.js';
import type { Author, Origin } from '../tweet/draft.js';

const ARCHIVE = /^window\.YTD\.|^(user_details|payload_details|tweet_index)$/;
const TWEETS = /^window\.YTD\.tweets?\.part\d+$/;
const ACCOUNT = /^window\.YTD\.account\.part0$/;

/** Where to look for it, among thousands of pictures. */
const ACCOUNT_NAME = /^account[^/\\]*$/i;

/** Follows the members of one input. */
export class PersonalArchives {
  /** By folder. A pipe cannot be searched, so what goes by is remembered. */
  private readonly authors = new Map<string, Author | undefined>();

  constructor(private readonly options: Pick<InputOptions, 'onWarning' | 'signal'>) {}

  /** Undefined for an archive's other files: messages, likes, deleted tweets and the rest. */
  async originOf(place: Place, framed: Framed): Promise<Origin | undefined> {
    const { variable = '' } = framed;
    if (!ARCHIVE.test(variable)) return {};
    const folder = folderOf(place.name ?? '');
    if (ACCOUNT.test(variable)) this.authors.set(folder, await authorIn(framed));
    if (!TWEETS.test(variable)) return undefined;

    const author = this.authors.get(folder) ?? (await findAuthor(place, this.options.signal));
    this.authors.set(folder, author);
    if (!author) {
      this.options.onWarning?.(
        `${placeOf({ input: place.input, member: place.name })}: these tweets have no author, because no ` +
          'account.js was found beside them. For the author, read the whole archive, from a file or a folder.',
      );
    }
    return { author };
  }
}

/** With its separator, which between the levels of nested archives is `: `. */
function folderOf(name: string): string {
  return /^.*([/\\]|: )/s.exec(name)?.[0] ?? '';
}

async function findAuthor({ input, name }: Place, signal?: AbortSignal): Promise<Author | undefined> {
  if (input === '-' || !statSync(input, { throwIfNoEntry: false })?.isFile()) return undefined;
  const folder = folderOf(name ?? '');
  const only = (entry: string) =>
    folder.startsWith(`${entry}: `) ||
    (entry.startsWith(folder) && ACCOUNT_NAME.test(entry.slice(folder.length)));
  for await (const member of readMembers(name === undefined ? accountsBeside(input) : [input], {
    only,
    signal,
  })) {
    const framed = await frame(member, { expected: false });
    const author = framed && ACCOUNT.test(framed.variable ?? '') ? await authorIn(framed) : undefined;
    if (author) return author;
  }
  return undefined;
}

function accountsBeside(file: string): string[] {
  try {
    return readdirSync(dirname(file))
      .filter((name) => ACCOUNT_NAME.test(name))
      .map((name) => join(dirname(file), name))
      .filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile());
  } catch {
    return [];
  }
}

async function authorIn({ pieces }: Framed): Promise<Author | undefined> {
  const { value: piece } = await pieces.next();
  await pieces.return(undefined);
  try {
    const record = JSON.parse(Buffer.from(piece.text).toString());
    const { accountId, username, accountDisplayName } = record.account ?? record;
    const textOf = (value: unknown) => (typeof value === 'string' ? value : 0);
    const id = /^\d+$/.test(String(textOf(accountId) || '')) ? BigInt(accountId) : -1n;
    if (id < 0n || id >= 2n ** 63n) return undefined;
    return { id, screenName: textOf(username), name: textOf(accountDisplayName) };
  } catch {
    return undefined;
  }
}
