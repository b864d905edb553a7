import { clip } from "../../common/text.js";

/** Cuts a long message in the middle, since its last paragraph may be a question. */
export function shortenMessage(message: string, most: number): string {
  if (message.length <= most) return message;
  const gap = [...message.matchAll(/\n\s*\n/g)].at(-1);
  if (!gap) return clip(message, most);
  const last = clip(message.slice(gap.index + gap[0].length), Math.floor(most * 0.75));
  return `${clip(message.slice(0, gap.index), most - last.length - 2)}\n\n${last}`;
}
