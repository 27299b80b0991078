/** The seconds in each unit of time that a lake may count in. */
export const TIME_UNITS = {
  days: '86400',
  seconds: '1',
  milliseconds: '1e-3',
  microseconds: '1e-6',
  nanoseconds: '1e-9',
} as const;
export type TimeUnit = keyof typeof TIME_UNITS;

/** The values of the column option `encoding`. */
export const ENCODINGS = [
  'base64',
  'hex',
  ...(Object.keys(TIME_UNITS) as TimeUnit[]),
  'time_on_1970',
  'interval_struct',
  'debezium_bits',
  'debezium_decimal',
  'debezium_geometry',
] as const;
export type EncodingName = (typeof ENCODINGS)[number];

export interface Encoding {
  name: EncodingName;
  /** Of `debezium_decimal(4)`. */
  scale?: number;
}

export function parseEncoding(written: string): Encoding | undefined {
  const scale = /^debezium_decimal\((-?\d{1,3})\)$/.exec(written)?.[1];
  if (scale !== undefined) return { name: 'debezium_decimal', scale: Number(scale) };
  const name = ENCODINGS.find((known) => known === written);
  return name && { name };
}
