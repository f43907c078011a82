/* What only some options need. The programs load a `deferred` module when they first use it. */
export { compareWithItems } from './against.js';
export { type Manifest, compareWithManifest, manifestOf, parseManifest } from './manifest.js';
