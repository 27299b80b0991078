import { digestOf } from '../../catalog/digest.ts';
import { joined, outside, type Sentence, say, valueIn, words } from '../../catalog/sentence.ts';
import { count } from '../../cutover/wording.ts';
import { type DataFile, NULL_PARTITION, unescapePath } from './listing.ts';

/** Only known endings are shown, since what follows a dot may as well be a surname. */
const EXTENSION =
  /(\.(parquet|parq|pq|csv|tsv|jsonl?|ndjson|avro|orc|arrow|feather|xlsx?|docx?|pdf|txt|xml|dat|bin|bak|tmp|crc|gz|gzip|zip|bz2|xz|zstd?|lz4|snappy))+$/i;

const UUID = /[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}/.source;
const YEAR = /(19|20)\d\d/.source;
const MONTH = /(0[1-9]|1[0-2])/.source;
const DAY = /(0[1-9]|[12]\d|3[01])/.source;
const TIME = /([01]\d|2[0-3])([:_-]?[0-5]\d){2}(\.\d{3})?Z?/.source;

/** What writers put into names. Each stands between characters that are no digits. */
const GENERATED = new RegExp(
  `(?<!\\d)(${[
    // Iceberg's manifest lists.
    `snap-\\d+-\\d+-${UUID}`,
    // Trino's files start with the id of their query.
    `${YEAR}\\d{4}_\\d{6}_\\d{5}_[a-z\\d]{5}`,
    UUID,
    '(?=\\d*[a-f])[\\da-f]{32}',
    // The counters of Spark, Hive and Iceberg, and Delta's versions and checkpoint parts.
    '00\\d{3,4}',
    '0{6}\\d{4}',
    '0{10}\\d{10}',
    `${YEAR}[-_]?${MONTH}[-_]?${DAY}([T_ -]?${TIME})?`,
  ].join('|')})(?!\\d)`,
  'g',
);

/** Fewer than any phone, card or id number has, however it is grouped. */
const MOST_DIGITS = 6;
const COLUMN_AND_VALUE = /^([\p{L}_][\p{L}\d_]*)=(.*)$/su;

/** The words that writers and people put into the names of a table's files. Any other may be somebody's name. */
const ORDINARY_WORDS = new Set(
  `append archive backup base batch bin block bucket cdc change checkpoint chunk compacted copy current daily data date
  day delete deletes deletion delta dump export extra extract file first full hint history hour incremental index init
  initial insert json last late latest load log main manifest merge metadata month monthly new old out output page
  parquet part partition result rows run second segment shard sidecars slice snap snapshot split staging table task
  temp temporary test tmp update upsert vector version week year`.split(/\s+/),
);

const wordsIn = (name: string): string[] => name.toLowerCase().match(/[a-z]{3,}/g) ?? [];

function hasPlainShape(stem: string): boolean {
  const rest = stem.replace(GENERATED, '-');
  return /^[\w.-]*$/.test(rest) && rest.replace(/\D/g, '').length <= MOST_DIGITS;
}

/** A file may also be named after its table, whose folder is `known`. */
function isOrdinary(stem: string, known: string): boolean {
  const isKnown = (word: string): boolean => ORDINARY_WORDS.has(word) || wordsIn(known).includes(word);
  return hasPlainShape(stem) && wordsIn(stem.replace(GENERATED, '-')).every(isKnown);
}

function splitExtension(name: string): [stem: string, extension: string] {
  const at = EXTENSION.exec(name)?.index ?? name.length;
  return [name.slice(0, at), name.slice(at)];
}

/**
 * The name of a file beside the tables, as a harvest keeps it. It is shown if it could be a table's. A digest that is
 * too short to give a name away tells hidden ones apart.
 */
export function storedName(name: string): string {
  const [stem, extension] = splitExtension(name);
  return hasPlainShape(stem) ? name : `…${digestOf(name).slice(0, 4)}${extension}`;
}

function nameSentence(name: string, isLast: boolean, known: string): Sentence {
  const [stem, extension] = splitExtension(name);
  const [, column, value = ''] = COLUMN_AND_VALUE.exec(name) ?? [];
  if (column !== undefined && !(isLast && extension)) {
    return say`${words(column)}=${value === NULL_PARTITION ? NULL_PARTITION : valueIn(column, unescapePath(value))}`;
  }
  return isOrdinary(stem, known) ? say`${words(name)}` : say`${outside(stem)}${words(extension)}`;
}

/**
 * A path for a message. It may start with `known`, which is the config's root or a table's own folder. The names
 * below that were chosen by whoever wrote the data, and may be personal.
 */
export function pathSentence(path: string, known = ''): Sentence {
  const isBelow = known !== '' && `${path}/`.startsWith(`${known}/`);
  const start = isBelow ? known : (/^[a-z\d]+:\/\/[\w.-]+(?=\/|$)/i.exec(path)?.[0] ?? '');
  const names = path.slice(start.length).split('/');
  return say`${words(start)}${joined(
    names.map((name, at) => nameSentence(name, at === names.length - 1, known)),
    '/',
  )}`;
}

export function fileSentence({ name, folder }: Pick<DataFile, 'name' | 'folder'>): Sentence {
  return pathSentence(name, folder);
}

/** "a, b, c and 4 more". */
export function someSentences(items: readonly Sentence[], shown = 3): Sentence {
  const first = joined(items.slice(0, shown), ', ');
  return items.length > shown ? say`${first} and ${count(items.length - shown)} more` : first;
}
