import { randomUUID } from 'node:crypto';
import { mkdtempSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { Mutex } from 'async-mutex';
import type { Person } from '../cutover/people.ts';
import type { Scratch } from '../engines/scratch.ts';
import type { Handover } from './commands/repair.ts';
import { NotFound } from './errors.ts';
import { type DifferencesFormat, DifferencesWriter } from './reports/differences.ts';

const KEPT_MINUTES = 15;

interface Reading {
  handover: Handover;
  file: string;
}

/** The masked rows of one finding, on the server's scratch disk until they have been downloaded. */
class Kept {
  private readonly files = new Map<DifferencesFormat, string>();
  private readonly inTurn = new Mutex();

  constructor(
    readonly reading: Reading,
    readonly owner: string,
    private readonly folder: string,
    private readonly scratch: Scratch,
  ) {}

  fileIn(format: DifferencesFormat): Promise<string> {
    return this.inTurn.runExclusive(async () => {
      const known = this.files.get(format);
      if (known) return known;
      const path = join(this.folder, `${randomUUID()}.${format}`);
      const output = { path, draft: path, publish: () => this.files.set(format, path) };
      const writer = new DifferencesWriter(output, this.scratch, this.folder);
      await writer.append(this.reading.handover.table, this.reading.file);
      await writer.finish();
      return path;
    });
  }
}

const kept = new Map<string, Kept>();

/** Keeps what `read` leaves in its folder for a while. The id that it is given serves only this person. */
export async function keepRows(
  scratch: Scratch,
  person: Person,
  read: (folder: string) => Promise<Reading>,
): Promise<Handover & { reading: string; keptMinutes: number }> {
  const id = randomUUID();
  const folder = mkdtempSync(join(scratch.path, 'finding-'));
  const forget = (): Promise<void> => {
    kept.delete(id);
    return rm(folder, { recursive: true, force: true });
  };
  try {
    const reading = await read(folder);
    kept.set(id, new Kept(reading, person.name, folder, scratch));
    setTimeout(() => forget().catch(() => undefined), KEPT_MINUTES * 60_000).unref();
    return { ...reading.handover, reading: id, keptMinutes: KEPT_MINUTES };
  } catch (error) {
    await forget();
    throw error;
  }
}

export function keptRows(id: string, migration: string, person: Person): Kept {
  const found = kept.get(id);
  if (found?.owner === person.name && found.reading.handover.migration === migration) return found;
  throw new NotFound(`No such rows are kept for you. They are gone after ${KEPT_MINUTES} minutes, so read them again.`);
}
