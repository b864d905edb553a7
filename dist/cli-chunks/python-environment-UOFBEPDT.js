import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
import{environmentFor}from"./chunk-ABM2YKEQ.js";import"./chunk-LZMH64G7.js";import{findExecutable}from"./chunk-M53RVBIF.js";import"./chunk-4FJUBRNE.js";import"./chunk-MCU56B52.js";import{array,boolean,listIfThere,object,parseJson,readPlainFile,string}from"./chunk-HISCCOGH.js";import"./chunk-OIZLSYH6.js";import{execFile}from"node:child_process";import{lstatSync,mkdirSync,readFileSync,symlinkSync,writeFileSync}from"node:fs";import{dirname,join}from"node:path";import{promisify}from"node:util";var QUESTION=`import json, os, site, sys, sysconfig
print(json.dumps({
  "program": os.path.realpath(getattr(sys, "_base_executable", sys.executable)),
  "version": "%d.%d.%d" % sys.version_info[:3],
  "library": os.path.basename(sysconfig.get_path("stdlib")),
  "sites": [path for path in sys.path if path.endswith("-packages")],
  "scripts": ([os.path.join(site.getuserbase(), "bin")] if site.ENABLE_USER_SITE else []) + [sysconfig.get_path("scripts")],
  "isVirtual": sys.prefix != sys.base_prefix or os.path.isdir(os.path.join(sys.prefix, "conda-meta")),
}))`,pythonSchema=object({program:string(),version:string(),library:string(),sites:array(string()),scripts:array(string()),isVirtual:boolean()}),POINTER=/\.(pth|egg-link)$|^_.*editable.*\.py$/,MOST_SCRIPT_BYTES=16*1024,pointersOf=({sites})=>sites.flatMap(site=>listIfThere(site).filter(name=>POINTER.test(name)).map(name=>({site,name,text:readPlainFile(join(site,name))}))),pathPattern=path=>new RegExp(`${path.replace(/[^\w/]/g,"\\$&")}(?![\\w.-])`,"g");async function findSharedPython(project){let env=environmentFor(project),file=findExecutable("python3",env)??findExecutable("python",env);if(!file)return;let args=["-c",`import sys; del sys.path[0]
${QUESTION}`],answer=await promisify(execFile)(file,args,{env,cwd:project.repo.root,timeout:3e4}).catch(()=>{}),python=parseJson(answer?.stdout.trim().split(`
`).at(-1),pythonSchema);if(!python||python.isVirtual)return python;let{setup=""}=project.settings;return/--(user|system)\b/.test(setup)?void 0:pointersOf(python).some(({text})=>pathPattern(project.repo.root).test(text))||/\bpip3? install\b.* (-e|--editable|\.)/.test(setup)?python:void 0}function createStandIn(python,folder,from,to){let[bin,site]=[join(folder,"bin"),join(folder,"lib",python.library,"site-packages")];for(let path of[bin,site])mkdirSync(path,{recursive:!0});symlinkSync("lib",join(folder,"lib64"));let config=[`home = ${dirname(python.program)}`,"include-system-site-packages = false",`version = ${python.version}`];writeFileSync(join(folder,"pyvenv.cfg"),`${config.join(`
`)}
`);for(let name of["python","python3",`python${python.version.replace(/\.\d+$/,"")}`])symlinkSync(python.program,join(bin,name));writeFileSync(join(site,"!shared.pth"),`${python.sites.join(`
`)}
`);for(let{name,text}of pointersOf(python).reverse())writeFileSync(join(site,name),text.replace(pathPattern(from),()=>to));writeFileSync(join(bin,"activate"),`# This environment is active already.
`);let taken=new Set(listIfThere(bin));for(let scripts of python.scripts)for(let name of listIfThere(scripts).filter(name2=>!taken.has(name2))){let body=pythonScriptAt(join(scripts,name));if(taken.add(name),body===void 0&&python.isVirtual&&!/^(python|activate)/i.test(name)&&symlinkSync(join(scripts,name),join(bin,name)),body===void 0)continue;writeFileSync(join(bin,name),`#!/bin/sh
'''exec' "$(dirname -- "$0")/python" "$0" "$@"
' '''
`+body,{mode:493})}}function pythonScriptAt(path){let stats=lstatSync(path);if(!(!stats.isFile()||stats.size>MOST_SCRIPT_BYTES||!(stats.mode&4||stats.uid===process.getuid?.())))return/^#!(?:\/bin\/sh\n'''exec'.*python.*\n' '''|.*python.*)\n([\s\S]*)$/.exec(readFileSync(path,"utf8"))?.[1]}export{createStandIn,findSharedPython};
