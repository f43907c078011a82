import picocolors from 'picocolors';

/** How text is set off in a terminal. Without colour, each function returns its text as it is. */
export interface Ink {
  readonly hasColour: boolean;
  readonly bold: (text: string) => string;
  readonly dim: (text: string) => string;
  readonly alarm: (text: string) => string;
  /** Black on one of the fields' colours, which reads on light and dark terminals alike. */
  readonly tint: (text: string, tint: number) => string;
}

export function inkOf(hasColour: boolean): Ink {
  const colours = picocolors.createColors(hasColour);
  const { bold, dim, red, black } = colours;
  const backgrounds = [
    colours.bgCyan,
    colours.bgYellow,
    colours.bgGreen,
    colours.bgMagentaBright,
    colours.bgWhite,
    colours.bgBlueBright,
  ];
  return {
    hasColour,
    bold,
    dim,
    alarm: (text) => bold(red(text)),
    tint: (text, tint) => backgrounds[tint]?.(black(text)) ?? dim(text),
  };
}
