import { type Json, JsonNumber, jsonAsText, parseExactJson, writeJson } from '../../catalog/exact-json.ts';
import { LIMITS } from '../../catalog/limits.ts';
import { looseName } from '../../catalog/names.ts';
import { type Sentence, say, words } from '../../catalog/sentence.ts';
import { LAYOUTS } from '../../catalog/spelling.ts';
import { Unverifiable } from '../errors.ts';
import { rowTooLarge } from '../lines.ts';
import { type JsonRecord, JsonSplitter } from './json-splitter.ts';
import type { DataFile } from './listing.ts';
import { fileSentence } from './path-sentence.ts';
import { partnersOf, type RowVisitor, type Text, type TextRequest, type TextShape } from './text-request.ts';

export async function readJson(
  file: DataFile,
  text: Text,
  request: TextRequest,
  visit: RowVisitor,
): Promise<TextShape> {
  const keys = new Keys(file, request);
  const accept = (record: JsonRecord): boolean => {
    const values = keys.valuesOf(record);
    return visit(
      keys.rowOf(values),
      LAYOUTS.json,
      values.map((value) => value instanceof JsonNumber),
    );
  };
  const splitter = new JsonSplitter();
  for await (const piece of text) {
    request.signal.throwIfAborted();
    for (const record of splitter.split(piece)) if (!accept(record)) return { names: keys.names, notes: [] };
    if (splitter.pending.length <= LIMITS.rowBytes) continue;
    // A line that was cut short seems to go on through all the others.
    if (splitter.pending.includes('\n{')) break;
    throw rowTooLarge();
  }
  const unfinished = splitter.unfinished();
  if (unfinished) accept(unfinished);
  return { names: keys.names, notes: [] };
}

/** Python writes a bare NaN or Infinity, which is not JSON, and Spark reads it. */
function withQuotedNonNumbers(text: string): string {
  return text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|(NaN|-?Infinity)/g, (all, word) => (word ? `"${word}"` : all));
}

/** The keys that a file's objects have had so far, which are its columns. */
class Keys {
  readonly names: string[] = [];
  private readonly lowerCased = new Set<string>();
  private readonly known = new Set<string>();
  /** Those whose partner is of type JSON. */
  private readonly documents = new Set<string>();

  constructor(
    private readonly file: DataFile,
    private readonly request: TextRequest,
  ) {}

  valuesOf({ text, line }: JsonRecord): Json[] {
    const repeated: string[] = [];
    const parse = (json: string): Json | undefined => parseExactJson(json, (key) => repeated.push(key));
    const object = text && (parse(text) ?? parse(withQuotedNonNumbers(text)));
    if (!(object instanceof Map)) throw this.badLine(line, say`is not a JSON object`);
    // Readers differ in which of the two values they take.
    if (repeated[0] !== undefined)
      throw this.badLine(line, say`has ${this.named(repeated[0])} twice, with different values`);
    const added = [...object.keys()].filter((name) => !this.known.has(name));
    if (added.length > 0) this.add(added, line);
    return this.names.map((name) => object.get(name) ?? null);
  }

  rowOf(values: Json[]): (string | null)[] {
    return this.names.map((name, at) => this.cellOf(name, values[at] ?? null));
  }

  private cellOf(name: string, value: Json): string | null {
    if (value !== null && !(value instanceof JsonNumber)) this.request.documents?.notNumbers.add(name);
    if (value === null || !this.documents.has(name)) return jsonAsText(value);
    this.request.documents?.observe(name, value);
    return writeJson(value);
  }

  private add(names: string[], line: number): void {
    for (const name of names) {
      // SQL takes both spellings for one column, and would see the values of only one.
      if (this.lowerCased.has(name.toLowerCase()))
        throw this.badLine(line, say`has ${this.named(name)} in a second spelling, which differs only in case`);
      this.lowerCased.add(name.toLowerCase());
      this.known.add(name);
      this.names.push(name);
    }
    if (this.names.length > LIMITS.columns)
      throw new Unverifiable(say`${fileSentence(this.file)} has more than the limit of ${LIMITS.columns} columns.`);
    const partners = partnersOf(this.names, this.request);
    for (const name of names) if (partners.get(name)?.type?.kind === 'json') this.documents.add(name);
  }

  /** A key that the partner does not know may be a value. */
  private named(key: string): Sentence {
    const isExpected = this.request.expectedColumns.some(({ name }) => looseName(name) === looseName(key));
    return isExpected ? say`the key ${words(key)}` : say`a key`;
  }

  private badLine(line: number, fact: Sentence): Unverifiable {
    return new Unverifiable(say`Line ${line} of ${fileSentence(this.file)} ${fact}.`);
  }
}
