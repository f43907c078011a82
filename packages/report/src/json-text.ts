/** JSON leaves these as they are, but a terminal would act on them. */
const unsafe = (): RegExp => /[\u007f-\u009f\p{Bidi_Control}\u2028\u2029]/gu;

/** JSON that is safe to print. An integer past 2^53 becomes a decimal string. */
export function jsonText(value: unknown, indent = 2): string {
  const text = JSON.stringify(
    value,
    (_key, each: unknown) =>
      typeof each === 'number' && Number.isInteger(each) && !Number.isSafeInteger(each)
        ? BigInt(each).toString()
        : each,
    indent,
  );
  return `${text.replace(unsafe(), (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`)}\n`;
}
