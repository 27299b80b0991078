import { describe, expect, it } from 'vitest';
import { CHUNK_BYTES } from '../../engines/line-stream.ts';
import { Replay } from '../../engines/replay.ts';
import { RowReader } from '../../engines/row-reader.ts';

const ALL = { relation: 't', filters: [] };
const valuesOf = (sql) => [{ value: { sql }, peer: { kind: 'text' } }];

/** Each read of its engine gives two rows that hold the read's number. */
function engine(padding = 0) {
  const replay = new Replay();
  let reads = 0;
  async function* read() {
    reads++;
    for (let row = 0; row < 2; row++) yield Buffer.from(`${reads}${' '.repeat(padding)}\n`);
    return 2;
  }
  const open = (rows, sql = 'a') => new RowReader(replay.stream(valuesOf(sql), rows, read));
  const lines = async (rows, sql?) => {
    const found = [];
    await open(rows, sql).eachLine((line) => found.push(Number(line)));
    return found;
  };
  return { open, lines };
}

describe('the first rows of a table', () => {
  it('come from the last whole read of it, which is itself never replayed', async () => {
    const { lines } = engine();
    expect(await lines(ALL)).toEqual([1, 1]);
    expect(await lines({ ...ALL, limit: 2 })).toEqual([1, 1]);
    expect(await lines(ALL)).toEqual([2, 2]);
  });

  it.each([
    ['fewer are wanted', { limit: 1 }, 'a', 0],
    ['the filter is another', { limit: 2, filters: ['a > 0'] }, 'a', 0],
    ['the values are others', { limit: 2 }, 'b', 0],
    ['the table is large', { limit: 2 }, 'a', CHUNK_BYTES / 2],
  ])('are read again where %s', async (_, rows, sql, padding) => {
    const { lines } = engine(padding);
    await lines(ALL);
    expect(await lines({ ...ALL, ...rows }, sql)).toEqual([2, 2]);
  });

  it('are read again after a read that was left early', async () => {
    const { open, lines } = engine();
    const reader = open(ALL);
    await reader.next();
    await reader.close();
    expect(await lines({ ...ALL, limit: 2 })).toEqual([2, 2]);
  });
});
