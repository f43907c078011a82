import picocolors from 'picocolors';

export const COLOURS = picocolors.createColors(true);
