import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
import{joinFile}from"./chunk-LQHUPGCZ.js";import"./chunk-VOPKJAEB.js";import"./chunk-PGGA4R7M.js";import"./chunk-YU34DFVL.js";import"./chunk-KO6M7NJZ.js";export{joinFile};
