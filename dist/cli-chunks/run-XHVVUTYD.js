import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);
import{run}from"./chunk-46UK6TRR.js";import"./chunk-OIZLSYH6.js";export{run};
