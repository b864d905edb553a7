import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
var PREFIX="Arial-Workstream: ",workstreamTrailer=id=>PREFIX+id,workstreamOf=({message})=>message.split(`
`).slice(1).findLast(line=>line.startsWith(PREFIX))?.slice(PREFIX.length);export{workstreamTrailer,workstreamOf};
