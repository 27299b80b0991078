export const NOTICE_KINDS = ['finding', 'unverified', 'ready', 'approval'] as const;

/** Something that people should hear of. */
export interface Notice {
  kind: (typeof NOTICE_KINDS)[number];
  text: string;
}
