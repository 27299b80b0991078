import type { Server } from '../server-settings.ts';

/** One catalog of a Trino cluster, and how to reach its coordinator. */
export interface Cluster extends Pick<Server, 'host' | 'port' | 'password' | 'tls' | 'timeoutMs'> {
  catalog: string;
  schema?: string;
  /** Absent when a token says who the user is. */
  user?: string;
  token?: string;
  /** Between commas. */
  clientTags?: string;
}
