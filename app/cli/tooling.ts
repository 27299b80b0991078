import { once } from 'node:events';
import type { ToolContext } from '../../activities/named-tables.ts';
import { words } from '../../catalog/sentence.ts';
import type { Config } from '../../config/load.ts';
import { explain, Unverifiable } from '../../engines/errors.ts';
import { REVEALING } from '../../store/masking.ts';
import { type Workbench, withWorkbench } from '../../tools/workbench.ts';
import { Home } from '../home.ts';
import { stopSignal, withResources } from '../resources.ts';
import type { CommonOptions } from './options.ts';
import { printable } from './terminal.ts';

export interface Tooling extends ToolContext {
  bench: Workbench;
}

/** What the commands on the data itself start from. They need no server. */
export function withTooling<T>(
  options: CommonOptions & { reveal?: boolean },
  config: Config,
  work: (tooling: Tooling) => Promise<T>,
): Promise<T> {
  const signal = stopSignal();
  return withResources(new Home(options.config), (resources) =>
    resources.connections.scratch.withFolder((folder) =>
      withWorkbench({ folder, signal }, (bench) => work({ config, resources, signal, bench })),
    ),
  ).catch((error: unknown) => {
    if (!(error instanceof Unverifiable)) throw error;
    throw options.reveal ? shownInFull(error) : new Unverifiable(words(explain(error)));
  });
}

/** For a reveal, or where nothing personal was read. */
export function shownInFull(error: unknown): unknown {
  return error instanceof Unverifiable ? new Unverifiable(words(REVEALING.text(error.sentence))) : error;
}

/** A list that is too long to hold. Its pages are printed as they come. */
export class LongList<T> {
  constructor(
    readonly pages: AsyncIterable<T[]>,
    readonly spell: (item: T) => string = JSON.stringify,
  ) {}
}

export async function* mapPages<T, U>(pages: AsyncIterable<T[]>, convert: (item: T) => U): AsyncGenerator<U[]> {
  for await (const page of pages) yield page.map(convert);
}

export async function write(text: string): Promise<void> {
  // A reader that has left, such as `head`, ends the wait with an error.
  if (!process.stdout.write(text) && !process.stdout.destroyed)
    await once(process.stdout, 'drain').catch(() => undefined);
}

export function writeLines(lines: string[]): Promise<void> {
  return write(lines.map((line) => `${line}\n`).join(''));
}

export function printNotes(notes: string[]): void {
  for (const note of notes) process.stderr.write(`${printable(note)}\n`);
}

/** Prints one JSON document, with each item of a long list on a line of its own. */
export async function printDocument(value: unknown, indent = ''): Promise<void> {
  const inner = `${indent}  `;
  let separator = '';
  if (value instanceof LongList) {
    await write('[');
    for await (const page of value.pages) {
      await write(`${separator}${page.map((item) => `\n${inner}${value.spell(item)}`).join(',')}`);
      separator = ',';
    }
    await write(separator ? `\n${indent}]` : ']');
  } else if (value && typeof value === 'object' && !Array.isArray(value)) {
    await write('{');
    for (const [key, item] of Object.entries(value).filter(([, own]) => own !== undefined)) {
      await write(`${separator}\n${inner}${JSON.stringify(key)}: `);
      await printDocument(item, inner);
      separator = ',';
    }
    await write(`\n${indent}}`);
  } else await write(JSON.stringify(value));
  if (indent === '') await write('\n');
}
