import type { TablePattern } from '../../catalog/rules.ts';
import type { Harvest } from '../../catalog/table.ts';
import { type Engine, type PinRequest, requireState, type Snapshot } from '../engine.ts';
import { Client, type SessionProperties } from './client.ts';
import type { Cluster } from './cluster.ts';
import { type Connector, findConnector } from './connector.ts';
import { Coordinator } from './coordinator.ts';
import { harvestTrino } from './harvest.ts';
import { TrinoSnapshot } from './snapshot.ts';

/** A worker lives for months, in which a catalog's configuration may change. */
const CONNECTOR_KEPT_MS = 60_000;

export class TrinoEngine implements Engine {
  private readonly coordinator: Coordinator;
  private known?: { connector: Connector; at: number };

  constructor(private readonly cluster: Cluster) {
    this.coordinator = new Coordinator(cluster);
  }

  async harvest(signal: AbortSignal, named: TablePattern[]): Promise<Harvest> {
    const { properties } = await this.connector(signal);
    return harvestTrino(this.client(properties, signal), this.cluster, named);
  }

  async pin(request: PinRequest): Promise<Snapshot> {
    const connector = await this.connector(request.signal);
    const client = this.client(connector.properties, request.signal);
    const snapshot = new TrinoSnapshot(client, this.cluster, connector);
    await snapshot.begin(request);
    await requireState(snapshot, request.token);
    return snapshot;
  }

  close(): Promise<void> {
    this.coordinator.close();
    return Promise.resolve();
  }

  private client(properties: SessionProperties, signal: AbortSignal): Client {
    return new Client(this.coordinator, this.cluster, properties, signal);
  }

  private async connector(signal: AbortSignal): Promise<Connector> {
    if (this.known && Date.now() - this.known.at < CONNECTOR_KEPT_MS) return this.known.connector;
    const connector = await findConnector(this.cluster.catalog, (properties) => this.client(properties, signal));
    this.known = { connector, at: Date.now() };
    return connector;
  }
}
