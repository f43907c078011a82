/* Formats that detection tries after the course's own. The programs load them when it gets there. */
export { ext2 } from './ext2/format.js';
export { fat } from './fat/format.js';
export { flat } from './flat/format.js';
export { sfs } from './sfs/format.js';
export { xv6 } from './xv6/format.js';
