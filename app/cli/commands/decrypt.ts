import { createReadStream, createWriteStream, existsSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { loadConfig } from '../../../config/load.ts';
import { quote } from '../../../engines/duckdb/dialect.ts';
import { pathLiteral } from '../../../engines/lake/part.ts';
import { Scratch } from '../../../engines/scratch.ts';
import { Protection, TOKEN } from '../../../tools/extract/protection.ts';
import { replaceValues } from '../../../tools/sheet.ts';
import { withWorkbench } from '../../../tools/workbench.ts';
import { UsageError } from '../../errors.ts';
import { csvLine } from '../../reports/csv.ts';
import { type OutputFile, withOutputFiles } from '../../reports/output-file.ts';
import { draftParquet, sheetFormat } from '../../reports/sheet-file.ts';
import { stopSignal } from '../../resources.ts';
import { extractKey, KEY_SOURCES } from '../extract-key.ts';
import type { CommonOptions } from '../options.ts';
import { print, printable } from '../terminal.ts';

type Decrypt = (token: string) => string;

const CELLS = {
  csv: { pattern: `(?<=^|,)"?(${TOKEN})"?(?=,|\\r?$)`, spell: (text: string): string => csvLine([text]).slice(0, -1) },
  jsonl: { pattern: `"(${TOKEN})"`, spell: (text: string): string => JSON.stringify(text) },
};

/** A token needs no escaping, so everything around it is copied as it is. */
async function* decryptedText(path: string, format: keyof typeof CELLS, decrypt: Decrypt): AsyncGenerator<string> {
  const { pattern, spell } = CELLS[format];
  const replaced = (lines: string): string =>
    lines.replace(new RegExp(pattern, 'gm'), (_, token: string) => spell(decrypt(token)));
  let rest = '';
  for await (const chunk of createReadStream(path, 'utf8') as AsyncIterable<string>) {
    const end = chunk.lastIndexOf('\n') + 1;
    if (end > 0) yield replaced(rest + chunk.slice(0, end));
    rest = (end > 0 ? '' : rest) + chunk.slice(end);
  }
  yield replaced(rest);
}

async function decryptParquet(path: string, file: OutputFile, decrypt: Decrypt): Promise<void> {
  const scratch = new Scratch(process.env.LAKEPROOF_SCRATCH || tmpdir());
  await withWorkbench({ folder: scratch.path, signal: stopSignal() }, async (bench) => {
    const scan = `read_parquet(${pathLiteral(resolve(path))}, hive_partitioning = false)`;
    const columns = (await bench.session.describe(`FROM ${scan}`)).map((column) => ({ ...column, personal: false }));
    await bench.create('encrypted', `SELECT ${columns.map((_, at) => `#${at + 1} AS c${at}`)} FROM ${scan}`);
    await replaceValues(
      bench,
      { table: 'encrypted', columns },
      {
        where: (cell, { type }) => (type.kind === 'text' ? `regexp_full_match(${cell}, '${TOKEN}')` : undefined),
        replace: decrypt,
      },
    );
    await draftParquet(
      bench,
      `SELECT ${columns.map(({ name }, at) => `c${at} AS ${quote(name)}`)} FROM encrypted`,
      file,
    );
  }).finally(() => scratch.remove());
}

/** Whoever receives an extract has no config, and needs none. */
export function decrypt(path: string, options: CommonOptions & { out: string; keyFile?: string }): Promise<number> {
  const key = extractKey(options.keyFile);
  if (!key) throw new UsageError(`The extract's key is needed. ${KEY_SOURCES}`);
  const format = sheetFormat(path);
  if (sheetFormat(options.out) !== format) throw new UsageError(`The name ${options.out} must end in .${format} too.`);
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) throw new UsageError(`There is no file ${path}.`);
  const config = existsSync(options.config) ? loadConfig(options.config) : { connections: new Map() };
  const protection = new Protection(key);
  let hasTokens = false;
  const decryptToken: Decrypt = (token) => {
    hasTokens = true;
    return protection.decrypt(token);
  };
  return withOutputFiles([options.out], config, async (files) => {
    const file = files[0] as OutputFile;
    if (format === 'parquet') await decryptParquet(path, file, decryptToken);
    else await pipeline(decryptedText(path, format, decryptToken), createWriteStream(file.draft));
    if (!hasTokens) throw new UsageError(`${path} holds no encrypted values. A pseudonym cannot be reversed.`);
    file.publish();
    print(options.json, { file: file.path }, () => [printable(`Wrote ${file.path}.`)]);
    return 0;
  });
}
