import { Semaphore, type SemaphoreInterface } from 'async-mutex';
import type { ConfiguredConnection } from '../config/load.ts';
import type { Engine } from '../engines/engine.ts';
import { Unverifiable } from '../engines/errors.ts';
import type { Scratch } from '../engines/scratch.ts';
import type { Leases } from '../store/leases.ts';

export interface OpenConnection {
  settings: ConfiguredConnection;
  engine: Engine;
  slots: Semaphore;
}

export interface WorkerOptions {
  /** Set where workers share a store. */
  leases?: Leases;
  /** In a server or worker: the named task queues that it serves. It touches no connection that names another. */
  taskQueues?: string[];
}

/** Slots that are also leased from the store, so that other workers count them. */
class LeasedSlots extends Semaphore {
  constructor(
    private readonly settings: ConfiguredConnection,
    private readonly leases: Leases,
  ) {
    super(settings.slots);
  }

  override runExclusive<T>(work: SemaphoreInterface.Worker<T>, weight = 1): Promise<T> {
    const { name, location, slots } = this.settings;
    // Two connections to one server each have their own cap.
    return super.runExclusive(
      (value) => this.leases.during(`${location} ${name}`, weight, slots, async () => work(value)),
      weight,
    );
  }

  /** No slot is known to be free without asking the store, so none is lent to a table that would like more. */
  override isLocked(): boolean {
    return true;
  }
}

/** The engines of this process. One is opened for each distinct connection, so that its cap holds across tables. */
export class Connections {
  private readonly opened = new Map<string, Promise<OpenConnection>>();

  constructor(
    readonly scratch: Scratch,
    readonly worker: WorkerOptions = {},
  ) {}

  async open(settings: ConfiguredConnection): Promise<OpenConnection> {
    const { leases, taskQueues } = this.worker;
    const { taskQueue, local } = settings;
    if (taskQueues && taskQueue !== undefined && !taskQueues.includes(taskQueue))
      throw new Unverifiable(`Only workers on the task queue ${taskQueue} may touch this connection.`);
    const slots = (): Semaphore =>
      leases && !local ? new LeasedSlots(settings, leases) : new Semaphore(settings.slots);
    const opening =
      this.opened.get(settings.digest) ??
      settings.open(this.scratch).then((engine) => ({ settings, engine, slots: slots() }));
    this.opened.set(settings.digest, opening);
    return opening;
  }

  async close(): Promise<void> {
    await Promise.allSettled([...this.opened.values()].map(async (opening) => (await opening).engine.close()));
    this.opened.clear();
  }
}
