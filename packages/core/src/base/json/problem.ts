import { FsError } from '../errors.js';
import { listOf } from '../text.js';
import { suggest } from './suggest.js';
import { type JsonPath, quote } from './syntax.js';

/** A value in a JSON document that is well formed, but wrong. */
export class JsonProblem extends FsError {
  constructor(
    readonly place: JsonPath,
    problem: string,
  ) {
    super('EINVAL', place.length > 0 ? `${showPath(place)}: ${problem}` : problem);
  }
}

/** `files[2].path`. */
function showPath(path: JsonPath): string {
  const step = (key: string): string =>
    /^\d+$/.test(key) ? `[${key}]` : /^[\w$]{1,60}$/.test(key) ? `.${key}` : `[${quote(key)}]`;
  return path.map(String).map(step).join('').replace(/^\./, '');
}

interface Schema {
  readonly description?: string;
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly const?: unknown;
  readonly enum?: readonly unknown[];
}

/** What ajv says of one fault, with its `verbose` option. */
export interface SchemaError {
  readonly keyword: string;
  readonly instancePath: string;
  readonly message?: string;
  readonly params: Readonly<Record<string, unknown>>;
  readonly propertyName?: string;
  readonly parentSchema?: Schema;
  readonly data?: unknown;
}

/** A validator that scripts/validators.js generated from a schema. */
export interface Validator<T> {
  (data: unknown): data is T;
  errors?: readonly SchemaError[] | null;
}

const TYPE_NAMES: Readonly<Record<string, string>> = {
  integer: 'a whole number',
  boolean: 'true or false',
  array: 'a list in [ ]',
  object: 'an object in { }',
};

/** Returns `data` if it fits the schema, and otherwise throws its most telling fault. */
export function validated<T>(data: unknown, validate: Validator<T>): T {
  if (validate(data)) return data;
  const error = validate.errors?.reduce((best, each) => (rank(each) < rank(best) ? each : best));
  throw error ? describe(error) : new JsonProblem([], 'it does not fit its schema');
}

/** Another version explains every other fault, and a misspelt key explains a missing one. */
function rank({ keyword, instancePath }: SchemaError): number {
  if (instancePath === '/version') return 0;
  if (keyword === 'additionalProperties') return 1;
  return ['if', 'anyOf', 'oneOf', 'discriminator', 'propertyNames'].includes(keyword) ? 3 : 2;
}

function describe(error: SchemaError): JsonProblem {
  const { keyword, params, parentSchema: schema = {}, propertyName } = error;
  const path = error.instancePath
    .split('/')
    .slice(1)
    .map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'));
  if (keyword === 'additionalProperties') {
    const key = String(params.additionalProperty);
    const known = Object.keys(schema.properties ?? {}).filter((each) => each !== '$schema');
    return new JsonProblem([...path, key], `unknown key; ${suggest(key, known)}`);
  }
  if (keyword === 'required') {
    const key = String(params.missingProperty);
    return new JsonProblem(path, `add the key "${key}"${hint(schema.properties?.[key])}`);
  }
  if (propertyName === undefined) return new JsonProblem(path, describeValue(error));
  return new JsonProblem([...path, propertyName], `this key is not allowed${hint(schema)}`);
}

function describeValue({ keyword, params, parentSchema, data, message }: SchemaError): string {
  const seen = show(data);
  switch (keyword) {
    case 'type': {
      const types = [params.type].flat().map(String);
      const wanted = listOf(types.map((type) => TYPE_NAMES[type] ?? `a ${type}`));
      return `must be ${wanted}, not ${seen}${hint(parentSchema)}`;
    }
    case 'const':
      return `must be ${show(params.allowedValue)}, not ${seen}${hint(parentSchema)}`;
    case 'enum': {
      const known = (parentSchema?.enum ?? []).map(String);
      if (known.includes(String(data))) return `write ${seen} without the quotes`;
      return `${seen} is not a choice; ${suggest(typeof data === 'string' ? data : '', known)}`;
    }
    case 'pattern':
      return `${seen} has the wrong form${hint(parentSchema)}`;
    case 'minimum':
      return `must be at least ${show(params.limit)}, not ${seen}`;
    case 'maximum':
      return `must be at most ${show(params.limit)}, not ${seen}`;
    default:
      return `${message ?? 'is not valid'}${hint(parentSchema)}`;
  }
}

function show(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (Array.isArray(value)) return 'a list';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

/** The first sentence of the schema's description. */
function hint(schema: Schema | undefined): string {
  const sentence = schema?.description?.split(/\.(?: |$)/)[0];
  return sentence
    ? ` (${sentence.replace(/^[A-Z](?![A-Z])/, (first) => first.toLowerCase())})`
    : '';
}
