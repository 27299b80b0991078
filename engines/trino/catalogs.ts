import { say, words } from '../../catalog/sentence.ts';
import { Unverifiable } from '../errors.ts';
import { Client, type SessionProperties } from './client.ts';
import type { Cluster } from './cluster.ts';
import { type Connector, connectorName, findConnector } from './connector.ts';
import type { Coordinator } from './coordinator.ts';
import { holdsFiles } from './versions.ts';

/** A worker lives for months, in which a catalog's configuration may change. */
const CONNECTOR_KEPT_MS = 60_000;

/** The catalogs of a cluster, and clients under which they deliver every column unaltered. */
export class Catalogs {
  private readonly known = new Map<string, { connector: Connector; at: number }>();

  constructor(
    private readonly coordinator: Coordinator,
    readonly cluster: Cluster,
  ) {}

  clientFor(connectors: Connector[], signal: AbortSignal): Client {
    return this.client(Object.assign({}, ...connectors.map(({ properties }) => properties)), signal);
  }

  /** That of the connection's own catalog. */
  async home(signal: AbortSignal): Promise<Connector> {
    const { catalog } = this.cluster;
    const connector = await this.connector(catalog, signal);
    if (connector) return connector;
    throw new Unverifiable(say`Trino has no catalog ${words(catalog)}, or does not show it to this user.`);
  }

  /** The connectors of those among other catalogs that hold files. Undefined if the user is not shown one of them. */
  async lakesAmong(catalogs: string[], signal: AbortSignal): Promise<Connector[] | undefined> {
    const connectors: Connector[] = [];
    for (const catalog of new Set(catalogs)) {
      const connector = await this.connector(catalog, signal);
      if (!connector) return undefined;
      if (holdsFiles(connector.name)) connectors.push(connector);
    }
    return connectors;
  }

  private client(properties: SessionProperties, signal: AbortSignal): Client {
    return new Client(this.coordinator, this.cluster, properties, signal);
  }

  private async connector(catalog: string, signal: AbortSignal): Promise<Connector | undefined> {
    const known = this.known.get(catalog);
    if (known && Date.now() - known.at < CONNECTOR_KEPT_MS) return known.connector;
    const name = await connectorName(catalog, this.client({}, signal));
    if (!name) return undefined;
    // The session of another database is left to the SQL that names it.
    const connector =
      catalog === this.cluster.catalog || holdsFiles(name)
        ? await findConnector(catalog, name, (properties) => this.client(properties, signal))
        : { name, properties: {}, federated: true };
    this.known.set(catalog, { connector, at: Date.now() });
    return connector;
  }
}
