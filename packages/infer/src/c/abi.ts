/* What gcc and glibc do on Linux: the places of members, and the system's types and macros. */
import { roundUp } from '@fs/core/base';
import type { CMember, CScalar, CStruct, CType, DataModel } from './types.js';

/** What `__attribute__` and `_Alignas` ask for. */
export interface Alignment {
  readonly packed: boolean;
  readonly aligned: number;
}

export interface Declared extends Alignment {
  readonly name: string;
  readonly type: CType;
  /** In a bit-field. */
  readonly width: number | undefined;
}

/** Places members as gcc does under the System V ABI. `pack` is the `#pragma pack` in force. */
export function arrange(
  kind: CStruct['kind'],
  declared: readonly Declared[],
  whole: Alignment,
  pack = Infinity,
): Omit<CStruct, 'name'> {
  const members: CMember[] = [];
  let align = whole.aligned;
  let end = 0;
  for (const member of declared) {
    const { name, type, width } = member;
    const packed = whole.packed || member.packed;
    const natural = packed && (width === undefined || pack === Infinity) ? 1 : type.align;
    const own = Math.min(pack, Math.max(natural, member.aligned));
    const next = kind === 'union' ? 0 : end;
    const bit =
      width === undefined
        ? roundUp(next, own * 8)
        : placeBits(next, width, type, packed || pack !== Infinity);
    end = Math.max(end, bit + (width ?? type.size * 8));
    if (width !== undefined && name === '') continue;
    align = Math.max(align, own);
    const bits = width === undefined ? undefined : { shift: bit % 8, width };
    members.push({ name, type, offset: Math.floor(bit / 8), bits });
  }
  return { kind, members, align, size: roundUp(Math.ceil(end / 8), align) };
}

/** Unless it is packed, a bit-field spans no more units of alignment than its type does. */
function placeBits(next: number, width: number, type: CType, packed: boolean): number {
  const unit = type.align * 8;
  const fits = (next % unit) + width <= type.size * 8;
  return width > 0 && (packed || fits) ? next : roundUp(next, unit);
}

/** What the system headers of Linux with glibc define, as far as on-disk structures use it. */
const BY_BASE: Readonly<Record<string, string>> = {
  'signed char': 'int8_t int_least8_t int_fast8_t __s8 __int8_t',
  'unsigned char': 'uint8_t u_int8_t uint_least8_t uint_fast8_t u_char __u8 __uint8_t bool _Bool',
  short: 'int16_t int_least16_t __s16 __int16_t',
  'unsigned short': 'uint16_t u_int16_t uint_least16_t u_short ushort __u16 __le16 __uint16_t',
  int: 'int32_t int_least32_t __s32 __int32_t pid_t key_t wchar_t daddr_t clockid_t',
  unsigned:
    'uint32_t u_int32_t uint_least32_t u_int uint __u32 __le32 __uint32_t mode_t uid_t gid_t id_t ' +
    'useconds_t',
  long:
    'ssize_t ptrdiff_t intptr_t off_t __off_t blksize_t blkcnt_t clock_t suseconds_t ' +
    'int_fast16_t int_fast32_t',
  'unsigned long':
    'size_t uintptr_t u_long ulong ino_t __ino_t nlink_t fsblkcnt_t fsfilcnt_t pthread_t ' +
    'uint_fast16_t uint_fast32_t',
  'long long': 'int64_t int_least64_t int_fast64_t intmax_t __s64 __int64_t off64_t loff_t',
  'unsigned long long':
    'uint64_t u_int64_t uint_least64_t uint_fast64_t uintmax_t __u64 __le64 __uint64_t dev_t ino64_t',
};

const KEYWORD = /^(signed|unsigned|short|long|int|char|float|double)$/;

/** The type that keywords such as `long unsigned int`, or a system typedef, stand for. */
export function builtInType(name: string, model: DataModel): CScalar | undefined {
  const word = model === 'lp64' ? 8 : 4;
  const scalar = (kind: CScalar['kind'], size: number, signed: boolean): CScalar => {
    const align = model === 'lp64' ? size : Math.min(size, 4);
    return { kind, name, size, align, signed };
  };
  if (name === 'time_t' || name === '__time_t') return scalar('time', word, true);
  if (name.endsWith('*')) return scalar('pointer', word, false);
  const base = Object.keys(BY_BASE).find((key) => BY_BASE[key]?.split(' ').includes(name));
  const words = (base ?? name).split(' ');
  if (!words.every((each) => KEYWORD.test(each))) return undefined;
  const longs = words.filter((each) => each === 'long').length;
  const signed = !words.includes('unsigned');
  if (words.includes('float')) return scalar('float', 4, true);
  if (words.includes('double')) return scalar('float', longs ? 8 + word : 8, true);
  if (words.includes('char')) return scalar(name === 'char' ? 'char' : 'integer', 1, signed);
  return scalar('integer', words.includes('short') ? 2 : ([4, word][longs] ?? 8), signed);
}

export const SYSTEM_STRUCTS = `
struct tm {
  int tm_sec, tm_min, tm_hour, tm_mday, tm_mon, tm_year, tm_wday, tm_yday, tm_isdst;
  long tm_gmtoff;
  const char *tm_zone;
};
struct timespec { time_t tv_sec; long tv_nsec; };
struct timeval { time_t tv_sec; suseconds_t tv_usec; };
typedef unsigned char uuid_t[16];
`;

export function predefinedMacros(model: DataModel): string {
  const machine = model === 'lp64' ? ['__x86_64__ 1', '__LP64__ 1'] : ['__i386__ 1'];
  return [
    ...machine,
    ...['__linux__ 1', '__unix__ 1', '__GNUC__ 12', '__STDC__ 1', '__STDC_VERSION__ 201710L'],
    ...['NAME_MAX 255', 'PATH_MAX 4096', 'FILENAME_MAX 4096', 'BUFSIZ 8192', 'CHAR_BIT 8'],
    ...['UCHAR_MAX 255', 'UINT8_MAX 255', 'UINT16_MAX 65535', 'LOGIN_NAME_MAX 256'],
    ...['INT_MAX 2147483647', 'UINT32_MAX 4294967295', 'true 1', 'false 0'],
    // These change no layout, and the grammar does not take them everywhere that gcc does.
    ...['const', 'volatile', 'restrict', '__extension__', '__attribute __attribute__'],
    ...['_Static_assert(...)', 'static_assert(...)', 'alignas _Alignas'],
  ]
    .map((macro) => `#define ${macro}\n`)
    .join('');
}
