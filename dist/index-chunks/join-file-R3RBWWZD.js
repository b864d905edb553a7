import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
import{joinFile}from"./chunk-G2HQL4CI.js";import"./chunk-VOPKJAEB.js";import"./chunk-PGGA4R7M.js";import"./chunk-TZA4MLLR.js";import"./chunk-IUEPNOSI.js";import"./chunk-KO6M7NJZ.js";export{joinFile};
