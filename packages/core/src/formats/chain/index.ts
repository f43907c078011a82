/*
 * chain: a course format behind the CSC-415 header, with a FAT and no i-nodes. It is a layout with
 * quirks (layout.ts, fat.ts). Every place follows from the header's two numbers, so the VCB is
 * checked against them and never relied on. Nothing stores the variant: geometry.ts works it out.
 */
import type { Registration } from '../../parts/index.js';
import { courseLandmarks } from '../course/header.js';
import { probe } from './geometry.js';

export const chain = {
  name: 'chain',
  probe,
  landmarks: courseLandmarks,
  load: () => import('./driver.js'),
} as const satisfies Registration;
