// Six specs for Arial's own repository, each with the shell command that the scripted model answers with.

const write = (path, text) => `cat > ${path} <<'END'\n${text}\nEND`;

/** Adds a line to the file that two specs edit. Called again on a conflict, it keeps both sides. */
const addToText = (line) => `
if grep -q '^<<<<<<<' src/common/text.ts; then
  sed -i -E '/^(<{7}|={7}|>{7}|[|]{7})/d' src/common/text.ts
else
  printf '\\n%s\\n' '${line}' >> src/common/text.ts
fi`;

const clamp = (type) =>
  write(
    "src/common/clamp.ts",
    `export const clamp = (value: number, most: number): ${type} => Math.min(Math.max(value, 0), most);`,
  );

export const SPECS = {
  shout: {
    text: "# Shout a text\n\nAdd `shout` to `src/common/text.ts`. It gives its text in capitals.",
    answer: addToText("export const shout = (text: string): string => text.toUpperCase();"),
  },
  whisper: {
    text: "# Whisper a text\n\nAdd `whisper` to `src/common/text.ts`. It gives its text in small letters.",
    answer: addToText("export const whisper = (text: string): string => text.toLowerCase();"),
  },
  bytes: {
    text: "# Format a size\n\nAdd `formatBytes` in `src/common/bytes.ts`. 2000 reads `2 kB`.",
    answer: write("src/common/bytes.ts", "export const formatBytes = (bytes: number): string => `${bytes / 1000} kB`;"),
  },
  rate: {
    text: "---\nneeds: bytes\n---\n# Format a rate\n\nAdd `formatRate` in `src/common/rate.ts`, on top of `formatBytes`.",
    answer: write(
      "src/common/rate.ts",
      'import { formatBytes } from "./bytes.js";\n\nexport const formatRate = (bytes: number): string => `${formatBytes(bytes)}/s`;',
    ),
  },
  clamp: {
    text: "# Clamp a number\n\nAdd `clamp` in `src/common/clamp.ts`. It keeps a number between 0 and a limit.",
    // The first answer breaks the type check.
    answer: `if [ -e src/common/clamp.ts ]; then\n${clamp("number")}\nelse\n${clamp("string")}\nfi`,
  },
  name: {
    text: "# Say how the name is written\n\nAdd `docs/name.md`.",
    answer: write("docs/name.md", "# The name\n\nThe product is Arial, and its command is `arial`."),
  },
};
