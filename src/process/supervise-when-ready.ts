import { messageOf } from "../common/result.js";
import { type Child, type Command, type Exit, type Supervision, supervise } from "./supervise.js";

/** A child whose command is still being readied. What it is told until then is passed on once it has started. */
export function superviseWhenReady(command: Promise<Command>, options: Supervision, afterExit: () => void): Child {
  const early: ((child: Child) => void)[] = [];
  let started: Child | undefined;
  let isInputOpen = true;
  const tell = (act: (child: Child) => void): void => void (started ? act(started) : early.push(act));

  async function start(ready: Command): Promise<Exit> {
    started = supervise(ready, options);
    for (const act of early) act(started);
    const exit = await started.exited;
    afterExit();
    return exit;
  }

  function refuse(error: unknown): Exit {
    isInputOpen = false;
    return { cause: "unstartable", code: null, description: `could not be confined (${messageOf(error)})` };
  }

  return {
    write(text) {
      if (started) return started.write(text);
      if (isInputOpen) tell((child) => child.write(text));
      return isInputOpen;
    },
    closeInput() {
      isInputOpen = false;
      tell((child) => child.closeInput());
    },
    dismiss: () => tell((child) => child.dismiss()),
    exited: command.then(start).catch(refuse),
  };
}
