/** The three jobs of a workflow run on many runners, each with no more than the permissions of the example. */
export function shardedRun(project, run = project.newRun()) {
  const job = (mode, permissions, { inputs, ...options } = {}) =>
    project.job({ run, permissions, ...options, inputs: { mode, ...inputs } });
  return {
    run,
    async plan(inputs) {
      const planned = await job("plan", ["actions: read", "contents: read", "pull-requests: write"], { inputs });
      return { ...planned, matrix: JSON.parse(planned.outputs.matrix) };
    },
    startWork: (shard, script) =>
      project.startJob({ run, permissions: ["contents: read"], script, inputs: { mode: "work", shard } }),
    work: (shard, script, inputs = {}) => job("work", ["contents: read"], { script, inputs: { shard, ...inputs } }),
    merge: (script, inputs) => job("merge", ["contents: write", "pull-requests: write"], { script, inputs }),
  };
}
