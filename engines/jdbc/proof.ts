import { Mutex } from 'async-mutex';
import type { Column } from '../../catalog/table.ts';
import { familyOf, type LogicalType } from '../../catalog/types.ts';
import { hashesRight, sortsRight, sumsRight, variesRight } from '../proof/abilities.ts';
import { type Channel, holds } from '../proof/channel.ts';
import { convertsRight, shiftsRight } from '../proof/converting.ts';
import { type Delivery, tryDelivery } from '../proof/delivery.ts';
import { allRows } from '../sql/select.ts';
import { channelOn } from './channel.ts';
import { amended, type JdbcDialect } from './dialect.ts';
import type { Server } from './server.ts';
import type { JdbcSession } from './session.ts';
import { elementTypeName } from './types.ts';

/** What is known of one type. */
export interface TypeProof extends Delivery {
  nativeType: string;
  hashes: boolean;
  shifts: boolean;
  sums: boolean;
}

export interface Judged {
  /** Those of a type that came back altered are `unreadable`. */
  columns: Column[];
  unprobed: Column[];
  /** With only the abilities that gave the known answers. */
  dialect: JdbcDialect;
}

/** What one run of Java has learnt of a server. */
export interface Met {
  server: Server;
  proof: Proof;
}

/** No reading of a vendor's manual is trusted: a connection shows on known values that it delivers and computes exactly. */
export class Proof {
  private readonly types = new Map<string, TypeProof>();
  private readonly inTurn = new Mutex();
  private takesOwnRow?: boolean;
  private abilities?: { varies: boolean; sorts: boolean; converts: boolean };

  constructor(private readonly server: Server) {}

  /** `relation` is a table from which constants can be selected. `declared` may have lost abilities to other columns. */
  judge(session: JdbcSession, relation: string, columns: Column[], declared = this.server.dialect): Promise<Judged> {
    return this.inTurn.runExclusive(async () => {
      const channel = await this.channelFor(session, relation);
      this.abilities ??= {
        varies: await variesRight(channel),
        sorts: await sortsRight(channel),
        converts: await convertsRight(channel),
      };
      const proofs: TypeProof[] = [];
      for (const column of columns) proofs.push(await this.ofType(channel, column));
      // An unreadable column is never computed on.
      const used = proofs.filter(({ verdict }) => verdict !== 'altered');
      return {
        columns: columns.map((column, at) => marked(column, proofs[at] as TypeProof)),
        unprobed: columns.filter((column, at) => proofs[at]?.verdict === 'unprobed' && column.type.kind !== 'null'),
        dialect: amended(declared, {
          oneRow: channel.dialect.oneRow,
          hash: used.every(({ hashes }) => hashes) ? declared.hash : undefined,
          converting: this.abilities.converts && used.every(({ shifts }) => shifts) ? declared.converting : undefined,
          variance: this.abilities.varies && used.every(({ sums }) => sums) ? declared.variance : undefined,
          byCodePoint: this.abilities.sorts ? declared.byCodePoint : undefined,
        }),
      };
    });
  }

  /** Whether a result of more than so many rows is cut short. `relation` is as for `judge`. */
  async isCappedAt(session: JdbcSession, relation: string, rows: number): Promise<boolean> {
    const channel = await this.channelFor(session, relation);
    const { dialect } = channel;
    const one = dialect.render({ ...allRows(dialect.oneRow), columns: [{ value: '1', name: 'n' }] });
    // Each doubles the rows.
    const pairs = Array.from(rows.toString(2), (_, at) => `(${one} UNION ALL ${one}) pair${at}`);
    const arrived = await channel.select({ ...allRows(pairs.join(', ')), columns: ['pair0.n'] });
    return arrived !== undefined && arrived.length <= rows;
  }

  /** Each type that has been put to the proof so far. */
  get results(): TypeProof[] {
    return [...this.types.values()];
  }

  /** Without VALUES, the table itself gives the one row. Counting none of its rows does so even if it is empty. */
  private async channelFor(session: JdbcSession, relation: string): Promise<Channel> {
    const { dialect } = this.server;
    const own = channelOn(session, this.server, dialect);
    this.takesOwnRow ??= await holds(own, '1 = 1');
    if (this.takesOwnRow) return own;
    const oneRow = `(SELECT count(*) AS one FROM ${relation} WHERE 1 = 0) one_row`;
    return channelOn(session, this.server, amended(dialect, { oneRow }));
  }

  private async ofType(channel: Channel, column: Column): Promise<TypeProof> {
    const { nativeType, type } = column;
    const id = JSON.stringify([nativeType, type]);
    const earlier = this.types.get(id);
    if (earlier) return earlier;
    const edges = this.server.profile.edges?.(column)?.map((text) => [text]);
    const element = type.kind === 'array' ? await this.ofType(channel, elementOf(column, type.element)) : undefined;
    const delivery = element?.verdict === 'altered' ? element : await tryDelivery(channel, column, edges);
    const isExact = delivery.verdict === 'exact';
    const hashes = isExact && (await hashesRight(channel, column, delivery.known));
    const sums = familyOf(type) !== 'number' || (isExact && (await sumsRight(channel, column, delivery.known)));
    const shifts = type.kind !== 'timestamp' || (isExact && (await shiftsRight(channel, column, delivery.known)));
    const proof = { ...delivery, known: [], nativeType, hashes, shifts, sums };
    this.types.set(id, proof);
    return proof;
  }
}

function elementOf({ name, nativeType }: Column, type: LogicalType): Column {
  return { name, nativeType: elementTypeName(nativeType), type };
}

function marked(column: Column, { verdict, detail }: TypeProof): Column {
  if (verdict !== 'altered') return column;
  return { ...column, unreadable: `the connection alters values of the type ${column.nativeType}: ${detail}` };
}
