import { globsBelow } from "../project-files.js";
import { type Detector, present } from "./toolchain.js";

export const cargo: Detector = (files) => {
  if (!files.find("Cargo.toml")) return undefined;
  const lock = files.find("Cargo.lock");
  const locked = lock ? " --locked" : "";
  const isWorkspace = /^\s*\[workspace[\].]/m.test(files.read("Cargo.toml"));
  const pin = files.find("rust-toolchain.toml", "rust-toolchain");
  const install = pin ? "rustup toolchain install" : "rustup toolchain install stable --profile minimal";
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
        run: install,
        "working-directory": files.folder || undefined,
      },
      // Builds happen in the worktrees, so only the downloads are worth keeping.
      { uses: "Swatinem/rust-cache@v2", with: { "cache-targets": false, workspaces: files.folder || undefined } },
    ],
  };
};
