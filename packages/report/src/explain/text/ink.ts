import { painter } from '../../paint.js';

/** How text is set off in a terminal. Without colour, each function returns its text as it is. */
export interface Ink {
  readonly hasColour: boolean;
  readonly bold: (text: string) => string;
  readonly dim: (text: string) => string;
  readonly alarm: (text: string) => string;
  /** Black on one of the fields' colours, which reads on light and dark terminals alike. */
  readonly tint: (text: string, tint: number) => string;
}

const TINTS = [
  'bgCyan',
  'bgYellow',
  'bgGreen',
  'bgMagentaBright',
  'bgWhite',
  'bgBlueBright',
] as const;

export function inkOf(hasColour: boolean): Ink {
  const paint = painter(hasColour);
  return {
    hasColour,
    bold: (text) => paint('bold', text),
    dim: (text) => paint('dim', text),
    alarm: (text) => paint('bold', paint('red', text)),
    tint(text, tint) {
      const background = TINTS[tint];
      return background ? paint(background, paint('black', text)) : paint('dim', text);
    },
  };
}
