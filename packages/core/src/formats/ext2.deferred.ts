export { ext2 } from './ext2/format.js';
