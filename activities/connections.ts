import { Semaphore } from 'async-mutex';
import type { ConfiguredConnection } from '../config/load.ts';
import type { Engine } from '../engines/engine.ts';
import type { Scratch } from '../engines/scratch.ts';

export interface OpenConnection {
  settings: ConfiguredConnection;
  engine: Engine;
  slots: Semaphore;
}

/** The engines of this process. One is opened for each distinct connection, so that its cap holds across tables. */
export class Connections {
  private readonly opened = new Map<string, Promise<OpenConnection>>();

  constructor(readonly scratch: Scratch) {}

  open(settings: ConfiguredConnection): Promise<OpenConnection> {
    const opening =
      this.opened.get(settings.digest) ??
      settings.open(this.scratch).then((engine) => ({ settings, engine, slots: new Semaphore(settings.slots) }));
    this.opened.set(settings.digest, opening);
    return opening;
  }

  async close(): Promise<void> {
    await Promise.allSettled([...this.opened.values()].map(async (opening) => (await opening).engine.close()));
    this.opened.clear();
  }
}
