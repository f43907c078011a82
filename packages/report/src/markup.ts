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
