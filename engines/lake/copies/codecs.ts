import { decompress } from 'fzstd';
import { snappyUncompressor } from 'hysnappy';

const uncompress = snappyUncompressor();

/** A block starts with its plain length, seven bits to a byte. */
export function unsnappy(bytes: Buffer): Buffer {
  const digits = bytes.subarray(0, bytes.findIndex((byte) => byte < 128) + 1);
  const length = digits.reduceRight((sum, byte) => sum * 128 + (byte % 128), 0);
  return asBuffer(uncompress(bytes, length));
}

export function unzstd(bytes: Buffer): Buffer {
  return asBuffer(decompress(bytes));
}

export function asBuffer({ buffer, byteOffset, byteLength }: ArrayBufferView): Buffer {
  return Buffer.from(buffer, byteOffset, byteLength);
}
