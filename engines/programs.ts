import { execFile } from 'node:child_process';
import { accessSync, constants, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';

/* Finds and installs the programs that Lakeproof runs beside itself: Temporal, and Java for JDBC. */

export function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

export function onPath(...programs: string[]): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter).filter((folder) => folder !== '');
  return programs.flatMap((program) => folders.map((folder) => join(folder, program))).find(isProgram);
}

/** Where installed programs are kept. */
export function cacheFolder(): string {
  return process.env.LAKEPROOF_CACHE || join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'lakeproof');
}

/** Installs packages from conda-forge alone. False when no installer is present. */
export async function installFromCondaForge(prefix: string, packages: string[]): Promise<boolean> {
  const installer = onPath('micromamba', 'mamba', 'conda');
  if (!installer) return false;
  const channel = ['--override-channels', '-c', 'conda-forge'];
  await promisify(execFile)(installer, ['create', '-q', '-y', '-p', prefix, ...channel, ...packages]);
  return true;
}
