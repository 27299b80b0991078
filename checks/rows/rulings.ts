import type { Raw } from '../../catalog/raw.ts';
import { onBothSides, type SideName, type Sides } from '../../catalog/rules.ts';
import type { Difference } from '../../cutover/results.ts';
import type { Row } from '../../engines/engine.ts';
import { BlockWriter, parseLine } from '../../engines/lines.ts';
import { newFile } from '../../engines/scratch.ts';
import { DifferingKeys, type DifferingKeysData } from '../live/differing.ts';
import type { AbsorbedByColumn } from '../reuse/saved-work.ts';
import { type Segment, type Segmenting, segmentOf, WHOLE } from '../reuse/segments.ts';
import { Absorption } from './absorption.ts';
import { type ChangedData, ChangedRows } from './changed-rows.ts';
import type { Cell, JudgedTable, Rulings } from './judge.ts';
import type { Files } from './partitions.ts';

/** All that is needed to judge rows and to keep the rulings. None of it reaches an engine. */
export interface Brief extends JudgedTable {
  segmenting?: Segmenting;
  collectsKeys: boolean;
  /** Where all who judge one slice agree on the patterns of its changes. */
  fitsFile?: string;
  onDifference?(difference: Difference<Raw>): void;
}

/** A log as plain data. */
export interface LogData {
  changed: ChangedData;
  /** The lines that pair with none. They wait on disk, because their causes depend on all of them. */
  strays: Files;
  differingKeys?: DifferingKeysData;
  differingSegments: Segment[];
  absorbed: Record<Segment, AbsorbedByColumn | undefined>;
}

/** Keeps what one judge rules. */
export class RulingLog implements Rulings {
  readonly differences: ChangedRows;
  readonly differingSegments = new Set<Segment>();
  private readonly differingKeys?: DifferingKeys;
  private readonly absorptions = new Map<Segment, Absorption>();
  private readonly strays: Partial<Sides<BlockWriter>> = {};

  constructor(private readonly brief: Brief) {
    this.differences = new ChangedRows(brief, brief.onDifference, brief.fitsFile);
    if (brief.collectsKeys) this.differingKeys = new DifferingKeys(brief);
  }

  /** No more keys of changed rows are wanted. Without a key, no row is ever changed. */
  get needsNoKeys(): boolean {
    return this.brief.key.length > 0 && this.differingKeys?.isPartial !== false;
  }

  paired(mart: Row, differing: Cell[], tolerated: Cell[]): void {
    const segment = this.segmentOfRow(() => mart);
    for (const cell of tolerated) this.absorptionIn(segment).addCell(cell);
    if (differing.length === 0) return;
    this.differingSegments.add(segment);
    this.differingKeys?.add('source', () => mart);
    this.differences.addChanged(mart, differing);
  }

  unpaired(side: SideName, line: string): void {
    const row = (): Row => parseLine(line, this.brief.columns.length);
    this.differingSegments.add(this.segmentOfRow(row));
    this.differingKeys?.add(side, row);
    this.strays[side] ??= new BlockWriter(newFile(this.brief.folder));
    this.strays[side].write(`${line}\n`);
  }

  absorptionIn(segment: Segment): Absorption {
    const absorption = this.absorptions.get(segment) ?? new Absorption();
    this.absorptions.set(segment, absorption);
    return absorption;
  }

  data(): LogData {
    return {
      changed: this.differences.data(),
      strays: onBothSides((side) => (this.strays[side] ? [this.strays[side].flush()] : [])),
      differingKeys: this.differingKeys?.data(),
      differingSegments: [...this.differingSegments],
      absorbed: Object.fromEntries([...this.absorptions].map(([segment, own]) => [segment, own.amounts()])),
    };
  }

  private segmentOfRow(row: () => Row): Segment {
    const { segmenting } = this.brief;
    return segmenting ? segmentOf(row()[segmenting.at] ?? null, segmenting.width) : WHOLE;
  }
}
