import type { Explanation } from '@fs/core/explain';
import { jsonText } from '../escape.js';

/** The version of schemas/explain.schema.json. */
const VERSION = 1;

const oneLine = (value: unknown): string => jsonText(value, 0).trimEnd();

/** The explanation as JSON, with a line for each region so that no string grows with the image. */
export function* jsonReport({ regions, ...rest }: Explanation): Generator<string> {
  const members = Object.entries({ version: VERSION, ...rest }).map(
    ([key, value]) => `  "${key}": ${oneLine(value)},\n`,
  );
  yield `{\n${members.join('')}  "regions": [`;
  for (const [index, region] of regions.entries()) {
    yield `${index ? ',' : ''}\n    ${oneLine(region)}`;
  }
  yield '\n  ]\n}\n';
}
