/* Names from an image may hold anything. Each form has its own way to keep them text. */
import { printable } from '@fs/core/base';

/** Text for HTML or XML, in an element or an attribute. `printable` removes what XML forbids. */
export function escapeMarkup(text: string): string {
  return printable(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Text for Markdown, in a paragraph or a table's cell. */
export function escapeMarkdown(text: string): string {
  return (
    printable(text)
      .replace(/[\\`*_[\]<>|&~$#]/g, '\\$&')
      // GitHub links addresses and emoji even when they are escaped, but not across a tag.
      .replace(/(?<=www)(?=\.)|(?<=:)(?=\/\/|[\w\\+-]+:)|(?<=@)/gi, '<wbr>')
  );
}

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
