export { addComparison } from './compare.js';
