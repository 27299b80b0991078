import { type Json, jsonAsText, parseExactJson } from '../../catalog/exact-json.ts';
import { say, words } from '../../catalog/sentence.ts';
import type { Row } from '../engine.ts';
import { timedOut, Unverifiable } from '../errors.ts';
import { holdsData } from '../sql/data.ts';
import type { Cluster } from './cluster.ts';
import type { Coordinator } from './coordinator.ts';
import { type Failure, TrinoError, toError } from './failures.ts';
import type { Signature } from './types.ts';

/*
 * Trino's protocol is a POST and a chain of GETs. It is spoken here because `trino-client` rounds BIGINT as it parses
 * a page, and sends the credentials to whatever address a page names as its successor.
 */

export interface ResultColumn {
  name: string;
  type: string;
  typeSignature: Signature;
}

interface Page {
  id: string;
  nextUri?: string;
  columns?: ResultColumn[];
  data?: unknown[][];
  error?: Failure;
  stats: { state: string };
}

export interface Batch {
  queryId: string;
  columns: ResultColumn[];
  rows: Row[];
}

export type SessionProperties = Record<string, string>;

const CANCEL_TIMEOUT_MS = 5000;
const ANALYSE = 'EXPLAIN (TYPE VALIDATE) ';

function parsePage(text: string): Page {
  try {
    const page = JSON.parse(text) as Page;
    if (page.id && page.stats.state && (page.data === undefined || Array.isArray(page.data))) return page;
  } catch {
    // Reported below, without the text, which may hold values.
  }
  throw new Unverifiable('The answer is not one of Trino. Does the `url` name its coordinator?');
}

function rowsOf({ data = [], columns = [] }: Page, text: string): Row[] {
  if (data.length === 0 || columns.every(({ type }) => type === 'varchar')) return data as Row[];
  // Numbers are taken as they were written.
  const exact = (parseExactJson(text) as Map<string, Json>).get('data') as Json[][];
  return exact.map((row) => row.map(jsonAsText));
}

/** A proxy's pages may name the coordinator by its inner address. Only the path is taken, so no credential goes there. */
function pathOf(uri: string): string {
  const { pathname, search } = new URL(uri, 'http://coordinator');
  return pathname + search;
}

/** Runs statements under one set of session properties, until `signal` aborts. */
export class Client {
  constructor(
    private readonly coordinator: Coordinator,
    private readonly cluster: Cluster,
    private readonly properties: SessionProperties,
    private readonly signal: AbortSignal,
  ) {}

  /** For results that fit in memory. */
  async run(sql: string): Promise<Batch> {
    const batches: Batch[] = [];
    for await (const batch of this.batches(sql)) batches.push(batch);
    return { ...(batches.at(-1) as Batch), rows: batches.flatMap(({ rows }) => rows) };
  }

  async rows(sql: string): Promise<Row[]> {
    return (await this.run(sql)).rows;
  }

  /** A page is asked for when the one before has been taken. A query that is left unfinished is ended on the cluster. */
  async *batches(sql: string): AsyncGenerator<Batch, undefined> {
    this.signal.throwIfAborted();
    const stopper = new AbortController();
    const { signal } = stopper;
    let next: string | undefined;
    let cancelling: Promise<unknown> | undefined;
    const stop = (reason?: unknown): void => {
      stopper.abort(reason);
      if (next === undefined) return;
      const call = { method: 'DELETE', path: next, signal: AbortSignal.timeout(CANCEL_TIMEOUT_MS) } as const;
      // Where this does not arrive, Trino ends the query itself once nobody has polled it for some minutes.
      cancelling ??= this.coordinator.call(call).catch(() => undefined);
    };
    const abort = (): void => stop(this.signal.reason);
    this.signal.addEventListener('abort', abort);
    const timer = setTimeout(() => stop(timedOut()), this.cluster.timeoutMs);
    try {
      const start = { method: 'POST', path: '/v1/statement', headers: this.headers(), body: sql, signal } as const;
      let hasColumns = false;
      for (let text = await this.coordinator.call(start); ; ) {
        const page = parsePage(text);
        next = page.nextUri && pathOf(page.nextUri);
        if (page.error) throw await this.examine(page.error, page.id, sql);
        hasColumns ||= page.columns !== undefined;
        if (!next && (!hasColumns || page.stats.state === 'FAILED'))
          throw new Unverifiable(say`Trino's query ${words(page.id)} ended without a result.`);
        if (page.columns) yield { queryId: page.id, columns: page.columns, rows: rowsOf(page, text) };
        if (!next) return;
        text = await this.coordinator.call({ method: 'GET', path: next, signal });
      }
    } finally {
      clearTimeout(timer);
      this.signal.removeEventListener('abort', abort);
      stop();
      await cancelling;
    }
  }

  /** What the coordinator knows about a query of this user. Undefined where it does not tell. */
  async about(queryId: string): Promise<unknown> {
    try {
      const signal = AbortSignal.any([this.signal, AbortSignal.timeout(this.cluster.timeoutMs)]);
      return JSON.parse(await this.coordinator.call({ method: 'GET', path: `/v1/query/${queryId}`, signal }));
    } catch {
      this.signal.throwIfAborted();
      return undefined;
    }
  }

  /** An error that recurs when the statement is only analysed has not come from a row, so its text is shown. */
  private async examine(failure: Failure, queryId: string, sql: string): Promise<Unverifiable> {
    const error = toError(failure, queryId);
    if (!(error instanceof TrinoError) || failure.errorType !== 'USER_ERROR' || holdsData(sql)) return error;
    if (failure.errorLocation || sql.startsWith(ANALYSE)) return toError(failure, queryId, true);
    const again = await this.run(ANALYSE + sql).catch((refusal: unknown) => refusal);
    return again instanceof TrinoError && again.errorName === error.errorName ? again : error;
  }

  private headers(): Record<string, string> {
    const { catalog, schema, clientTags } = this.cluster;
    const session = Object.entries(this.properties).map(([name, value]) => `${name}=${encodeURIComponent(value)}`);
    return {
      'Content-Type': 'text/plain; charset=utf-8',
      'X-Trino-Source': 'lakeproof',
      'X-Trino-Time-Zone': 'UTC',
      // Without it, timestamps arrive rounded to milliseconds.
      'X-Trino-Client-Capabilities': 'PARAMETRIC_DATETIME',
      'X-Trino-Catalog': catalog,
      // A header cannot carry every name. Only the user's own SQL relies on this one.
      ...(schema && /^[ -~]+$/.test(schema) && { 'X-Trino-Schema': schema }),
      ...(clientTags && { 'X-Trino-Client-Tags': clientTags }),
      ...(session.length > 0 && { 'X-Trino-Session': session.join(',') }),
    };
  }
}
