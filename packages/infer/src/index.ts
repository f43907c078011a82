export { describeProblem, findStruct, parseProject } from './c/project.js';
export { toRecord } from './c/record.js';
export {
  type CMember,
  type DataModel,
  type Definition,
  type Project,
  isStruct,
} from './c/types.js';
export { describeChoices, doubtful, guessedFormat } from './choices.js';
export { type Inference, inferLayout } from './infer.js';
export { layoutText } from './output/layout.js';
