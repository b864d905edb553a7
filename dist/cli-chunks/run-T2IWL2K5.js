import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
import{run}from"./chunk-GFXWUMVC.js";import"./chunk-OIZLSYH6.js";export{run};
