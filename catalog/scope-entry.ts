import type { TablePattern, TableRef } from './rules.ts';

/** One line of a migration's ledger: something that has been in scope, as the latest cycle found it. */
export interface ScopeEntry {
  /** For a table, the id of its comparison. */
  id: string;
  /** A pattern or a connection stands for the tables that could not be listed there. */
  kind: 'table' | 'pattern' | 'connection';
  source: TableRef;
  /** The source is only the name of a query. */
  isQuery?: boolean;
  /** A cycle has found the table in its connection's default schema, so it may be named without that. */
  isInDefaultSchema?: boolean;
  target?: TableRef;
  /** The digest of the entry's rules. */
  rules?: string;
  /** The digest of where its two connections pointed. */
  placement?: string;
  /** `isAgreed` once a cycle has found it excluded by a config that no lead still had to accept. */
  exclusion?: { reason: string; isAgreed?: boolean };
  /** The table has become a partition or a child, and the comparison with this id reads all its rows. */
  partOf?: string;
  pattern?: TablePattern;
  /** Of a pattern or a connection. `listed` means that every table behind it is in sight. */
  listing?: 'listed' | 'unanswered' | 'incomplete';
}

export interface KnownEntry extends ScopeEntry {
  isCutOver: boolean;
}
