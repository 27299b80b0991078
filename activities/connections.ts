import { say, words } from '../catalog/sentence.ts';
import type { ConfiguredConnection } from '../config/load.ts';
import type { Engine } from '../engines/engine.ts';
import { Unverifiable } from '../engines/errors.ts';
import type { Scratch } from '../engines/scratch.ts';
import type { Leases } from '../store/leases.ts';
import { LeasedSlots, Slots } from './slots.ts';

export interface OpenConnection {
  settings: ConfiguredConnection;
  engine: Engine;
  slots: Slots;
}

export interface WorkerOptions {
  /** Set where workers share a store. */
  leases?: Leases;
  /** In a server or worker: the named task queues that it serves. It touches no connection that names another. */
  taskQueues?: string[];
}

/** The same on every worker, which the rest of the settings may not be. Two connections to one server each have a cap. */
export function leaseNameOf({ location, name }: ConfiguredConnection): string {
  return `${location} ${name}`;
}

/** Far longer than it takes to get from an open connection to one of its slots. */
const UNUSED_MS = 600_000;

/** The engines of this process. One is opened for each distinct connection, so that its cap holds across tables. */
export class Connections {
  private readonly opened = new Map<string, Promise<OpenConnection>>();
  private readonly lastAsked = new Map<string, number>();

  constructor(
    readonly scratch: Scratch,
    readonly worker: WorkerOptions = {},
  ) {}

  async open(settings: ConfiguredConnection): Promise<OpenConnection> {
    const { leases, taskQueues } = this.worker;
    const { taskQueue, local } = settings;
    if (taskQueues && taskQueue !== undefined && !taskQueues.includes(taskQueue))
      throw new Unverifiable(say`Only workers on the task queue ${words(taskQueue)} may touch this connection.`);
    const slots = (): Slots =>
      leases && !local ? new LeasedSlots(settings.slots, leases, leaseNameOf(settings)) : new Slots(settings.slots);
    const known = this.opened.get(settings.digest);
    const opening = known ?? settings.open(this.scratch).then((engine) => ({ settings, engine, slots: slots() }));
    this.opened.set(settings.digest, opening);
    this.lastAsked.set(settings.digest, Date.now());
    if (!known)
      void Promise.allSettled([...this.opened.values()].map((other) => this.closeIfReplaced(other, settings)));
    return opening;
  }

  /** Each rotation of a secret opens another engine, and a worker lives for months. */
  private async closeIfReplaced(opening: Promise<OpenConnection>, successor: ConfiguredConnection): Promise<void> {
    const { settings, engine, slots } = await opening;
    const isUnused = slots.areAllFree && Date.now() - (this.lastAsked.get(settings.digest) ?? 0) > UNUSED_MS;
    if (!isUnused || leaseNameOf(settings) !== leaseNameOf(successor)) return;
    this.lastAsked.delete(settings.digest);
    if (this.opened.delete(settings.digest)) await engine.close();
  }

  async close(): Promise<void> {
    await Promise.allSettled([...this.opened.values()].map(async (opening) => (await opening).engine.close()));
    this.opened.clear();
  }
}
