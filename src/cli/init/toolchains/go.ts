import { posix } from "node:path";
import { shellWord } from "../../../common/text.js";
import { type Detector, present } from "./toolchain.js";

const CHECK = /^go (vet|tool|mod verify|mod tidy -diff)\b|^(test|\[) -z "?\$\(gofmt [^()$]*\)"?( \])?$/;

export const go: Detector = (files) => {
  const evidence = files.find("go.work", "go.mod");
  if (!evidence) return undefined;
  // In a workspace, ./... does not reach into the modules.
  const used = files.read("go.work").matchAll(/^[ \t]*(?:use[ \t]+)?"?(\.[^\s"]*|[\w-][^\s"]*(?="?[ \t]*$))/gm);
  const members = [...used]
    .map(([, folder = "."]) => posix.join(folder))
    .filter((folder) => files.find(posix.join(folder, "go.mod")));
  const modules = evidence === "go.work" && members.length > 0 ? members : ["."];
  const inModules = (name: string): string[] => modules.map((folder) => posix.join(folder, name));
  const isVendored = files.find("vendor/modules.txt") !== undefined;
  const packages = inModules("...")
    .map((pattern) => shellWord(`./${pattern}`))
    .join(" ");
  return {
    name: "Go",
    evidence,
    setup: isVendored ? undefined : "go mod download",
    setupInputs: present(files.find("go.work"), ...inModules("go.mod"), ...inModules("go.sum")),
    verify: `go test ${packages}`,
    notes: present(
      isVendored && "The modules are in vendor/, so there is nothing to download.",
      "verify compiles and tests every package.",
      !files.paths.some((path) => path.endsWith(".go")) && "There is none yet, so it fails until a spec adds one.",
    ),
    steps: [{ uses: "actions/setup-go@v6", with: { "go-version-file": files.fromTop(evidence), cache: false } }],
    asCheck: (command) => (CHECK.test(command) ? command : undefined),
  };
};
