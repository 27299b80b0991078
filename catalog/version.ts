/** Equal to the version in package.json. Work that another version remembered is not reused. */
export const VERSION = '0.1.0';
