export { isMask } from '../../cutover/masks.ts';
