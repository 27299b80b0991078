import { digestOf } from '../digest.ts';
import { groupBy } from '../names.ts';
import {
  type ColumnClass,
  isDismissed,
  isMasked,
  type ColumnNode as Node,
  ownFlagsOf,
  partnersOf,
  type ReviewInForce,
  type StoredReview,
} from './column-node.ts';
import type { ColumnFacts, PiiFacts } from './facts.ts';
import { answers, groundsToAnswer } from './grounds.ts';
import type { Flag } from './signs.ts';

export type { ColumnClass, StoredReview };

/** The ids of a comparison's two sides, as its result has them. */
export interface ComparedIds {
  source: string;
  target: string;
}

const INHERITED_SHARE = 0.95;

const ownFlagOf = (node: Node): Flag | undefined => ownFlagsOf(node)[0];

/** Which columns are personal: a pure function of the stored facts and the reviews. */
export class Classification {
  private readonly nodes = new Map<string, Node>();
  private readonly byTable: Map<string, Node[]>;
  /** The columns that have outgrown a dismissal, be it their own or their mart column's. */
  private readonly lapsed = new Map<Node, ReviewInForce>();

  constructor(
    readonly facts: PiiFacts,
    readonly reviews: ReadonlyMap<string, StoredReview>,
  ) {
    this.link();
    this.byTable = groupBy(this.nodes.values(), ({ table }) => table);
    this.linkUntraced();
    // A dismissal that lapses lets flags through, which can be new grounds against the next one.
    let outgrown: Node[] = [];
    do {
      for (const node of outgrown) this.lapsed.set(node, node.review as ReviewInForce);
      this.applyReviews();
      this.spreadFlags();
      this.spreadDoubts();
      outgrown = [...this.nodes.values()].filter(
        (node) => isDismissed(node) && !answers(node.review as ReviewInForce, node),
      );
    } while (outgrown.length > 0);
    this.explainLapses();
    this.shareConfirmations();
  }

  /** Undefined for a column of which nothing is known. */
  of(id: string): ColumnClass | undefined {
    const node = this.nodes.get(id);
    return node && { flag: node.flag, doubt: node.doubt, review: node.review };
  }

  flagged(): [id: string, category: string][] {
    return [...this.nodes.values()].flatMap(({ id, flag }) => (flag ? [[id, flag.category]] : []));
  }

  /** The id of a column's table. A column's name may hold a dot, so the facts are asked first. */
  tableOf(id: string): string {
    return this.nodes.get(id)?.table ?? id.slice(0, id.lastIndexOf('.'));
  }

  /** The column or one that it is compared with is flagged, or in doubt. */
  hides(id: string): boolean {
    const node = this.nodes.get(id);
    return node !== undefined && [node, ...partnersOf(node)].some(isMasked);
  }

  /** The names, on both sides, of the columns that are flagged or in doubt on either. */
  personalColumns(pair: ComparedIds): ReadonlySet<string> {
    return this.namesOf(pair, isMasked);
  }

  /**
   * Those, and the columns that a stored result has computed from a masked one. `expressions` are those that the
   * result was made with. Without them, every expression that the config has ever had counts.
   */
  personalInResult(pair: ComparedIds, expressions?: string[]): ReadonlySet<string> {
    const digests = expressions?.map((sql) => digestOf(sql));
    const wasComputed = ({ facts }: Node): boolean =>
      Object.entries(facts.expressions ?? {}).some(
        ([digest, read]) => (digests?.includes(digest) ?? true) && read.some((id) => isMasked(this.of(id) ?? {})),
      );
    return this.namesOf(pair, (node) => isMasked(node) || wasComputed(node));
  }

  /** The names, on both sides, of the columns that a dismissal has freed, each with the category that was dismissed. */
  dismissedColumns(pair: ComparedIds): ReadonlyMap<string, string | undefined> {
    const personal = this.personalColumns(pair);
    const columns = new Set(this.columnsOf(pair));
    const dismissed = new Map<string, string | undefined>();
    for (const node of [...columns].filter(isDismissed)) {
      const alike = [node, ...partnersOf(node).filter((partner) => columns.has(partner))];
      const category = this.dismissedCategory(node.id);
      for (const { name } of alike) if (!personal.has(name)) dismissed.set(name, dismissed.get(name) ?? category);
    }
    return dismissed;
  }

  /** What the column would be flagged as, without its dismissal. */
  dismissedCategory(id: string): string | undefined {
    const node = this.nodes.get(id);
    const alike = node ? [node, ...partnersOf(node)] : [];
    const inherited = alike.flatMap(({ facts }) => facts.sources ?? []).map((source) => this.nodes.get(source)?.flag);
    return [...alike.map(ownFlagOf), ...inherited].find((flag) => flag)?.category;
  }

  /** The flagged columns of a comparison that wait for a review. A mart column stands for its copy. */
  unreviewed(pair: ComparedIds): string[] {
    const columns = new Set(this.columnsOf(pair, { onlyCurrent: true }).filter(({ facts }) => facts.isListed));
    const isDue = (node: Node): boolean => columns.has(node) && node.flag !== undefined && !node.review;
    return [...columns].filter((node) => isDue(node) && !node.originals.some(isDue)).map(({ id }) => id);
  }

  /** Flags for the lake's copies of a column that holds the values of the `lenders`. All have the mart's names. */
  misplacements(pair: ComparedIds, borrower: string, lenders: string[]): [id: string, Flag][] {
    const columns = this.columnsOf(pair, { onlyCurrent: true });
    const lender = columns.find(({ name, flag }) => flag && lenders.includes(name));
    if (!lender?.flag) return [];
    const flag = { ...lender.flag, reasons: [`it was seen to hold values of ${lender.id}`] };
    const isCopy = ({ originals }: Node): boolean =>
      originals.some((own) => own.name === borrower && columns.includes(own));
    return columns.filter(isCopy).map(({ id }) => [id, flag]);
  }

  /** What a dismissal of the column would answer now, for it and its copies. Undefined if nothing is known. */
  groundsAgainst(id: string): string[] | undefined {
    const node = this.nodes.get(id);
    return node && groundsToAnswer([node, ...node.copies]);
  }

  /** For the dismissals that have no grounds yet, those that stand now, once a survey has seen their columns. */
  missingGrounds(): [id: string, grounds: string[]][] {
    return [...this.reviews.keys()].flatMap((id): [string, string[]][] => {
      const node = this.nodes.get(id) as Node;
      const isSurveyed = node.facts.isExamined || node.facts.isTraced !== undefined;
      if (node.review?.column !== id || !isDismissed(node) || node.review.grounds || !isSurveyed) return [];
      return [[id, groundsToAnswer([node, ...node.copies].filter(({ review }) => review === node.review))]];
    });
  }

  /** The ids of the tables and queries that a comparison reads. */
  tablesOf(pair: ComparedIds, { onlyCurrent = true } = {}): string[] {
    const { source, target } = pair;
    const read = this.facts.get(source)?.comparisons?.[target] ?? { [source]: true, [target]: true };
    return Object.keys(read).filter((id) => read[id] || !onlyCurrent);
  }

  /** The names of the pair's columns that pass the test, and of their partners. */
  private namesOf(pair: ComparedIds, test: (node: Node) => boolean): Set<string> {
    const columns = new Set(this.columnsOf(pair));
    const found = [...columns].filter(test).flatMap((node) => [node, ...partnersOf(node)]);
    return new Set(found.filter((node) => columns.has(node)).map(({ name }) => name));
  }

  private columnsOf(pair: ComparedIds, { onlyCurrent = false } = {}): Node[] {
    return this.tablesOf(pair, { onlyCurrent }).flatMap((id) => this.byTable.get(id) ?? []);
  }

  private link(): void {
    const add = (id: string, table: string, facts: ColumnFacts): Node => {
      const name = id.slice(table.length + 1);
      const node: Node = {
        ...{ id, table, name, facts, query: this.facts.get(table)?.query },
        ...{ sources: [], readers: [], computed: [], copies: [], originals: [] },
        ...{ predecessors: [], successors: [], possibleSources: [] },
      };
      this.nodes.set(id, node);
      return node;
    };
    const nodeOf = (id: string): Node => this.nodes.get(id) ?? add(id, this.tableOf(id), {});
    for (const [table, { columns }] of this.facts)
      for (const [name, facts] of columns) add(`${table}.${name}`, table, facts);
    for (const id of this.reviews.keys()) nodeOf(id);
    for (const node of this.nodes.values()) {
      const { sources = [], computedFrom = [], copyOf = [], replaces = [] } = node.facts;
      node.sources = sources.map(nodeOf);
      for (const source of node.sources) source.readers.push(node);
      for (const id of computedFrom) nodeOf(id).computed.push(node);
      node.originals = copyOf.map(nodeOf);
      for (const original of node.originals) original.copies.push(node);
      node.predecessors = replaces.map((name) => nodeOf(`${node.table}.${name}`));
      for (const predecessor of node.predecessors) predecessor.successors.push(node);
    }
  }

  private linkUntraced(): void {
    for (const [table, { reads }] of this.facts) {
      const read = reads?.flatMap((id) => (id === table ? [] : (this.byTable.get(id) ?? [])));
      for (const node of this.byTable.get(table) ?? [])
        if (read && node.facts.isTraced === false) node.possibleSources = read;
    }
  }

  private applyReviews(): void {
    for (const node of this.nodes.values()) {
      const review = this.lapsed.has(node) ? undefined : this.reviews.get(node.id);
      Object.assign(node, { flag: undefined, doubt: undefined, review: review && { ...review, column: node.id } });
    }
    // A dismissal in the mart holds for its copy in the lake, unless the copy's own values say more.
    for (const node of [...this.nodes.values()].filter(isDismissed)) {
      const saysMore = ({ facts }: Node): boolean =>
        facts.misplaced !== undefined || (facts.evidence ?? []).some((own) => !node.facts.evidence?.includes(own));
      for (const copy of node.copies) if (!saysMore(copy) && !this.lapsed.has(copy)) copy.review ??= node.review;
    }
  }

  private spreadFlags(): void {
    for (const node of this.nodes.values()) {
      const { category, person, reason } = node.review ?? {};
      if (category) node.flag = { category, confidence: 1, reasons: [`confirmed by ${person}: ${reason}`] };
      else if (!node.review) node.flag = ownFlagOf(node);
    }
    const carriers = [...this.nodes.values()].filter(({ flag }) => flag);
    for (const { id, flag, facts, readers, copies, originals, successors } of carriers) {
      const { category, confidence } = flag as Flag;
      const pass = (next: Node, reason: string): void => {
        if (next.flag || next.review) return;
        next.flag = { category, confidence: Math.round(confidence * INHERITED_SHARE * 100) / 100, reasons: [reason] };
        carriers.push(next);
      };
      // Where several marts fill one lake column, a dismissal in one of them does not speak for the others.
      for (const copy of copies) if (copy.review?.column !== copy.id) copy.review = undefined;
      for (const next of [...readers, ...copies]) pass(next, `it comes from ${id}`);
      for (const next of successors) pass(next, `it appeared when ${id} vanished, and may be that column renamed`);
      // What a load has put into the wrong column of the lake is not in the mart's.
      for (const next of flag === facts.misplaced ? [] : originals) pass(next, `its copy ${id} is flagged`);
    }
  }

  private spreadDoubts(): void {
    const carriers = [...this.nodes.values()].filter(({ flag }) => flag);
    const personalTables = [...new Set(carriers.map(({ table }) => table))];
    const doubt = (node: Node, reason: string | undefined): void => {
      if (reason === undefined || isMasked(node)) return;
      node.doubt = reason;
      carriers.push(node);
    };
    const retired = this.retiredTables();
    for (const [table, { query, reads }] of this.facts) {
      // What was in doubt was stored masked, so a doubt can end with the column that raised it.
      const inUse = query ? !retired.has(table) : reads !== undefined;
      const open = (inUse ? (this.byTable.get(table) ?? []) : []).filter(
        ({ review, facts }) => facts.isListed && !review,
      );
      if (query) for (const node of open) doubt(node, this.doubtOfQuery(node));
      const untraced = open.filter(({ facts }) => facts.isTraced === false);
      const isRead = (id: string): boolean =>
        (reads ?? []).some((read) => (read.endsWith('.') ? id.startsWith(read) : id === read));
      const personal = untraced.length > 0 ? personalTables.find(isRead) : undefined;
      for (const node of personal ? untraced : [])
        doubt(node, `its sources are not known, and its view may read the personal data in ${personal}`);
    }
    for (const { id, readers, copies, computed } of carriers) {
      for (const next of [...readers, ...copies])
        if (!next.review) doubt(next, `it comes from ${id}, which may be personal`);
      // A dismissal is about the column's own values, which an expression can replace at any time.
      for (const next of computed) doubt(next, `the config compares it by way of ${id}, which is masked`);
    }
  }

  /** The tables and queries that comparisons have read, and that none reads now. */
  private retiredTables(): Set<string> {
    const comparisons = [...this.facts.values()].flatMap((facts) => Object.values(facts.comparisons ?? {}));
    const reads = comparisons.flatMap((read) => Object.entries(read));
    const retired = new Set(reads.map(([id]) => id));
    for (const [id, isCurrent] of reads) if (isCurrent) retired.delete(id);
    return retired;
  }

  private doubtOfQuery(node: Node): string | undefined {
    if (!node.facts.isTraced) return 'its query cannot be traced to its sources';
    // A view that was not sampled is as well known as its own sources.
    const reached = new Set(node.facts.sources);
    for (const id of reached) {
      const { facts, review } = this.nodes.get(id) as Node;
      if (facts.isExamined || review) continue;
      if (!facts.isTraced) return `it comes from ${id}, whose values have not been sampled`;
      for (const source of facts.sources ?? []) reached.add(source);
    }
    return undefined;
  }

  private explainLapses(): void {
    for (const [node, { column, person }] of this.lapsed) {
      if (!node.flag || column !== node.id) continue;
      const reason = `it or its sources have changed since ${person} dismissed it`;
      node.flag = { ...node.flag, reasons: [...node.flag.reasons, reason] };
    }
  }

  /** A confirmation settles both sides of a comparison, and what comes from them and is flagged as nothing else. */
  private shareConfirmations(): void {
    const settled = [...this.nodes.values()].filter(({ review }) => review?.category);
    for (const node of settled) {
      const review = node.review as ReviewInForce;
      const isAlike = (next: Node): boolean => ownFlagsOf(next).every(({ category }) => category === review.category);
      for (const next of [...partnersOf(node), ...node.readers.filter(isAlike)]) {
        if (next.review) continue;
        next.review = review;
        settled.push(next);
      }
    }
  }
}
