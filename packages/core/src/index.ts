export { type ErrorCode, FsError } from './base/errors.js';
