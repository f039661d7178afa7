// Says what a file is when oldnews does not read it, and how to turn it into something that it does.

export interface Unread {
  kind: 'unread';
  /** As in "it is a 7z archive". */
  what: string;
  /** A sentence, with the command that converts it if there is one. */
  remedy?: string;
  /** False for pictures, scripts and the like, which nobody need be told of. */
  mayHoldTweets: boolean;
}

/** A kind is told by its first bytes, as Latin-1, or by its name where it has no sign of its own. */
interface Kind {
  what: string;
  start?: RegExp;
  name?: RegExp;
  remedy?: string;
}

const unpack = (command: string) => `Unpack it with "${command}", and read what it holds.`;
const pipe = (command: string) => `Pipe it in: "${command} | oldnews ingest -".`;
const convert = (command: string) => `Convert it with "${command}", and read the result.`;
const TO_XLSX = convert('soffice --headless --convert-to xlsx FILE');
const viaPandas = (reader: string) =>
  `In Python, save it as CSV: pandas.${reader}(FILE).to_csv("tweets.csv").`;

// biome-ignore-start lint/suspicious/noControlCharactersInRegex: these are the signatures of binary formats
const DATA: Kind[] = [
  { what: 'a 7z archive', start: /^7z\xbc\xaf\x27\x1c/, remedy: unpack('7z x FILE') },
  { what: 'a RAR archive', start: /^Rar!\x1a\x07/, remedy: unpack('unrar x FILE') },
  { what: 'an lz4 file', start: /^(\x04\x22\x4d\x18|\x02\x21\x4c\x18)/, remedy: pipe('lz4 -dc FILE') },
  { what: 'an lzop file', start: /^\x89LZO\0/, remedy: pipe('lzop -dc FILE') },
  { what: 'an lzip file', start: /^LZIP[\0\x01]/, remedy: pipe('lzip -dc FILE') },
  { what: 'an LZMA file', start: /^\x5d\0\0/, name: /\.lzma$/i, remedy: pipe('xz -dc FILE') },
  { what: 'a file packed by compress', start: /^\x1f\x9d/, remedy: pipe('gzip -dc FILE') },
  { what: 'a Snappy file', start: /^\xff\x06\0\0sNaPpY/, remedy: pipe('snzip -dc FILE') },
  {
    what: "a file in Hadoop's Snappy or LZ4",
    start: /^\0/,
    name: /\.(snappy|lz4)$/i,
    remedy: pipe('hadoop fs -text FILE'),
  },
  { what: 'a Brotli file', name: /\.br$/i, remedy: pipe('brotli -dc FILE') },
  {
    what: 'an old or encrypted Excel workbook',
    start: /^\xd0\xcf\x11\xe0/,
    name: /^(?!.*\.(doc|ppt|msi|msg|db)$)/i,
    remedy: TO_XLSX,
  },
  { what: 'a binary Excel workbook', start: /^PK/, name: /\.xlsb$/i, remedy: TO_XLSX },
  { what: 'an OpenDocument spreadsheet', start: /^PK.*opendocument\.spreadsheet/s, remedy: TO_XLSX },
  { what: 'a web page or XML that is named as a workbook', start: /^\s*</, name: /\.xls$/i, remedy: TO_XLSX },
  { what: 'an Avro file', start: /^Obj\x01/, remedy: pipe('avro-tools tojson FILE') },
  { what: 'an ORC file', start: /^ORC[^ -~]/, remedy: viaPandas('read_orc') },
  { what: 'a Feather file of version 1', start: /^FEA1/, remedy: viaPandas('read_feather') },
  {
    what: 'a Python pickle',
    start: /^\x80[\x02-\x05]/,
    remedy: `If you trust its source: ${viaPandas('read_pickle')}`,
  },
  { what: 'an HDF5 file', start: /^\x89HDF\r\n/, remedy: viaPandas('read_hdf') },
  { what: 'a Stata file', start: /^<stata_dta>/, remedy: viaPandas('read_stata') },
  { what: 'an SPSS file', start: /^\$FL[23]/, remedy: viaPandas('read_spss') },
  {
    what: 'an R data file',
    start: /^(RD[XA][23]\n|X\n\0\0\0[\x02\x03])/,
    remedy: 'In R, load it and save it with readr::write_csv.',
  },
  {
    what: 'a DuckDB database',
    start: /^.{8}DUCK\x40/s,
    remedy: convert(`duckdb FILE -c \\"EXPORT DATABASE 'out' (FORMAT parquet)\\"`),
  },
  {
    what: 'a PostgreSQL dump',
    start: /^PGDMP/,
    remedy: 'Restore it with pg_restore, and export its table as CSV.',
  },
  {
    what: 'an SQL dump',
    name: /\.sql(\.\w+)?$/i,
    remedy: 'Load it into its database, and export its table as CSV.',
  },
  { what: 'a web archive', start: /^WARC\/\d/, remedy: 'Extract the responses of the API from it, as JSON.' },
  { what: 'a Bluesky repository', start: /^.\xa2eroots/s, remedy: 'oldnews reads only tweets.' },
  {
    what: "a file of Python's printed dictionaries",
    start: /^\s*\[?\{u?'\w+':/,
    remedy: 'In Python, read it with ast.literal_eval and write it with json.dumps.',
  },
];

const OTHERS: Kind[] = [
  { what: 'a picture', start: /^(\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF.{4}WEBP|\0\0\x01\0)/s },
  { what: 'a video or sound', start: /^(.{4}ftyp|\x1aE\xdf\xa3|ID3[\x02-\x04]|OggS\0|RIFF.{4}(WAVE|AVI ))/s },
  { what: 'a font', start: /^(wOF[F2]|OTTO\0|\0\x01\0\0\0)/ },
  { what: 'a document', start: /^(%PDF|PK\x03\x04|\xd0\xcf\x11\xe0)/ },
  { what: 'a torrent', start: /^d\d+:(announce|comment|created|info)/ },
  { what: 'a program', start: /^(\x7fELF|#!\/)/ },
  { what: 'a web page or XML', start: /^(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|svg)/i },
  {
    what: 'a picture, video or font',
    name: /\.(png|jpe?g|gif|webp|ico|svg|mp[34]|m4[av]|mov|ttf|otf|eot|woff2?)$/i,
  },
  {
    what: 'code or notes',
    name: /(\.([cm]?js|css|map|py|r|rmd|sh|md|ya?ml|toml|ini|html?|xml|log|md5|sha\d+)|(^|\/)(readme|licen[cs]e)[^/]*)$/i,
  },
];
// biome-ignore-end lint/suspicious/noControlCharactersInRegex: the end of the signatures

/** Of a file that none of the readers has taken. `head` is its first bytes. */
export function unreadOf(head: Buffer, name: string): Unread {
  if (16 * head.filter(Boolean).length < head.length)
    return { kind: 'unread', what: 'mostly zeros', mayHoldTweets: false };
  const what = head.includes(0) ? 'binary data of an unknown kind' : 'text that is neither JSON nor a table';
  return (
    kindBy('start', head, name) ?? kindBy('name', head, name) ?? { kind: 'unread', what, mayHoldTweets: true }
  );
}

/** A kind that its first bytes prove, or that only its name suggests. */
export function kindBy(sign: 'start' | 'name', head: Buffer, path: string): Unread | undefined {
  const text = head.toString('latin1', 0, 256);
  const fits = ({ start, name }: Kind) =>
    (start ? sign === 'start' && start.test(text) : sign === 'name') && name?.test(path) !== false;
  const kind = DATA.find(fits) ?? OTHERS.find(fits);
  return kind && { kind: 'unread', what: kind.what, remedy: kind.remedy, mayHoldTweets: DATA.includes(kind) };
}
