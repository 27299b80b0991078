import type { Harvest } from '../../catalog/table.ts';
import type { Engine, Examiner, PinRequest, Snapshot } from '../engine.ts';
import { type Lease, Pool } from '../pool.ts';
import { Watcher } from '../watcher.ts';
import { postgresExaminer } from './diagnosis.ts';
import { harvestPostgres } from './harvest.ts';
import { blockingProcesses } from './locks.ts';
import type { PostgresServer } from './parameters.ts';
import { PostgresSession } from './session.ts';
import { PostgresSnapshot } from './snapshot.ts';
import { PostgresTypes } from './types.ts';

export class PostgresEngine implements Engine {
  private readonly pool: Pool<PostgresSession>;
  private readonly watcher?: Watcher<PostgresSession>;
  private readonly types = new PostgresTypes();

  constructor(server: PostgresServer) {
    this.pool = new Pool(server.maxConnections, () => PostgresSession.connect(server));
    if (server.maxConnections > 1) this.watcher = new Watcher((sessions) => this.blocking(sessions));
  }

  async harvest(signal: AbortSignal): Promise<Harvest> {
    const { session, release } = await this.transaction(signal);
    try {
      await session.begin();
      return await harvestPostgres(session, this.types);
    } finally {
      await release();
    }
  }

  pin(request: PinRequest): Promise<Snapshot> {
    return PostgresSnapshot.open(request, this.types, () => this.transaction(request.signal));
  }

  examiner(): Examiner {
    return postgresExaminer(this, this.pool);
  }

  close(): Promise<void> {
    return this.pool.close();
  }

  /** A session that stops when the work is cancelled or is in a writer's way. */
  private async transaction(signal: AbortSignal): Promise<Lease<PostgresSession>> {
    const lease = await this.pool.lease(signal);
    return this.watcher?.watch(lease.session, lease) ?? lease;
  }

  private async blocking(sessions: PostgresSession[]): Promise<PostgresSession[]> {
    const blockers = await this.pool.use(blockingProcesses);
    return sessions.filter(({ pid }) => pid !== undefined && blockers.includes(pid));
  }
}
