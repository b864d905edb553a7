// biome-ignore-all lint/suspicious/noControlCharactersInRegex: they are what a terminal sends

export type Key =
  /** A character, or a name such as `up` or `ctrl+c`. */
  | { readonly type: "character" | "named"; readonly name: string }
  | { readonly type: "paste"; readonly text: string }
  /** Columns and rows count from 0. */
  | { readonly type: "click" | "wheel-up" | "wheel-down"; readonly column: number; readonly row: number };

const NAMES: Readonly<Record<string, string>> = {
  A: "up",
  B: "down",
  C: "right",
  D: "left",
  H: "home",
  F: "end",
  Z: "tab",
  "1~": "home",
  "7~": "home",
  "4~": "end",
  "8~": "end",
  "3~": "delete",
  "5~": "page-up",
  "6~": "page-down",
  "\x1b": "escape",
  "\r": "enter",
  "\n": "enter",
  "\t": "tab",
  "\b": "backspace",
  "\x7f": "backspace",
};

const BUTTONS: Readonly<Record<string, "click" | "wheel-up" | "wheel-down">> = {
  0: "click",
  64: "wheel-up",
  65: "wheel-down",
};

/** A paste, an old-style mouse report, another sequence, a key with Alt, or one character. */
// Short input: what is typed or pasted.
const TOKEN = /\x1b\[200~.*?\x1b\[201~|\x1b\[M...|\x1b[[O][ -?]*[@-~]|\x1b[ -~]|./gsu;
const UNFINISHED = /\x1b\[200~(?!.*\x1b\[201~).*$|\x1b(\[M.{0,2}|[[O][ -?]*)?$/su;

/** Reads what a terminal has sent. `rest` is the start of a sequence whose end is still to come, or a lone Escape. */
export function decodeKeys(text: string): { keys: Key[]; rest: string } {
  const end = UNFINISHED.exec(text)?.index ?? text.length;
  return {
    keys: (text.slice(0, end).match(TOKEN) ?? []).flatMap((token) => keyOf(token) ?? []),
    rest: text.slice(end),
  };
}

function keyOf(token: string): Key | undefined {
  if (token.startsWith("\x1b[200~")) return { type: "paste", text: token.slice(6, -6).replace(/\r\n?/g, "\n") };
  const [, button, column, row] = /^\x1b\[<(\d+);(\d+);(\d+)M$/.exec(token) ?? [];
  const type = button && BUTTONS[button];
  if (type) return { type, column: Number(column) - 1, row: Number(row) - 1 };
  if (!/^\p{Cc}/u.test(token)) return { type: "character", name: token };
  // Shift, Alt and Ctrl make no difference to an arrow.
  const name = NAMES[token.replace(/^\x1b[[O](1;\d+(?=[A-Z]))?/, "")];
  if (name) return { type: "named", name };
  return token.length === 1
    ? { type: "named", name: `ctrl+${String.fromCharCode(token.charCodeAt(0) + 96)}` }
    : undefined;
}
