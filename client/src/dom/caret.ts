import { contains } from "./elements";

/** Notes the selection in an input or textarea. The returned function puts it back. */
export function saveCaret(element: Element): () => void {
  const field = element as HTMLInputElement;
  const { selectionStart: start, selectionEnd: end, selectionDirection } = field;
  return () => {
    // Other elements, and inputs such as numbers, have no selection.
    if (typeof field.selectionStart !== "number") return;
    if (field.selectionStart !== start || field.selectionEnd !== end) {
      field.setSelectionRange(start, end, selectionDirection ?? undefined);
    }
  };
}

/** The same for editable content, where a place is counted in characters. A caret at the end stays at the end. */
export function saveSelection(host: Element): () => void {
  const selection = getSelection();
  if (!selection || !contains(host, selection.anchorNode) || !contains(host, selection.focusNode)) return () => {};
  const anchor = charactersBefore(host, selection.anchorNode as Node, selection.anchorOffset);
  const focus = charactersBefore(host, selection.focusNode as Node, selection.focusOffset);
  return () => selection.setBaseAndExtent(...pointAfter(host, anchor), ...pointAfter(host, focus));
}

function charactersBefore(host: Element, node: Node, offset: number): number {
  const range = new Range();
  range.setStart(host, 0);
  range.setEnd(node, offset);
  const { length } = range.toString();
  return length === host.textContent.length ? Infinity : length;
}

function pointAfter(host: Element, characters: number): [Node, number] {
  const texts = document.createTreeWalker(host, NodeFilter.SHOW_TEXT);
  let point: [Node, number] = [host, 0];
  for (let left = characters; texts.nextNode(); ) {
    const text = texts.currentNode as Text;
    point = [text, Math.min(left, text.length)];
    if (left <= text.length) break;
    left -= text.length;
  }
  return point;
}
