import type { TablePattern } from '../../catalog/rules.ts';
import type { Harvest } from '../../catalog/table.ts';
import { type Engine, type Examiner, type PinRequest, requireState, type Snapshot } from '../engine.ts';
import { Catalogs } from './catalogs.ts';
import type { Cluster } from './cluster.ts';
import { Coordinator } from './coordinator.ts';
import { trinoExaminer } from './diagnosis.ts';
import { harvestTrino } from './harvest.ts';
import { probe } from './probe.ts';
import { TrinoSnapshot } from './snapshot.ts';

export class TrinoEngine implements Engine {
  private readonly coordinator: Coordinator;
  private readonly catalogs: Catalogs;

  constructor(private readonly cluster: Cluster) {
    this.coordinator = new Coordinator(cluster);
    this.catalogs = new Catalogs(this.coordinator, cluster);
  }

  async harvest(signal: AbortSignal, named: TablePattern[]): Promise<Harvest> {
    const home = await this.catalogs.home(signal);
    return harvestTrino(this.catalogs.clientFor([home], signal), this.cluster, named);
  }

  async pin(request: PinRequest): Promise<Snapshot> {
    const snapshot = new TrinoSnapshot(await probe(this.catalogs, request), this.cluster);
    await snapshot.begin(request);
    await requireState(snapshot, request.token);
    return snapshot;
  }

  examiner(): Examiner {
    return trinoExaminer(this, this.catalogs);
  }

  close(): Promise<void> {
    this.coordinator.close();
    return Promise.resolve();
  }
}
