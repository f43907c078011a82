// Vitest's global setup. Tests run the host package from its source, but Node 20 can start a worker
// thread only from JavaScript.
import { buildWorker } from './bundles.js';

export async function setup() {
  await buildWorker('packages/host');
}
