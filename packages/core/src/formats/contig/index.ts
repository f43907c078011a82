/* contig: a course format behind the CSC-415 header, with a bitmap and each file in one extent. */
import type { Registration } from '../../parts/index.js';
import { courseHint, courseLandmarks } from '../course/header.js';
import { probe } from './geometry.js';

export const contig = {
  name: 'contig',
  probe,
  hint: courseHint,
  landmarks: courseLandmarks,
  load: () => import('./driver.js'),
} as const satisfies Registration;
