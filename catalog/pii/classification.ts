import { groupBy } from '../names.ts';
import type { ColumnFacts, PiiFacts } from './facts.ts';
import type { Flag, Review } from './signs.ts';

export interface StoredReview extends Review {
  at?: number;
  /** Changes with each review of the column. */
  version?: number;
  /** The digests of the queries that the column and its partners belonged to, by their ids. */
  queries?: Record<string, string>;
}

/** The review that counts for a column. */
export interface ReviewInForce extends StoredReview {
  /** The column that was reviewed: this one, or its partner. */
  column: string;
}

/** A column's values are masked if it has a flag or a doubt. */
export interface ColumnClass {
  flag?: Flag;
  /** Why it may be personal, though nothing says that it is. */
  doubt?: string;
  review?: ReviewInForce;
}

/** The ids of a comparison's two sides, as its result has them. */
export interface ComparedIds {
  source: string;
  target: string;
}

interface Node extends ColumnClass {
  id: string;
  table: string;
  name: string;
  facts: ColumnFacts;
  /** The columns into which its values flow. */
  readers: Node[];
  /** The columns that the config computes from it. */
  computed: Node[];
  copies: Node[];
  originals: Node[];
}

const INHERITED_SHARE = 0.95;

const isDismissed = ({ review }: ColumnClass): boolean => review?.category === null;
const isMasked = ({ flag, doubt }: ColumnClass): boolean => flag !== undefined || doubt !== undefined;
const partnersOf = ({ originals, copies }: Node): Node[] => [...originals, ...copies];
const ownFlagOf = ({ facts }: Node): Flag | undefined => facts.flags?.[0] ?? facts.misplaced;

/** Which columns are personal: a pure function of the stored facts and the reviews. */
export class Classification {
  private readonly nodes = new Map<string, Node>();
  private readonly byTable: Map<string, Node[]>;

  constructor(
    readonly facts: PiiFacts,
    readonly reviews: ReadonlyMap<string, StoredReview>,
  ) {
    this.link();
    this.byTable = groupBy(this.nodes.values(), ({ table }) => table);
    this.applyReviews();
    this.spreadFlags();
    this.spreadDoubts();
    this.shareConfirmations();
  }

  /** Undefined for a column of which nothing is known. */
  of(id: string): ColumnClass | undefined {
    const node = this.nodes.get(id);
    return node && { flag: node.flag, doubt: node.doubt, review: node.review };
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
    const columns = new Set(this.columnsOf(pair));
    const masked = [...columns].filter(isMasked).flatMap((node) => [node, ...partnersOf(node)]);
    return new Set(masked.filter((node) => columns.has(node)).map(({ name }) => name));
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
    const isCompared = (node: Node): boolean => node.table !== pair.target || node.originals.length > 0;
    const isReadByExpression = (node: Node): boolean => node.computed.some((other) => columns.has(other));
    return [...columns]
      .filter((node) => isDue(node) && (isCompared(node) || isReadByExpression(node)) && !node.originals.some(isDue))
      .map(({ id }) => id);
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

  /** What a review of the column is bound to. */
  queriesBehind(id: string): Record<string, string> {
    const node = this.nodes.get(id);
    const digests = (node ? [node, ...node.copies] : []).map(({ table }) => [table, this.facts.get(table)?.query]);
    return Object.fromEntries(digests.filter(([, digest]) => digest));
  }

  private columnsOf({ source, target }: ComparedIds, { onlyCurrent = false } = {}): Node[] {
    const read = this.facts.get(source)?.comparisons?.[target] ?? { [source]: true, [target]: true };
    return Object.entries(read).flatMap(([id, isCurrent]) =>
      isCurrent || !onlyCurrent ? (this.byTable.get(id) ?? []) : [],
    );
  }

  private link(): void {
    const add = (id: string, table: string, facts: ColumnFacts): Node => {
      const name = id.slice(table.length + 1);
      const node = { id, table, name, facts, readers: [], computed: [], copies: [], originals: [] };
      this.nodes.set(id, node);
      return node;
    };
    const nodeOf = (id: string): Node => this.nodes.get(id) ?? add(id, this.tableOf(id), {});
    for (const [table, { columns }] of this.facts)
      for (const [name, facts] of columns) add(`${table}.${name}`, table, facts);
    for (const id of this.reviews.keys()) nodeOf(id);
    for (const node of this.nodes.values()) {
      const { sources = [], computedFrom = [], copyOf = [] } = node.facts;
      for (const id of sources) nodeOf(id).readers.push(node);
      for (const id of computedFrom) nodeOf(id).computed.push(node);
      node.originals = copyOf.map(nodeOf);
      for (const original of node.originals) original.copies.push(node);
    }
  }

  private applyReviews(): void {
    // A dismissal is about the values of one query, and another text may give any others.
    const covers = (review: StoredReview, { table }: Node): boolean =>
      review.category !== null || review.queries?.[table] === this.facts.get(table)?.query;
    for (const [column, review] of this.reviews) {
      const node = this.nodes.get(column) as Node;
      if (covers(review, node)) node.review = { ...review, column };
    }
    // A dismissal in the mart holds for its copy in the lake, unless the copy's own values say more.
    for (const node of [...this.nodes.values()].filter(isDismissed)) {
      const saysMore = ({ facts }: Node): boolean =>
        facts.misplaced !== undefined || (facts.evidence ?? []).some((own) => !node.facts.evidence?.includes(own));
      for (const copy of node.copies)
        if (!saysMore(copy) && covers(node.review as StoredReview, copy)) copy.review ??= node.review;
    }
  }

  private spreadFlags(): void {
    for (const node of this.nodes.values()) {
      const { category, person, reason } = node.review ?? {};
      if (category) node.flag = { category, confidence: 1, reasons: [`confirmed by ${person}: ${reason}`] };
      else if (!node.review) node.flag = ownFlagOf(node);
    }
    const carriers = [...this.nodes.values()].filter(({ flag }) => flag);
    for (const { id, flag, facts, readers, copies, originals } of carriers) {
      const { category, confidence } = flag as Flag;
      const pass = (next: Node, reason: string): void => {
        if (next.flag || next.review) return;
        next.flag = { category, confidence: Math.round(confidence * INHERITED_SHARE * 100) / 100, reasons: [reason] };
        carriers.push(next);
      };
      // Where several marts fill one lake column, a dismissal in one of them does not speak for the others.
      for (const copy of copies) if (copy.review?.column !== copy.id) copy.review = undefined;
      for (const next of [...readers, ...copies]) pass(next, `it comes from ${id}`);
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

  /** One review settles both sides of a comparison. */
  private shareConfirmations(): void {
    for (const node of this.nodes.values())
      if (node.review?.category && node.review.column === node.id)
        for (const partner of partnersOf(node)) partner.review ??= node.review;
  }
}
