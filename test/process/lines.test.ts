import fc from "fast-check";
import { expect, test } from "vitest";
import { createLineBuffer } from "../../src/process/lines.js";
import { createScrub, findSecrets } from "../../src/process/secrets.js";

const scrub = createScrub(
  findSecrets({ MY_TOKEN: "sécret-value", PEM_KEY: "-----BEGIN-----\nfirst-line-of-the-key\n-----END-----" }),
);

function through(bytes, size, maxLineBytes) {
  const blocks = [];
  const buffer = createLineBuffer(maxLineBytes, (text) => blocks.push(scrub(text)));
  for (let start = 0; start < bytes.length; start += size) buffer.write(bytes.subarray(start, start + size));
  buffer.end();
  return blocks.join("\n");
}

test("output is redacted the same wherever its chunks end", () => {
  const bytes = Buffer.from("a sécret-value b\n認証\nfirst-line-of-the-key\nend");
  for (let size = 1; size <= bytes.length; size++) expect(through(bytes, size, 1000)).toBe("a *** b\n認証\n***\nend");
});

test("a key as long as a provider's is masked in base64, after other text or broken into lines", () => {
  const key = `sk-dummy-${Array.from({ length: 50 }, (_, index) => index + 10).join("")}`;
  const encoded = [
    ...["user:", "me:", "MY_KEY="].map((before) => btoa(before + key)),
    btoa(`${key}\n`).replace(/.{76}/g, "$&\n"),
  ];
  expect(encoded.map(createScrub(findSecrets({ MY_KEY: key })))).toEqual([
    "dXNlcjpz***ODU5",
    "bWU6***OQ==",
    "TVlfS0VZPXNr***NTk=",
    "***\n***OQo=",
  ]);
});

test("cutting a long line never shows part of a secret", () => {
  const property = fc.property(fc.nat(300), fc.integer({ min: 1, max: 50 }), (padding, size) => {
    const shown = through(Buffer.from(`${". ".repeat(padding)}sécret-value${" .".repeat(300)}`), size, 400);
    expect(shown).toMatch(/^[. *]*\[line cut\]$/);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
