import { renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import type { LoadedConfig } from '../../config/load.ts';
import { codeOf } from '../../engines/errors.ts';
import { UsageError } from '../errors.ts';

/** What must not be written over. */
type Inputs = Pick<LoadedConfig, 'connections'> & { files?: string[] };

/** A report that takes its name only when it is whole. Creating it early shows a bad path before any work is done. */
export class OutputFile {
  readonly draft: string;

  constructor(
    readonly path: string,
    config: Inputs,
  ) {
    const folder = dirname(resolve(path));
    const owner = [...config.connections].find(([, connection]) => connection.holds?.(resolve(path)))?.[0];
    if (owner)
      throw new UsageError(
        `${path} is inside the connection ${owner}, and Lakeproof never writes to one. Choose another place.`,
      );
    if (config.files?.includes(resolve(path)))
      throw new UsageError(`${path} is part of the config. Choose another place.`);
    this.draft = join(folder, `.${basename(path)}.${process.pid}`);
    try {
      if (statSync(path, { throwIfNoEntry: false })?.isFile() === false)
        throw Object.assign(new Error(), { code: 'it is not a regular file' });
      writeFileSync(this.draft, '', { mode: 0o600 });
    } catch (error) {
      throw new UsageError(
        `Cannot write ${path} (${codeOf(error) === 'ENOENT' ? 'its folder does not exist' : codeOf(error)}).`,
      );
    }
  }

  publish(): void {
    renameSync(this.draft, this.path);
  }

  discard(): void {
    rmSync(this.draft, { force: true });
  }
}

/** Whatever the work has not published is gone afterwards. */
export async function withOutputFiles<T>(
  paths: string[],
  config: Inputs,
  work: (files: OutputFile[]) => Promise<T>,
): Promise<T> {
  const files: OutputFile[] = [];
  try {
    for (const path of paths) files.push(new OutputFile(path, config));
    return await work(files);
  } finally {
    for (const file of files) file.discard();
  }
}
