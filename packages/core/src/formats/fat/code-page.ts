import type { FieldType } from '../../parts/index.js';

/*
 * Short names and labels are in a DOS code page, and the volume does not say which. This is 850, as
 * in mtools and dosfstools; 437 agrees with it on the common accented letters.
 */
const UPPER_HALF =
  'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒ' +
  'áíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐' +
  '└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀' +
  'ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u00ad±‗¾¶§÷¸°¨·¹³²■\u00a0';

export const SPACE = 0x20;

export function characterOf(byte: number): number {
  return byte < 0x80 ? byte : UPPER_HALF.charCodeAt(byte - 0x80);
}

export function isInCodePage(text: string): boolean {
  return Array.from(text).every((each) => each < '\x80' || UPPER_HALF.includes(each));
}

/** Text in the code page, padded with spaces. It reads without them. */
export function padded(size: number): FieldType<string> {
  return {
    name: `char[${size}]`,
    family: 'text',
    size,
    get(bytes, at) {
      let end = at + size;
      while (end > at && bytes[end - 1] === SPACE) end--;
      return String.fromCharCode(...Array.from(bytes.subarray(at, end), characterOf));
    },
    set(bytes, at, value) {
      for (let index = 0; index < size; index++) {
        const code = index < value.length ? value.charCodeAt(index) : SPACE;
        bytes[at + index] = code < 0x80 ? code : 0x80 + UPPER_HALF.indexOf(value.charAt(index));
      }
    },
  };
}
