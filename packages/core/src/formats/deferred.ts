/* Formats that detection tries last. The programs load them when it gets there. */
export { flat } from './flat/format.js';
export { sfs } from './sfs/format.js';
export { xv6 } from './xv6/format.js';
