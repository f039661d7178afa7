// Files that complete the tweets of another file.
//
// "Download your archive" has a JavaScript file for each kind of data, told apart by the variable that it assigns. The
// newer form names its author once, in account.js, and keeps the whole of each long post in note-tweet.js.
// academictwitteR saves each response as data_N.json, and its `includes` as users_N.json.
import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { placeOf } from '../errors.js';
import { type JsonText, openMember, type Unread } from '../formats/open.js';
import { Gap } from '../input/gap.js';
import { readMembers } from '../input/members.js';
import type { InputOptions } from '../input/options.js';
import type { Member, Place } from '../input/walk.js';
import { statSync } from '../stat.js';
import type { Author, Note, Origin, PersonalArchive } from '../tweet/draft.js';
import { isStructure, parseLiteral, type Structure } from '../tweet/table/literal.js';

const ARCHIVE = /^window\.(YTD\.|__THAR_CONFIG)|^(user_details|payload_details|tweet_index)$/;
const TWEETS = /^window\.YTD\.(community_)?tweets?\.part\d+$/;
const DELETED = /^window\.YTD\.deleted_tweets?\.part\d+$/;
const ACCOUNT = /^window\.YTD\.account\.part0$/;
const NOTES = /^window\.YTD\.note_tweet\.part\d+$/;

/** Where to look for those two, among thousands of pictures. */
const ACCOUNT_OR_NOTES = /^(account|note.tweet)[^/\\]*$/i;

const DELETED_TWEETS: Unread = {
  kind: 'unread',
  what: "a personal archive's deleted tweets",
  remedy: `To read them too: "sed '1s/deleted_tweet/tweet/' FILE > deleted.js", in the same folder.`,
  mayHoldTweets: true,
};

/** Follows the members of one input. */
export class Companions {
  /** By folder. A pipe cannot be searched, so what goes by is remembered. */
  private readonly archives = new Map<string, PersonalArchive>();
  /** A second walk through the input, which keeps its place from one users file to the next. */
  private usersFiles?: AsyncGenerator<Member>;

  constructor(private readonly options: Pick<InputOptions, 'onWarning' | 'signal'>) {}

  /** Undefined for a personal archive's other files: messages, likes and the rest. */
  async originOf(place: Place, text: JsonText): Promise<Origin | Unread | undefined> {
    const { variable = '' } = text;
    if (!ARCHIVE.test(variable)) return { included: await this.includedWith(place) };
    if (DELETED.test(variable))
      return text.layout === 'array' && (await recordsOf(text)).length > 0 ? DELETED_TWEETS : undefined;
    const folder = folderOf(place.name ?? '');
    if (!TWEETS.test(variable)) {
      if (!isFile(place.input)) await addTo(this.archiveIn(folder), text);
      return undefined;
    }

    const isFirst = !this.archives.has(folder);
    const archive = this.archiveIn(folder);
    if (isFirst) {
      for await (const member of this.beside(place, (name) => ACCOUNT_OR_NOTES.test(name))) {
        for await (const opened of openMember(member))
          if (!(opened instanceof Gap) && opened.kind === 'json') await addTo(archive, opened);
      }
    }
    if (!archive.author) {
      this.options.onWarning?.(
        `${placeOf({ input: place.input, member: place.name })}: these tweets have no author, because no ` +
          'account.js was found beside them. For the author, read the whole archive, from a file or a folder.',
      );
    }
    return { archive };
  }

  /** The older personal archive has its tweets twice: whole in data/js, and with no author in tweets.csv. */
  async isCopy(place: Place, names: readonly string[]): Promise<boolean> {
    if (names[0] !== 'tweet_id' || fileNameOf(place) !== 'tweets.csv') return false;
    const index = 'data/js/tweet_index.js';
    if (place.name === undefined) return isFile(join(dirname(place.input), index));
    for await (const _ of this.beside(place, (name) => name === index)) return true;
    return false;
  }

  async close(): Promise<void> {
    await this.usersFiles?.return(undefined);
  }

  private archiveIn(folder: string): PersonalArchive {
    if (!this.archives.has(folder)) this.archives.set(folder, { notes: new Map() });
    return this.archives.get(folder) as PersonalArchive;
  }

  private async includedWith(place: Place): Promise<Origin['included']> {
    const wanted = /^data_(\d+\.json)$/.exec(fileNameOf(place))?.[0].replace('data', 'users');
    if (!wanted || !isFile(place.input)) return undefined;
    const member = await this.usersFile(place, wanted);
    const included: NonNullable<Origin['included']> = new Map();
    for await (const opened of member ? openMember(member) : []) {
      const [includes = {}] =
        !(opened instanceof Gap) && opened.kind === 'json' ? await recordsOf(opened) : [];
      for (const [list, items] of Object.entries(includes)) {
        for (const item of Array.isArray(items) ? items : []) included.set(`${list} ${item?.id}`, item);
      }
    }
    return included.size > 0 ? included : undefined;
  }

  private async usersFile({ input, name }: Place, wanted: string): Promise<Member | undefined> {
    const path = name === undefined ? join(dirname(input), wanted) : input;
    if (!isFile(path)) return undefined;
    const only = (entry: string) => /users_\d+\.json$/.test(entry) || name?.startsWith(`${entry}: `) === true;
    // The two kinds usually lie in the same order, so one walk serves for all. Otherwise it starts again.
    for (let isFresh = false; !isFresh; this.usersFiles = undefined) {
      isFresh = !this.usersFiles;
      this.usersFiles ??= readMembers([path], { only, signal: this.options.signal, jobs: 1 });
      for (let next = await this.usersFiles.next(); !next.done; next = await this.usersFiles.next()) {
        if (name === undefined || next.value.name === folderOf(name) + wanted) return next.value;
      }
    }
    return undefined;
  }

  /** The members in the same folder, on disk or in the same archive, whose names from there on pass the test. */
  private async *beside({ input, name }: Place, test: (name: string) => boolean): AsyncGenerator<Member> {
    if (!isFile(input)) return;
    const folder = folderOf(name ?? '');
    const only = (entry: string) =>
      folder.startsWith(`${entry}: `) || (entry.startsWith(folder) && test(entry.slice(folder.length)));
    yield* readMembers(name === undefined ? filesBeside(input, test) : [input], {
      only,
      signal: this.options.signal,
    });
  }
}

/** With its separator, which between the levels of nested archives is `: `. */
function folderOf(name: string): string {
  return /^.*([/\\]|: )/s.exec(name)?.[0] ?? '';
}

function fileNameOf({ input, name = input }: Place): string {
  return name.slice(folderOf(name).length);
}

function isFile(path: string): boolean {
  try {
    return path !== '-' && statSync(path).isFile();
  } catch {
    return false;
  }
}

function filesBeside(file: string, test: (name: string) => boolean): string[] {
  try {
    return readdirSync(dirname(file))
      .filter(test)
      .map((name) => join(dirname(file), name))
      .filter(isFile);
  } catch {
    return [];
  }
}

/** A companion is small, and is held whole. A piece of it that is damaged gives nothing. */
async function recordsOf({ pieces }: JsonText): Promise<Structure[]> {
  const records: unknown[][] = [];
  for await (const { text } of pieces) {
    // No string holds a line break, so one between braces lies between two records.
    const list = Buffer.from(text)
      .toString()
      .replace(/\}\s*\n\s*\{/g, '},{');
    records.push([parseLiteral(`[${list.replace(/^\ufeff|[\s,;]+$/g, '')}]`)].flat());
  }
  return records.flat().filter(isStructure);
}

async function addTo(archive: PersonalArchive, text: JsonText): Promise<void> {
  const { variable = '' } = text;
  if (ACCOUNT.test(variable)) archive.author ??= authorIn((await recordsOf(text))[0] ?? {});
  if (!NOTES.test(variable)) return;
  for (const { noteTweet } of await recordsOf(text)) {
    const { createdAt, core } = isStructure(noteTweet) ? noteTweet : ({} as Structure);
    if (!isStructure(core) || typeof core.text !== 'string') continue;
    const urls = (Array.isArray(core.urls) ? core.urls : []).map((link) => link?.expandedUrl);
    const note: Note = { text: core.text, urls: urls.filter((url) => typeof url === 'string') };
    const second = Math.floor(Date.parse(String(createdAt)) / 1000) * 1000;
    archive.notes.set(second, [...(archive.notes.get(second) ?? []), note]);
  }
}

function authorIn(record: Structure): Author | undefined {
  const { accountId, username, accountDisplayName } = isStructure(record.account) ? record.account : record;
  const textOf = (value: unknown) => (typeof value === 'string' ? value : 0);
  const id = /^\d+$/.test(String(accountId)) ? BigInt(String(accountId)) : -1n;
  return id < 0n || id >= 2n ** 63n
    ? undefined
    : { id, screenName: textOf(username), name: textOf(accountDisplayName) };
}
