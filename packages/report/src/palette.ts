import ansi from 'ansi-styles';

type Paint = (text: string) => string;

/** How text is set off in a terminal. Without colour, each function returns its text as it is. */
export interface Palette extends Record<
  'bold' | 'dim' | 'red' | 'yellow' | 'green' | 'cyan',
  Paint
> {
  readonly hasColour: boolean;
  readonly alarm: Paint;
  /** Black on one of the fields' colours, which reads on light and dark terminals alike. */
  readonly tint: (text: string, tint: number) => string;
}

export function paletteOf(hasColour: boolean): Palette {
  const paint = ({ open, close }: typeof ansi.bold): Paint =>
    hasColour ? (text) => open + text + close : (text) => text;
  const [bold, dim, red, black] = [
    paint(ansi.bold),
    paint(ansi.dim),
    paint(ansi.red),
    paint(ansi.black),
  ];
  const { bgCyan, bgYellow, bgGreen, bgMagentaBright, bgWhite, bgBlueBright } = ansi;
  const tints = [bgCyan, bgYellow, bgGreen, bgMagentaBright, bgWhite, bgBlueBright].map(paint);
  return {
    hasColour,
    bold,
    dim,
    red,
    yellow: paint(ansi.yellow),
    green: paint(ansi.green),
    cyan: paint(ansi.cyan),
    alarm: (text) => bold(red(text)),
    tint: (text, tint) => tints[tint]?.(black(text)) ?? dim(text),
  };
}
