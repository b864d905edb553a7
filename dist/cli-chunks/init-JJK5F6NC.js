import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
import{CONFIG_FILE,inRepository,isMarkdown,loadSettings,loadSpecs,require_picomatch}from"./chunk-JO6UL2CE.js";import{ADAPTERS}from"./chunk-IVV635L7.js";import{matchReceipts,readReceipts}from"./chunk-KWMV6FF7.js";import"./chunk-GMYHBK4S.js";import{Option}from"./chunk-GFPIB3TY.js";import{EXIT,print}from"./chunk-RDQMC6BZ.js";import"./chunk-2URNFZXR.js";import"./chunk-TFSNR53M.js";import{createArialFolder}from"./chunk-FWEN6DEY.js";import{resolveCommit}from"./chunk-ME6OOR77.js";import"./chunk-CEKVWXSW.js";import"./chunk-JJS5EQ65.js";import"./chunk-XJ7PFYLX.js";import"./chunk-XNK7KXG5.js";import"./chunk-B5FXNNG5.js";import{wholeNumber}from"./chunk-UNE2DDGN.js";import"./chunk-NYK7M5DI.js";import{pathWithin}from"./chunk-QMLVLTGA.js";import"./chunk-GNFSKVJZ.js";import"./chunk-RJRPNM7Y.js";import{fail,ok}from"./chunk-74S2GTTB.js";import{listOf,plural}from"./chunk-Z6U2RPJW.js";import{__toESM}from"./chunk-HPWCTKMX.js";import{existsSync,lstatSync,mkdirSync,writeFileSync}from"node:fs";import{dirname,join,posix}from"node:path";var import_picomatch=__toESM(require_picomatch(),1);var WORKFLOW_FILE=".github/workflows/arial.yml",runnersSchema=wholeNumber(1,256),KEY_INPUTS={claude:"anthropic-api-key",opencode:"anthropic-api-key",codex:"openai-api-key",gemini:"gemini-api-key"},quoted=text=>/^[a-z][\w/.*-]*$/i.test(text)?text:JSON.stringify(text);function head({specs,branch},base){let{base:folder,isGlob}=import_picomatch.default.scan(specs.replace(/\/+$/,"")),paths=!isGlob&&isMarkdown(folder)?folder:`${folder}/**`.replace(/^\.?\//,""),target=branch?`'${branch.replaceAll("'","''")}'`:"format('arial/pr/{0}', github.ref_name)";return`name: Arial

on:
  push:
    branches: [${quoted(base)}]
    paths: [${quoted(paths)}]
  pull_request:
    types: [labeled]
  pull_request_review:
    types: [submitted]
  workflow_dispatch:
    inputs:
      specs:
        description: A folder, a file or a glob of specs. Empty for all.

permissions: {}

# One run at a time for each branch that Arial pushes to. The others wait their turn.
concurrency:
  group: arial-\${{ github.event.pull_request.head.ref || ${target} }}
  queue: max

jobs:
`}var IF_ASKED=`    if: >-
      (github.event_name != 'pull_request' || github.event.label.name == 'arial:run') &&
      (github.event_name != 'pull_request_review' || github.event.review.state == 'changes_requested')`,TOOLS=`      # Install here what "setup" and "verify" in .arial/config.yml need, such as with actions/setup-node.
      # To confine the agents, which Ubuntu's runners do not allow as they come, add this step and "sandbox: on":
      # - run: sudo apt-get install -y bubblewrap && sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
`;function steps(inputs,tools=TOOLS){return`    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
${tools}      - uses: arial/action@v1
        id: arial
        with:
${inputs.flatMap(input=>input?`          ${input}
`:[]).join("")}`}function workflowFor(settings,base,runners){let keyInput=KEY_INPUTS[settings.agent],secret=keyInput?.toUpperCase().replaceAll("-","_"),key=keyInput&&`${keyInput}: \${{ secrets.${secret} }}`,specs="specs: ${{ inputs.specs }}",budget=!settings["budget-usd"]&&ADAPTERS[settings.agent].capabilities.cost&&"budget-usd: 20",alone=`  arial:
${IF_ASKED}
    runs-on: ubuntu-latest
    permissions:
      actions: read # the last run's state
      contents: write
      pull-requests: write
${steps([key,specs,budget])}`,many=`  plan:
${IF_ASKED}
    runs-on: ubuntu-latest
    permissions:
      actions: read # the last run's state
      contents: read
      pull-requests: write # the label, and the comment if there is nothing to do
    outputs:
      status: \${{ steps.arial.outputs.status }}
      matrix: \${{ steps.arial.outputs.matrix }}
${steps(["mode: plan",`runners: ${runners}`,specs,budget],"")}
  work:
    needs: plan
    if: needs.plan.outputs.matrix != '[]'
    runs-on: ubuntu-latest
    permissions:
      contents: read
    strategy:
      fail-fast: false
      matrix:
        shard: \${{ fromJSON(needs.plan.outputs.matrix) }}
${steps(["mode: work","shard: ${{ matrix.shard }}",key])}
  merge:
    needs: [plan, work]
    # Also after a shard has failed: the rest is merged.
    if: \${{ !cancelled() && needs.plan.outputs.status == 'done' }}
    runs-on: ubuntu-latest
    permissions:
      contents: write
      pull-requests: write
${steps(["mode: merge",specs,key&&`${key} # for conflicts between shards`])}`,advice=`On GitHub, ${secret?`add the secret ${secret}, and `:""}turn on "Allow GitHub Actions to create and approve pull requests" under Settings, Actions, General. Then push a spec to ${base}.`;return{text:head(settings,base)+(runners?many:alone),advice}}var CONFIG=`# Arial's settings. A flag or an Action input beats this file. "arial run --help" lists them all.

specs: specs

# Readies each worktree, and must pass before anything is merged. Set these first.
# setup: npm ci
# verify: npm test

# agent: claude
# parallel: 8
# budget-usd: 20
`,EXAMPLE=`---
# All of this is optional.
# needs: [another-spec]
# type: fix
---

# Add a health check

A file whose name starts with \`_\` is not run. Copy this one to \`health-check.md\`, and describe one unit of work:
what a colleague would need, who cannot ask you anything.

Add \`GET /health\`, which answers 200 with \`{"status":"ok"}\` and needs no sign-in.

## Done when

- A test covers the route.
- The README lists it.
`,init={define:program=>program.command("init").description("write a config file and a sample spec; never overwrites").option("--workflow",`also write ${WORKFLOW_FILE}, for pushes, the label, reviews and manual runs`).addOption(new Option("--runners <n>","spread the workflow over up to this many runners").implies({workflow:!0})),run:(io,flags)=>inRepository(io,async repo=>{let runners=runnersSchema.optional().safeParse(flags.runners);if(!runners.success)return fail(`--runners is "${flags.runners}". It must be ${runners.error.issues[0]?.message}.`);let settings=loadSettings(repo.root,{given:{},nameOf:String});if(!settings.ok)return settings;let{specs}=settings.value,isFolder=!/[*?[{]|\.(md|markdown)$/i.test(specs)&&pathWithin(repo.root,join(repo.root,specs))!==void 0,files=[[CONFIG_FILE,CONFIG]];isFolder&&files.push([posix.join(specs,"_example.md"),EXAMPLE]);let workflow=flags.workflow?workflowFor(settings.value,await defaultBranch(repo),runners.data):void 0;workflow&&files.push([WORKFLOW_FILE,workflow.text]),createArialFolder(repo.root);for(let[path,content]of files)print(io.stdout,create(repo.root,path,content));return print(io.stdout,`
${await nextStep(repo,specs)}`),workflow&&print(io.stdout,`
${workflow.advice}`),ok(EXIT.done)})};function create(root,path,content){return lstatSync(join(root,path),{throwIfNoEntry:!1})?`Kept ${path}, which is already there.`:(mkdirSync(dirname(join(root,path)),{recursive:!0}),writeFileSync(join(root,path),content),`Wrote ${path}.`)}async function defaultBranch({git}){let read=async ref2=>(await git.attempt(["symbolic-ref","--quiet",ref2])).stdout.toString().trim();return(await read("refs/remotes/origin/HEAD")||await read("HEAD")).replace(/^refs\/(heads|remotes\/origin)\//,"")||"main"}async function nextStep({root,git},source){let specs=loadSpecs(root,source);if(!specs.ok)return specs.error;let head2=await resolveCommit(git,"HEAD"),receipts=head2?await readReceipts(git,head2):ok([]);if(!receipts.ok)return receipts.error;let matched=matchReceipts(specs.value,receipts.value),waiting=specs.value.specs.filter(spec=>!spec.skip&&matched.get(spec)?.hash!==spec.hash).map(({id})=>id);if(waiting.length>0)return`${source} holds ${plural(waiting.length,"spec")} that "arial run" would implement: ${listOf(waiting)}.
Adopt those that are implemented already with "arial plan --mark-done" (all) or "--mark-done --only <id>".`;let elsewhere=["openspec/changes",".kiro/specs"].find(folder=>folder!==source&&existsSync(join(root,folder))),hint=elsewhere?`
To use the specs in ${elsewhere}, set "specs" to that, and adopt finished ones with "arial plan --mark-done".`:"";return`Next: set "verify" in ${CONFIG_FILE}, write a spec in ${source}, and try "arial plan".${hint}`}export{init};
