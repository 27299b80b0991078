import { IcebergRestCatalog } from 'iceberg-js';
import { z } from 'zod';
import { isGlob, looseName } from '../../../catalog/names.ts';
import type { TablePattern } from '../../../catalog/rules.ts';
import { say, words } from '../../../catalog/sentence.ts';
import { tableId } from '../../../catalog/table.ts';
import type { Access } from '../access.ts';
import { mapConcurrently } from '../concurrency.ts';
import { fitsName, type Lake, type Place } from '../lake.ts';
import { shaped } from '../managed/documents.ts';
import type { ManagedTable, WantedState } from '../managed/table.ts';
import { CatalogLink, NotOffered } from './catalog-link.ts';
import type { CatalogSettings } from './catalog-settings.ts';
import { toMetadata } from './metadata.ts';
import { icebergTable, tidyLocation } from './table.ts';

const properties = z.looseObject({ prefix: z.string().optional() }).nullish();
const configuration = z.object({ defaults: properties, overrides: properties });

/** The client puts names into its paths as they are. */
const escaped = (levels: string[]): { namespace: string[] } => ({
  namespace: [encodeURIComponent(levels.join('\x1f'))],
});

/** The tables of an Iceberg REST catalog. A namespace is a schema, its levels joined by dots. */
export class RestCatalog implements Lake {
  readonly defaultSchema: string;
  private readonly link: CatalogLink;
  private prefix?: string;

  constructor(private readonly settings: CatalogSettings) {
    this.defaultSchema = settings.namespace ?? 'default';
    this.link = new CatalogLink(settings);
  }

  async places({ signal }: Access, named: TablePattern[]): Promise<Place[]> {
    const client = await this.client(signal);
    const wanted = named.map(({ schema }) => schema ?? this.defaultSchema);
    const isWanted = (schema: string): boolean =>
      named.length === 0 || wanted.some((pattern) => fitsName(pattern, schema));
    const mayHoldWanted = (schema: string): boolean =>
      named.length === 0 ||
      wanted.some((pattern) => isGlob(pattern) || looseName(pattern).startsWith(`${looseName(schema)}.`));
    const walk = async (parent: string[]): Promise<string[][]> => {
      // A catalog without nested namespaces may refuse the parent, or ignore it.
      const listed = await (parent.length > 0
        ? client
            .listNamespaces({ namespace: parent })
            .catch((error: unknown) => (error instanceof NotOffered ? [] : Promise.reject(error)))
        : client.listNamespaces());
      const children = listed.map(({ namespace }) => namespace).filter((levels) => levels.length > parent.length);
      const deeper = await mapConcurrently(
        children.filter((levels) => mayHoldWanted(levels.join('.'))),
        walk,
      );
      return [...children, ...deeper.flat()];
    };
    const namespaces = (await walk([])).filter((levels) => isWanted(levels.join('.')));
    const places = await mapConcurrently(namespaces, async (levels) =>
      (await client.listTables(escaped(levels))).map(({ name }) => ({
        schema: levels.join('.'),
        name,
        entries: levels,
      })),
    );
    return places.flat();
  }

  async contents(access: Access, place: Place, wanted: WantedState): Promise<ManagedTable> {
    const client = await this.client(access.signal);
    const name = tableId('', place);
    const document = await client.loadTable({ ...escaped(place.entries), name: encodeURIComponent(place.name) });
    const metadata = toMetadata(document, say`The metadata of ${words(name)}`, name);
    return icebergTable(access, { path: tidyLocation(metadata.location), name }, metadata, wanted);
  }

  private async client(signal: AbortSignal): Promise<IcebergRestCatalog> {
    const { url, warehouse } = this.settings;
    if (this.prefix === undefined) {
      const answer = await this.link.get(
        `${url}/v1/config${warehouse ? `?${new URLSearchParams({ warehouse })}` : ''}`,
        signal,
      );
      const { defaults, overrides } = shaped(
        configuration,
        answer,
        say`The configuration of the catalog at ${words(url)}`,
      );
      this.prefix = (overrides?.prefix ?? defaults?.prefix ?? '').replace(/^\/|\/$/g, '');
    }
    const fetch: typeof globalThis.fetch = async (address) =>
      Response.json(await this.link.get(String(address), signal));
    return new IcebergRestCatalog({ baseUrl: url, catalogName: this.prefix, fetch });
  }
}
