import type { LogicalType } from '../../catalog/types.ts';

/** A table in no engine's terms. Its cells are exact text, as docs/extending.md spells it. */
export interface LogicalTable {
  columns: Record<string, LogicalType>;
  rows: (string | null)[][];
}

export const BOOLEAN = { kind: 'boolean' } as const;
export const INTEGER = { kind: 'integer', bits: 32, signed: true } as const;
export const BIGINT = { kind: 'integer', bits: 64, signed: true } as const;
export const REAL = { kind: 'float', bits: 32 } as const;
export const DOUBLE = { kind: 'float', bits: 64 } as const;
export const TEXT = { kind: 'text' } as const;
export const DATE = { kind: 'date' } as const;
export const TIMESTAMP = { kind: 'timestamp', digits: 6, zoned: false } as const;
export const ZONED = { kind: 'timestamp', digits: 6, zoned: true } as const;
export const TIME = { kind: 'time', digits: 6 } as const;
export const BINARY = { kind: 'binary' } as const;
export const UUID = { kind: 'uuid' } as const;
export const decimal = (precision?: number, scale?: number) => ({ kind: 'decimal', precision, scale }) as const;

/** The edge values of each type that every engine here can store. */
export const VALUES: Record<string, [LogicalType, string[]]> = {
  flag: [BOOLEAN, ['1', '0']],
  whole: [INTEGER, ['-2147483648', '0', '2147483647']],
  large: [BIGINT, ['-9223372036854775807', '9007199254740993', '9223372036854775807', '9223372036854775806']],
  money: [decimal(12, 2), ['-0.01', '0.00', '100.00', '9999999999.99']],
  wide: [decimal(38, 10), [`${'9'.repeat(28)}.9999999999`, `${'9'.repeat(28)}.0000000000`, '-0.0000000001']],
  share: [decimal(4, 4), ['0.1234', '-0.5000', '0.0000']],
  single: [REAL, ['0.10000000149011612', '16777216', '-1.5']],
  approximate: [
    DOUBLE,
    ['0.1', '0.30000000000000004', '-1.2345678901234567e-100', '1e+300', '5', '2.4178516392292583e+24'],
  ],
  words: [
    TEXT,
    ['', ' a ', 'tab\tline\nreturn\r', '\\N \\\\t \\ \' "', '\\N', 'NULL', 'Zoë 東京 😀', 'x'.repeat(9000)],
  ],
  day: [DATE, ['1000-01-01', '1969-12-31', '2024-02-29', '9999-12-31']],
  moment: [
    TIMESTAMP,
    ['1969-12-31 23:59:59.999999', '2024-03-10 02:30:00', '2024-01-01 00:00:00.5', '9999-12-31 23:59:59.000001'],
  ],
  instant: [ZONED, ['1970-01-02 00:00:00', '2024-11-03 05:30:00.000001']],
  clock: [TIME, ['00:00:00', '10:00:00.5', '23:59:59.999999']],
  bytes: [BINARY, ['\\x', '\\x00ff5c0a09']],
};

/** Each column's values, followed by NULLs. */
export function edgesOf(columns: typeof VALUES): LogicalTable {
  const height = 1 + Math.max(...Object.values(columns).map(([, values]) => values.length));
  return {
    columns: { id: INTEGER, ...Object.fromEntries(Object.entries(columns).map(([name, [type]]) => [name, type])) },
    rows: Array.from({ length: height }, (_, at) => [
      String(at),
      ...Object.values(columns).map(([, values]) => values[at] ?? null),
    ]),
  };
}

export const EDGES = edgesOf(VALUES);

export const SALES: LogicalTable = {
  columns: { id: INTEGER, region: TEXT, amount: decimal(12, 2), sold: DATE, 'an "odd` name': INTEGER },
  rows: [
    ['-7', 'a', '2.00', '2024-01-01', '1'],
    ['1', 'B', '4.00', '2024-01-02', '1'],
    ['2', 'a', '4.00', '2024-01-03', '2'],
    ['3', 'a ', '10.00', '2024-01-04', '2'],
    ['7', 'é😀', null, '2024-01-05', '2'],
    ['9', null, null, null, '3'],
  ],
};

export const counting = (ids: number[]): LogicalTable => ({
  columns: { id: INTEGER },
  rows: ids.map((id) => [String(id)]),
});
