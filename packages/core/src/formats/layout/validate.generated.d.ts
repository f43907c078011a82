import type { validated } from '../../parts/index.js';
import type { Layout } from './layout.js';

/** scripts/validators.js generates it from schemas/layout.schema.json. */
export const validate: Parameters<typeof validated<Layout>>[1];
