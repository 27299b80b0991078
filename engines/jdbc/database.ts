import type { Profile } from './profile.ts';
import type { JdbcUrl } from './url.ts';

/** A `jdbc` connection, as its settings describe it. */
export interface Database {
  /** It may hold credentials. */
  url: string;
  address: JdbcUrl;
  /** The config's folder. */
  folder: string;
  /** Jars, and folders of them. */
  drivers: string[];
  driverClass?: string;
  properties: Record<string, string>;
  /** Those that may apply. The server's name for itself decides among them, unless the config has chosen one. */
  profiles: Profile[];
  isProfileChosen: boolean;
  /** Only these are harvested. */
  schemas?: string[];
  fetchSize?: number;
  maxConnections: number;
  timeoutMs: number;
}
