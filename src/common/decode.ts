import { fail, ok, type Result } from "./result.js";

/** The text of a file as editors save it, with `\n` line ends. */
export function decodeText(bytes: Uint8Array): Result<string> {
  const text = decodeUtf16(bytes) ?? decodeUtf8(bytes) ?? decodeWindows1252(bytes);
  // biome-ignore lint/suspicious/noControlCharactersInRegex: these mark a file as binary
  if (/[\0-\x08]/.test(text)) return fail("is not a text file. Save it as UTF-8");
  return ok(text.replace(/^\ufeff+/, "").replace(/(?<!\r)\r+\n|\r/g, "\n"));
}

/** Known by its byte-order mark or, without one, by the zero byte beside each ASCII character. */
function decodeUtf16(bytes: Uint8Array): string | undefined {
  const [a, b, c, d] = bytes;
  if ((a === 0xff && b === 0xfe) || (a && b === 0 && c && d === 0)) return new TextDecoder("utf-16le").decode(bytes);
  if ((a === 0xfe && b === 0xff) || (a === 0 && b && c === 0 && d)) return new TextDecoder("utf-16be").decode(bytes);
  return undefined;
}

/** A stray byte does not make a file Windows-1252, in which hardly any accent happens to be valid UTF-8. */
function decodeUtf8(bytes: Uint8Array): string | undefined {
  const text = Buffer.from(bytes).toString();
  const strays = text.split("\ufffd").length - 1;
  return strays === 0 || strays <= text.replace(/[\p{ASCII}\ufffd]/gu, "").length ? text : undefined;
}

/** Unless it streams, some Node versions take a Latin-1 short cut that loses curly quotes and the euro sign. */
const decodeWindows1252 = (bytes: Uint8Array): string =>
  new TextDecoder("windows-1252").decode(bytes, { stream: true });
