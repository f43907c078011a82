/* chain: a course format behind the CSC-415 header, with a FAT and no i-nodes. */
import type { Registration } from '../../parts/index.js';
import { courseLandmarks } from '../course/header.js';
import { probe } from './geometry.js';

export const chain = {
  name: 'chain',
  probe,
  landmarks: courseLandmarks,
  load: () => import('./driver.js'),
} as const satisfies Registration;
