import { LIMITS } from '../../catalog/limits.ts';
import { type Sentence, say } from '../../catalog/sentence.ts';
import { familyOf, type LogicalType } from '../../catalog/types.ts';
import { plural } from '../../cutover/wording.ts';
import { Unverifiable } from '../errors.ts';
import { rowTooLarge } from '../lines.ts';
import { withAdvice } from './csv-advice.ts';
import { type CsvDialect, cellValue, InvalidBytes } from './csv-dialect.ts';
import { type CsvLayout, findLayout } from './csv-layout.ts';
import { Excerpt } from './csv-rivals.ts';
import { type CsvRecord, type CsvSyntax, recordsIn } from './csv-splitter.ts';
import { stretchOf } from './decoding.ts';
import { hiveNested } from './hive-nested.ts';
import type { DataFile } from './listing.ts';
import { fileSentence } from './path-sentence.ts';
import { partnersOf, type RowVisitor, type Text, type TextRequest, type TextShape } from './text-request.ts';

export async function readCsv(file: DataFile, text: Text, request: TextRequest, visit: RowVisitor): Promise<TextShape> {
  const { csv: options = {}, excerpt = new Excerpt(options) } = request;
  const expected = request.expectedColumns;
  const start = await stretchOf(file, options.encoding, 0);
  let reader: RowReader | undefined;
  try {
    reader = new RowReader(file, findLayout(file, start, expected, options), request, excerpt);
    return await reader.read(text, visit);
  } catch (error) {
    if (!(error instanceof Unverifiable) || (reader && !reader.hasFailed)) throw error;
    const around = reader && (await stretchOf(file, options.encoding, reader.settled));
    throw withAdvice({ error, file, expected, options, start, around, excerpt });
  }
}

class RowReader {
  /** The characters before the last row that was read. Another dialect may take that row to go on. */
  settled = 0;
  /** At a row, and not in reading the file. */
  hasFailed = false;
  private number = 0;
  private blanks = 0;
  private last?: CsvRecord;
  private readonly readers: CellReader[];
  /** A spreadsheet saves a blank row as separators alone, and so does a database a row of NULLs. */
  private readonly mayBeAllNull: boolean;
  private readonly width: number;

  constructor(
    private readonly file: DataFile,
    private readonly layout: CsvLayout,
    private readonly request: TextRequest,
    private readonly excerpt: Excerpt,
  ) {
    const partners = partnersOf(layout.names, request);
    this.readers = layout.names.map((name) => cellReader(partners.get(name)?.type, layout.syntax.dialect));
    this.mayBeAllNull = request.expectedColumns.every((column) => column.nullable !== false);
    this.width = layout.width ?? layout.names.length;
    excerpt.addFile(file.name);
  }

  async read(text: Text, visit: RowVisitor): Promise<TextShape> {
    const { names, header, note, syntax } = this.layout;
    for await (const records of this.recordsOf(text, syntax)) {
      this.request.signal.throwIfAborted();
      if (!records.every((record) => this.accept(record, visit))) break;
    }
    this.settleLast();
    const notes = [
      note,
      this.blanks > 0 && say`${fileSentence(this.file)}: ${plural(this.blanks, 'blank row')} skipped.`,
    ];
    return { names, header, notes: notes.filter((one): one is Sentence => Boolean(one)) };
  }

  private async *recordsOf(text: Text, syntax: CsvSyntax): AsyncGenerator<CsvRecord[]> {
    let rest = '';
    const take = (isWhole: boolean): CsvRecord[] => {
      const records = recordsIn(rest, syntax, isWhole);
      rest = rest.slice(records.reduce((length, record) => length + record.text.length, 0));
      return records;
    };
    let enough = 0;
    for await (const piece of text) {
      rest += piece;
      if (rest.length < enough) continue;
      yield take(false);
      if (rest.length > LIMITS.rowBytes) throw this.failed(rowTooLarge());
      // A long row is not scanned again for each piece of it.
      enough = Math.min(rest.length * 2, LIMITS.rowBytes + 1);
    }
    yield take(true);
  }

  private accept(record: CsvRecord, visit: RowVisitor): boolean {
    const { skipped, syntax } = this.layout;
    const { width } = this;
    const { cells, fault } = record;
    const isData = ++this.number > skipped;
    if (fault && (isData || fault === 'has a quote that is never closed')) throw this.badRow(say`${fault}`);
    if (!isData || this.isBlank(cells)) {
      if (isData) this.blanks++;
      this.settleLast();
      this.settled += record.text.length;
      return true;
    }
    if (cells.length < width || (cells.length > width && cells.slice(width).some((cell) => !/^("")?$/.test(cell))))
      throw this.badRow(say`has ${plural(cells.length, 'cell')}, but there are ${plural(width, 'column')}`);
    const row = this.valuesOf(cells);
    this.settleLast();
    this.last = record;
    return visit(row, syntax.delimiter);
  }

  private settleLast(): void {
    if (!this.last) return;
    this.excerpt.add(this.last, this.layout.syntax);
    this.settled += this.last.text.length;
    this.last = undefined;
  }

  private valuesOf(cells: string[]): (string | null)[] {
    try {
      return this.readers.map((read, at) => (at < this.width ? read(cells[at] as string) : null));
    } catch (error) {
      throw error instanceof InvalidBytes ? this.badRow(say`has escaped bytes that are not UTF-8`) : error;
    }
  }

  /** Only people leave rows blank. To Hive or a database, such a line is a row. */
  private isBlank(cells: string[]): boolean {
    const { syntax } = this.layout;
    const { width } = this;
    if (syntax.dialect.name !== 'standard') return false;
    if (cells.length === 1 && width > 1) return /^\s*$|^"\s*"$/.test(cells[0] as string);
    if (syntax.dialect.nullMarker !== '' || (this.mayBeAllNull && cells.length >= width)) return false;
    return cells.every((cell) => cell === '');
  }

  private badRow(fact: Sentence): Unverifiable {
    return this.failed(new Unverifiable(say`Row ${this.number} of ${fileSentence(this.file)} ${fact}.`));
  }

  private failed(error: Unverifiable): Unverifiable {
    this.hasFailed = true;
    return error;
  }
}

type CellReader = (cell: string) => string | null;

/** Every engine reads an empty cell as NULL where the column's type has no empty value, also in quotes. */
const NEVER_EMPTY = ['number', 'instant', 'duration', 'uuid'];

function cellReader(type: LogicalType | undefined, dialect: CsvDialect): CellReader {
  if (type && NEVER_EMPTY.includes(familyOf(type))) return (cell) => cellValue(cell, dialect) || null;
  if (type && familyOf(type) === 'nested' && dialect.name === 'hive') return (cell) => hiveNested(cell, type, dialect);
  return (cell) => cellValue(cell, dialect);
}
