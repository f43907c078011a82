/* What detection does not need. The programs load a `deferred` module when they first use it. */
export { assemble } from './file-system.js';
export { maker } from './maker.js';
