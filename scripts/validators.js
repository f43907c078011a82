// Compiles the schemas of the JSON files that users hand us. Compiling them at run time would
// double the start-up time of every program.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import standalone from 'ajv/dist/standalone/index.js';

const VALIDATORS = {
  'schemas/layout.schema.json': 'packages/core/src/formats/layout/validate.generated.js',
  'schemas/manifest.schema.json': 'packages/core/src/verify/validate.generated.js',
};

export function generateValidators(root) {
  for (const [schema, output] of Object.entries(VALIDATORS)) {
    const ajv = new Ajv({
      code: { source: true, esm: true },
      allErrors: true,
      // The messages quote the value and the schema's description.
      verbose: true,
      discriminator: true,
      allowUnionTypes: true,
      // Counting code points would need a helper from ajv at run time.
      unicode: false,
      logger: false,
    });
    const validate = ajv.compile(JSON.parse(readFileSync(join(root, schema), 'utf8')));
    writeFileSync(join(root, output), standalone(ajv, validate));
  }
}
