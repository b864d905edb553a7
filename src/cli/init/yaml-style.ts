import { parseDocument, visit } from "yaml";
import type { ProjectFiles } from "./project-files.js";

// What `init` writes is committed, and so meets the project's format check, which is often part of `verify`.

export interface YamlStyle {
  readonly indent: number;
  readonly singleQuote: boolean;
}

const PRETTIER_CONFIG = /^(\.prettierrc(\.\w+)?|prettier\.config\.\w+|package\.json)$/;

/** Prettier's config may be a program, so it is searched and not run. Its overrides are passed over. */
export function styleOf(files: ProjectFiles): YamlStyle {
  const config = files.paths
    .filter((path) => PRETTIER_CONFIG.test(path))
    .map((path) => files.read(path).replace(/overrides["']?\s*:\s*\[[\s\S]*\]|^overrides:(\n[ -].*)*/m, ""))
    .join("\n");
  const option = (name: string) => new RegExp(String.raw`\b${name}["']?\s*[:=]\s*(\w+)`).exec(config)?.[1];
  const indent = Number(option("tabWidth") ?? editorIndent(files.read(".editorconfig")));
  return { indent: indent >= 2 && indent <= 8 ? indent : 2, singleQuote: option("singleQuote") === "true" };
}

function editorIndent(editorconfig: string): string | undefined {
  const sections = editorconfig
    .split(/^(?=\[)/m)
    .filter((section) => /^\[(\*+|[^\]]*\by(a|\{a,\})?ml\b[^\]]*)\]/.test(section));
  return [...sections.join("\n").matchAll(/^\s*(?:indent_size|tab_width)\s*=\s*(\d+)/gm)].at(-1)?.[1];
}

export function restyle(yaml: string, { indent, singleQuote }: YamlStyle): string {
  const document = parseDocument(yaml);
  visit(document, {
    Scalar(_, scalar) {
      if (!scalar.type?.startsWith("QUOTE") || /["'\\]/.test(String(scalar.value))) return;
      scalar.type = singleQuote ? "QUOTE_SINGLE" : "QUOTE_DOUBLE";
    },
  });
  return document.toString({ indent, lineWidth: 0, flowCollectionPadding: false });
}
