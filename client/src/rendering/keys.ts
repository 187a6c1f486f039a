/** Names elements by their descriptions, which finds them in another render. Equal ones are numbered. */
export function keyed<E extends Element>(descriptions: Iterable<[E, string]>): Map<string, E> {
  const byKey = new Map<string, E>();
  const counts = new Map<string, number>();
  for (const [element, description] of descriptions) {
    const index = counts.get(description) ?? 0;
    counts.set(description, index + 1);
    byKey.set(`${description} ${index}`, element);
  }
  return byKey;
}
