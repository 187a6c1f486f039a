export const words = (text: string | null | undefined): string[] => text?.match(/\S+/g) ?? [];

/** How many characters two texts share at their start, and how many more at their end, each up to a limit. */
export function sharedEnds(
  a: string,
  b: string,
  longestHead = Infinity,
  longestTail = Infinity,
): [head: number, tail: number] {
  const shorter = Math.min(a.length, b.length);
  let head = 0;
  let tail = 0;
  while (head < shorter && head < longestHead && a[head] === b[head]) head++;
  while (head + tail < shorter && tail < longestTail && a[a.length - 1 - tail] === b[b.length - 1 - tail]) tail++;
  return [head, tail];
}

/** Changes only the part that differs, so that a selection or caret elsewhere in the text stays. */
export function setText(node: CharacterData, text: string): void {
  const { data } = node;
  if (data === text) return;
  const [head, tail] = sharedEnds(data, text);
  node.replaceData(head, data.length - head - tail, text.slice(head, text.length - tail));
}
