import { lookup } from 'node:dns/promises';

/** Where an S3 endpoint leads. */
export interface Endpoint {
  /** The same for all of AWS's, whose buckets share one set of names. */
  name: string;
  /** Several stores may share one of these, behind a proxy that goes by the host's name. */
  addresses: string[];
}

const LOOPBACK = /^(127\.|::1$|0\.0\.0\.0$)/;

export async function resolveEndpoint(endpoint: string | undefined): Promise<Endpoint> {
  const url = endpoint === undefined ? undefined : new URL(endpoint);
  if (!url || /(^|\.)s3[.-](.+\.)?amazonaws\.com$/.test(url.hostname)) return { name: 'aws', addresses: [] };
  const found = await lookup(url.hostname.replace(/^\[|\]$/g, ''), { all: true }).catch(() => []);
  const hosts = new Set(found.map(({ address }) => (LOOPBACK.test(address) ? 'loopback' : address)));
  return { name: url.href, addresses: [...hosts].map((host) => `${host}:${url.port}${url.pathname}`) };
}
