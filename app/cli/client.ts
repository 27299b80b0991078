import { setTimeout } from 'node:timers/promises';
import type { CycleReport } from '../../cutover/results.ts';
import { isRunning } from '../../engines/scratch.ts';
import type { LateFailure } from '../api/long-requests.ts';
import type { Method } from '../api/route.ts';
import type { AnswerOf, InputOf, UrlOf } from '../api/routes.ts';
import { Refusal, UsageError } from '../errors.ts';
import { Home } from '../home.ts';
import { progressLines } from './progress-text.ts';
import type { Progress } from './terminal.ts';

type MigrationUrl<Path extends string> = `/migrations/:name${Path}`;
type PathOf<Verb extends Method, Url = UrlOf<Verb>> = Url extends MigrationUrl<infer Path> ? Path : never;
type Input<Verb extends Method, Path extends string> = Omit<InputOf<Verb, MigrationUrl<Path>>, 'name'>;
type Answer<Verb extends Method, Path extends string> = AnswerOf<Verb, MigrationUrl<Path>>;

class Unreachable extends UsageError {}

const POLL_MS = 200;
/** A cycle survives a restart of the server, and so should a command that waits for it. */
const RESTART_PATIENCE_MS = 60_000;

function fillPath(path: string, input: object = {}): { filled: string; rest: object } {
  if (!path.includes(':id')) return { filled: path, rest: input };
  const { id, ...rest } = input as { id: number };
  return { filled: path.replace(':id', String(id)), rest };
}

interface Failure {
  error?: string;
  blockers?: string[];
}

function errorOf(status: number, body: Failure | undefined): Error {
  const message = body?.error ?? `The server answered ${status}, and not as Lakeproof does.`;
  return status === 409 || status === 403 ? new Refusal(message, body?.blockers) : new UsageError(message);
}

/** Talks to the running server about one migration. Paths are those of the routes, after /api/migrations/:name. */
export class ServerClient {
  constructor(
    private readonly configFile: string,
    private readonly name: string,
  ) {}

  get<Path extends PathOf<'GET'> = ''>(path?: Path, input?: Input<'GET', Path>): Promise<Answer<'GET', Path>> {
    const { filled, rest } = fillPath(path ?? '', input);
    const query = new URLSearchParams(rest as Record<string, string>);
    return this.requestJson(query.size > 0 ? `${filled}?${query}` : filled, {});
  }

  post<Path extends PathOf<'POST'>>(
    path: Path,
    input: Input<'POST', Path>,
    signal?: AbortSignal,
  ): Promise<Answer<'POST', Path>> {
    const { filled, rest } = fillPath(path, input);
    return this.requestJson(filled, { method: 'POST', body: JSON.stringify(rest), signal });
  }

  async downloadEvidence(): Promise<Uint8Array> {
    return new Uint8Array(await (await this.request('/evidence', {})).arrayBuffer());
  }

  /** The body of a file that may be large. It fails if the server breaks off. */
  async download(path: string, signal: AbortSignal): Promise<AsyncIterable<Uint8Array>> {
    const { body } = await this.request(path, { signal });
    return (async function* () {
      try {
        yield* body ?? [];
      } catch {
        signal.throwIfAborted();
        throw new Unreachable('The server broke off.');
      }
    })();
  }

  async waitForCycle(cycle: number, progress: Progress): Promise<CycleReport> {
    for (let lastSeen = Date.now(); ; await setTimeout(POLL_MS)) {
      const state = await this.get('/cycles/:id', { id: cycle }).catch((error: unknown) => {
        if (!(error instanceof Unreachable) || Date.now() - lastSeen > RESTART_PATIENCE_MS) throw error;
      });
      if (!state) {
        progress.follow(() => []);
        continue;
      }
      lastSeen = Date.now();
      if (state.report) return state.report;
      if (state.isOver) throw new UsageError(`${this.name} was ${state.phase} before cycle ${cycle} was recorded.`);
      progress.follow((width) => progressLines(state.progress?.atWork ?? [], width));
      if (state.progress) progress.show(`Cycle ${cycle}`, state.progress.done, state.progress.tables);
      else progress.show(`Cycle ${cycle} is ${state.phase === 'paused' ? 'waiting for `resume`' : 'starting'}`);
    }
  }

  private locate(): { url: string; token: string } {
    const home = new Home(this.configFile);
    const { LAKEPROOF_URL: givenUrl, LAKEPROOF_TOKEN: givenToken } = process.env;
    if (givenUrl && !givenToken) throw new UsageError('LAKEPROOF_URL is set, so LAKEPROOF_TOKEN must be too.');
    const own = home.addresses();
    // Another program may have the port of a server that has gone, and must not be sent the token.
    const url = givenUrl || (own && isRunning(own.pid) ? own.url : undefined);
    if (!url) throw new Unreachable(`No server is running for ${home.path}. Start one with \`lakeproof serve\`.`);
    return { url: url.replace(/\/$/, ''), token: givenToken || (home.read('token') ?? '') };
  }

  private async requestJson<T>(path: string, init: RequestInit): Promise<T> {
    const response = await this.request(path, init);
    const answer = await response.json().catch(() => {
      init.signal?.throwIfAborted();
      throw new Unreachable('The server broke off, or did not answer as Lakeproof does.');
    });
    const late = (answer as Partial<LateFailure> | null)?.failed;
    if (late) throw errorOf(late.status, late);
    return answer as T;
  }

  private async request(path: string, init: RequestInit): Promise<Response> {
    const { url, token } = this.locate();
    const headers = { authorization: `Bearer ${token}`, ...(init.body && { 'content-type': 'application/json' }) };
    const response = await fetch(`${url}/api/migrations/${encodeURIComponent(this.name)}${path}`, {
      ...init,
      headers,
    }).catch(() => {
      init.signal?.throwIfAborted();
      throw new Unreachable(
        `The server at ${url.replace(/\/\/.*@/, '//')} does not answer. Start it with \`lakeproof serve\`.`,
      );
    });
    if (response.ok) return response;
    throw errorOf(response.status, (await response.json().catch(() => undefined)) as Failure | undefined);
  }
}
