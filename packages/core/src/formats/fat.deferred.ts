export { fat } from './fat/format.js';
