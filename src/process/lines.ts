const NEWLINE = 0x0a;

/** How a line ends that was too long. */
export const LINE_CUT = "[line cut]";

export interface LineBuffer {
  write(chunk: Buffer): void;
  end(): void;
}

/**
 * Gathers a byte stream into blocks of whole lines, without the last newline, so that no character and no
 * secret is split between two calls. Of a line longer than `maxLineBytes` only the start is kept.
 */
export function createLineBuffer(maxLineBytes: number, onLines: (text: string) => void): LineBuffer {
  let held: Buffer[] = [];
  let lineBytes = 0;

  function hold(part: Buffer): void {
    if (lineBytes < maxLineBytes && part.length > 0) held.push(part.subarray(0, maxLineBytes - lineBytes));
    lineBytes += part.length;
  }

  function takeLine(): string {
    const line = Buffer.concat(held).toString();
    const wasCut = lineBytes > maxLineBytes;
    held = [];
    lineBytes = 0;
    // The cut may fall within a secret, whose first half nobody would recognise: drop the end as well.
    return wasCut ? `${line.slice(0, Math.min(line.length / 2, 4096)).replace(/\S{1,512}$/, "")} ${LINE_CUT}` : line;
  }

  return {
    write(chunk) {
      const first = chunk.indexOf(NEWLINE);
      if (first < 0) return hold(chunk);
      const last = chunk.lastIndexOf(NEWLINE);
      hold(chunk.subarray(0, first));
      onLines(takeLine() + chunk.toString("utf8", first, last));
      hold(chunk.subarray(last + 1));
    },
    end() {
      if (lineBytes > 0) onLines(takeLine());
    },
  };
}

export interface Tail {
  add(text: string): void;
  text(): string;
}

/** Remembers the last lines of some output, for an error or a prompt. An ellipsis says that there were more. */
export function createTail(maxChars = 8000): Tail {
  let tail = "";
  return {
    add(text) {
      tail = `${tail}${text.slice(-2 * maxChars)}\n`.slice(-2 * maxChars);
    },
    text() {
      const end = tail.trimEnd();
      return end.length > maxChars ? `…${end.slice(1 - maxChars).replace(/^.*\n/, "\n")}` : end;
    },
  };
}
