import type { CsvOptions } from '../../catalog/table.ts';
import type { FileOptions } from './csv-writers.ts';

export const HIVE_DELIMITER = '\x01';

/** How the cells of a delimited file are spelled. */
export interface CsvDialect {
  name: NonNullable<CsvOptions['dialect']>;
  quote?: string;
  escape?: string;
  /** Otherwise, as in Spark, it escapes only itself and the quote, and only within quotes. */
  escapesEverywhere: boolean;
  nullMarker: string;
}

const DEFAULTS: Record<CsvDialect['name'], Required<Pick<CsvOptions, 'quote' | 'escape' | 'null_marker'>>> = {
  standard: { quote: '"', escape: 'none', null_marker: '' },
  escaped: { quote: 'none', escape: '\\', null_marker: '' },
  hive: { quote: 'none', escape: 'none', null_marker: '\\N' },
  mysql: { quote: 'none', escape: '\\', null_marker: '\\N' },
  postgres: { quote: 'none', escape: '\\', null_marker: '\\N' },
};

const SQOOP_DEFAULTS = { quote: 'none', escape: 'none', null_marker: 'null' };

/** What a letter means after the escape. Any other character stands for itself. */
const CODES: Record<CsvDialect['name'], Record<string, string>> = {
  standard: {},
  escaped: {},
  hive: { n: '\n', r: '\r' },
  mysql: { 0: '\0', b: '\b', n: '\n', r: '\r', t: '\t', Z: '\x1a' },
  postgres: { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' },
};

/** PostgreSQL's octal and hex codes give bytes, of which a character may take several. */
const BYTE_CODE = /[0-3][0-7]{2}|[0-7]{1,2}|x[\da-fA-F]{1,2}/y;
const UTF8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

export function dialectOf(options: FileOptions, delimiter: string | undefined): CsvDialect {
  const { writer } = options;
  // Spark's CSV keeps its quotes also with Hive's separator. What Sqoop writes with it is for Hive to read.
  const isForHive = writer === 'Hive' || (delimiter === HIVE_DELIMITER && writer !== 'Spark');
  const isHive = isForHive && (options.quote ?? 'none') === 'none';
  const name = options.dialect ?? (isHive ? 'hive' : 'standard');
  const defaults = writer === 'Sqoop' && !options.dialect && !isHive ? SQOOP_DEFAULTS : DEFAULTS[name];
  const quote = unlessNone(options.quote ?? defaults.quote);
  const escaper = unlessNone(options.escape ?? defaults.escape);
  return {
    name,
    quote,
    // A quote that is its own escape is doubled, as without any.
    escape: escaper === quote ? undefined : escaper,
    escapesEverywhere: name !== 'standard' || quote === undefined,
    nullMarker: options.null_marker ?? defaults.null_marker,
  };
}

function unlessNone(character: string): string | undefined {
  return character === 'none' ? undefined : character;
}

/** Spark takes two quotes for something else where it has an escape. */
export function doublesQuotes(dialect: CsvDialect): boolean {
  return dialect.escape === undefined || dialect.escapesEverywhere;
}

export function isQuoted(cell: string, { quote }: CsvDialect): boolean {
  return quote !== undefined && cell[0] === quote;
}

/** The value of a cell as the splitter gives it. It throws `InvalidBytes`. */
export function cellValue(cell: string, dialect: CsvDialect): string | null {
  return cell === dialect.nullMarker ? null : cellText(cell, dialect);
}

export function cellText(cell: string, dialect: CsvDialect): string {
  const { quote = '', escape: escaper } = dialect;
  const quoted = isQuoted(cell, dialect);
  const text = quoted ? cell.slice(1, -1) : cell;
  if (escaper && (quoted || dialect.escapesEverywhere) && text.includes(escaper))
    return unescaped(text, quoted, dialect);
  return quoted ? text.replaceAll(quote + quote, () => quote) : text;
}

export class InvalidBytes extends Error {}

function unescaped(text: string, quoted: boolean, dialect: CsvDialect): string {
  const { name, quote, escape: escaper } = dialect;
  let value = '';
  for (let at = 0; at < text.length; at++) {
    const character = text[at] as string;
    const next = text[at + 1];
    const isSpecial = next === quote || next === escaper;
    if (character !== escaper || next === undefined || !(isSpecial || dialect.escapesEverywhere)) {
      value += character;
      if (quoted && character === quote) at++;
      continue;
    }
    const bytes = name === 'postgres' ? codedBytes(text, at) : undefined;
    value += bytes?.text ?? CODES[name][next] ?? next;
    at = (bytes?.end ?? at + 2) - 1;
  }
  return value;
}

/** The run of octal and hex codes that starts with the escape at `start`, if there is one. */
function codedBytes(text: string, start: number): { text: string; end: number } | undefined {
  const bytes: number[] = [];
  let end = start;
  while (text[end] === text[start]) {
    BYTE_CODE.lastIndex = end + 1;
    const [code] = BYTE_CODE.exec(text) ?? [];
    if (code === undefined) break;
    bytes.push(code[0] === 'x' ? Number.parseInt(code.slice(1), 16) : Number.parseInt(code, 8));
    end = BYTE_CODE.lastIndex;
  }
  try {
    return bytes.length > 0 ? { text: UTF8.decode(Uint8Array.from(bytes)), end } : undefined;
  } catch {
    throw new InvalidBytes();
  }
}

/** As YAML for an entry. */
export function optionText(options: CsvOptions): string {
  const spelled = (value: unknown): string => {
    if (Array.isArray(value)) return `[${value.map(spelled).join(', ')}]`;
    const isPlain = /^[a-z]\w*$/i.test(String(value)) && !/^(null|true|false)$/i.test(String(value));
    return isPlain ? String(value) : JSON.stringify(value);
  };
  const pairs = Object.entries(options).map(([key, value]) => `${key}: ${spelled(value)}`);
  return `csv: { ${pairs.join(', ')} }`;
}
