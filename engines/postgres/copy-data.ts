import type { Duplex } from 'node:stream';
import { LINE_START } from '../lines.ts';

const COPY_DATA = 0x64;
const HEADER_BYTES = 5;
const START = Buffer.from(LINE_START);

/**
 * Takes the rows of a COPY straight from the socket, and passes every other message on to the driver, whose parser
 * spends more time on each row than the server does. A row's header is overwritten with the start of a line, so no
 * byte has to move. Returns the function that gives the socket back.
 */
export function interceptCopyData(socket: Duplex, onRows: (bytes: Buffer) => void): () => void {
  const [driver] = socket.listeners('data') as [(bytes: Buffer) => void];
  let header: Buffer = Buffer.alloc(0);
  let bytesLeft = 0;
  let isRow = false;

  const split = (received: Buffer): void => {
    const bytes = header.length > 0 ? Buffer.concat([header, received]) : received;
    const others: Buffer[] = [];
    let at = 0;
    let rowsFrom = 0;
    while (at < bytes.length) {
      if (bytesLeft === 0) {
        if (bytes.length - at < HEADER_BYTES) break;
        isRow = bytes[at] === COPY_DATA;
        bytesLeft = bytes.readUInt32BE(at + 1) + 1;
        if (isRow) for (let index = 0; index < HEADER_BYTES; index++) bytes[at + index] = START[index] as number;
      }
      const end = Math.min(bytes.length, at + bytesLeft);
      if (!isRow) {
        onRows(bytes.subarray(rowsFrom, at));
        others.push(bytes.subarray(at, end));
        rowsFrom = end;
      }
      bytesLeft -= end - at;
      at = end;
    }
    header = bytes.subarray(at);
    onRows(bytes.subarray(rowsFrom, at));
    for (const message of others) driver(message);
  };

  socket.on('data', split).off('data', driver);
  return () => {
    socket.on('data', driver).off('data', split);
    if (header.length > 0) driver(header);
  };
}
