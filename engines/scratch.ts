import { randomUUID } from 'node:crypto';
import { mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { codeOf } from './errors.ts';

export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

/** This process's private space for rows in transit. Opening it sweeps what dead processes left. */
export class Scratch {
  readonly path: string;

  constructor(root: string) {
    mkdirSync(root, { recursive: true, mode: 0o700 });
    for (const name of readdirSync(root)) {
      const [, host, pid] = /^lakeproof@(.*)@(\d+)@/.exec(name) ?? [];
      if (host === hostname() && !isRunning(Number(pid))) rmSync(join(root, name), { recursive: true, force: true });
    }
    this.path = mkdtempSync(join(root, `lakeproof@${hostname()}@${process.pid}@`));
  }

  async withFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
    const folder = mkdtempSync(join(this.path, 'table-'));
    try {
      return await work(folder);
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
  }

  remove(): void {
    rmSync(this.path, { recursive: true, force: true });
  }
}

export function newFile(folder: string): string {
  return join(folder, randomUUID());
}

/** Room for work in progress. */
export interface Workspace {
  folder: string;
  signal: AbortSignal;
}
