import { parseDocument, visit } from "yaml";
import * as z from "zod";
import { parseJson } from "../../common/files.js";
import type { ProjectFiles } from "./project-files.js";

// What `init` writes is committed, and so meets the project's format check, which is often part of `verify`.

export interface YamlStyle {
  readonly indent: number;
  readonly singleQuote: boolean;
}

const PRETTIER_CONFIG = /^(\.prettierrc(\.\w+)?|prettier\.config\.\w+|package\.json)$/;

const biomeFormatter = z.object({ indentWidth: z.number().optional(), quoteStyle: z.string().optional() }).optional();
const biomeSchema = z.object({ formatter: biomeFormatter, yaml: z.object({ formatter: biomeFormatter }).optional() });

export function styleOf(files: ProjectFiles): YamlStyle {
  const biome = files.find("biome.json", "biome.jsonc");
  const hasPrettier = files.paths.some((path) => path !== "package.json" && PRETTIER_CONFIG.test(path));
  const { indent, singleQuote } = biome && !hasPrettier ? biomeStyle(files.read(biome)) : prettierStyle(files);
  return { indent: indent >= 2 && indent <= 8 ? indent : 2, singleQuote };
}

function biomeStyle(config: string): YamlStyle {
  const { formatter, yaml } = parseJson(config.replace(/^[ \t]*\/\/.*|,(?=\s*[}\]])/gm, ""), biomeSchema) ?? {};
  return {
    indent: yaml?.formatter?.indentWidth ?? formatter?.indentWidth ?? 2,
    singleQuote: yaml?.formatter?.quoteStyle === "single",
  };
}

/** Its config may be a program, so it is searched and not run. Its overrides are passed over. */
function prettierStyle(files: ProjectFiles): YamlStyle {
  const config = files.paths
    .filter((path) => PRETTIER_CONFIG.test(path))
    // Short input: a formatter's config.
    .map((path) => files.read(path).replace(/overrides["']?\s*:\s*\[[\s\S]*\]|^overrides:(\n[ -].*)*/m, ""))
    .join("\n");
  const option = (name: string) => new RegExp(String.raw`\b${name}["']?\s*[:=]\s*(\w+)`).exec(config)?.[1];
  return {
    indent: Number(option("tabWidth") ?? editorIndent(files.read(".editorconfig"))),
    singleQuote: option("singleQuote") === "true",
  };
}

function editorIndent(editorconfig: string): string | undefined {
  const sections = editorconfig
    .split(/^(?=\[)/m)
    // Short input: a formatter's config.
    .filter((section) => /^\[(\*+|[^\]]*\by(a|\{a,\})?ml\b[^\]]*)\]/.test(section));
  return [...sections.join("\n").matchAll(/^[ \t]*(?:indent_size|tab_width)\s*=\s*(\d+)/gm)].at(-1)?.[1];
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
