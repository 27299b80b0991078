/* The package has no types for these two modules. */

declare module 'unbzip2-stream/lib/bit_iterator.js' {
  export default function bitIterator(next: () => Buffer | undefined): { bytesRead: number };
}

declare module 'unbzip2-stream/lib/bzip2.js' {
  const bzip2: {
    header(bits: object): number;
    /** Gives the stream's checksum after one more block, or null at its end. */
    decompress(bits: object, put: (byte: number) => void, work: Int32Array, size: number, sum: number): number | null;
  };
  export default bzip2;
}
