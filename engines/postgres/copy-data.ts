import type { Duplex } from 'node:stream';

const COPY_DATA = 0x64;
const HEADER_BYTES = 5;

/**
 * Takes the rows of a COPY straight from the socket, and passes every other message on to the driver, whose parser
 * spends more time on each row than the server does. Returns the function that gives the socket back.
 */
export function interceptCopyData(socket: Duplex, onRows: (bytes: Buffer) => void): () => void {
  const [driver] = socket.listeners('data') as [(bytes: Buffer) => void];
  let header: Buffer = Buffer.alloc(0);
  let [bodyLeft, isRow] = [0, false];

  const split = (received: Buffer): void => {
    const bytes = header.length > 0 ? Buffer.concat([header, received]) : received;
    const others: Buffer[] = [];
    let [at, rowBytes] = [0, 0];
    while (at < bytes.length) {
      if (bodyLeft === 0) {
        if (bytes.length - at < HEADER_BYTES) break;
        isRow = bytes[at] === COPY_DATA;
        bodyLeft = bytes.readUInt32BE(at + 1) + 1;
        if (isRow) [at, bodyLeft] = [at + HEADER_BYTES, bodyLeft - HEADER_BYTES];
      }
      const end = Math.min(bytes.length, at + bodyLeft);
      if (isRow) {
        bytes.copyWithin(rowBytes, at, end);
        rowBytes += end - at;
      } else {
        others.push(Buffer.from(bytes.subarray(at, end)));
      }
      bodyLeft -= end - at;
      at = end;
    }
    header = bytes.subarray(at);
    onRows(bytes.subarray(0, rowBytes));
    for (const message of others) driver(message);
  };

  socket.on('data', split).off('data', driver);
  return () => {
    socket.on('data', driver).off('data', split);
    if (header.length > 0) driver(header);
  };
}
