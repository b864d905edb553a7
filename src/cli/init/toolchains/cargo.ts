import { globsBelow } from "../project-files.js";
import { type Detector, present } from "./toolchain.js";

const COMPONENTS = { "cargo fmt": "rustfmt", "cargo clippy": "clippy" };

export const cargo: Detector = (files, ci) => {
  if (!files.find("Cargo.toml")) return undefined;
  const lock = files.find("Cargo.lock");
  const locked = lock ? " --locked" : "";
  const isWorkspace = /^[ \t]*\[workspace[\].]/m.test(files.read("Cargo.toml"));
  const pin = files.find("rust-toolchain.toml", "rust-toolchain");
  const install = `rustup toolchain install${pin ? "" : " stable --profile minimal"}`;
  const components = Object.entries(COMPONENTS).flatMap(([command, name]) =>
    ci.some((line) => line.startsWith(command)) ? name : [],
  );
  return {
    name: "Cargo",
    evidence: "Cargo.toml",
    setup: `cargo fetch${locked}`,
    setupInputs: present("Cargo.toml", lock, ...(isWorkspace ? globsBelow(files, "Cargo.toml") : [])),
    verify: `cargo test${isWorkspace ? " --workspace" : ""}${locked}`,
    notes: present(
      !lock && "git has no Cargo.lock, so versions are not pinned.",
      "verify compiles and tests every crate.",
    ),
    steps: [
      {
        name: pin ? `Install the Rust of ${pin}` : "Install Rust",
        run: present(install, components.length > 0 && `rustup component add ${components.join(" ")}`).join("\n"),
        "working-directory": files.folder || undefined,
      },
    ],
    asCheck: (command) => (/^cargo (fmt\b.* --check\b|clippy\b|check\b|doc\b)/.test(command) ? command : undefined),
  };
};
