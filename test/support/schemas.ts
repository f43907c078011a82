import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { expect } from 'vitest';
import { ROOT } from './needs.js';

const ajv = new Ajv({ allowUnionTypes: true, discriminator: true, logger: false });
for (const file of readdirSync(join(ROOT, 'schemas'))) {
  ajv.addSchema(JSON.parse(readFileSync(join(ROOT, 'schemas', file), 'utf8')), file);
}

/** Parses a program's output, which must fit the published schema of that name. */
export function parseAs(schema, text) {
  const value = JSON.parse(text);
  ajv.validate(`${schema}.schema.json`, value);
  expect(ajv.errors).toBeNull();
  return value;
}
