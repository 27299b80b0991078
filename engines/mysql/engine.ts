import type { Harvest } from '../../catalog/table.ts';
import type { Engine, Examiner, PinRequest, Snapshot } from '../engine.ts';
import { Pool } from '../pool.ts';
import { Watcher } from '../watcher.ts';
import { mysqlExaminer } from './diagnosis.ts';
import { harvestMysql } from './harvest.ts';
import type { MysqlServer } from './parameters.ts';
import { LOCK_WAIT_TIMEOUT, MysqlError, MysqlSession } from './session.ts';
import { MysqlSnapshot, relationOf } from './snapshot.ts';

interface Scan {
  relation: string;
}

export class MysqlEngine implements Engine {
  private readonly pool: Pool<MysqlSession>;
  private readonly watcher?: Watcher<Scan>;
  private readonly kills = new Set<Promise<unknown>>();

  constructor(private readonly server: MysqlServer) {
    this.pool = new Pool(server.maxConnections, () => MysqlSession.connect(server, (thread) => this.kill(thread)));
    if (server.maxConnections > 1) this.watcher = new Watcher((scans) => this.blocking(scans));
  }

  harvest(signal: AbortSignal): Promise<Harvest> {
    return this.pool.use((session) => harvestMysql(session, this.server.database), signal);
  }

  async pin(request: PinRequest): Promise<Snapshot> {
    const lease = await this.pool.lease(request.signal);
    const snapshot = new MysqlSnapshot(request, lease);
    try {
      await snapshot.begin();
    } catch (error) {
      await lease.release();
      throw error;
    }
    // Watched only from here: until it holds its own lock, a snapshot is in nobody's way.
    snapshot.lease = this.watcher?.watch({ relation: relationOf(request) }, lease) ?? lease;
    return snapshot;
  }

  examiner(): Examiner {
    return mysqlExaminer(this, this.pool);
  }

  async close(): Promise<void> {
    await Promise.all(this.kills);
    await this.pool.close();
  }

  private kill(thread: number): void {
    // The thread may be gone by now, which is what was wanted.
    const kill = this.pool.use((session) => session.rows(`KILL ${thread}`)).catch(() => undefined);
    this.kills.add(kill);
    void kill.then(() => this.kills.delete(kill));
  }

  /** An account with only SELECT cannot list locks. But while a TRUNCATE waits for a scan, new readers wait too. */
  private blocking(scans: Scan[]): Promise<Scan[]> {
    return this.pool.use(async (session) => {
      const blocking: Scan[] = [];
      await session.rows('SET @wait = @@lock_wait_timeout, lock_wait_timeout = 1');
      for (const scan of scans) {
        await session.rows(`SELECT 1 FROM ${scan.relation} LIMIT 0`).catch((error: unknown) => {
          if (error instanceof MysqlError && error.number === LOCK_WAIT_TIMEOUT) blocking.push(scan);
        });
      }
      await session.rows('SET lock_wait_timeout = @wait');
      return blocking;
    });
  }
}
