/*
 * contig: a course format behind the CSC-415 header, with a bitmap and each file in one extent.
 * It is a layout with quirks (layout.ts). Every place follows from the header's two numbers and the
 * length of a directory, so the VCB is checked against them and never relied on (geometry.ts).
 */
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
