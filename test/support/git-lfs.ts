// Stands in for Git LFS, which a machine that runs the tests need not have.
import { chmodSync } from "node:fs";
import { join } from "node:path";
import { writeFiles } from "./sandpit.js";

/** For a scripted agent: `lfs FILE TEXT` leaves what the clean filter would, a pointer and the content in the store. */
export const LFS = `lfs() {
  oid=$(echo "$2" | sha256sum | cut -c-64)
  store=$(git rev-parse --git-common-dir)/lfs/objects/$(echo $oid | cut -c1-2)/$(echo $oid | cut -c3-4)
  mkdir -p $store; echo "$2" > $store/$oid
  printf 'version https://git-lfs.github.com/spec/v1\\noid sha256:%s\\nsize 1\\n' $oid > $1
}
`;

/** Puts a `git lfs push --object-id URL OID...` on the PATH. Gives the way to read what it has uploaded. */
export function installLfs(project) {
  const script = '#!/bin/sh\nshift 3; for oid; do cat .git/lfs/objects/*/*/$oid >> "$MEET/lfs" || exit 1; done\n';
  writeFiles(project.bin, { "git-lfs": script });
  chmodSync(join(project.bin, "git-lfs"), 0o755);
  return () => project.read("../meet/lfs");
}
