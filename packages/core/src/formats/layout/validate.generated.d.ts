import type { Validator } from '../../base/json/problem.js';
import type { Layout } from './layout.js';

/** scripts/validators.js generates it from schemas/layout.schema.json. */
export const validate: Validator<Layout>;
