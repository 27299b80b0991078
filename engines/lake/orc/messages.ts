import protobuf from 'protobufjs';

/* The parts of ORC's metadata that reading needs, by the field numbers of its specification. */

export interface Postscript {
  footerLength: number;
  compression: number;
  blockSize: number;
  statisticsLength: number;
  magic: string;
}

export interface OrcType {
  kind: number;
  children: number[];
  names: string[];
  precision: number;
  scale: number;
  attributes: { key: string; value: string }[];
}

export interface Stripe {
  offset: number;
  indexLength: number;
  dataLength: number;
  footerLength: number;
  rows: number;
}

export interface Footer {
  stripes: Stripe[];
  types: OrcType[];
  metadata: { key: string }[];
  rows: number;
  /** 0 is Apache's Java library, which Hive and Spark use. */
  writer: number;
  encryption: { keys: unknown[] } | null;
  /** 1 is Julian before 1582, 2 is Gregorian throughout, and 0 is unknown. */
  calendar: number;
}

export interface StripeFooter {
  streams: { kind: number; column: number; length: number }[];
  encodings: { kind: number; dictionarySize: number }[];
  zone: string;
}

const { root } = protobuf.parse(`
  syntax = "proto3";
  message Postscript {
    uint64 footerLength = 1; uint32 compression = 2; uint64 blockSize = 3; uint64 statisticsLength = 5;
    string magic = 8000;
  }
  message Footer {
    repeated Stripe stripes = 3; repeated Type types = 4; repeated Named metadata = 5; uint64 rows = 6;
    uint32 writer = 9; Encryption encryption = 10; uint32 calendar = 11;
  }
  message Stripe {
    uint64 offset = 1; uint64 indexLength = 2; uint64 dataLength = 3; uint64 footerLength = 4; uint64 rows = 5;
  }
  message Type {
    uint32 kind = 1; repeated uint32 children = 2; repeated string names = 3;
    uint32 precision = 5; uint32 scale = 6; repeated Attribute attributes = 7;
  }
  message Named { string key = 1; }
  message Attribute { string key = 1; string value = 2; }
  message Encryption { repeated bytes keys = 2; }
  message StripeFooter { repeated Stream streams = 1; repeated Encoding encodings = 2; string zone = 3; }
  message Stream { uint32 kind = 1; uint32 column = 2; uint64 length = 3; }
  message Encoding { uint32 kind = 1; uint32 dictionarySize = 2; }
`);

interface Messages {
  Postscript: Postscript;
  Footer: Footer;
  StripeFooter: StripeFooter;
}

export function decode<Name extends keyof Messages>(name: Name, bytes: Uint8Array): Messages[Name] {
  const type = root.lookupType(name);
  return type.toObject(type.decode(bytes), { longs: Number, defaults: true }) as Messages[Name];
}
