import { getHeapStatistics, setFlagsFromString } from 'node:v8';

const ROOM_BYTES = 128 * 2 ** 20;
const PERCENT = { least: 30, most: 300 };
const EVERY_MS = 1000;

/**
 * V8 collects once the heap has grown by a factor. A high one takes thousands of tables beyond 1 GB. With a low one,
 * the buffers of streamed rows make a small heap collect twenty times a second. So the factor follows the heap's size.
 */
export function paceGarbageCollection(): void {
  const adjust = (): void => {
    const wanted = Math.round((100 * ROOM_BYTES) / getHeapStatistics().used_heap_size);
    setFlagsFromString(`--heap-growing-percent=${Math.min(PERCENT.most, Math.max(PERCENT.least, wanted))}`);
  };
  adjust();
  setInterval(adjust, EVERY_MS).unref();
}
