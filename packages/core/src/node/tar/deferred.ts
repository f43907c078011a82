export { readTar } from './tree.js';
