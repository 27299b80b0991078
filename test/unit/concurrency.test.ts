import { EventEmitter, once } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { mapConcurrently } from '../../engines/lake/concurrency.ts';

it('after a failure starts no more work, and rejects with it only when the running work has ended', async () => {
  const events = [];
  const failure = new Error('first');
  const gate = new EventEmitter();
  const work = async (item) => {
    events.push(`start ${item}`);
    if (item === 'fails') {
      await setImmediate();
      throw failure;
    }
    await once(gate, 'open');
    events.push(`end ${item}`);
  };
  const ended = mapConcurrently(['fails', 'slow', 'later'], work, 2).catch((error) => events.push(error));
  for (let turn = 0; turn < 5; turn++) await setImmediate();
  gate.emit('open');
  await ended;
  expect(events).toEqual(['start fails', 'start slow', 'end slow', failure]);
});
