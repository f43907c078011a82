import type { Explanation } from '@fs/core/explain/model';

/** The version of schemas/explain.schema.json. */
const VERSION = 1;

/** The explanation as JSON, with a line for each region so that no string grows with the image. */
export function* jsonReport({ regions, ...rest }: Explanation): Generator<string> {
  const members = Object.entries({ version: VERSION, ...rest }).map(
    ([key, value]) => `  "${key}": ${JSON.stringify(value)},\n`,
  );
  yield `{\n${members.join('')}  "regions": [`;
  for (const [index, region] of regions.entries()) {
    yield `${index ? ',' : ''}\n    ${JSON.stringify(region)}`;
  }
  yield '\n  ]\n}\n';
}
