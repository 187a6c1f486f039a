/**
 * Reads a response as it arrives, so that a long one on a slow link counts from its first line on. `take` gets the
 * lines that each chunk completes, which may be none. Returns what follows the last line break.
 */
export async function readLines(response: Response, take: (lines: string[]) => void): Promise<string> {
  const reader = (response.body as NonNullable<Response["body"]>).getReader();
  const decoder = new TextDecoder();
  let rest = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const lines = decoder.decode(chunk.value, { stream: true }).split("\n");
    lines[0] = rest + lines[0];
    rest = lines.pop() as string;
    take(lines);
  }
  return rest;
}
