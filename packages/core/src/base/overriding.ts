/** `object`, with some of its members replaced. */
export function overriding<T extends object>(object: T, members: Partial<T>): T {
  return Object.assign(Object.create(object) as T, members);
}
