import type { CsvOptions } from '../../catalog/table.ts';
import type { Dispute } from '../rivals.ts';
import { dialectOf, isQuoted, optionText } from './csv-dialect.ts';
import type { CsvSyntax } from './csv-splitter.ts';

/* Some writers are known by how they name their files. */

export type Writer = 'Spark' | 'Hive' | 'Sqoop';

const NAMES: [Writer, RegExp][] = [
  ['Spark', /(^|\/)part-\d{5}-[^/]*c\d{3}\.csv[^/]*$/],
  ['Hive', /(^|\/)\d{6}_\d+(_copy_\d+)?(\.(gz|zst|bz2|deflate))?$/],
  ['Sqoop', /(^|\/)part-m-\d{5}(\.(gz|zst|bz2|deflate))?$/],
];

/** To both, quotes are data and an empty cell is empty text. */
const DEFAULTS: Partial<Record<Writer, CsvOptions>> = {
  Hive: { dialect: 'hive' },
  Sqoop: { quote: 'none', null_marker: 'null' },
};

export function writerOf(name: string): Writer | undefined {
  return NAMES.find(([, pattern]) => pattern.test(name))?.[0];
}

/** Spark's CSV keeps its quotes also with Hive's separator. */
export function optionsFor(name: string, options: CsvOptions): CsvOptions {
  return writerOf(name) === 'Spark' ? { ...options, dialect: options.dialect ?? 'standard' } : options;
}

export interface DisputableColumn {
  name: string;
  /** Its type has no empty value, and no value with a quote. */
  isNeverEmpty: boolean;
}

/** Gathers the cells that the files' own writer reads otherwise, where no option says how to read them. */
export class Disputes {
  private readonly ofMarkers = new Map<string, Dispute>();
  private readonly ofQuotes = new Map<string, Dispute>();
  /** A quoted number or separator shows that the writer was told to quote. */
  private quotesAreSyntax = false;

  constructor(private readonly options: CsvOptions = {}) {}

  /** What receives a file's rows, if it is in doubt. A column that is not compared is undefined. */
  watch(
    name: string,
    { delimiter, dialect }: CsvSyntax,
    columns: (DisputableColumn | undefined)[],
  ): ((cells: string[], values: (string | null)[]) => void) | undefined {
    const writer = writerOf(name);
    const usual = writer && DEFAULTS[writer];
    if (!writer || !usual || this.options.dialect !== undefined || dialect.name !== 'standard') return undefined;
    const { nullMarker } = dialectOf(usual, delimiter);
    const about = { writer, option: optionText(usual) };
    return (cells, values) => {
      for (const [at, column] of columns.entries()) {
        const cell = cells[at] as string;
        const ours = values[at] ?? null;
        if (isQuoted(cell, dialect)) {
          this.quotesAreSyntax ||= column?.isNeverEmpty || cell.includes(delimiter) || cell.includes('\n');
          if (column && this.options.quote === undefined && !this.ofQuotes.has(column.name))
            this.ofQuotes.set(column.name, { ...about, column: column.name, ours, theirs: cell });
        } else if (column && this.options.null_marker === undefined) {
          if (cell !== nullMarker && (cell !== '' || column.isNeverEmpty)) continue;
          const theirs = cell === '' ? '' : null;
          this.ofMarkers.set(`${cell} ${column.name}`, { ...about, column: column.name, ours, theirs });
        }
      }
    };
  }

  all(): Dispute[] {
    return [...this.ofMarkers.values(), ...(this.quotesAreSyntax ? [] : this.ofQuotes.values())];
  }
}
