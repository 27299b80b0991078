import { expect, it } from 'vitest';
import { convertsRight, shiftsRight } from '../../engines/proof/converting.ts';
import { engineOn } from '../support/pinning.ts';
import { Project } from '../support/project.ts';

const KNOWN = [{ sql: "TIMESTAMP '2024-03-10 02:30:01.997654'", text: '2024-03-10 02:30:01.997654' }];

it.each([
  ['is right', {}, [true, true]],
  ['skips NULL in a concatenation', { concat: (texts) => `concat(${texts})` }, [false, true]],
  [
    'drops the fraction',
    { shifted: ({ sql }, seconds) => `date_trunc('second', ${sql} + to_seconds(${seconds}))` },
    [true, false],
  ],
  [
    'takes NULL for no shift',
    { shifted: ({ sql }, seconds) => `${sql} + to_seconds(coalesce(${seconds}, 0))` },
    [true, false],
  ],
])('the proof of a dialect that %s', async (_, faults, verdicts) => {
  const pin = await engineOn({ type: 'files', path: new Project().lake });
  const snapshot = await pin(`SELECT ${KNOWN[0].sql} AS moment`);
  const converting = { ...snapshot.dialect.converting, ...faults };
  const channel = {
    dialect: Object.assign(Object.create(snapshot.dialect), { converting }),
    select: (select) => snapshot.query(select),
  };
  expect([await convertsRight(channel), await shiftsRight(channel, snapshot.columns[0], KNOWN)]).toEqual(verdicts);
});
