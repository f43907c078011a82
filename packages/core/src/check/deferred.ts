export { type RepairResult, repair } from './repair.js';
