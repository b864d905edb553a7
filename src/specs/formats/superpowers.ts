import { posix } from "node:path";
import { ok } from "../../common/result.js";
import type { Format, Unit } from "./format.js";
import { fileUnit, findUnits, mayBeSpec, retiredIn } from "./plain.js";

/** Its plans are plain markdown. The tool ticks none of their steps, but people and agents do. */
export const superpowers: Format = (files, base) => {
  const top = posix.join(base, "docs/superpowers");
  const folder = `${top}/plans`;
  if (!files.isFolder(folder)) return undefined;

  function file(path: string): Unit {
    const unit = fileUnit(files, path);
    function read(): ReturnType<Unit["read"]> {
      const reading = unit.read();
      const tasks = reading.ok ? reading.value.tasks : undefined;
      return reading.ok && tasks?.done && !tasks.open.length ? ok({ ...reading.value, state: "finished" }) : reading;
    }
    return { ...unit, read };
  }

  return {
    tool: "Superpowers",
    top,
    folder,
    units: () => findUnits(files, folder, { folder: () => undefined, file }),
    covers: (path) => mayBeSpec(posix.basename(path)),
    context: () => [],
    retired: () => retiredIn(files, folder),
    warnings: () => [
      'Superpowers does not mark a plan as finished. Adopt those that are with "arial plan --mark-done --only <id>".',
    ],
  };
};
