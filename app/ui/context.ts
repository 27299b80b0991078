import { createContext, useContext } from 'react';
import type { Person } from '../../cutover/people.ts';
import type { MigrationSummary } from '../views/migrations.ts';
import { migrationPath, type Query, withQuery } from './paths.ts';

export const MeContext = createContext<Person>({ name: '', role: 'viewer', groups: [] });
export const useMe = (): Person => useContext(MeContext);

export const MigrationContext = createContext<MigrationSummary | undefined>(undefined);

export interface CurrentMigration extends MigrationSummary {
  base: string;
  /** Why nothing can be decided any more, if that is so. */
  closed?: string;
  tablePath(id: string, query?: Query): string;
}

export function useMigration(): CurrentMigration {
  const summary = useContext(MigrationContext) as MigrationSummary;
  const base = migrationPath(summary.name);
  const phase = summary.status?.phase;
  return {
    ...summary,
    base,
    closed: phase === 'approved' || phase === 'aborted' ? `The migration was ${phase}.` : undefined,
    tablePath: (id, query) => withQuery(`${base}/table`, { id, ...query }),
  };
}
