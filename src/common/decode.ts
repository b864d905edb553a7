import { fail, ok, type Result } from "./result.js";

/** The text of a file as editors save it, with `\n` line ends. */
export function decodeText(bytes: Uint8Array): Result<string> {
  const text = decodeAs(bytes, detectUtf16(bytes) ?? "utf-8") ?? decodeWindows1252(bytes);
  // biome-ignore lint/suspicious/noControlCharactersInRegex: these mark a file as binary
  if (/[\0-\x08]/.test(text)) return fail("is not a text file. Save it as UTF-8");
  return ok(text.replace(/^\ufeff+/, "").replace(/\r+\n|\r/g, "\n"));
}

/** By its byte-order mark or, without one, by the zero byte beside each ASCII character. */
function detectUtf16([a, b, c, d]: Uint8Array): string | undefined {
  if ((a === 0xff && b === 0xfe) || (a && b === 0 && c && d === 0)) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || (a === 0 && b && c === 0 && d)) return "utf-16be";
  return undefined;
}

function decodeAs(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** Unless it streams, some Node versions take a Latin-1 short cut that loses curly quotes and the euro sign. */
const decodeWindows1252 = (bytes: Uint8Array): string =>
  new TextDecoder("windows-1252").decode(bytes, { stream: true });
