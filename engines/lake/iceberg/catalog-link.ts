import { setTimeout } from 'node:timers/promises';
import { say, words } from '../../../catalog/sentence.ts';
import { codeOf, messageOf, Unverifiable } from '../../errors.ts';
import type { CatalogSettings } from './catalog-settings.ts';
import { parseMetadataJson } from './metadata.ts';

type Answer = Record<string, unknown>;

const PAUSES_MS = [200, 600, 1800];
const TIMEOUT_MS = 60_000;
const TRANSIENT = [429, 500, 502, 503, 504];
const NOT_OFFERED = [400, 404, 406, 501];
const EXPIRED = [401, 419];

/** The catalog has no such thing, or does not understand the question. */
export class NotOffered extends Unverifiable {}

/** Asks a REST catalog, with what `iceberg-js` lacks: OAuth, retries, pages, and numbers that stay exact. */
export class CatalogLink {
  private token?: string;

  constructor(private readonly settings: CatalogSettings) {
    this.token = settings.token;
  }

  /** The answer with its numbers quoted, and the lists of all its pages joined. */
  async get(address: string, signal: AbortSignal): Promise<Answer> {
    const url = new URL(address);
    const whole = await this.page(url, signal);
    const seen = new Set<unknown>();
    for (let page = whole; page['next-page-token']; ) {
      if (seen.has(page['next-page-token']))
        throw new Unverifiable(say`The catalog gives the same page of ${words(url.pathname)} again.`);
      seen.add(page['next-page-token']);
      url.searchParams.set('pageToken', String(page['next-page-token']));
      page = await this.page(url, signal);
      for (const [key, items] of Object.entries(page))
        if (Array.isArray(items)) whole[key] = [whole[key] ?? [], items].flat();
    }
    return { namespaces: [], identifiers: [], ...whole };
  }

  private async page(url: URL, signal: AbortSignal): Promise<Answer> {
    const ask = (): Promise<Reply> =>
      send(url, { headers: this.token ? { authorization: `Bearer ${this.token}` } : {} }, signal);
    const signsIn = this.settings.client_id !== undefined;
    if (signsIn && !this.token) await this.signIn(signal);
    const reply = await ask();
    if (!signsIn || !EXPIRED.includes(reply.status)) return answerOf(reply, url);
    await this.signIn(signal);
    return answerOf(await ask(), url);
  }

  private async signIn(signal: AbortSignal): Promise<void> {
    const { url, token_url, client_id = '', client_secret = '', scope = 'catalog' } = this.settings;
    const address = new URL(token_url ?? `${url}/v1/oauth/tokens`);
    const body = new URLSearchParams({ grant_type: 'client_credentials', client_id, client_secret, scope });
    const { access_token } = answerOf(
      await send(address, { method: 'POST', body, redirect: 'error' }, signal),
      address,
    );
    if (typeof access_token !== 'string') throw new Unverifiable(say`${words(address.origin)} gave no access token.`);
    this.token = access_token;
  }
}

interface Reply {
  status: number;
  text: string;
}

async function send(url: URL, request: RequestInit, signal: AbortSignal, attempt = 0): Promise<Reply> {
  const isLast = attempt === PAUSES_MS.length;
  try {
    const response = await fetch(url, {
      ...request,
      signal: AbortSignal.any([signal, AbortSignal.timeout(TIMEOUT_MS)]),
    });
    const reply = { status: response.status, text: await response.text() };
    if (isLast || !TRANSIENT.includes(reply.status)) return reply;
  } catch (error) {
    signal.throwIfAborted();
    // The message of a malformed header would quote the token.
    const { cause, name } = error as Error;
    if (isLast)
      throw new Unverifiable(
        say`Cannot reach the catalog at ${words(url.origin)} (${words(cause ? codeOf(cause) || messageOf(cause) : name)}).`,
      );
  }
  await setTimeout(PAUSES_MS[attempt], undefined, { signal });
  return send(url, request, signal, attempt + 1);
}

/** The catalog's own message is left out, since it may quote the credentials. */
function answerOf({ status, text }: Reply, { origin, pathname }: URL): Answer {
  if ([...EXPIRED, 403].includes(status))
    throw new Unverifiable(
      say`The catalog refused access to ${words(origin)}${words(pathname)} (${status}). Check its \`token\`, or \`client_id\` and \`client_secret\`.`,
    );
  const Failure = NOT_OFFERED.includes(status) ? NotOffered : Unverifiable;
  if (status >= 300) throw new Failure(say`The catalog answered ${status} for ${words(origin + pathname)}.`);
  try {
    return { ...(parseMetadataJson(text) as object) };
  } catch {
    throw new Unverifiable(
      say`${words(origin)}${words(pathname)} did not answer with JSON. Is \`catalog.url\` an Iceberg REST catalog?`,
    );
  }
}
