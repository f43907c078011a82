import { COLOURS } from './colours.js';

export type Style = Exclude<keyof typeof COLOURS, 'isColorSupported'>;
export type Paint = (style: Style, text: string) => string;

/** Plain text does without picocolors, which sets up `process.stdout` as it loads. That is slow. */
export function painter(hasColour: boolean): Paint {
  return (style, text) => (hasColour ? COLOURS[style](text) : text);
}
