import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
import{readIfThere}from"./chunk-QMLVLTGA.js";import{mkdirSync,writeFileSync}from"node:fs";import{join}from"node:path";var ARIAL_FOLDER=".arial",filesOf=root=>({state:join(root,ARIAL_FOLDER,"state.json"),worktrees:join(root,ARIAL_FOLDER,"worktrees"),logs:join(root,ARIAL_FOLDER,"logs"),kept:join(root,ARIAL_FOLDER,"kept"),events:join(root,ARIAL_FOLDER,"events.jsonl")}),IGNORE=`*
!/config.yml
!/done/
!/done/**
!/dropped/
!/dropped/**
`;function createArialFolder(root){let file=join(root,ARIAL_FOLDER,".gitignore");readIfThere(file)||(mkdirSync(join(root,ARIAL_FOLDER),{recursive:!0}),writeFileSync(file,IGNORE))}export{ARIAL_FOLDER,filesOf,createArialFolder};
